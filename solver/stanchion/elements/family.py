"""What every element family provides. Arrays in, arrays out, a block of elements at a time."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from stanchion.arrays import Bools, Floats, dot
from stanchion.model.mesh import Block, Mesh

Fault = tuple[Bools, str]  # which elements, and the end of a sentence about them


class Family(ABC):
    """Displacements and forces are (elements, nodes, freedoms), in global axes.

    `load` is (elements, 3): a uniform force per unit of length, area or volume.
    """

    freedoms: int  # per node: 3 translations, or 6 with the rotations

    def prepare(self, block: Block, mesh: Mesh) -> Block:
        """Add columns that depend on neighbouring elements."""
        return block

    @abstractmethod
    def faults(self, block: Block) -> Iterator[Fault]:
        """Reasons to refuse elements. Each check may assume that the earlier ones passed."""

    @abstractmethod
    def stiffness(self, block: Block) -> Floats:
        """(elements, nodes * freedoms, nodes * freedoms)."""

    @abstractmethod
    def mass_per_unit(self, block: Block) -> Floats:
        """Mass per unit of length, area or volume."""

    @abstractmethod
    def consistent_loads(self, block: Block, load: Floats) -> Floats:
        """The nodal equivalent of the load."""

    def bending_nodes(self, block: Block) -> Bools:
        """(elements, nodes): where the element ties the node's rotation to its own bending."""
        return np.full(block.node_rows.shape, self.freedoms == 6)

    def nodal_forces(self, block: Block, displacements: Floats, load: Floats) -> Floats:
        """What the nodes exert on each element: internal force less its share of the load.

        Reactions, analogues and the equilibrium check all come from this.
        """
        straining = without_rigid_motion(block.xyz, displacements)
        internal = self.stiffness(block) @ straining.reshape(len(block), -1, 1)
        return internal.reshape(displacements.shape) - self.consistent_loads(block, load)


class Continuum(Family):
    """A family whose results are fields: shell forces or solid stresses."""

    @abstractmethod
    def fields(self, block: Block, displacements: Floats) -> Floats:
        """(elements, nodes, quantities), extrapolated to each element's own nodes."""


def without_rigid_motion(xyz: Floats, displacements: Floats) -> Floats:
    """Subtract each element's best-fitting rigid motion.

    That changes no force, but keeps a stiff element that moves far from drowning in round-off.
    """
    arms = xyz - xyz.mean(axis=1, keepdims=True)
    moves = displacements[..., :3] - displacements[..., :3].mean(axis=1, keepdims=True)
    spread = dot(arms, arms).sum(axis=1)[:, None, None]
    inertia = spread * np.eye(3) - arms.transpose(0, 2, 1) @ arms
    swing = np.cross(arms, moves).sum(axis=1)[..., None]
    turns = displacements[..., 3:]
    if turns.size:  # a bar's spin about its own axis shows in its rotations alone
        inertia = inertia + 1e-6 * spread * np.eye(3)
        swing = swing + 1e-6 * spread * turns.mean(axis=1)[..., None]
    spin = np.linalg.solve(inertia, swing).transpose(0, 2, 1)
    moves = moves - np.cross(spin, arms)
    return np.concatenate([moves, turns - spin], axis=2) if turns.size else moves


def integrate_stiffness(strain: Floats, modulus: Floats, weights: Floats) -> Floats:
    """Σ w Bᵀ D B, for B (elements, points, strains, unknowns) and one D for each element."""
    count, *_, unknowns = strain.shape
    stress = modulus[:, None] @ strain * weights[..., None, None]
    flat = strain.reshape(count, -1, unknowns)
    return flat.transpose(0, 2, 1) @ stress.reshape(flat.shape)


def condense_strain(strain: Floats, internal: Floats, modulus: Floats, weights: Floats) -> Floats:
    """Add to B the `internal` modes at the amplitudes that minimise each element's energy."""
    count, *_, modes = internal.shape
    stress = (modulus[:, None] @ internal * weights[..., None, None]).reshape(count, -1, modes)
    work = stress.transpose(0, 2, 1)
    own = work @ internal.reshape(stress.shape)
    coupling = work @ strain.reshape(count, -1, strain.shape[-1])
    return strain - internal @ np.linalg.solve(own, coupling)[:, None]
