"""Turning the pointer's position into an exact point."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from stanchion.arrays import Floats, dot
from stanchion_gui.scene.picking import REACH, Picker

_MOST_LINES = 12  # near the pointer, whose crossings are tried


class Snap(NamedTuple):
    point: Floats
    kind: str  # such as "node" or "midpoint"


@dataclass(frozen=True)
class Snapper:
    """For the work plane where coordinate `normal` is `level`, with its named `grid` lines and the
    lines of any `underlay`.
    """

    picker: Picker
    normal: int
    level: float
    step: float
    grid: Floats
    underlay: Floats

    def at(
        self, x: float, y: float, start: Floats | None = None, ortho: bool = False
    ) -> Snap | None:
        """A node; a crossing, midpoint or perpendicular from `start`; a line; or the step.

        With `ortho`, the point is on the axis from `start` that is nearest to the pointer.
        """
        snap = self._node(x, y) or self._on_lines(np.array([x, y]), start) or self._stepped(x, y)
        if snap is None or start is None or not ortho:
            return snap
        axis = np.abs(snap.point - start).argmax()
        return Snap(np.where(np.arange(3) == axis, snap.point, start), "ortho")

    def _flattened(self, points: Floats) -> Floats:
        """Square on, what is in front or behind gives its place, and the plane gives the depth."""
        if abs(self.picker.camera.axes[2, self.normal]) < 0.999:
            return points
        return np.where(np.arange(3) == self.normal, self.level, points)

    def _node(self, x: float, y: float) -> Snap | None:
        rows = self.picker.nodes_near(x, y, REACH)
        return (
            Snap(self._flattened(self.picker.geometry.points[rows[0]]), "node")
            if len(rows)
            else None
        )

    def _stepped(self, x: float, y: float) -> Snap | None:
        point = self.picker.camera.on_plane(x, y, self.normal, self.level)
        if point is None:
            return None
        point = (np.round(point / self.step) * self.step).round(9) + 0.0
        point[self.normal] = self.level
        return Snap(point, "grid")

    def _on_lines(self, place: Floats, start: Floats | None) -> Snap | None:
        geometry, camera = self.picker.geometry, self.picker.camera
        lines = self._flattened(
            np.concatenate(
                [geometry.points[geometry.bars], geometry.rims, self.underlay, self.grid]
            )
        )
        shares, distances, _ = self.picker.to_segments(lines, place)
        rows = np.flatnonzero((distances <= REACH) & np.ptp(lines, axis=1).any(axis=1))
        if not len(rows):
            return None
        rows = rows[np.argsort(distances[rows], kind="stable")]
        rows = rows[np.sort(np.unique(lines[rows].round(6), axis=0, return_index=True)[1])][
            :_MOST_LINES
        ]
        origins, spans = lines[rows, 0], lines[rows, 1] - lines[rows, 0]
        drawn = rows < len(lines) - len(self.grid)
        ends = lines[
            rows[drawn & (rows >= len(lines) - len(self.grid) - len(self.underlay))]
        ].reshape(-1, 3)
        nearest = np.argsort(np.linalg.norm(camera.project(ends)[:, :2] - place, axis=1))
        options = [Snap(point, "end") for point in ends[nearest]]
        options += [
            Snap(p, "intersection")
            for pair in combinations(lines[rows], 2)
            for p in _crossing(*pair)
        ]
        options += [Snap(point, "midpoint") for point in (origins + spans / 2)[drawn]]
        if start is not None:
            feet = origins + (dot(start - origins, spans) / dot(spans, spans))[:, None] * spans
            options += [
                Snap(foot, "perpendicular") for foot in feet if np.abs(foot - start).max() > 1e-6
            ]
        for snap in options:
            if np.linalg.norm(camera.project(snap.point)[:2] - place) <= REACH:
                return Snap(snap.point.round(9) + 0.0, snap.kind)
        # Along the nearest line, in whole steps of the coordinate that changes most.
        axis = np.abs(spans[0]).argmax()
        value = np.round((origins[0] + shares[rows[0]] * spans[0])[axis] / self.step) * self.step
        share = np.clip((value - origins[0, axis]) / spans[0, axis], 0, 1)
        return Snap((origins[0] + share * spans[0]).round(9) + 0.0, "on line")


def _crossing(one: Floats, other: Floats) -> list[Floats]:
    spans = np.array([one[1] - one[0], other[0] - other[1]]).T
    shares, _, rank, _ = np.linalg.lstsq(spans, other[0] - one[0], rcond=1e-9)
    meets = rank == 2 and np.abs(spans @ shares - (other[0] - one[0])).max() < 1e-6
    return (
        [one[0] + shares[0] * spans[:, 0]]
        if meets and (np.abs(shares - 0.5) <= 0.5 + 1e-9).all()
        else []
    )
