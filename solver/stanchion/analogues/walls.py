"""The flat walls of a mesh, each as an outline in its own plane, and the lintels in them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import scipy
import shapely

from stanchion.analogues.zones import FLAT
from stanchion.arrays import Bools, Floats, Ints, dot, unit
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Mesh
from stanchion.model.topology import edge_keys

NEAR = 0.005  # m
_UPRIGHT = 0.03
Rectangle = tuple[float, float, float, float]  # along the wall from and to, and up from and to


@dataclass(frozen=True, eq=False)
class Wall:
    """Its own coordinates are the distance `along` it from the `origin` in plan, and the height."""

    origin: Floats
    along: Floats
    outline: shapely.Geometry
    ids: Ints
    boxes: Floats  # a rectangle around each element
    thickness: float
    # The nodes of its rim: their places, and whether any wall goes on below and above each.
    rim: Floats
    goes_on: Bools
    held: Floats  # the middles of the rim's edges that are supported or joined to something

    def place(self, along: float, height: float) -> Floats:
        return np.r_[self.origin + along * self.along, height]

    def elements_in(self, rectangle: Rectangle) -> Ints:
        low, high = self.boxes[:, ::2], self.boxes[:, 1::2]
        return self.ids[
            (
                (high > np.add(rectangle[::2], NEAR)) & (low < np.subtract(rectangle[1::2], NEAR))
            ).all(axis=1)
        ]


def find_walls(mesh: Mesh, elements: Ints | None, smallest: float) -> list[Wall]:
    """Among these elements, or all. Holes narrower and lower than `smallest` are passed over."""
    rings: list[Ints] = [np.empty((0, 4), np.int64)]
    ids, thicknesses = [mesh.node_ids[:0]], [np.empty(0)]
    for cell, block in mesh.blocks.items():
        if cell.kind == "shell":
            upright = np.abs(unit(area_vectors(block.corners))[:, 2]) < _UPRIGHT
            own = block.take(
                upright if elements is None else upright & np.isin(block.ids, elements)
            )
            rings.append(own.node_rows[:, np.minimum(np.arange(4), cell.corner_count - 1)])
            ids.append(own.ids)
            thicknesses.append(own["thickness"])
    cells, all_ids, thickness = (
        np.concatenate(rings),
        np.concatenate(ids),
        np.concatenate(thicknesses),
    )
    if not len(cells):
        return []
    heights = mesh.points[cells, 2]
    goes_on = np.zeros((len(mesh.points), 2), dtype=bool)
    goes_on[cells[heights > heights.min(axis=1, keepdims=True) + NEAR], 0] = True
    goes_on[cells[heights < heights.max(axis=1, keepdims=True) - NEAR], 1] = True
    joined, supported = _joined_edges(mesh), mesh.snapshot.node_rows(mesh.snapshot.supports["node"])
    walls = []
    for rows, origin, along in _planes(mesh.points, cells, np.arange(len(cells)), 0.04):
        frame = np.array([[*along, 0], [0, 0, 1]]).T

        def flat(nodes: Ints, origin: Floats = origin, frame: Floats = frame) -> Floats:
            return (mesh.points[nodes] - (*origin, 0)) @ frame

        edges = _edges(cells[rows])[0]
        _, first, users = np.unique(edge_keys(edges), return_index=True, return_counts=True)
        rim, corners = edges[first[users == 1]], flat(cells[rows])
        held = np.isin(edge_keys(rim), joined) | np.isin(rim, supported).all(axis=1)
        boxes = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=2).reshape(-1, 4)
        outline, nodes = _outline(flat(rim), smallest), np.unique(rim)
        typical = float(np.median(thickness[rows]))
        walls.append(
            Wall(
                origin,
                along,
                outline,
                all_ids[rows],
                boxes,
                typical,
                flat(nodes),
                goes_on[nodes],
                flat(rim[held]).mean(axis=1),
            )
        )
    return walls


def _edges(cells: Ints) -> tuple[Ints, Ints]:
    """Pairs of nodes, and the cell of each. A triangle's last corner stands twice."""
    pairs = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)
    real = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
    return pairs[real], real // 4


def _joined_edges(mesh: Mesh) -> Ints:
    """The keys of edges that two or more elements have."""
    keys = np.sort(
        np.concatenate(
            [edge_keys(b.node_rows[:, b.cell.edges]).ravel() for b in mesh.blocks.values()]
        )
    )
    return keys[1:][keys[1:] == keys[:-1]]


