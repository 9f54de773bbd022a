"""A shell's stiffness per unit width, with its formulation and modifiers applied."""

import numpy as np

from stanchion.arrays import Bools, Floats
from stanchion.model.mesh import ElementBatch

_SHEAR_FACTOR = 5 / 6


def plane_elements(block: ElementBatch) -> Bools:
    """Those in plane stress or plane strain, which do not bend."""
    return (block["formulation"] == "plane stress") | (block["formulation"] == "plane strain")


def with_rigidities(block: ElementBatch) -> ElementBatch:
    """Plane strain is plane stress with other constants, which replace the material's here."""
    strained = (block["formulation"] == "plane strain") * block["nu"]
    modulus, nu = block["E"] / (1 - strained**2), block["nu"] / (1 - strained)
    thickness, (membrane, bending, shear) = block["thickness"], block["modifiers"].T
    return block.with_columns(
        nu=nu,
        alpha=block["alpha"] * (1 + strained),
        membrane=membrane * modulus * thickness / (1 - nu**2),
        bending=bending * modulus * thickness**3 / (12 * (1 - nu**2)),
        shear=shear * _SHEAR_FACTOR * modulus * thickness / (2 * (1 + nu)),
        standard=block["formulation"] == "standard",
        jidr=block["formulation"] == "jidr",
    )


def isotropic(block: ElementBatch, rigidity: str) -> Floats:
    """(elements, 3, 3), for "membrane" or "bending"."""
    matrix = np.zeros((len(block), 3, 3))
    matrix[:, 0, 0] = matrix[:, 1, 1] = 1
    matrix[:, 0, 1] = matrix[:, 1, 0] = block["nu"]
    matrix[:, 2, 2] = (1 - block["nu"]) / 2
    return matrix * block[rigidity][:, None, None]


def shear_ratio(block: ElementBatch, lengths: Floats) -> Floats:
    """φ = 12 D / (k G t L²) for lengths (elements, n)."""
    return (12 * block["bending"] / block["shear"])[:, None] / lengths**2


def soften_drilling(block: ElementBatch, slip: Floats, areas: Floats) -> Floats:
    """The drilling slip (elements, points, unknowns), with its varying part scaled down."""
    mean = areas[:, None] @ slip / areas.sum(axis=1)[:, None, None]
    return mean + np.sqrt(drilling_share(block, areas))[:, None, None] * (slip - mean)


def drilling_share(block: ElementBatch, areas: Floats) -> Floats:
    """How much to count of the stiffness against drilling that varies across an element.

    On a curved surface one facet's bending is the next one's drilling. So in a thin element this
    stiffness is held to the order of the bending stiffness, or the shell would lock.
    """
    stoutness = 10 * block["thickness"] ** 2 / areas.sum(axis=1)
    return stoutness / (1 + stoutness)
