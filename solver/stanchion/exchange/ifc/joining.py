"""Bringing centre lines to each other and to plates, where their solids touch or nearly do."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from stanchion.arrays import Floats, unit
from stanchion.exchange.ifc.plates import ACROSS, PARALLEL, WELD, Plate, join_plates, near_each
from stanchion.model.axes import member_axes


@dataclass(eq=False)
class Stick:
    """`halves` are of its section's width and height. `ends` become its nodes."""

    ends: Floats
    axes: Floats
    halves: Floats
    values: dict[str, Any]
    group: str = ""
    joined: list[bool] = field(default_factory=lambda: [False, False])
    placed: bool = False
    planes: list[Plate] = field(default_factory=list)  # that it lies in

    def __post_init__(self) -> None:
        self.true = self.ends.copy()

    def half(self, way: Floats) -> float:
        """How far its section reaches that way."""
        return float(np.abs(self.axes[1:] @ way) @ self.halves)

    @property
    def upright(self) -> bool:
        return bool(abs(self.axes[0, 2]) > 0.9)

    @property
    def offsets(self) -> Floats:
        """From its nodes, square on to its true axis."""
        across = (self.true - self.ends) @ self.axes[1:].T
        return np.where(np.abs(across) < 2e-3, 0, across) @ self.axes[1:]


def join(sticks: list[Stick], plates: list[Plate], tolerance: float) -> list[Floats]:
    """Larger plates and columns stay where they are, and the rest comes to them.

    Returns the pairs of points that must still be linked, as where a purlin rests on a rafter.
    """
    sizes = [plate.thickness for plate in plates] + [2 * stick.halves.max() for stick in sticks]
    reach = tolerance + max(sizes, default=0)
    join_plates(plates, tolerance, reach)
    outlines = [plate.rings[0] for plate in plates]
    sticks.sort(
        key=lambda stick: (not stick.upright, -np.linalg.norm(stick.ends[1] - stick.ends[0]))
    )
    lines = [stick.ends for stick in sticks]
    by_plates, by_sticks = (
        near_each(lines, outlines, plates, reach),
        near_each(lines, lines, sticks, reach),
    )
    for stick, own in zip(sticks, by_plates, strict=True):
        _along_plates(stick, own, tolerance)
    for stick, own, others in zip(sticks, by_plates, by_sticks, strict=True):
        for end in (0, 1):
            columns = [each for each in others if each.upright and each is not stick]
            if stick.upright:
                _to_plate(stick, end, own, tolerance)
                _to_end(stick, end, columns, tolerance)
            elif not _to_stick(stick, end, columns, tolerance):
                _to_plate(stick, end, own, tolerance)
        stick.placed = True
    loose = [
        (s, end, others)
        for s, others in zip(sticks, by_sticks, strict=True)
        for end in (0, 1)
        if not s.joined[end]
    ]
    for _ in range(4):  # what carries a member may itself have moved since
        for stick, end, others in loose:
            others = [each for each in others if each is not stick]
            if not _to_stick(stick, end, others, tolerance):
                _to_end(stick, end, others, tolerance)
    links = []
    for stick, others in zip(sticks, by_sticks, strict=True):
        for other in others[: others.index(stick)]:
            gaps = np.linalg.norm(stick.ends[:, None] - other.ends, axis=2)
            for end, side in np.argwhere(gaps <= min(tolerance, WELD)):
                _move(stick, end, other.ends[side])
    for stick, others in zip(sticks, by_sticks, strict=True):
        for other in others[: others.index(stick)]:
            links += _crossing(stick, other, tolerance)
    return links


def _crossing(stick: Stick, other: Stick, tolerance: float) -> list[Floats]:
    """The nearest points of two whose solids touch, if their lines still miss each other."""
    normal = np.cross(stick.axes[0], other.axes[0])
    if np.linalg.norm(normal) < ACROSS or set(stick.planes) & set(other.planes):
        return []
    normal, points = unit(normal), []
    if (
        abs((stick.true[0] - other.true[0]) @ normal)
        > stick.half(normal) + other.half(normal) + tolerance / 3
    ):
        return []
    spans = np.array([stick.ends[1] - stick.ends[0], other.ends[1] - other.ends[0]])
    shares = np.linalg.lstsq((spans * [[1], [-1]]).T, other.ends[0] - stick.ends[0], rcond=None)[0]
    for own, span, share in zip((stick, other), spans, shares, strict=True):
        room = 2 * WELD / np.linalg.norm(span)
        if not -room <= share <= 1 + room:
            return []
        points.append(
            own.ends[0] + (0 if share < room else 1 if share > 1 - room else share) * span
        )
    return [np.array(points)] * bool(np.linalg.norm(points[1] - points[0]) > 1e-3)