def _planes(
    points: Floats, cells: Ints, rows: Ints, angle: float
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Joined cells in one plane, with a point and a direction in plan."""
    (edges, owners), normals = _edges(cells[rows]), unit(area_vectors(points[cells[rows]]))
    _, slots = np.unique(edge_keys(edges), return_inverse=True)
    users = scipy.sparse.csr_array((np.ones(len(slots)), (owners, slots)))
    pairs = (users @ users.T).tocoo()
    smooth = np.abs(dot(normals[pairs.row], normals[pairs.col])) > np.cos(angle)
    _, labels = scipy.sparse.csgraph.connected_components(
        scipy.sparse.coo_array(
            (pairs.data[smooth], (pairs.row[smooth], pairs.col[smooth])), pairs.shape
        )
    )
    order = np.argsort(labels, kind="stable")
    for own in np.split(rows[order], np.flatnonzero(np.diff(labels[order])) + 1):
        plan = points[np.unique(cells[own]), :2]
        origin = plan.mean(axis=0)
        across, along = np.linalg.eigh((plan - origin).T @ (plan - origin))[1].T
        if np.abs((plan - origin) @ across).max() > FLAT / 2 and angle > 1e-6:  # gently curved
            yield from _planes(points, cells, own, angle / 10)
        else:
            yield own, origin, along * np.sign(along[0] if abs(along[0]) > 1e-3 else along[1])


def _outline(rim: Floats, smallest: float) -> shapely.Geometry:
    area = shapely.build_area(shapely.multilinestrings(shapely.linestrings(rim))).simplify(NEAR)
    parts = [
        shapely.Polygon(
            part.exterior, [h for h in part.interiors if np.ptp(h.coords, axis=0).max() >= smallest]
        )
        for part in shapely.get_parts(area)
    ]
    tidy = shapely.transform(
        shapely.MultiPolygon(parts), lambda xy: np.c_[snapped(xy[:, 0]), snapped(xy[:, 1])]
    )
    return shapely.orient_polygons(
        shapely.make_valid(tidy, method="structure", keep_collapsed=False)
    )


def snapped(values: Floats) -> Floats:
    """Values that lie close together, as one."""
    order = np.argsort(values)
    groups = np.cumsum(np.diff(values[order], prepend=-np.inf) > NEAR) - 1
    result = np.empty(len(values))
    result[order] = (np.bincount(groups, values[order]) / np.bincount(groups))[groups].round(9)
    return result


def find_lintels(wall: Wall, floors: Floats, base: float) -> list[Rectangle]:
    """Over each opening, up to the next opening or floor; and under lowest windows."""
    deepest = float(np.diff(floors).max()) if len(floors) > 1 else 3.0
    soffits, sills = list(_runs(wall, 1)), list(_runs(wall, -1))
    found: list[Rectangle] = []
    for runs, opposite, side in ((soffits, sills, 1), (sills, soffits, -1)):
        for run in runs:
            (left, low), (right, high) = run.min(axis=0), run.max(axis=0)
            face, crown = (low, high)[::side]
            beyond = [
                side * z
                for other in opposite
                for z in _heights_over(other, left, right)
                if side * (z - crown) > NEAR
            ]
            if not beyond:
                continue
            limit = side * min(beyond)
            if (
                tall := side > 0 and limit - crown > deepest + NEAR
            ):  # a wall on columns is no lintel
                limit = min(floors[floors > crown + 0.1], default=np.inf)
            rectangle = left, right, min(face, limit), max(face, limit)
            slender = right - left >= 2.5 * abs(limit - face)
            spans = _ends_go_on(wall, run, side) or (
                side > 0 and not tall and _hangs(wall, run) and (slender or low > base + NEAR)
            )
            if (
                spans
                and abs(limit - crown) <= deepest * (1 if side > 0 else 0.6) + NEAR
                and not any(_overlap(rectangle, r) for r in found)
            ):
                found.append(rectangle)
    return found


def _runs(wall: Wall, sense: int) -> Iterator[Floats]:
    """Stretches of the outline that face down, for a sense of 1, or up."""
    for ring in shapely.get_rings(shapely.get_parts(wall.outline)):
        points = shapely.get_coordinates(ring)[:-1]
        facing = sense * unit(np.roll(points, -1, axis=0) - points)[:, 0] > 0.3
        order = np.roll(np.arange(len(points)), -int(facing.argmin()))
        for faces, group in groupby(order.tolist(), facing.__getitem__):
            if faces:
                rows = list(group)
                yield points[[*rows, (rows[-1] + 1) % len(points)]]


def _heights_over(run: Floats, left: float, right: float) -> list[float]:
    """Of a low arc, all of them, so that a lintel stops short of a round hole."""
    along, heights = run[np.argsort(run[:, 0])].T
    start, end = max(left, along[0]), min(right, along[-1])
    places = np.r_[start, along[(along > start) & (along < end)], end]
    places = along if np.ptp(heights) < 1 else places
    return np.interp(places, along, heights).tolist() if end - start > NEAR else []


def _ends_go_on(wall: Wall, run: Floats, side: int) -> bool:
    """Whether walls stand under both ends of a soffit, or on both ends of a sill."""
    nearest = [np.linalg.norm(wall.rim - end, axis=1).argmin() for end in run[[0, -1]]]
    return bool(wall.goes_on[nearest, 0 if side > 0 else 1].all())


def _hangs(wall: Wall, run: Floats) -> bool:
    return not shapely.dwithin(shapely.points(wall.held), shapely.LineString(run), 2 * NEAR).any()


def _overlap(one: Rectangle, other: Rectangle) -> bool:
    return bool(
        (np.minimum(one[1::2], other[1::2]) - np.maximum(one[::2], other[::2]) > NEAR).all()
    )
