"""Thin-walled bars that are square to one another, with their joints, as shells on one grid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.errors import ModelError
from stanchion.model import bars
from stanchion.model.mesh import ElementBatch
from stanchion.model.sections.sectorial import Walls
from stanchion.model.snapshot import Snapshot
from stanchion.model.warping_joints import Meeting

_MOST_SHELLS = 300_000
_ACROSS = 4  # shells across the narrowest section, by default


class Plate(NamedTuple):
    """A rectangle between two corners, in the grid's axes. It is made of the bar in `row`."""

    corners: Floats
    thickness: float
    row: int
    wall: bool  # or else a rib or a weld


@dataclass
class Laid:
    """A bar in the grid's axes. `walls` (n, 2, 3) are its middle lines at its start.

    Along the grid's `axis`, it has its own `ends`, its walls `reach`, and it is `clear` of joints.
    """

    axis: int
    ends: Floats
    walls: Floats
    thicknesses: Floats
    reach: Floats
    clear: Floats

    @property
    def box(self) -> Floats:
        return np.array([self.walls.min(axis=(0, 1)), self.walls.max(axis=(0, 1))])


class Plating:
    """The `quads` join `points`. Each has a `thickness` and the row of the bar that it is of."""

    def __init__(
        self,
        snapshot: Snapshot,
        block: ElementBatch,
        rows: Sequence[int],
        joints: Sequence[Meeting],
        size: float | None,
    ) -> None:
        self._block, self._axes = block, bars.axes(block)
        self.frame, self.origin = self._axes[rows[0]], bars.axis_ends(block)[rows[0], 0]
        self.laid = {row: self._lay(snapshot, row) for row in rows}
        self._near = min(each.thicknesses.min() for each in self.laid.values()) / 4
        plates = [plate for joint in joints for plate in self._join(joint)]
        for row, own in self.laid.items():
            if own.clear[1] - own.clear[0] < 4 * self._near:
                raise self._refusal(row, "lies wholly within its joints")
            for wall, thickness in zip(own.walls, own.thicknesses, strict=True):
                plates.append(Plate(_with(wall, own.axis, own.reach), thickness, row, True))
        self._marks = [self._grid(plates, axis, size) for axis in range(3)]
        self._fill(plates)

    def ring(self, row: int, index: int) -> tuple[Ints, Walls]:
        """The points of a bar's section at a mark along it, and its walls in the bar's own axes."""
        own, ends, thicknesses = self.laid[row], [], []
        for wall, thickness in zip(own.walls, own.thicknesses, strict=True):
            low, high = np.sort(self._indices(wall), axis=0)
            low[own.axis] = high[own.axis] = index
            line = self._points_at(
                np.linspace(low, high, (high - low).max() + 1).round().astype(np.int64)
            )
            ends += list(pairwise(line))
            thicknesses += [thickness] * (len(line) - 1)
        points, edges = np.unique(ends, return_inverse=True)
        local = (self.points[points] - bars.axis_ends(self._block)[row, 0]) @ self._axes[row, 1:].T
        return points, Walls(local, edges, np.array(thicknesses))

    def stations(self, row: int, clear: bool = False) -> tuple[Ints, Floats]:
        """The marks from a bar's start to its end, or those clear of joints, and how far along."""
        own = self.laid[row]
        marks = self._marks[own.axis]
        low, high = np.abs(marks - (own.clear if clear else np.sort(own.ends))[:, None]).argmin(
            axis=1
        )
        sense = int(np.sign(own.ends[1] - own.ends[0]))
        indices = np.arange(low, high + 1)[::sense]
        return indices, (marks[indices] - own.ends[0]) * sense

    def clear_quads(self, row: int) -> Ints:
        indices = self.stations(row, clear=True)[0]
        along = self._lows[:, self.laid[row].axis]
        return np.flatnonzero(
            (self.rows == row) & self._walls & (along >= indices.min()) & (along < indices.max())
        )

    def _refusal(self, row: int, words: str) -> ModelError:
        name = self._block["section"][row]
        return ModelError(
            f"A bar of '{name}' at node {self._block['nodes'][row, 0]} {words}, so it cannot be "
            f"modelled as shells.",
            nodes=self._block["nodes"][row],
        )

    def _lay(self, snapshot: Snapshot, row: int) -> Laid:
        lines = snapshot.sections[self._block["section"][row]].middle_lines()
        if lines is None:
            raise self._refusal(row, "is not an I, a channel, a T, an angle or given by its walls")
        turn = self._axes[row] @ self.frame.T
        if np.abs(turn - turn.round()).max() > 1e-4:
            raise self._refusal(row, "is not square to the bars that it joins")
        if (np.abs(lines[:, :2] - lines[:, 2:4]).min(axis=1) > 1e-9).any():
            raise self._refusal(row, "has a wall that is not along y or z")
        start, end = (bars.axis_ends(self._block)[row] - self.origin) @ self.frame.T
        axis = int(np.abs(turn[0]).argmax())
        ends = np.array([start[axis], end[axis]])
        walls = start + lines[:, :4].reshape(-1, 2, 2) @ turn.round()[1:]
        return Laid(axis, ends, walls, lines[:, 4], np.sort(ends), np.sort(ends))

    def _join(self, joint: Meeting) -> Iterator[Plate]:
        """Each bar goes on to the other's far side, with ribs in line with its outermost walls."""
        lines = [[self.laid[end.row] for end in line] for line in joint.lines]
        if len(lines) > 2:
            raise joint.refusal(
                self._block, "has bars in more than two lines, and is not modelled as shells"
            )
        normal = 3 - lines[0][0].axis - lines[1][0].axis
        if joint.kind == "direct" and any(
            abs(end.axes[2] @ self.frame[normal]) < 0.5 for end in joint.ends
        ):
            raise joint.refusal(
                self._block, "needs a diagonal stiffener, which is not modelled as shells"
            )
        for ends, own, (other, *_) in zip(joint.lines, lines, lines[::-1], strict=True):
            span = other.box[:, own[0].axis]
            for end, bar in zip(ends, own, strict=True):
                side = int(bar.ends[end.side] > bar.ends[1 - end.side])
                bar.clear[side] = span[1 - side]
                if len(own) == 1:
                    bar.reach[side] = (min, max)[side](bar.reach[side], span[side])
            for place in span if joint.kind != "direct" else ():
                yield Plate(
                    _with(own[0].box, own[0].axis, place),
                    other.thicknesses.max(),
                    ends[0].row,
                    False,
                )
        first, second = lines[0][0], lines[1][0]
        gap = np.array(
            [
                min(first.box[1, normal], second.box[1, normal]),
                max(first.box[0, normal], second.box[0, normal]),
            ]
        )
        thickness = max(first.thicknesses.max(), second.thicknesses.max())
        if gap[1] - gap[0] > (4 * thickness if joint.kind == "lapped" else self._near):
            raise joint.refusal(self._block, "has bars that do not touch")
        if gap[1] - gap[0] > self._near:  # a weld all round bridges the walls' middle planes
            lap = _with(_with(first.box, first.axis, second.box[:, first.axis]), normal, gap)
            for axis in (first.axis, second.axis):
                for place in lap[:, axis]:
                    yield Plate(_with(lap, axis, place), thickness, joint.ends[0].row, False)

    def _grid(self, plates: list[Plate], axis: int, size: float | None) -> Floats:
        """Along bars and away from any section, the shells are twice as long as they are wide."""
        own = list(self.laid.values())
        boxes = np.array([each.box for each in own])
        size = size or float(np.sort(np.ptp(boxes, axis=1))[:, 1].min()) / _ACROSS
        firm = np.unique([plate.corners[:, axis] for plate in plates])
        breaks = list(firm[np.diff(firm, prepend=-np.inf) > self._near])
        for place in (place for each in own if each.axis == axis for place in each.ends):
            if np.abs(np.array(breaks) - place).min() > self._near:
                breaks.append(place)
        marks = [np.array([max(breaks)])]
        nodes = np.unique((self._block.xyz[list(self.laid)] - self.origin) @ self.frame[axis])
        for low, high in pairwise(sorted(breaks)):
            across = (
                (boxes[:, 0, axis] < (low + high) / 2) & (boxes[:, 1, axis] > (low + high) / 2)
            ).any()
            wanted = np.ceil((high - low) / (size if across else 2 * size) - 1e-6)
            for count in range(first := int(np.clip(wanted, 1, _MOST_SHELLS)), first + 3):
                steps = np.linspace(low, high, count, endpoint=False)
                # The frame's nodes lead sections of shells, so they had better not be among them.
                if not across or not (np.abs(steps[1:, None] - nodes) < self._near).any():
                    break
            marks.append(steps)
        return np.sort(np.concatenate(marks))

    def _indices(self, points: Floats) -> Ints:
        return np.transpose(
            [np.abs(m - points[:, [a]]).argmin(axis=1) for a, m in enumerate(self._marks)]
        )

    def _key(self, indices: Ints) -> Ints:
        return np.ravel_multi_index(
            tuple(np.moveaxis(indices, -1, 0)), [len(m) for m in self._marks]
        )

    def _points_at(self, indices: Ints) -> Ints:
        return np.searchsorted(self._keys, self._key(indices))

    def _fill(self, plates: list[Plate]) -> None:
        """Where plates overlap, the walls come before the ribs, and the thicker before
        the thinner.
        """
        plates = sorted(plates, key=lambda plate: (not plate.wall, -plate.thickness))
        spans = [np.sort(self._indices(plate.corners), axis=0) for plate in plates]
        if sum(np.prod((high - low).clip(1), dtype=float) for low, high in spans) > _MOST_SHELLS:
            raise ModelError(f"That would make over {_MOST_SHELLS:,} shells: choose a larger size.")
        found = []
        for index, (low, high) in enumerate(spans):
            if (high > low).sum() == 2:
                first, second = np.eye(3, dtype=np.int64)[high > low]
                lows = low + np.argwhere(np.ones((high - low).clip(1), dtype=bool))
                corners = lows[:, None] + np.array([0 * first, first, first + second, second])
                found.append((corners, np.full(len(lows), index)))
        corners, owners = map(np.concatenate, zip(*found, strict=True))
        kept = np.sort(np.unique(self._key(corners), axis=0, return_index=True)[1])
        corners, owners = corners[kept], owners[kept]
        self._keys, self._lows = np.unique(self._key(corners)), corners[:, 0]
        self.quads = self._points_at(corners)
        places = np.unravel_index(self._keys, [len(m) for m in self._marks])
        self.points = (
            self.origin
            + np.transpose([m[p] for m, p in zip(self._marks, places, strict=True)]) @ self.frame
        )
        self.thicknesses, self.rows, self._walls = (
            np.array([plate[n] for plate in plates])[owners] for n in (1, 2, 3)
        )


def _with(corners: Floats, axis: int, values: Floats | float) -> Floats:
    found = corners.copy()
    found[:, axis] = values
    return found
