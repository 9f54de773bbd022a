"""Bending of thick and thin plates: Katili's discrete Kirchhoff-Mindlin DKMT and DKMQ (1993).

The normal's slope β = (θy, −θx) is linear plus a quadratic term along each edge. That term and
the edge's shear strain share the edge's mean of ∂w/∂s + βs as they do in a Timoshenko beam, so
a thin plate tends to Kirchhoff's theory and cannot lock.
"""

from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements.flat import Flat, slope_curvature
from stanchion.elements.rigidity import shear_ratio


@dataclass(frozen=True)
class EdgeFunctions:
    """Natural components (points, 2, edges) of two fields for each edge, at the Gauss points."""

    bubble_gradients: Floats  # of the quadratic that is one at the edge's middle
    shear_fields: Floats  # whose tangential integral is one on that edge and zero on the others


def plate_strains(flat: Flat, edges: EdgeFunctions) -> tuple[Floats, Floats]:
    """The curvatures and shear strains of a `Plate`."""
    count, corners = flat.xy.shape[:2]
    sides = np.roll(flat.xy, -1, axis=1) - flat.xy
    lengths = np.hypot(sides[..., 0], sides[..., 1])
    cos, sin = sides[..., 0] / lengths, sides[..., 1] / lengths
    edge = np.arange(corners)
    phi = shear_ratio(flat.block, lengths)
    mismatch = np.zeros((count, corners, corners, 3))
    for node, sign in ((edge, -1), ((edge + 1) % corners, 1)):
        mismatch[:, edge, node] = np.stack([sign / lengths, -sin / 2, cos / 2], axis=2)
    shared = mismatch.reshape(count, corners, -1) / (1 + phi)[..., None]

    along_x, along_y = np.moveaxis(flat.inverse @ edges.bubble_gradients, 2, 0)
    cos, sin = -1.5 * cos[:, None], -1.5 * sin[:, None]
    quadratic = np.stack([along_x * cos, along_y * sin, along_y * cos + along_x * sin], axis=2)
    curvature = slope_curvature(flat)
    curvature += (quadratic.reshape(count, -1, corners) @ shared).reshape(curvature.shape)
    fields = (flat.inverse @ edges.shear_fields).reshape(count, -1, corners)
    shear = fields * (phi * lengths)[:, None] @ shared
    return curvature, shear.reshape(count, -1, 2, 3 * corners)