def _along_plates(stick: Stick, plates: list[Plate], tolerance: float) -> None:
    """Into the planes of the walls and slabs that it runs along."""
    length = np.linalg.norm(stick.ends[1] - stick.ends[0])
    for plate in sorted(plates, key=lambda each: abs(each.heights(stick.ends.mean(axis=0)))):
        reach = plate.thickness / 2 + stick.half(plate.normal) + tolerance / 3
        if (
            abs(stick.axes[0] @ plate.normal) < PARALLEL
            and len(stick.planes) < 2
            and all(
                np.linalg.norm(np.cross(plate.normal, each.normal)) > ACROSS
                for each in stick.planes
            )
            and np.abs(plate.heights(stick.ends)).max() <= reach
            and plate.beside(stick.ends, stick.halves.max() + tolerance) > length / 2
        ):
            stick.planes.append(plate)
    stick.ends = np.array([_onto(point, stick.planes) for point in stick.ends])


def _onto(point: Floats, plates: list[Plate]) -> Floats:
    if not plates:
        return point
    normals, gaps = (
        np.array([each.normal for each in plates]),
        [each.heights(point) for each in plates],
    )
    return point - np.linalg.lstsq(normals, np.array(gaps), rcond=None)[0]


def _move(stick: Stick, end: int, point: Floats) -> bool:
    """Unless too little of it would be left."""
    length = np.linalg.norm(stick.true[1] - stick.true[0])
    if (point - stick.ends[1 - end]) @ stick.axes[0] * (2 * end - 1) < 0.3 * length:
        return False
    stick.ends[end], stick.joined[end] = point, True
    return True


def _to_plate(stick: Stick, end: int, plates: list[Plate], tolerance: float) -> bool:
    options = []
    for plate in plates:
        slope, gap = float(stick.axes[0] @ plate.normal), float(plate.heights(stick.ends[end]))
        if abs(slope) > ACROSS and abs(gap) <= plate.thickness / 2 + tolerance:
            point = stick.ends[end] - gap / slope * stick.axes[0]
            if plate.beside(point, 0):
                options.append((abs(gap), point))
            elif plate.beside(point, stick.halves.max() + tolerance):
                rim = shapely.LinearRing(plate.flat(plate.rings[0]))
                foot = rim.interpolate(rim.project(shapely.Point(plate.flat(point)))).coords[0]
                options.append(
                    (abs(gap) + 1, plate.rings[0][0] + foot @ member_axes(plate.normal)[1:])
                )
    return bool(options) and _move(stick, end, min(options, key=lambda each: each[0])[1])


def _to_stick(stick: Stick, end: int, others: list[Stick], tolerance: float) -> bool:
    """To the point of another's line that is nearest to its own line."""
    options = []
    for other in others:
        span = other.ends[1] - other.ends[0]
        length, normal = np.linalg.norm(span), np.cross(stick.axes[0], other.axes[0])
        if np.linalg.norm(normal) < ACROSS:
            continue
        true = stick.true[end] - other.true[0]
        outside = (
            np.abs(other.axes[1:] @ true) - other.halves - [stick.half(a) for a in other.axes[1:]]
        )
        beyond = max(-true @ other.axes[0], (stick.true[end] - other.true[1]) @ other.axes[0])
        gap = max(*outside, beyond - stick.half(other.axes[0]))
        if gap > tolerance:
            continue
        ways = np.array([span, -stick.axes[0]]).T
        share = float(np.linalg.lstsq(ways, stick.ends[end] - other.ends[0], rcond=None)[0][0])
        room = (stick.half(other.axes[0]) + tolerance / 3) / length
        share = 0.0 if share < room else 1.0 if share > 1 - room else share
        # Two that end at one corner both come to it, and neither is pulled aside.
        if share in (0, 1) and not other.joined[int(share)] and not other.upright:
            share = float(np.linalg.lstsq(ways, stick.ends[end] - other.ends[0], rcond=None)[0][0])
            if _move(other, int(share > 0.5), other.ends[0] + share * span):
                return _move(stick, end, other.ends[int(share > 0.5)])
        point = other.ends[0] + np.clip(share, 0, 1) * span
        options.append(
            (round(max(gap, 0), 3), float(np.linalg.norm(point - stick.ends[end])), point)
        )
    return bool(options) and _move(stick, end, min(options, key=lambda each: each[:2])[2])


def _to_end(stick: Stick, end: int, others: list[Stick], tolerance: float) -> None:
    """To the end of one that continues it."""
    for other in others:
        for side in (0, 1) if other.placed and abs(other.axes[0] @ stick.axes[0]) > 0.95 else ():
            step = other.ends[side] - stick.ends[end]
            along = abs(step @ stick.axes[0])
            across = (
                np.abs(stick.axes[1:] @ step)
                - stick.halves
                - [other.half(a) for a in stick.axes[1:]]
            )
            outward = (other.ends[1 - side] - other.ends[side]) @ stick.axes[0] * (2 * end - 1) > 0
            if (
                outward
                and along <= tolerance
                and across.max() <= 0
                and _move(stick, end, other.ends[side])
            ):
                other.joined[side] = True
                return
