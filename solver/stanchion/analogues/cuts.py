"""Where an analogue's sections lie, which elements abut them, and their centroids."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Bools, Floats, Ints
from stanchion.errors import AnalogueError, name_ids
from stanchion.model.axes import area_vectors, member_axes
from stanchion.model.mesh import Block, Mesh
from stanchion.model.snapshot import Analogue

SIDES = {"before": -1, "after": 1}


@dataclass(frozen=True)
class Cut:
    """One side of one section. `side` is +1 for the elements after it and -1 for those before."""

    station: float
    side: int
    centroid: Floats
    area: float
    facets: list[Floats]  # for each block, the (facets, nodes, 3) that lie in the plane


class Member:
    """An analogue's elements, measured along its axis."""

    def __init__(self, mesh: Mesh, analogue: Analogue) -> None:
        self.name = analogue.name
        self.blocks = mesh.select(np.array(analogue.elements, dtype=np.int64))
        self.start = np.array(analogue.start)
        span = np.array(analogue.end) - self.start
        self.length = float(np.linalg.norm(span))
        self.axes = member_axes(span, analogue.rotation)
        self.tolerance = plane_tolerance(self.blocks)
        self.distances = [self.along(block.xyz) for block in self.blocks]
        self._reach = [(each.min(axis=1), each.max(axis=1)) for each in self.distances]

    def along(self, points: Floats) -> Floats:
        return (points - self.start) @ self.axes[0]

    def abutting(self, distances: Floats, station: float, side: int) -> Bools:
        """Of elements or loads (items, nodes) on one side of a plane: the nodes that lie in it."""
        offsets = side * (distances - station)
        beside: Bools = (offsets >= -self.tolerance).all(axis=1) & (offsets > self.tolerance).any(
            axis=1
        )
        return beside[:, None] & (offsets <= self.tolerance)

    def crossing(self, index: int, station: float) -> Ints:
        """Rows of one block that have nodes on both sides of a plane."""
        low, high = self._reach[index]
        return np.flatnonzero((low < station - self.tolerance) & (high > station + self.tolerance))

    def touching(self, index: int, station: float) -> Ints:
        """Rows of one block that begin or end in a plane."""
        low, high = self._reach[index]
        return np.flatnonzero(np.minimum(abs(low - station), abs(high - station)) <= self.tolerance)

    def bar_fractions(self, index: int, rows: Ints, station: float) -> Floats:
        """Where a plane crosses these bars, in fractions of their lengths."""
        start, end = self.distances[index][rows].T
        return (station - start) / (end - start)

    def split_elements(self, station: float) -> Ints:
        """Ids of the shells and solids that a plane passes through."""
        ids = [
            block.ids[self.crossing(index, station)]
            for index, block in enumerate(self.blocks)
            if block.cell.faces
        ]
        return np.concatenate([np.empty(0, dtype=np.int64), *ids])

    def rows_of_nodes(self) -> Floats:
        """Both ends, and each plane of nodes between them that splits no shell or solid."""
        distances = np.unique(np.concatenate([each.ravel() for each in self.distances]))
        groups = np.split(distances, np.flatnonzero(np.diff(distances) > self.tolerance) + 1)
        levels = [float(np.median(group)) for group in groups]
        inner = [
            round(level, 12)
            for level in levels
            if self.tolerance < level < self.length - self.tolerance
            and not len(self.split_elements(level))
        ]
        return np.array([0.0, *inner, self.length])

    def cut(self, station: float, side: int) -> Cut:
        """One side of a section. At either end of the axis there is only the inner side."""
        if station <= self.tolerance:
            side = 1
        elif station >= self.length - self.tolerance:
            side = -1
        place = f"Analogue '{self.name}': the section {station:g} m from its start"
        if len(split := self.split_elements(station)):
            raise AnalogueError(
                f"{place} is not a plane of nodes: it passes through {name_ids('element', split)}. "
                "Put the section on a row of nodes, square to the axis.",
                elements=split,
            )
        parts = list(self._abutments(station, side))
        facets, areas, centres, nodes = ([part[i] for part in parts] for i in range(4))
        area, centre, touching = map(np.concatenate, (areas, centres, nodes))
        if not len(touching):
            raise AnalogueError(
                f"{place} is empty: none of its elements lies just "
                f"{'after' if side > 0 else 'before'} it. "
                "Move the axis, or add the missing elements."
            )
        # Elements that only touch the plane at corners, as at an apex, have no area to weigh by.
        centroid = area @ centre / area.sum() if area.sum() > 0 else touching.mean(axis=0)
        return Cut(station, side, centroid, float(area.sum()), facets)

    def _abutments(self, station: float, side: int) -> Iterator[tuple[Floats, ...]]:
        """For each block: facets in the plane, their areas and centres, and all nodes in it."""
        for index, whole in enumerate(self.blocks):
            near = self.touching(index, station)
            in_plane = self.abutting(self.distances[index][near], station, side)
            local = np.array(whole.cell.facets)
            element, facet = np.nonzero(in_plane[:, local].all(axis=2))
            rows = near[element]
            facets = whole.xyz[rows[:, None], local[facet]]
            nodes = whole.xyz[near][in_plane]
            if whole.cell.kind == "bar":
                crossed = self.crossing(index, station)
                start, end = whole.xyz[crossed].transpose(1, 0, 2)
                points = start + self.bar_fractions(index, crossed, station)[:, None] * (
                    end - start
                )
                rows, facets = np.r_[rows, crossed], np.r_[facets, points[:, None]]
                nodes = np.r_[nodes, points]
            yield facets, *_measure(whole, rows, facets), nodes


