"""The 8-node brick with nine incompatible modes, which make it exact in pure bending."""

from collections.abc import Iterator

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements.family import Continuum, Fault, condense_strain, integrate_stiffness
from stanchion.elements.shapes import CUBE, bubble_gradients
from stanchion.model.mesh import Block

_COMPONENTS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))


class Solid8(Continuum):
    """Its fields are the stresses Sx, Sy, Sz, Sxy, Syz and Szx, in global axes."""

    freedoms = 3

    def faults(self, block: Block) -> Iterator[Fault]:
        ends = block.xyz[:, block.cell.edges]
        lengths = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2)
        longest = lengths.max(axis=1)
        yield lengths.min(axis=1) <= 1e-8 * longest, "two nodes coincide: move or merge them"
        inside = np.linalg.det(CUBE.jacobians(block.xyz, np.r_[CUBE.points, np.zeros((1, 3))]))
        corners = np.linalg.det(CUBE.jacobians(block.xyz, CUBE.corners))
        winding = np.sign(inside[:, -1:])
        least = 1e-10 * longest[:, None] ** 3
        yield (
            (winding * inside <= least).any(axis=1) | (winding * corners < -least).any(axis=1),
            "flat, concave or twisted: list four nodes around one face, then the four opposite",
        )

    def mass_per_unit(self, block: Block) -> Floats:
        return block["density"]

    def consistent_loads(self, block: Block, load: Floats) -> Floats:
        volumes = np.abs(np.linalg.det(CUBE.jacobians(block.xyz))) @ CUBE.values
        return volumes[..., None] * load[:, None]

    def stiffness(self, block: Block) -> Floats:
        return integrate_stiffness(*_strain(block))

    def fields(self, block: Block, displacements: Floats) -> Floats:
        strain, modulus, _ = _strain(block)
        stress = modulus[:, None] @ (strain @ displacements.reshape(-1, 1, 24, 1))
        return CUBE.to_nodes @ stress[..., 0]


def _strain(block: Block) -> tuple[Floats, Floats, Floats]:
    """B, the modulus and the integration weights."""
    jacobians = CUBE.jacobians(block.xyz)
    determinants = np.linalg.det(jacobians)
    nodal = _strain_rows(np.linalg.inv(jacobians) @ CUBE.derivatives)
    internal = _strain_rows(bubble_gradients(CUBE, block.xyz, determinants))
    nu = block["nu"][:, None, None]
    shear = block["E"][:, None, None] / (2 * (1 + nu))
    modulus = shear * np.diag([2.0, 2, 2, 1, 1, 1])
    modulus[:, :3, :3] += 2 * shear * nu / (1 - 2 * nu)
    volumes = np.abs(determinants)
    return condense_strain(nodal, internal, modulus, volumes), modulus, volumes


def _strain_rows(gradient: Floats) -> Floats:
    rows = np.zeros((*gradient.shape[:2], 6, gradient.shape[3], 3))
    for row, (i, j) in enumerate(_COMPONENTS):
        rows[:, :, row, :, i] = gradient[:, :, j]
        rows[:, :, row, :, j] = gradient[:, :, i]
    return rows.reshape(*rows.shape[:3], -1)
