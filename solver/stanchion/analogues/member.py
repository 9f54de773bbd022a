"""An analogue's elements, measured along its axis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.analogues.zones import zones_of
from stanchion.arrays import Bools, Floats, Ints, dot, ranges
from stanchion.errors import AnalogueError
from stanchion.model import bars
from stanchion.model.axes import member_axes
from stanchion.model.blanks import refuse_blanks
from stanchion.model.mesh import Block, Mesh
from stanchion.model.snapshot import Analogue


@dataclass(frozen=True)
class Meeting:
    """Pairs of a section and an element or load that has some of itself just to one side of it.

    `heights` (pairs, nodes) are distances from the plane towards that side, and 0 in the plane.
    """

    sections: Ints
    rows: Ints
    heights: Floats

    @property
    def crossed(self) -> Bools:
        return (self.heights < 0).any(axis=1)

    def take(self, pairs: Ints | Bools) -> "Meeting":
        return Meeting(self.sections[pairs], self.rows[pairs], self.heights[pairs])


class Member:
    def __init__(self, mesh: Mesh, analogue: Analogue) -> None:
        refuse_blanks(mesh.snapshot, materials=analogue.weighted)
        self.mesh, self.analogue, self.name = mesh, analogue, analogue.name
        self.blocks = mesh.select(np.array(analogue.elements, dtype=np.int64))
        self.start = np.array(analogue.start)
        span = np.array(analogue.end) - self.start
        self.length = float(np.linalg.norm(span))
        self.axes = member_axes(span, analogue.rotation)
        self.tolerance = plane_tolerance(self.blocks)
        if self.length <= 2 * self.tolerance:
            raise AnalogueError(f"Analogue '{self.name}' has no length: its start is its end.")
        self.zones = zones_of(analogue)
        if self.zones:
            reached = (
                block.take(
                    np.any([z.reaches(block.xyz, self.tolerance) for z in self.zones], axis=0)
                )
                for block in self.blocks
            )
            self.blocks = list(filter(len, reached))
        if not self.blocks:
            raise AnalogueError(f"Analogue '{self.name}' is empty: nothing lies within its limits.")

    @property
    def ids(self) -> Ints:
        return np.sort(np.concatenate([block.ids for block in self.blocks]))

    @cached_property
    def neighbours(self) -> list[Block]:
        """Other shells and solids that may share an edge or face with its own."""
        used, found = np.zeros(len(self.mesh.points), dtype=np.int8), []
        for block in self.blocks:
            used[block.node_rows] = 1
        for block in self.mesh.blocks.values():
            if block.cell.faces:
                rows = np.flatnonzero(sum(map(used.take, block.node_rows.T)) > 1)
                found.append(block.take(rows[~np.isin(block.ids[rows], self.ids)]))
        return found

    def along(self, points: Floats) -> Floats:
        return (points - self.start) @ self.axes[0]

    def meeting(self, xyz: Floats, stations: Floats, signs: Ints) -> Meeting:
        """For elements or loads (items, nodes, 3). A sign is +1 for the side after a section."""
        distances, near = self.along(xyz), self.tolerance
        reach = [distances.min(axis=1) - near, distances.max(axis=1) + near]
        rows, sections = ranges(*np.searchsorted(stations, reach))
        heights = (distances[rows] - stations[sections, None]) * signs[sections, None]
        heights[np.abs(heights) <= near] = 0
        return Meeting(sections, rows, heights).take(
            (heights > 0).any(axis=1) & (heights <= 0).any(axis=1)
        )

    def holds(self, points: Floats, stations: Floats, signs: Ints, centres: bool = False) -> Bools:
        """Whether each point, moved along the axis to just beside its section, is within limits."""
        if not self.zones:
            return np.ones(len(points), dtype=bool)
        steps = stations + 3 * self.tolerance * signs - self.along(points)
        beside = points + steps[:, None] * self.axes[0]
        return np.any(
            [(zone.owns if centres else zone.holds)(beside, self.tolerance) for zone in self.zones],
            axis=0,
        )

    def bar_fractions(self, block: Block, stations: Floats) -> Floats:
        """(bars, 1): where each bar's axis meets the plane at its own station."""
        start, end = self.along(bars.axis_ends(block)).T
        slope = np.where(start == end, np.inf, end - start)
        return ((stations - start) / slope).clip(0, 1)[:, None]

    def stations(self) -> Floats:
        """Those that were given. Otherwise both ends, each plane of nodes that crosses no shell or
        solid, and where there are none of those, about one for each element's length.
        """
        if self.analogue.stations is not None:
            return self.checked(np.array(self.analogue.stations))
        near, own = self.tolerance, [self.along(block.corners) for block in self.blocks]
        distances = np.unique(np.concatenate([each.ravel() for each in own]))
        firsts = np.flatnonzero(np.diff(distances, prepend=-np.inf) > near)
        levels = distances[(firsts + np.append(firsts[1:], len(distances)) - 1) // 2].round(12)
        levels = levels[(levels > near) & (levels < self.length - near)]
        spans = [
            np.c_[d.min(axis=1), d.max(axis=1)]
            for d, b in zip(own, self.blocks, strict=True)
            if b.cell.faces
        ]
        reach, clear = np.concatenate([np.empty((0, 2)), *spans]), np.ones(len(levels), dtype=bool)
        clear[ranges(*np.searchsorted(levels, np.add(reach, (near, -near)).T))[1]] = False
        steps = self.along(np.reshape(self.analogue.regions, (-1, 3))).round(9)
        marks = np.unique(
            np.r_[levels[clear], steps[(steps > 3 * near) & (steps < self.length - 3 * near)]]
        )
        marks = np.r_[0.0, marks[np.diff(marks, prepend=0) > 3 * near], self.length]
        typical = np.median(np.diff(reach)[np.diff(reach) > near]) if not clear.all() else np.inf
        uneven = np.diff(np.searchsorted(levels[~clear], marks)) > 0
        counts = np.where(uneven, np.ceil(np.diff(marks) / typical - 0.25).clip(1), 1).astype(int)
        gap, step = ranges(0 * counts, counts)
        return np.r_[marks[gap] + np.diff(marks)[gap] * step / counts[gap], self.length]

    def checked(self, stations: Floats) -> Floats:
        outside = stations[(stations < -self.tolerance) | (stations > self.length + self.tolerance)]
        if len(outside):
            raise AnalogueError(
                f"Analogue '{self.name}': station {outside[0]:g} is outside its axis, "
                f"which is {self.length:g} m long."
            )
        return stations


def plane_tolerance(blocks: list[Block]) -> float:
    """How far off a plane a node may be: enough for coordinates that were rounded to 1 mm."""
    shortest = np.inf
    for block in blocks:
        sides = np.diff(block.xyz[:, block.cell.edges], axis=2)
        shortest = min(shortest, np.sqrt(dot(sides, sides).min()))
    return float(np.clip(0.01 * shortest, 1e-9, 0.002))
