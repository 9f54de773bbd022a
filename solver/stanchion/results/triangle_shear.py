"""Plate shear in 3-node shells, from equilibrium.

A DKMT triangle bends each edge as a beam, and its own shear is that of those beams. This misses
what passes as steps of the twisting moment from one triangle to the next: 10 to 15% in a thin
plate, however fine the mesh. So the shear is found in two steps.

1. The mean shear that the triangle's nodal forces carry, with the twisting moment along each edge
   taken from the smoothed moments. It satisfies statics, but swings from triangle to triangle.
2. A plane is fitted to those means in the triangle and the shells around it.
"""

from __future__ import annotations

import numpy as np
import scipy

from stanchion.arrays import Floats, Ints, dot, scatter
from stanchion.elements.rigidity import shear_ratio
from stanchion.model.mesh import ElementBatch
from stanchion.results.corners import Corners

_MOMENTS, _SHEARS = slice(3, 6), slice(6, 8)


class TriangleShear:
    """For a `block` of triangles among the shells of `corners`. It is made once, for all cases."""

    def __init__(self, corners: Corners, block: ElementBatch) -> None:
        self._corners = corners
        self._rows = corners.rows(block.ids)
        self._places = corners.of(block)
        axes = corners.axes[self._rows, :2]
        points = (block.xyz - corners.centres[self._rows, None]) @ axes.transpose(0, 2, 1)

        # (triangles, 3, ...): edge n runs from corner n to the next.
        self._sides = np.roll(points, -1, axis=1) - points
        lengths = np.linalg.norm(self._sides, axis=2)
        self._along = self._sides / lengths[..., None]
        first, second = self._sides[:, 0], self._sides[:, 1]
        twice_area = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])[:, None, None]
        # Outwards, and as long as the edge over the triangle's area.
        self._outwards = 2 * self._sides[..., ::-1] * (1, -1) / twice_area
        self._gradients = -np.roll(self._outwards, -1, axis=1) / 2  # of the shape functions
        self._thin = 1 / (1 + shear_ratio(block, lengths))
        self._fit = _plane_fit(corners, self._rows, self._places, points)

    def correct(self, fields: Floats) -> None:
        """Replace Qx and Qy of the triangles, in the fields (corners, quantities) of all shells."""
        means = self._corners.to_centres @ fields[:, _SHEARS]
        means[self._rows] = self._carried(fields)
        fields[self._places.ravel(), _SHEARS] = self._fit @ means

    def _carried(self, fields: Floats) -> Floats:
        """(triangles, 2): the sum over the edges of the shear that each one passes along itself.

        In the share `thin` of an edge that comes from the moments, and in the rest from the shear.
        """
        tensor = [[0, 2], [2, 1]]
        own = fields[self._places, _MOMENTS][..., tensor]
        smoothed = self._corners.smoothed(fields[:, _MOMENTS])[self._places][..., tensor]
        steps = smoothed - own
        steps = (steps + np.roll(steps, -1, axis=1)) / 2
        twisting = np.einsum("tei,teij,tej->te", self._outwards, steps, self._along)
        divergence = np.einsum("tnij,tnj->ti", own, self._gradients)
        bending = dot(self._along, divergence[:, None]) / 2 + twisting

        # The mean of the shear times each shape function, against Whitney's field of each edge.
        shears = fields[self._places, _SHEARS]
        weighed = (shears + shears.sum(axis=1, keepdims=True)) / 12
        shearing = dot(weighed, np.roll(self._gradients, -1, axis=1))
        shearing -= dot(np.roll(weighed, -1, axis=1), self._gradients)
        by_moments = (self._thin * bending)[..., None] * self._along
        by_shear = ((1 - self._thin) * shearing)[..., None] * self._sides
        return (by_moments + by_shear).sum(axis=1)


def _plane_fit(
    corners: Corners, rows: Ints, places: Ints, points: Floats
) -> scipy.sparse.csr_array:
    """(3 × triangles, shells): from values at the centres to those at the triangles' corners.

    A triangle's patch is the shells that it is smoothed with, so it stops at beams and supports.
    """
    members = scipy.sparse.csr_array(
        (np.ones(len(corners.owners)), (corners.owners, corners.groups))
    )
    patches = (members[rows] @ members.T).tocoo()
    triangle, shell = patches.row, patches.col
    offsets = corners.centres[shell] - corners.centres[rows[triangle]]
    offsets = (corners.axes[rows[triangle], :2] @ offsets[..., None])[..., 0]
    counts = np.bincount(triangle)[:, None]
    middles = scatter(triangle, offsets, len(rows)) / counts
    offsets -= middles[triangle]
    spreads = scatter(triangle, (offsets[:, :, None] * offsets[:, None]).reshape(-1, 4), len(rows))
    # A patch that is nearly one row of shells gives no slope across that row.
    sizes = dot(points, points).sum(axis=1)[:, None, None]
    inverses = np.linalg.pinv(spreads.reshape(-1, 2, 2) / sizes, rcond=0.02, hermitian=True) / sizes
    slopes = (inverses[triangle] @ offsets[..., None])[..., 0]
    weights = 1 / counts[triangle] + dot((points - middles[:, None])[triangle], slopes[:, None])
    targets = 3 * triangle[:, None] + np.arange(3)
    return scipy.sparse.csr_array(
        (weights.ravel(), (targets.ravel(), np.repeat(shell, 3))), (places.size, len(corners.ids))
    )
