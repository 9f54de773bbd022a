"""The parts of its elements to which an analogue is limited."""

from dataclasses import dataclass

import numpy as np

from stanchion.analogues.simplices import above
from stanchion.arrays import Bools, Floats, Ints, unit
from stanchion.model.axes import member_axes
from stanchion.model.snapshot import Analogue

FLAT = 0.025  # m: how far a shell's nodes may be from a region's plane
_NUDGE = np.array([1.0, 1.7, 2.3]) * 1e-7


@dataclass(frozen=True)
class Zone:
    """The points whose coordinates along `axes` lie between `low` and `high`."""

    axes: Floats
    low: Floats
    high: Floats
    flat: bool  # a region takes only the elements in its own plane

    def reaches(self, xyz: Floats, near: float) -> Bools:
        """Which elements (n, nodes, 3) do more than touch it."""
        local = xyz @ self.axes.T
        low, high = local.min(axis=1), local.max(axis=1)
        within = (low >= self.low - near) & (high <= self.high + near)
        overlaps = (high > self.low + near) & (low < self.high - near)
        overlaps[:, 2] &= not self.flat
        return (within | overlaps).all(axis=1)

    def holds(self, points: Floats, near: float) -> Bools:
        local = points @ self.axes.T
        return ((local >= self.low - near) & (local <= self.high + near)).all(axis=-1)

    def owns(self, centres: Floats, near: float) -> Bools:
        """Like `holds`, but what is on the border of two regions goes to only one."""
        return self.holds(centres + _NUDGE, 0) if self.flat else self.holds(centres, near)

    def clip(self, xyz: Floats, extra: Floats, near: float) -> tuple[Floats, Ints]:
        """The parts of simplices inside it: `extra` at their corners, and their origins."""
        corners, origins = np.concatenate([xyz, extra], axis=2), np.arange(len(xyz))
        for axis, low, high in zip(self.axes, self.low, self.high, strict=True):
            for sign, limit in ((1, low), (-1, high)):
                heights = sign * (corners[..., :3] @ axis - limit)
                heights[np.abs(heights) <= near] = 0
                if (heights < 0).any():
                    corners, _, kept = above(corners, heights)
                    origins = origins[kept]
        return corners[..., 3:], origins


def zones_of(analogue: Analogue) -> list[Zone]:
    """None at all means no limit."""
    if analogue.bounds is not None:
        span = np.subtract(analogue.end, analogue.start)
        axes = member_axes(span, analogue.rotation)
        low, high = (
            np.r_[0, np.linalg.norm(span), analogue.bounds].reshape(3, 2).T + axes @ analogue.start
        )
        return [Zone(axes, low, high, False)]
    zones = []
    for corners in np.reshape(analogue.regions, (-1, 3, 3)):
        normal = unit(np.cross(*(corners[1:] - corners[0])))
        # Square to the other side, so that a sheared rectangle keeps its shape.
        axes = unit(
            np.array(
                [
                    np.cross(corners[2] - corners[0], normal),
                    np.cross(normal, corners[1] - corners[0]),
                    normal,
                ]
            )
        )
        local = corners @ axes.T
        slack = np.array([0, 0, FLAT])
        zones.append(Zone(axes, local.min(axis=0) - slack, local.max(axis=0) + slack, True))
    return zones
