"""The supported, factorised stiffness of a model. Building one proves that it is stable."""

import numpy as np
from scipy import sparse

from stanchion.analysis.assembly import assemble_stiffness
from stanchion.analysis.checks import bending_nodes, connected_nodes, name_axes, name_direction
from stanchion.analysis.factorisation import factorise
from stanchion.analysis.monitor import Monitor
from stanchion.arrays import Floats
from stanchion.elements.loading import Loading
from stanchion.elements.state import State
from stanchion.errors import MechanismError, SolveError, name_ids
from stanchion.model.mesh import Mesh

# Bounds on the least eigenvalue of the stiffness, scaled to a unit diagonal.
_MECHANISM = 2e-15  # round-off alone gives less than this
_DELICATE = 1e-10  # below this, round-off in the assembled matrix would show in the results
_IDLE_STIFFNESS = 1e-8
_REFINEMENTS = 30


class System:
    """Solves K u = f. Loads and displacements are (cases, nodes, 6)."""

    def __init__(self, mesh: Mesh, monitor: Monitor) -> None:
        self.mesh = mesh
        self._monitor = monitor
        stiffness = assemble_stiffness(
            mesh, lambda done: monitor.report(0.05 + 0.3 * done, "Assembling")
        )
        rows = np.repeat(np.arange(len(mesh.points)), np.diff(stiffness.indptr))
        own = np.flatnonzero(stiffness.indices == rows)
        used = np.einsum("nii->ni", stiffness.data[own]) > 0
        used[:, :3] = connected_nodes(mesh)[:, None]
        self._free = used & ~mesh.fixed
        self._idle = self._idle_rotations(stiffness.data[own, 3:, 3:])
        stiffness.data[own, 3:, 3:] += self._idle

        free = np.flatnonzero(self._free)
        diagonal = stiffness.diagonal()[free]
        if (diagonal <= 0).any():
            raise self._mechanism((diagonal <= 0).astype(float))
        self._scale = 1 / np.sqrt(diagonal)
        matrix = stiffness.tocsr()[free][:, free]
        del stiffness
        matrix.data *= self._scale[matrix.indices]
        matrix.data *= np.repeat(self._scale, np.diff(matrix.indptr))
        monitor.report(0.4, f"Factorising {len(free):,} unknowns")
        self._solve = factorise(matrix) if len(free) else np.copy
        monitor.report(0.8, "Checking for mechanisms")
        self._delicate = bool(len(free)) and self._least_eigenvalue(matrix) < _DELICATE
        self._delicate |= bool(self._idle.any())

    @property
    def unknowns(self) -> int:
        return len(self._scale)

    def solve(self, loads: Floats) -> Floats:
        """Displacements. A load on a freedom that nothing resists is refused."""
        self._refuse_unresisted(loads, np.where(self._free | self.mesh.fixed, 0.0, loads))
        displacements = self._substitute(loads)
        if self._delicate:
            for load, displacement in zip(loads, displacements, strict=True):
                self._refine(load, displacement)
        return displacements

    def _substitute(self, loads: Floats) -> Floats:
        displacements = np.zeros_like(loads)
        scaled = (loads[:, self._free] * self._scale).T
        displacements[:, self._free] = self._solve(scaled).T * self._scale
        return displacements

    def _internal_forces(self, displacements: Floats) -> Floats:
        """K u element by element, which is far more accurate than from the assembled matrix."""
        return State(Loading(self.mesh, {}), displacements).unbalanced(self.mesh.blocks.values())

    def _idle_forces(self, displacements: Floats) -> Floats:
        forces = np.zeros_like(displacements)
        forces[:, 3:] = (self._idle @ displacements[:, 3:, None])[..., 0]
        return forces

    def _refine(self, load: Floats, displacements: Floats) -> None:
        """Correct the displacements in place until the elements themselves balance the load."""
        last = np.inf
        for _ in range(_REFINEMENTS):
            self._monitor.report(0.9, "Refining")
            step = self._substitute((load - self._internal_forces(displacements))[None])[0]
            displacements += step
            change = np.linalg.norm(step[self._free] / self._scale)
            size = np.linalg.norm(displacements[self._free] / self._scale)
            if change <= 1e-12 * size or change > 0.7 * last:
                break
            last = float(change)
        self._refuse_unresisted(load[None], self._idle_forces(step)[None])
        if change > 1e-6 * size:
            raise SolveError(
                "The stiffnesses in the model differ too widely for an accurate solution: "
                "soften the stiffest elements, or lengthen the shortest."
            )

    def _idle_rotations(self, own: Floats) -> Floats:
        """(nodes, 3, 3) stiffness that makes rotations which nothing uses determinate.

        These are directions that every bar at a node releases, and the spin of truss joints that
        only torsion links. It enters the factorisation alone: refinement takes it out again.
        """
        free = self._free[:, 3:]
        mask = free[:, :, None] & free[:, None]
        size = np.einsum("nii->n", own)[:, None, None]
        only_bars = free.any(axis=1)
        for cell, block in self.mesh.blocks.items():
            if cell.kind == "shell":
                only_bars[block.node_rows] = False
        stiffnesses, directions = np.linalg.eigh(np.where(mask, own, size * np.eye(3))[only_bars])
        unused = stiffnesses < 1e-14 * size[only_bars, 0]
        idle = np.zeros_like(own)
        idle[only_bars] = (directions * unused[:, None]) @ directions.transpose(0, 2, 1)
        idle[only_bars & ~bending_nodes(self.mesh)] += _IDLE_STIFFNESS * np.eye(3)
        return idle * size * mask

    def _least_eigenvalue(self, matrix: sparse.csr_array) -> float:
        """Find the softest mode by inverse iteration, and refuse it if it strains nothing."""
        mode: Floats = np.random.default_rng(0).standard_normal(self.unknowns)
        for _ in range(3):
            mode = self._solve(mode)
            mode /= np.linalg.norm(mode)
        energy = float(mode @ (matrix @ mode))
        if energy < _DELICATE:
            motion = self._spread(mode * self._scale)
            energy = float(
                np.sum(motion * (self._internal_forces(motion) + self._idle_forces(motion)))
            )
        if not energy > _MECHANISM:
            raise self._mechanism(mode * self._scale)
        return energy

    def _spread(self, values: Floats) -> Floats:
        full = np.zeros(self._free.shape)
        full[self._free] = values
        return full

    def _mechanism(self, mode: Floats) -> MechanismError:
        motion = self._spread(mode)
        slides = np.abs(motion[:, :3]).max() > 1e-6 * self.mesh.size * np.abs(motion[:, 3:]).max()
        motion = motion[:, :3] if slides else motion[:, 3:]
        amount = np.linalg.norm(motion, axis=1)
        nodes = self.mesh.node_ids[amount > 1e-3 * amount.max()]
        spans = np.linalg.svd(motion, compute_uv=False)
        if (spans > 1e-3 * spans[0]).sum() == 1:
            direction = name_direction(motion[amount.argmax()])
        else:
            direction = name_axes(np.abs(motion).max(axis=0) > 1e-3 * amount.max())
        verb = "move freely along" if slides else "turn freely about"
        return MechanismError(
            f"{name_ids('Node', nodes)} can {verb} {direction}: add a support or remove a hinge.",
            nodes=nodes,
        )

    def _refuse_unresisted(self, loads: Floats, unresisted: Floats) -> None:
        lever = np.repeat([self.mesh.size, 1.0], 3)
        limit = 1e-9 * np.abs(loads * lever).max(axis=(1, 2), keepdims=True)
        stray = (np.abs(unresisted * lever) > limit).any(axis=0)
        if not stray.any():
            return
        if stray[:, :3].any():
            nodes = self.mesh.node_ids[stray[:, :3].any(axis=1)]
            action = f"force along {name_axes(stray[:, :3].any(axis=0))}"
            cure = "connect an element there, or remove the load"
        else:
            nodes = self.mesh.node_ids[stray.any(axis=1)]
            action = f"moment about {name_axes(stray[:, 3:].any(axis=0))}"
            cure = (
                "solids and hinged bars take no moment, so apply a pair of forces or add a support"
            )
        raise MechanismError(
            f"Nothing resists the {action} at {name_ids('node', nodes)}: {cure}.", nodes=nodes
        )
