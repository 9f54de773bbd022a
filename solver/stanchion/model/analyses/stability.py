"""Buckling, second-order effects and large displacements."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.analyses.base import Analysis


@dataclass(frozen=True)
class Buckling(Analysis):
    """A linear (eigenvalue) buckling analysis, which finds the critical `factors` on a case.

    Bars buckle by bending only, so torsional and lateral-torsional buckling are found only in
    members that are meshed with shells.

    Args:
        case: The name of the load case or combination.
        count: The number of modes, up to 200.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    case: str
    count: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._whole("count", 200)


@dataclass(frozen=True)
class PDelta(Analysis):
    """A second-order (P-Delta) analysis, whose results replace the linear ones of its cases.

    Second-order results do not add up, so give it combinations. It refuses one-way bars and
    supports.

    Args:
        cases: The names of the load cases and combinations.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    cases: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._names("cases")

    def cases_used(self) -> list[str]:
        return list(self.cases)

    def with_case_renamed(self, old: str, new: str) -> Self:
        return replace(self, cases=tuple(new if each == old else each for each in self.cases))


@dataclass(frozen=True)
class LargeDisplacement(Analysis):
    """A geometrically nonlinear analysis of a frame of bars, which follows its path past limit
    loads.

    The model may have no links, foundations or one-way parts. The results have a state for each
    step.

    Args:
        case: The name of the load case or combination.
        factor: The multiple of the case at which the path ends.
        steps: The greatest number of steps, up to 2,000.
        imperfection: The size of an initial bow, in m, of either sign.
        mode: The number of the buckling mode that gives the bow its shape, from 1.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    case: str
    factor: float = 1.0
    steps: int = 150
    imperfection: float = 0.0
    mode: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._numbers("factor", positive=True)
        self._numbers("imperfection")
        self._whole("steps", 2000)
        self._whole("mode", 200)


@dataclass(frozen=True)
class Interaction(Analysis):
    """The interaction of overall and local buckling in a ribbed plate, from Manevich's
    coefficients.

    It uses no part of the model. Its loads are fractions of the overall critical load. The defaults
    are those of Manuylov, Kositsyn and Grudtsyna, for waves in the ribs.

    Args:
        d1: The coefficient of the overall mode by itself. It has no unit, like the next two.
        d2: The first coefficient that couples the two modes.
        d3: The second coefficient that couples them, of the same sign as `d2`.
        k: The overall critical load over the local one.
        imperfection: The overall bow, in plate thicknesses.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    d1: float = -0.009
    d2: float = 1.024
    d3: float = 0.975
    k: float = 1.4852
    imperfection: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("d1", "d2", "d3", "imperfection")
        self._numbers("k", positive=True)
        if not self.d2 * self.d3 > 0:
            raise ModelError("d2 and d3 must have the same sign, and cannot be zero.")

    @property
    def critical_loads(self) -> Floats:
        """At which local waves start, over the overall critical load: the paper's equation 15."""
        d1, d3, k = self.d1, self.d3, self.k
        middle = d3 + d3 * k - 2 * k * d1 - d3**2 * self.imperfection
        return _positive_roots(k**2 * d1 - d3 * k, middle, d1 - d3)

    @property
    def limit_loads(self) -> Floats:
        """At which the path of the overall mode alone turns back."""
        softening = self.d1 * self.imperfection
        return _positive_roots(1, 4 * softening - 2, 1) if softening < 0 else np.empty(0)


def _positive_roots(*coefficients: float) -> Floats:
    roots = np.roots(coefficients)
    return np.sort(roots[(roots.imag == 0) & (roots.real > 0)].real)
