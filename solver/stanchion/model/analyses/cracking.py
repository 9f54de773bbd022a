"""The stiffness of cracked concrete, and construction stages."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.analyses.base import SEPARATOR, Analysis
from stanchion.model.checked import Checked


@dataclass(frozen=True)
class Stiffening(Analysis):
    """An analysis that gives reinforced elements the stiffness that all else is solved with.

    Only one may be active.
    """


@dataclass(frozen=True)
class StiffnessFactors(Stiffening):
    """Cracked stiffness by fixed factors, on all bars and plates that have a reinforcement.

    Every load case and mode is solved with that stiffness. Of this, `Nonlinearity1` and
    `Nonlinearity2`, only one may be active.

    Args:
        upright: The factor on the bending stiffness of columns and walls, and on the membrane
            stiffness of walls.
        level: The factor on the bending stiffness of beams and slabs.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    upright: float = 0.6
    level: float = 0.3

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("upright", "level", positive=True)


@dataclass(frozen=True, kw_only=True)
class Cracking(Analysis):
    """An analysis in which reinforced concrete cracks, and its steel yields.

    Args:
        creep: The creep coefficient, which stretches the concrete's stress-strain curve.
        tension: The share of its tensile strength that cracked concrete keeps until the steel
            yields (tension stiffening), from 0 to 1.
        tolerance: The relative change of the strains under which an iteration has converged, from
            1e-8 to 0.02.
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
    """Engineering nonlinearity 1: every load case is solved with the cracked, secant stiffness that
    one case gives.

    Only bars and plates that have a reinforcement crack.

    Args:
        case: The name of the load case or combination that cracks the structure.
        selection: Where no steel is given, it is selected for this multiple of the case's forces.
        creep: The creep coefficient, which stretches the concrete's stress-strain curve.
        tension: The share of its tensile strength that cracked concrete keeps until the steel
            yields (tension stiffening), from 0 to 1.
        tolerance: The relative change of the strains under which an iteration has converged, from
            1e-8 to 0.02.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    case: str
    selection: float = 1.4

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._numbers("selection", positive=True)


@dataclass(frozen=True)
class Nonlinearity2(Cracking, Stiffening):
    """Engineering nonlinearity 2: long-term load cracks the structure, and other load cases act on
    the tangent stiffness that it leaves.

    It uses the steel that is given. Temporary loads crack nothing further, so it is right only
    where most of the load is long-term.

    Args:
        case: The name of the long-term load case or combination. Without one, the load comes from
            the model's stages.
        steps: The number of steps in which that load is applied, up to 100.
        creep: The creep coefficient, which stretches the concrete's stress-strain curve.
        tension: The share of its tensile strength that cracked concrete keeps until the steel
            yields (tension stiffening), from 0 to 1.
        tolerance: The relative change of the strains under which an iteration has converged, from
            1e-8 to 0.02.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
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
    """A materially nonlinear analysis of reinforced concrete, which applies the whole of one case
    in steps.

    Its results have a state for each step. It changes no other results.

    Args:
        case: The name of the load case or combination.
        steps: The number of steps, up to 100.
        creep: The creep coefficient, which stretches the concrete's stress-strain curve.
        tension: The share of its tensile strength that cracked concrete keeps until the steel
            yields (tension stiffening), from 0 to 1.
        tolerance: The relative change of the strains under which an iteration has converged, from
            1e-8 to 0.02.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    case: str
    steps: int = 10

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.case, "The case")
        self._whole("steps", 100)


@dataclass(frozen=True)
class Stage(Checked):
    """One stage of construction, for `st.Stages`. A new element or support starts without stress.

    Args:
        name: The stage's name, which must not hold ": ".
        loads: Factors on load cases, by name, which add to those of the stages before. −1 takes one
            off.
        up_to: A level Z, in m. The stage builds all that lies below it, and that no stage adds by
            name.
        add: The names of groups to build: their elements, and the supports at their nodes.
        remove: The names of groups to take away, such as props.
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
    """An analysis of the construction sequence (staged construction).

    The load cases that act at the end get the forces that they were built in with. Other cases act
    on the finished structure. `Model.stages_by_storey` makes the usual sequence.

    Args:
        stages: A list of `st.Stage`, in the order of building.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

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
