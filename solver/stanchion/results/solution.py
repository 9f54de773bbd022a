"""What a solve keeps of one case. Everything else is derived from this and from the loads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from stanchion.arrays import Bools, Floats, resultant
from stanchion.elements.loading import Loading
from stanchion.elements.state import State
from stanchion.model.mesh import Mesh
from stanchion.model.supports import Supports
from stanchion.results.quantities import Equilibrium


@dataclass(frozen=True, eq=False)
class Solution:
    displacements: Floats  # (nodes, 6)
    reactions: Floats  # (supports, 6) in global axes
    # (3, 6): of the loads, supports and foundations. They are taken about the model's centre, so
    # that far-off coordinates cost no accuracy.
    resultants: Floats
    size: float  # of the loads, as a force
    loading: Loading | None = None  # with the slack of any bars
    lifted: Bools = False  # for each support

    @classmethod
    def of(
        cls,
        state: State,
        supports: Supports,
        loads: Floats,
        reactions: Floats,
        size: float,
        lift: Floats,
    ) -> "Solution":
        points, centre = state.mesh.points, state.mesh.centre
        resultants = [
            resultant(points, loads, centre),
            resultant(points[supports.rows], reactions, centre),
            state.foundation_resultant(centre),
        ]
        loading, lifted = state.loading, lift.any(axis=1)
        return cls(state.displacements, reactions, np.array(resultants), size, loading, lifted)

    @classmethod
    def combined(cls, parts: Iterable[tuple[float, "Solution"]]) -> "Solution":
        scaled = [
            (f * s.displacements, f * s.reactions, f * s.resultants, abs(f) * s.size)
            for f, s in parts
        ]
        displacements, reactions, resultants, size = (
            reduce(add, each) for each in zip(*scaled, strict=True)
        )
        return cls(displacements, reactions, resultants, size)

    def equilibrium(self, mesh: Mesh) -> Equilibrium:
        miss = self.resultants.sum(axis=0) * np.repeat([1.0, 1 / mesh.size], 3)
        loads, supports, foundations = (
            resultant(mesh.centre[None], each[None], np.zeros(3)) for each in self.resultants
        )
        error = float(np.abs(miss).max() / (self.size or 1.0))
        return Equilibrium(loads, supports + foundations, foundations, error)
