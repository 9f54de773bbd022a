"""Bringing the middle surfaces of walls and slabs together, where their solids nearly touch."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from stanchion.arrays import Floats, box_pairs, unit
from stanchion.model.axes import area_vectors, member_axes

PARALLEL = 0.03  # radians
WELD = 0.03  # m: nodes this close are made one
ACROSS = 0.3  # the sine of the least angle at which things are taken to meet


@dataclass(eq=False)
class Plate:
    """`rings` are its outline and then its holes."""

    rings: list[Floats]
    normal: Floats
    thickness: float
    values: dict[str, Any] = field(default_factory=dict)
    group: str = ""

    @property
    def area(self) -> float:
        return float(np.linalg.norm(area_vectors(self.rings[0])))

    def heights(self, points: Floats) -> Floats:
        return (points - self.rings[0][0]) @ self.normal

    def flat(self, points: Floats) -> Floats:
        return (points - self.rings[0][0]) @ member_axes(self.normal)[1:].T

    def beside(self, points: Floats, reach: float) -> float:
        """The length of a line, or 1 for a point, that lies over it when it is grown by `reach`."""
        grown = shapely.Polygon(self.flat(self.rings[0])).buffer(reach + 1e-6, join_style="mitre")
        if points.ndim == 1:
            return float(grown.intersects(shapely.Point(self.flat(points))))
        return float(grown.intersection(shapely.LineString(self.flat(points))).length)


def join_plates(plates: list[Plate], tolerance: float, reach: float) -> None:
    """The larger ones stay in their planes."""
    plates.sort(key=lambda plate: -plate.area)
    outlines = [plate.rings[0] for plate in plates]
    neighbours = near_each(outlines, outlines, plates, reach)
    rank = {plate: index for index, plate in enumerate(plates)}
    for plate, others in zip(plates, neighbours, strict=True):
        _into_plane(plate, [each for each in others if rank[each] < rank[plate]], tolerance)
    for plate, others in zip(plates, neighbours, strict=True):
        earlier = [each for each in others if rank[each] < rank[plate]]
        _edges_to(plate, [each for each in others if each is not plate], earlier, tolerance)
    _weld_corners(plates, neighbours, rank, min(tolerance, WELD))


def near_each(
    these: list[Floats], those: list[Floats], items: Sequence[Any], reach: float
) -> list[list[Any]]:
    found: list[list[Any]] = [[] for _ in these]
    for one, other in box_pairs(these, those, reach).tolist():
        found[one].append(items[other])
    return found


def _into_plane(plate: Plate, larger: list[Plate], tolerance: float) -> None:
    """Into that of a neighbour whose thickness it shares, unless they lie face to face."""
    ring = plate.rings[0]
    for other in larger:
        gaps, reach = other.heights(ring), abs(other.thickness - plate.thickness) / 2 + tolerance
        reach = min(reach, (other.thickness + plate.thickness) / 2 - 1e-3)
        parallel = np.linalg.norm(np.cross(plate.normal, other.normal)) < PARALLEL
        if (
            parallel
            and np.abs(gaps).max() <= reach
            and other.beside(np.r_[ring, ring[:1]], tolerance + 0.5)
        ):
            plate.rings = [
                each - np.outer(other.heights(each), other.normal) for each in plate.rings
            ]
            plate.normal = other.normal
            return


def _edges_to(plate: Plate, others: list[Plate], earlier: list[Plate], tolerance: float) -> None:
    """Each edge moves to where a neighbour's plane meets its own, or to a neighbour's edge."""
    origin, frame = plate.rings[0][0].copy(), member_axes(plate.normal)[1:]
    moved = []
    for ring in plate.rings:
        lines = [
            _line_for(plate, np.array(edge), others, earlier, tolerance)
            for edge in zip(ring, np.roll(ring, -1, axis=0), strict=True)
        ]
        points: list[Floats] = []
        for corner, pair in zip(ring, zip([lines[-1], *lines], lines, strict=False), strict=True):
            normals, levels = (np.array(each) for each in zip(*pair, strict=True))
            misses = levels - normals @ corner
            if abs(np.linalg.det(normals @ frame.T)) > 0.1:
                points.append(corner + np.linalg.solve(normals @ frame.T, misses) @ frame)
            else:
                points += list(corner + misses[:, None] * normals)
        moved.append((np.array(points) - origin) @ frame.T)
    outer, *holes = (
        shapely.make_valid(shapely.Polygon(each), method="structure") for each in moved
    )
    whole = shapely.set_precision(outer.difference(shapely.union_all(holes)), 1e-6)
    whole = whole.buffer(-1e-3, join_style="mitre").buffer(1e-3, join_style="mitre").simplify(1e-4)
    if whole.geom_type == "Polygon" and whole.area > 0.3 * plate.area:
        plate.rings = [
            origin + shapely.get_coordinates(r)[:-1] @ frame for r in shapely.get_rings(whole)
        ]


def _line_for(
    plate: Plate, edge: Floats, others: list[Plate], earlier: list[Plate], tolerance: float
) -> tuple[Floats, float]:
    """As a normal in the plate's plane, and the distance along that."""
    length, middle = float(np.linalg.norm(edge[1] - edge[0])), edge.mean(axis=0)
    along = (edge[1] - edge[0]) / length
    options: list[tuple[int, float, Floats, float]] = []
    for other in others:
        across = other.normal - (other.normal @ plate.normal) * plate.normal
        sine = float(np.linalg.norm(across))
        if sine > 2 * PARALLEL and abs(across @ along) < PARALLEL * sine:
            gap = float(other.heights(middle)) / sine
            reach = (other.thickness / 2 + tolerance) / max(sine, ACROSS)
            shared = abs(gap) <= reach and other.beside(edge, plate.thickness / 2 + tolerance)
            if shared > min(length / 2, 1):
                options.append((0, abs(gap), across / sine, middle @ across / sine - gap))
        elif other in earlier and np.abs(other.heights(edge)).max() < 1e-4:
            for start, end in zip(other.rings[0], np.roll(other.rings[0], -1, axis=0), strict=True):
                normal, span = (
                    unit(np.cross(plate.normal, end - start)),
                    np.sort([start @ along, end @ along]),
                )
                gap, shared = abs((middle - start) @ normal), np.ptp(np.clip(edge @ along, *span))
                if (
                    abs(normal @ along) < PARALLEL
                    and gap <= tolerance
                    and shared > min(length / 2, 0.3)
                ):
                    options.append((1, gap, normal, start @ normal))
    own = np.cross(plate.normal, along)
    return min(options, key=lambda each: each[:2])[2:] if options else (own, float(middle @ own))


def _weld_corners(
    plates: list[Plate], neighbours: list[list[Plate]], rank: dict[Plate, int], reach: float
) -> None:
    """Corners that nearly meet would give slivers in the mesh."""
    for plate, others in zip(plates, neighbours, strict=True):
        known = [ring for each in others if rank[each] < rank[plate] for ring in each.rings]
        points = np.concatenate([np.empty((0, 3)), *known])
        points = points[np.abs(plate.heights(points)) < 1e-4]
        for ring in plate.rings if len(points) else ():
            gaps = np.linalg.norm(ring[:, None] - points, axis=2)
            near = gaps.min(axis=1) <= reach
            ring[near] = points[gaps.argmin(axis=1)[near]]
