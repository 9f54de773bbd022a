"""Shells with corner nodes only: a membrane and a plate in the element's mean plane."""

from abc import abstractmethod

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements.flat import MEMBRANE, PLATE, Flat, Plate, strain_turn, turn_tensor
from stanchion.elements.rigidity import isotropic
from stanchion.elements.shell import Shell
from stanchion.model.mesh import ElementBatch


class FlatShell(Shell):
    @abstractmethod
    def membrane_stiffness(self, flat: Flat) -> Floats:
        """For u, v and θz of each node."""

    @abstractmethod
    def membrane_strain(self, flat: Flat) -> Floats:
        """(elements, points, 3, unknowns) for u, v and θz of each node."""

    @abstractmethod
    def plate(self, flat: Flat) -> Plate: ...

    def own_stiffness(self, block: ElementBatch) -> Floats:
        flat = Flat(block, self.shape)
        bending = block["standard"][:, None, None] * self.plate(flat).local_stiffness()
        transform = flat.transform(MEMBRANE), flat.transform(PLATE)
        loaded = self.membrane_stiffness(flat) @ transform[0], bending @ transform[1]
        return np.concatenate(transform, axis=1).transpose(0, 2, 1) @ np.concatenate(loaded, axis=1)

    def own_gradient_loads(self, block: ElementBatch, gradient: Floats) -> Floats:
        return self.plate(Flat(block, self.shape)).gradient_loads(block["standard"] * gradient)

    def working_strain(self, flat: Flat) -> Floats:
        """The membrane's B as its stiffness has it."""
        return self.membrane_strain(flat)

    def own_strain_rows(self, block: ElementBatch) -> tuple[Floats, Floats]:
        flat = Flat(block, self.shape)
        turn, sense = flat.result_axes()
        parts = (
            self.working_strain(flat) @ flat.transform(MEMBRANE)[:, None],
            -sense[..., None] * self.plate(flat).curvature @ flat.transform(PLATE)[:, None],
        )
        return np.concatenate([strain_turn(turn) @ each for each in parts], axis=2), flat.areas

    def own_fields(self, block: ElementBatch, displacements: Floats, gradient: Floats) -> Floats:
        flat = Flat(block, self.shape)
        strain = self.membrane_strain(flat) @ flat.local(MEMBRANE, displacements)
        normal = (isotropic(block, "membrane")[:, None] @ strain)[..., 0]
        parts = [
            self.shape.to_nodes @ turn_tensor(normal, flat.result_axes()[0]),
            block["standard"][:, None, None] * self.plate(flat).fields(displacements, gradient),
        ]
        return np.concatenate(parts, axis=2)
