"""Displacements and loads together: all that is needed to find any force in the model."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements import FAMILIES
from stanchion.elements.loading import Loading
from stanchion.model.mesh import Block, Mesh


@dataclass(frozen=True)
class State:
    loading: Loading
    displacements: Floats  # (nodes, 6)

    @property
    def mesh(self) -> Mesh:
        return self.loading.mesh

    def of(self, block: Block) -> Floats:
        """(elements, nodes, freedoms) displacements."""
        return self.displacements[block.node_rows, : FAMILIES[block.cell].freedoms]

    def nodal_forces(self, block: Block) -> Floats:
        """(elements, nodes, 6): the forces and moments that the nodes exert on each element."""
        family = FAMILIES[block.cell]
        forces = np.zeros((*block.node_rows.shape, 6))
        for rows, chunk in block.chunks():
            forces[rows, :, : family.freedoms] = family.nodal_forces(
                chunk, self.of(chunk), self.loading.on(chunk)
            )
        return forces

    def unbalanced(self, blocks: Iterable[Block]) -> Floats:
        """(nodes, 6): what a node lacks for equilibrium, once all its elements are in `blocks`."""
        forces = -self.loading.outside_elements()
        for block in blocks:
            np.add.at(forces, block.node_rows, self.nodal_forces(block))
        return forces

    def reactions(self) -> Floats:
        """(nodes, 6): what the supports exert on the model."""
        held = self.mesh.fixed.any(axis=1)
        blocks = (b.take(held[b.node_rows].any(axis=1)) for b in self.mesh.blocks.values())
        return np.where(self.mesh.fixed, self.unbalanced(blocks), 0.0)
