"""Bending of thick and thin plates: Katili's discrete Kirchhoff-Mindlin DKMT and DKMQ (1993).

The normal's slope β = (θy, −θx) is linear plus a quadratic term along each edge. That term and
the edge's shear strain share the edge's mean of ∂w/∂s + βs as they do in a Timoshenko beam, so
a thin plate tends to Kirchhoff's theory and cannot lock.
"""

from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements.shapes import Shape

SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True)
class EdgeFunctions:
    """Natural components (points, 2, edges) of two fields for each edge, at the Gauss points."""

    bubble_gradients: Floats  # of the quadratic that is one at the edge's middle
    shear_fields: Floats  # whose tangential integral is one on that edge and zero on the others


def plane_stress(nu: Floats) -> Floats:
    """(elements, 3, 3) for a unit modulus."""
    matrix = np.zeros((len(nu), 3, 3))
    matrix[:, 0, 0] = matrix[:, 1, 1] = 1
    matrix[:, 0, 1] = matrix[:, 1, 0] = nu
    matrix[:, 2, 2] = (1 - nu) / 2
    return matrix / (1 - nu**2)[:, None, None]


def shear_ratio(thickness: Floats, nu: Floats, lengths: Floats) -> Floats:
    """φ = 12 D / (k G t L²) for lengths (elements, n)."""
    return (2 * thickness**2 / (SHEAR_FACTOR * (1 - nu)))[:, None] / lengths**2


def plate_strains(
    shape: Shape, edges: EdgeFunctions, xy: Floats, inverse: Floats, thickness: Floats, nu: Floats
) -> tuple[Floats, Floats]:
    """Curvatures (elements, points, 3, unknowns) and shear strains (elements, points, 2, unknowns).

    The unknowns are w, θx and θy of each node. `inverse` holds the inverse Jacobians.
    """
    count, corners = xy.shape[:2]
    sides = np.roll(xy, -1, axis=1) - xy
    lengths = np.linalg.norm(sides, axis=2)
    cos, sin = sides[..., 0] / lengths, sides[..., 1] / lengths
    edge = np.arange(corners)
    mismatch = np.zeros((count, corners, corners, 3))
    for node, sign in ((edge, -1), ((edge + 1) % corners, 1)):
        mismatch[:, edge, node] = np.stack([sign / lengths, -sin / 2, cos / 2], axis=2)
    phi = shear_ratio(thickness, nu, lengths)
    shared = mismatch.reshape(count, corners, -1) / (1 + phi)[..., None]

    gradient = inverse @ shape.derivatives
    linear = np.zeros((count, len(shape.points), 3, corners, 3))
    linear[:, :, 0, :, 2] = gradient[:, :, 0]
    linear[:, :, 1, :, 1] = -gradient[:, :, 1]
    linear[:, :, 2, :, 2] = gradient[:, :, 1]
    linear[:, :, 2, :, 1] = -gradient[:, :, 0]
    along_x, along_y = np.moveaxis(inverse @ edges.bubble_gradients, 2, 0)
    cos, sin = cos[:, None], sin[:, None]
    quadratic = np.stack([along_x * cos, along_y * sin, along_y * cos + along_x * sin], axis=2)
    curvature = linear.reshape(*linear.shape[:3], -1) - 1.5 * quadratic @ shared[:, None]
    shear = inverse @ edges.shear_fields @ (shared * (phi * lengths)[..., None])[:, None]
    return curvature, shear
