"""Members and blocks, as far as they differ from bars and solids."""

from collections.abc import Iterator, Mapping

import numpy as np

from stanchion.arrays import Floats, box_pairs, unit
from stanchion.errors import ModelError
from stanchion.model.table import Table

Box = tuple[Floats, Floats, Floats]
# The corners of a block, in multiples of its three sides.
BOX = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])


def divisible_members(bars: Table) -> Table:
    """The bars that are joined to all they touch. A joint within a truss bar would be a hinge."""
    return bars.take(bars["member"] & ~bars["truss"] & ~bars["tension_only"])


def block_box(number: int, corners: Floats, near: float) -> Box:
    """A block's origin, axes and lengths. The axes depend on the box alone, not on its node order,
    so that neighbouring blocks divide their faces into triangles alike.
    """
    sides = corners[[1, 3, 4]] - corners[0]
    axes, lengths = unit(sides), np.linalg.norm(sides, axis=1)
    skew = np.abs(axes @ sides.T - np.diag(lengths)).max()
    if lengths.min() <= near or max(skew, np.abs(corners[0] + BOX @ sides - corners).max()) > near:
        raise ModelError(f"Block {number} is not a box with square corners.", elements=[number])
    leading = np.abs(axes).argmax(axis=1)
    order = np.argsort(leading, kind="stable")
    axes = (axes * np.sign(axes[np.arange(3), leading])[:, None])[order]
    return corners[(corners @ axes.sum(axis=0)).argmin()], axes, lengths[order]


def overlapping_blocks(boxes: Mapping[int, Box], near: float) -> Iterator[list[int]]:
    """Pairs that no face of either one separates."""
    ids = list(boxes)
    corners = [origin + BOX * lengths @ axes for origin, axes, lengths in boxes.values()]
    for first, second in box_pairs(corners, corners, 0).tolist():
        axes = np.r_[boxes[ids[first]][1], boxes[ids[second]][1]]
        one, other = corners[first] @ axes.T, corners[second] @ axes.T
        depths = np.minimum(
            one.max(axis=0) - other.min(axis=0), other.max(axis=0) - one.min(axis=0)
        )
        if first < second and depths.min() > near:
            yield [ids[first], ids[second]]
