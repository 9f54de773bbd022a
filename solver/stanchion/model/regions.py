"""The flat region that a panel covers, less its openings."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import compress

import numpy as np
import shapely

from stanchion.arrays import Bools, Floats, Ints, box_pairs, dot, frozen, unit
from stanchion.model.axes import area_vectors
from stanchion.model.snapshot import Snapshot

_FEWEST_CHORDS = {"panel": 32, "opening": 16}


def tolerance(snapshot: Snapshot) -> float:
    """Points this close are one point: 1 mm, or less in a very fine mesh."""
    sizes = [t["size"] for t in snapshot.elements.values() if "size" in t.columns]
    finest = min([snapshot.meshing.size, *(size for each in sizes for size in each if size)])
    return min(1e-3, finest / 50)


class Region:
    """A polygon in the plane through `origin`, whose `axes` are two in it and then its normal."""

    def __init__(self, outline: Floats, holes: tuple[Floats, ...], near: float) -> None:
        self.origin, self.near = outline[0], near
        self.axes = _frame_of((outline - outline[0]).tobytes())
        self.outline, self.holes = outline, holes
        polygon = shapely.Polygon(self.flat(outline))
        whole = polygon
        self.cut_by = []  # for each hole, whether it took anything away
        for hole in holes:
            cutter = shapely.Polygon(self.flat(hole))
            if whole.difference(cutter).area <= near * whole.length:  # it fills that opening
                self.cut_by.append(False)
                continue
            cutter = shapely.snap(cutter, polygon, near)
            before, polygon = polygon.area, shapely.snap(polygon, cutter, near)
            polygon = shapely.make_valid(polygon).difference(shapely.make_valid(cutter))
            self.cut_by.append(polygon.area < before - near**2)
        parts = shapely.get_parts(shapely.get_parts(polygon))
        self.parts = [each for each in parts if each.area > near * each.length / 2]
        self.polygon = shapely.MultiPolygon(self.parts)

    def flat(self, points: Floats) -> Floats:
        return ((points - self.origin) @ self.axes[:2].T).round(9)

    def lifted(self, points: Floats) -> Floats:
        return self.origin + points @ self.axes[:2]

    def heights(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes[2]

    @cached_property
    def rings(self) -> list[list[Floats]]:
        """For each part, its outline and then its holes, as closed chains in space."""
        rings = map(shapely.get_rings, self.parts)
        return [[self.lifted(shapely.get_coordinates(ring)) for ring in own] for own in rings]

    @cached_property
    def boundary(self) -> Floats:
        """(segments, 2, 3)."""
        sides = [np.stack([ring[:-1], ring[1:]], axis=1) for own in self.rings for ring in own]
        return np.concatenate([np.empty((0, 2, 3)), *sides])

    @cached_property
    def triangles(self) -> Floats:
        """(triangles, 3, 3) that cover it."""
        pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(self.polygon))
        return self.lifted(shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3])

    def holds(self, points: Floats) -> Bools:
        """Which points lie on it, its edges included."""
        flat, level = self.flat(points), np.abs(self.heights(points)) <= self.near
        return level & shapely.intersects_xy(self._padded, flat[..., 0], flat[..., 1])

    def clip(self, segments: Floats) -> tuple[Floats, Floats]:
        """For segments in its plane: the pieces that lie on it, and where they touch it."""
        start, span = self.flat(segments[:, :1]), np.diff(self.flat(segments), axis=1)
        length = np.sqrt(dot(span, span))
        corners = self.flat(self.boundary)[None] - start[:, :, None]
        along = dot(corners, span[:, :, None]) / length[..., None] ** 2
        across = dot(corners, (span[..., ::-1] * (-1, 1))[:, :, None]) / length[..., None]
        across[np.abs(across) <= self.near] = 0
        meets = (across[..., 0] == 0) | (across.prod(axis=2) < 0)
        share = np.divide(
            across[..., 0],
            -np.diff(across)[..., 0],
            0 * along[..., 0],
            where=meets & (across[..., 0] != 0),
        )
        places = np.where(meets, along[..., 0] + share * np.diff(along)[..., 0], 0).clip(0, 1)
        places = np.sort(np.pad(places, ((0, 0), (1, 1)), constant_values=(0, 1)), axis=1)
        row, step = np.nonzero(np.diff(places) * length > self.near)
        ends = np.c_[places[row, step], places[row, step + 1]][..., None]
        pieces = segments[row, :1] + ends * np.diff(segments[row], axis=1)
        points = pieces.reshape(-1, 3)
        return pieces[self.holds(pieces.mean(axis=1))], points[self.holds(points)]

    @cached_property
    def _padded(self) -> shapely.Geometry:
        padded = self.polygon.buffer(self.near, join_style="mitre")
        shapely.prepare(padded)
        return padded


def outline_fault(outline: Floats, near: float) -> str:
    """Why these corners make no panel, as the end of a sentence. Empty if they do."""
    sides = np.roll(outline, -1, axis=0) - outline
    if np.linalg.norm(sides, axis=1).min() <= near:
        return "two corners coincide"
    if np.linalg.norm(area_vectors(outline)) <= near * np.linalg.norm(sides, axis=1).sum() / 2:
        return "it has no area, or crosses itself"
    local = (outline - outline[0]) @ _frame(outline).T
    if np.abs(local[:, 2]).max() > near:
        return "its corners are not in one plane"
    return "" if shapely.LinearRing(local[:, :2]).is_simple else "it crosses itself"


def _frame(outline: Floats) -> Floats:
    sides, normal = np.roll(outline, -1, axis=0) - outline, unit(area_vectors(outline))
    across = unit(_cross(normal, sides[dot(sides, sides).round(9).argmax()]))
    return np.array([_cross(across, normal), across, normal])


def _cross(first: Floats, second: Floats) -> Floats:
    """Of single vectors, for which `np.cross` is slow."""
    (a, b, c), (x, y, z) = first.tolist(), second.tolist()
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


def outlines(snapshot: Snapshot, kind: str) -> Iterator[tuple[int, Ints, Floats]]:
    """Each panel's or opening's id, nodes and points. A round one has points between its nodes."""
    for cell, table in snapshot.elements.items():
        if cell.kind == kind:
            for row, corners in enumerate(snapshot.coordinates(table["nodes"])):
                if table["round"][row] and len(corners) == 4:
                    size = table["size"][row] if kind == "panel" else 0
                    corners = _circle(snapshot, corners, size or snapshot.meshing.size, kind)
                yield int(table["id"][row]), table["nodes"][row], corners


def _circle(snapshot: Snapshot, quarters: Floats, size: float, kind: str) -> Floats:
    """The ellipse through four nodes. A node on it takes the place of the nearest point."""
    centre, radii = quarters.mean(axis=0), (quarters[:2] - quarters[2:]) / 2
    longest = np.linalg.norm(radii, axis=1).max()
    count = max(_FEWEST_CHORDS[kind], 4 * min(math.ceil(np.pi / 2 * longest / size), 2500))
    angles = np.arange(count) * 2 * np.pi / count
    points = centre + np.c_[np.cos(angles), np.sin(angles)] @ radii
    nodes = snapshot.nodes["xyz"]
    own = (nodes - centre) @ np.linalg.pinv(radii)
    on = np.linalg.norm(centre + unit(own) @ radii - nodes, axis=1) <= 1e-3
    places = np.arctan2(own[on, 1], own[on, 0]) / (2 * np.pi) * count
    points[places.round().astype(int) % count] = nodes[on]
    points[:: count // 4] = quarters
    return points


def openings_in(snapshot: Snapshot, panels: Ints, shared: bool) -> Ints:
    """The openings that cut these panels. Those that cut others as well count only if `shared`."""
    chosen = set(panels.tolist())
    cuts = panel_regions(snapshot)[2].items() if chosen else ()
    return np.array([n for n, own in cuts if own & chosen and (shared or own <= chosen)], np.int64)


def panel_regions(
    snapshot: Snapshot,
) -> tuple[dict[int, Region], dict[int, str], dict[int, set[int]]]:
    """The sound panels' regions, the faults of other panels and openings, and what each opening
    cuts.
    """
    near, faults, regions = tolerance(snapshot), {}, {}
    sound: dict[str, dict[int, Floats]] = {"panel": {}, "opening": {}}
    for kind, found in sound.items():
        for number, _, points in outlines(snapshot, kind):
            if fault := _fault((points - points[0]).tobytes(), near):
                faults[number] = fault
            else:
                found[number] = points
    panels, openings = (sorted(each.items()) for each in sound.values())
    holes: dict[int, list[int]] = {row: [] for row in range(len(panels))}
    for panel, opening in box_pairs(
        [p for _, p in panels], [p for _, p in openings], near
    ).tolist():
        corners = panels[panel][1]
        normal = _frame_of((corners - corners[0]).tobytes())[2]
        if np.abs((openings[opening][1] - corners[0]) @ normal).max() <= near:
            holes[panel].append(opening)
    cuts: dict[int, set[int]] = {number: set() for number in sound["opening"]}
    for (number, points), own in zip(panels, holes.values(), strict=True):
        region = _region(points.tobytes(), tuple(openings[row][1].tobytes() for row in own), near)
        for row in compress(own, region.cut_by):
            cuts[openings[row][0]].add(number)
        if region.parts:
            regions[number] = region
        else:
            faults[number] = "openings leave nothing of it"
    return regions, faults, cuts


# These go by the coordinates' bytes, so that an edit recomputes only the panels it changed.
@lru_cache(maxsize=50_000)
def _fault(outline: bytes, near: float) -> str:
    return outline_fault(np.frombuffer(outline).reshape(-1, 3), near)


@lru_cache(maxsize=50_000)
def _frame_of(outline: bytes) -> Floats:
    return frozen(_frame(np.frombuffer(outline).reshape(-1, 3)))


@lru_cache(maxsize=50_000)
def _region(outline: bytes, holes: tuple[bytes, ...], near: float) -> Region:
    points, *cutters = (np.frombuffer(each).reshape(-1, 3) for each in (outline, *holes))
    return Region(points, tuple(cutters), near)
