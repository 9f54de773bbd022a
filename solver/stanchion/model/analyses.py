"""The analyses that a model can hold, besides the linear static one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.checked import Checked
from stanchion.model.spectra import EN1998, SPECTRA, Spectrum

SEPARATOR = ": "  # between an analysis and one of its states, as in "Modes: mode 2"
EXTREMES = "least", "greatest"  # the states of a time history that are no moment of it
SCHEMES = "newmark", "central"
BOUNDARIES = "fixed", "viscous", "unbounded"


def _ratio(value: float) -> None:
    if not 0 <= value < 1:
        raise ModelError(f"A damping ratio is from 0 to under 1, such as 0.05, not {value:g}.")


@dataclass(frozen=True)
class MassSource(Checked):
    """Factors on the self-weight, and on the downward loads of `cases`. Point masses always count.

    The mass acts along the global `directions`.
    """

    self_weight: float = 1.0
    cases: Mapping[str, float] = field(default_factory=dict)
    directions: str = "x y z"

    def __post_init__(self) -> None:
        self._numbers("self_weight")
        if min([self.self_weight, *self._named("cases").values()]) < 0:
            raise ModelError("A factor on mass cannot be negative.")
        flags = values.freedoms_for_each(self.directions, 1, "directions")[0]
        if flags[3:].any() or not flags.any():
            raise ModelError("The mass acts along one or more of x, y and z.")
        self._set("directions", values.freedom_text(flags))


@dataclass(frozen=True)
class Analysis(Checked):
    """One that is not `active` is left out of a solve."""

    active: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        self._flags("active")

    def cases_used(self) -> list[str]:
        """The load cases and combinations that it names."""
        return [self.case] if hasattr(self, "case") else []

    def groups_used(self) -> list[str]:
        return []

    def with_group_renamed(self, old: str, new: str) -> Self:
        given: dict[str, Any] = {k: new for k in ("group", "watched") if vars(self).get(k) == old}
        return replace(self, **given)

    def with_case_renamed(self, old: str, new: str) -> Self:
        given: dict[str, Any] = {"case": new} if old in self.cases_used() else {}
        return replace(self, **given)


@dataclass(frozen=True)
class Modal(Analysis):
    count: int = 12

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole("count", 1000)


@dataclass(frozen=True)
class ResponseSpectrum(Analysis):
    """It gives the results of the seismic load case of its own name. `directions` have factors."""

    spectrum: Spectrum = field(default_factory=EN1998)
    directions: Mapping[str, float] = field(default_factory=lambda: {"x": 1.0, "y": 1.0})
    count: int = 12
    damping: float = 0.05
    modal: str = "CQC"
    directional: str = "SRSS"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.spectrum, Spectrum):
            raise ModelError("spectrum must be an EN1998, an ASCE7 or a Tabulated.")
        self._directions("directions")
        self._whole("count", 1000)
        self._numbers("damping", positive=True)
        _ratio(self.damping)
        self._choice("modal", ("CQC", "SRSS"))
        self._choice("directional", ("SRSS", "100/30"))
        if not any(self.directions.values()):
            raise ModelError("A response spectrum needs a factor in one direction at least.")


@dataclass(frozen=True)
class TimeHistory(Analysis):
    """`forces` has a record for each load case that varies, and `ground` one for each direction.

    The ratio of `damping` holds at two `periods`, and `materials` may have their own. The case
    `initial` acts throughout. With `second_order`, the loads' axial forces change the stiffness,
    and the first buckling mode is an `imperfection` of that size. The `velocity_limit` is for the
    group that is `watched`, or else for every node.
    """

    forces: Mapping[str, str] = field(default_factory=dict)
    ground: Mapping[str, str] = field(default_factory=dict)
    duration: float | None = None
    step: float | None = None
    scheme: str = "newmark"
    damping: float = 0.05
    materials: Mapping[str, float] = field(default_factory=dict)
    periods: tuple[float, float] | None = None
    boundary: str = "fixed"
    initial: str | None = None
    second_order: bool = False
    imperfection: float = 0.0
    velocity_limit: float = 0.005
    watched: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._named("forces", texts=True)
        self._directions("ground", texts=True)
        self._numbers("duration", "step", positive=True, optional=True)
        self._numbers("damping", "imperfection")
        self._numbers("velocity_limit", positive=True)
        self._choice("scheme", SCHEMES)
        self._choice("boundary", BOUNDARIES)
        self._flags("second_order")
        for ratio in (self.damping, *self._named("materials").values()):
            _ratio(ratio)
        if self.initial is not None:
            values.name(self.initial, "The initial case")
        if self.watched is not None:
            values.name(self.watched, "The watched group")
        if self.periods is not None:
            pair = values.numbers_for_each(self.periods, 2, "periods", positive=True)
            self._set("periods", tuple(pair.tolist()))

    def cases_used(self) -> list[str]:
        return [*self.forces, *filter(None, [self.initial])]

    def groups_used(self) -> list[str]:
        return list(filter(None, [self.watched]))

    def with_case_renamed(self, old: str, new: str) -> Self:
        forces = {new if case == old else case: record for case, record in self.forces.items()}
        return replace(self, forces=forces, initial=new if self.initial == old else self.initial)


@dataclass(frozen=True)
class Buckling(Analysis):
    case: str
    count: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._whole("count", 200)


@dataclass(frozen=True)
class PDelta(Analysis):
    """These load cases and combinations get second-order results, in place of their own."""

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
    """Follows a frame's path up to `factor` times the case, in at most so many `steps`.

    Its buckling `mode` is an `imperfection` of that size in m, of either sign.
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
    """Overall and local buckling of a ribbed plate together, from Manevich's coefficients.

    `k` is the overall critical load over the local one, and the overall `imperfection` is in plate
    thicknesses. The defaults are the paper's, for waves in the ribs.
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


@dataclass(frozen=True)
class Stiffening(Analysis):
    """It gives reinforced elements the stiffness that all else is solved with. One may be
    active.
    """


@dataclass(frozen=True)
class StiffnessFactors(Stiffening):
    """On the bending of `upright` and `level` members and plates, and on the membrane of walls."""

    upright: float = 0.6
    level: float = 0.3

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("upright", "level", positive=True)


@dataclass(frozen=True, kw_only=True)
class Cracking(Analysis):
    """Cracked concrete keeps the share `tension` of its tensile strength, until the steel
    yields.
    """

    creep: float = 0.0
    tension: float = 0.4
    tolerance: float = 1e-3

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("creep", "tension")
        self._numbers("tolerance", positive=True)
        if self.creep < 0 or not 0 <= self.tension <= 1 or not 1e-8 <= self.tolerance <= 0.02:
            raise ModelError(
                "creep is at least 0, tension from 0 to 1, and tolerance from 1e-8 to 0.02."
            )


@dataclass(frozen=True)
class Nonlinearity1(Cracking, Stiffening):
    """Secant stiffness under the case. Steel that is not given is selected for a multiple of it."""

    case: str
    selection: float = 1.4

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._numbers("selection", positive=True)


@dataclass(frozen=True)
class Nonlinearity2(Cracking, Stiffening):
    """The long-term `case` is applied in steps, or without one, in the model's stages. Other load
    cases act on the tangent stiffness that this leaves.
    """

    case: str | None = None
    steps: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.case is not None:
            values.name(self.case, "The case")
        self._whole("steps", 100)

    def cases_used(self) -> list[str]:
        return list(filter(None, [self.case]))


@dataclass(frozen=True)
class Stepwise(Cracking):
    """The whole of a case, nonlinearly. It has a state for each step, and changes nothing else."""

    case: str
    steps: int = 10

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._whole("steps", 100)


@dataclass(frozen=True)
class Stage(Checked):
    """It builds all that is `up_to` a level, and may `add` and `remove` groups: their elements, and
    the supports at their nodes. Its `loads` are factors that add to those of the stages before.
    """

    name: str
    loads: Mapping[str, float] = field(default_factory=dict)
    up_to: float | None = None
    add: tuple[str, ...] = ()
    remove: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if SEPARATOR in values.name(self.name, "A stage"):
            raise ModelError(f"A stage's name cannot hold '{SEPARATOR}'.")
        self._named("loads")
        self._numbers("up_to", optional=True)
        self._names("add")
        self._names("remove")


@dataclass(frozen=True)
class Stages(Analysis):
    """The load cases that act at the end get the forces that they were built in with."""

    stages: tuple[Stage, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        given = self.stages if isinstance(self.stages, list | tuple) else ()
        if not given or not all(isinstance(each, Stage) for each in given):
            raise ModelError("stages must be a list of one or more of st.Stage.")
        if len({each.name for each in given}) < len(given):
            raise ModelError("Two stages have the same name.")
        self._set("stages", tuple(given))

    def cases_used(self) -> list[str]:
        return list(dict.fromkeys(name for each in self.stages for name in each.loads))

    def groups_used(self) -> list[str]:
        return [name for each in self.stages for name in (*each.add, *each.remove)]

    def with_group_renamed(self, old: str, new: str) -> Self:
        def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(new if name == old else name for name in names)

        stages = (replace(s, add=renamed(s.add), remove=renamed(s.remove)) for s in self.stages)
        return replace(self, stages=tuple(stages))

    def with_case_renamed(self, old: str, new: str) -> Self:
        def renamed(stage: Stage) -> Stage:
            return replace(stage, loads={new if k == old else k: f for k, f in stage.loads.items()})

        return replace(self, stages=tuple(map(renamed, self.stages)))


@dataclass(frozen=True)
class JointCorrection(Analysis):
    """Serpik and Shkolyarenko's correction of the bimoments at lapped joints, in all load cases.

    It ends when none of them changes by more than `tolerance` times the largest.
    """

    tolerance: float = 1e-3

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("tolerance", positive=True)
        if not 1e-10 <= self.tolerance <= 0.05:
            raise ModelError("tolerance is from 1e-10 to 0.05.")


@dataclass(frozen=True)
class ShellComparison(Analysis):
    """It solves a copy of the model in which the `group`'s warping bars are shells of
    this `size`.
    """

    group: str
    size: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.group, "The group")
        self._numbers("size", positive=True, optional=True)

    def groups_used(self) -> list[str]:
        return [self.group]


ANALYSES: dict[str, type[Analysis]] = {
    "modes": Modal,
    "response spectrum": ResponseSpectrum,
    "time history": TimeHistory,
    "buckling": Buckling,
    "P-Delta": PDelta,
    "large displacements": LargeDisplacement,
    "interaction": Interaction,
    "stiffness factors": StiffnessFactors,
    "engineering nonlinearity 1": Nonlinearity1,
    "engineering nonlinearity 2": Nonlinearity2,
    "stepwise nonlinear": Stepwise,
    "construction stages": Stages,
    "joint correction": JointCorrection,
    "shell comparison": ShellComparison,
}


def kind_of(item: object) -> str:
    """Of an analysis or a spectrum."""
    return next(name for name, kind in {**ANALYSES, **SPECTRA}.items() if type(item) is kind)


def split_state(name: str, analyses: Iterable[str]) -> tuple[str, str] | None:
    """The analysis and the state that a name such as "Modes: mode 2" stands for."""
    analysis, _, state = name.rpartition(SEPARATOR)
    return (analysis, state) if analysis in analyses else None