@dataclass(frozen=True, eq=False)
class Sections:
    """An analogue's cuts, for each side a list in the order of the stations."""

    member: Member
    stations: Floats
    cuts: dict[str, list[Cut]]


def cut_analogue(mesh: Mesh, analogue: Analogue) -> Sections:
    """Find every section, or refuse by name one that is empty or not plane."""
    member = Member(mesh, analogue)
    if member.length <= 2 * member.tolerance:
        raise AnalogueError(f"Analogue '{analogue.name}' has no length: its start is its end.")
    stations = member.rows_of_nodes() if analogue.stations is None else np.array(analogue.stations)
    outside = stations[
        (stations < -member.tolerance) | (stations > member.length + member.tolerance)
    ]
    if len(outside):
        raise AnalogueError(
            f"Analogue '{analogue.name}': station {outside[0]:g} is outside its axis, "
            f"which is {member.length:g} m long."
        )
    cuts = {name: [member.cut(each, side) for each in stations] for name, side in SIDES.items()}
    return Sections(member, stations, cuts)


def plane_tolerance(blocks: list[Block]) -> float:
    """How far off a plane a node may be: enough for coordinates that were rounded to 1 mm."""
    shortest = np.inf
    for block in blocks:
        ends = block.xyz[:, block.cell.edges]
        shortest = min(shortest, np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2).min())
    return float(np.clip(0.01 * shortest, 1e-9, 0.002))


def _measure(block: Block, rows: Ints, facets: Floats) -> tuple[Floats, Floats]:
    """The abutting areas and their centres."""
    if block.cell.kind == "bar":
        return block["A"][rows], facets[:, 0]
    if block.cell.kind == "shell":
        lengths = np.linalg.norm(facets[:, 1] - facets[:, 0], axis=1)
        return block["thickness"][rows] * lengths, facets.mean(axis=1)
    triangles = facets[:, [[0, k, k + 1] for k in range(1, facets.shape[1] - 1)]]
    areas = np.linalg.norm(area_vectors(triangles), axis=2)
    return areas.ravel(), triangles.mean(axis=2).reshape(-1, 3)
