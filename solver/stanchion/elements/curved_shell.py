"""Shells with 6 and 8 nodes, on the curved surface through those nodes.

With tangents e, the normal n, the displacement u and the rotation θ, the strains are

    membrane  sym(eα · u,β)          drilling slip  (e2 · u,1 − e1 · u,2) / 2 − n · θ
    bending   sym(θ,β · (n × eα))    shear          n · u,α + θ · (n × eα)

A bubble, condensed out, completes the quadrilateral to nine nodes and the triangle's rotations to
seven. Membrane and shear strains are tied; the membrane keeps its mean, to pass the patch test.
"""

from collections.abc import Iterator

import numpy as np

from stanchion.arrays import Floats, dot, unit
from stanchion.elements.family import Fault, condense_strain, integrate_stiffness
from stanchion.elements.flat import strain_turn
from stanchion.elements.rigidity import isotropic, soften_drilling
from stanchion.elements.shapes import inverted
from stanchion.elements.shell import Shell
from stanchion.elements.tying import tying
from stanchion.model.axes import area_vectors, shell_axes
from stanchion.model.cells import Cell
from stanchion.model.mesh import ElementBatch

_MEMBRANE, _BENDING, _SHEAR, _SLIP = slice(0, 3), slice(3, 6), slice(6, 8), 8


class CurvedShell(Shell):
    def __init__(self, cell: Cell) -> None:
        super().__init__(cell)
        self._tying = tying(cell)
        values, derivatives = self.shape.evaluate(self._tying.samples)
        xi, eta = self._tying.samples.T
        if cell.corner_count == 4:
            bubble = [(1 - xi**2) * (1 - eta**2), -2 * xi * (1 - eta**2), -2 * eta * (1 - xi**2)]
        else:
            bubble = [xi * eta * (1 - xi - eta), eta * (1 - 2 * xi - eta), xi * (1 - xi - 2 * eta)]
        self._values = np.c_[values, bubble[0]]
        self._derivatives = np.concatenate([derivatives, np.transpose(bubble[1:])[..., None]], 2)
        self._bubbles = 6 if cell.corner_count == 4 else 3

    def faults(self, block: ElementBatch) -> Iterator[Fault]:
        yield from super().faults(block)
        tangents = self.shape.jacobians(block.xyz, np.r_[self.shape.nodes, self.shape.points])
        normals = np.cross(tangents[:, :, 0], tangents[:, :, 1])
        upright = dot(unit(normals), unit(area_vectors(block.corners))[:, None])
        yield (
            (upright < 0.5).any(axis=1),
            "folded or too curved: list the corners, then a node near the middle of each side",
        )

    def own_stiffness(self, block: ElementBatch) -> Floats:
        return integrate_stiffness(*self._strain(block))[:, :-1, :-1]

    def own_gradient_loads(self, block: ElementBatch, gradient: Floats) -> Floats:
        per_unit = -integrate_stiffness(*self._strain(block))[:, -1, :-1]
        return (gradient[:, None] * per_unit).reshape(len(block), -1, 6)

    def own_strain_rows(self, block: ElementBatch) -> tuple[Floats, Floats]:
        strain, _, areas = self._strain(block)
        return strain[:, :, :6, :-1] * np.repeat([1, -1], 3)[:, None], areas

    def own_fields(self, block: ElementBatch, displacements: Floats, gradient: Floats) -> Floats:
        strain, modulus, _ = self._strain(block)
        unknowns = np.c_[displacements.reshape(len(block), -1), gradient][:, None, :, None]
        forces = (modulus[:, None] @ (strain @ unknowns))[:, :, :8, 0]
        # Positive moments stretch the -z side, as in bars.
        return self.shape.to_nodes @ (forces * np.repeat([1, -1], [3, 5]))

    def _strain(self, block: ElementBatch) -> tuple[Floats, Floats, Floats]:
        """B, the modulus and the areas. B's last column is for a unit thermal gradient."""
        count, points = len(block), len(self.shape.points)
        tangents = self.shape.jacobians(block.xyz, self._tying.samples)
        n = block["sense"][:, None, None] * unit(np.cross(tangents[:, :, 0], tangents[:, :, 1]))
        second = unit(np.cross(n, shell_axes(block.corners)[:, :1]))
        e = np.stack([np.cross(second, n), second], axis=2)
        jacobians = tangents @ e.swapaxes(2, 3)
        inverse, determinants = inverted(jacobians)
        areas = np.abs(determinants[:, :points]) * self.shape.weights

        gradient, values = (inverse @ self._derivatives)[..., None], self._values[..., None]
        rows: Floats = np.zeros((count, len(values), 9, values.shape[1], 2, 3))
        e, n = e[:, :, :, None], n[:, :, None, None]
        for part, direction, group in ((_MEMBRANE, e, 0), (_BENDING, np.cross(n, e), 1)):
            mixed = (gradient[:, :, ::-1] * direction).sum(axis=2, keepdims=True)
            rows[:, :, part, :, group] = np.concatenate([gradient * direction, mixed], axis=2)
        rows[:, :, _SHEAR, :, 0] = gradient * n
        rows[:, :, _SHEAR, :, 1] = values[:, None] * np.cross(n, e)
        rows[:, :, _SLIP, :, 0] = np.diff(gradient[:, :, ::-1] * e, axis=2)[:, :, 0] / 2
        rows[:, :, _SLIP, :, 1] = -values * n[:, :, 0]
        sampled = rows.reshape(*rows.shape[:3], -1)

        def mean(strain: Floats) -> Floats:
            weights = areas / areas.sum(axis=1, keepdims=True)
            return np.einsum("np,npsu->nsu", weights, strain[:, :points])[:, None]

        strain, level = sampled[:, :points], mean(sampled[:, :, _MEMBRANE])
        covariant = strain_turn(jacobians) @ (sampled[:, :, _MEMBRANE] - level)
        varying = strain_turn(inverse[:, :points]) @ _tied(self._tying.membrane, covariant)
        strain[:, :, _MEMBRANE] = level + varying - mean(varying)
        covariant = jacobians @ sampled[:, :, _SHEAR]
        strain[:, :, _SHEAR] = inverse[:, :points] @ _tied(self._tying.shear, covariant)
        strain[:, :, _SLIP] = soften_drilling(block, strain[:, :, _SLIP], areas)

        modulus = np.zeros((count, 9, 9))
        modulus[:, _MEMBRANE, _MEMBRANE] = isotropic(block, "membrane")
        modulus[:, _BENDING, _BENDING] = isotropic(block, "bending")
        modulus[:, _SHEAR, _SHEAR] = block["shear"][:, None, None] * np.eye(2)
        modulus[:, _SLIP, _SLIP] = modulus[:, 2, 2]
        nodal = np.pad(strain[..., :-6], ((0, 0), (0, 0), (0, 0), (0, 1)))
        nodal[:, :, 3:5, -1] = -1
        condensed = condense_strain(nodal, strain[..., -self._bubbles :], modulus, areas)
        modulus[~block["standard"], 3:8] = 0
        return condensed, modulus, areas


def _tied(operator: Floats, strain: Floats) -> Floats:
    count, _, parts, unknowns = strain.shape
    return (operator @ strain.reshape(count, -1, unknowns)).reshape(count, -1, parts, unknowns)
