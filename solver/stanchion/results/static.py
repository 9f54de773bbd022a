"""The results of a static analysis."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from stanchion.analogues.cuts import SIDES, Sections, cut_analogue
from stanchion.analogues.forces import SectionForces
from stanchion.arrays import Floats, Ints
from stanchion.elements import FAMILIES
from stanchion.elements.family import Continuum
from stanchion.elements.loading import Loading
from stanchion.elements.shell import Shell
from stanchion.elements.state import State
from stanchion.errors import MechanismError, ModelError, unknown_name
from stanchion.model import values
from stanchion.model.mesh import Block, Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.snapshot import Analogue, Snapshot
from stanchion.results.diagrams import WholeBars
from stanchion.results.quantities import (
    AnalogueForces,
    BarForces,
    Equilibrium,
    ShellForces,
    SolidStresses,
)
from stanchion.results.solution import Solution

T = TypeVar("T")


class Named(Protocol):
    @property
    def name(self) -> str: ...


class MissingCase(ModelError, KeyError):
    """Also a KeyError, so that `in` and `get` work on results."""

    __str__ = Exception.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Results(Mapping[str, "CaseResults"]):
    """Index by the name of a load case or combination. Later edits of the model change nothing."""

    snapshot: Snapshot
    meshed: Meshed
    mesh: Mesh
    _solutions: Mapping[str, Solution]
    # Cases under which one-way bars or supports leave a mechanism. They have no results.
    refusals: Mapping[str, MechanismError]
    unknowns: int
    warnings: tuple[str, ...]
    _sections: dict[Analogue, Sections]
    _forces: dict[tuple[Sections, str], SectionForces] = field(default_factory=dict)
    # By the name and factors of a case. Of large things, only the last few are kept.
    _sums: dict[tuple[object, ...], Floats] = field(default_factory=dict)
    _large: deque[tuple[object, Any]] = field(default_factory=lambda: deque(maxlen=4))

    def __getitem__(self, case: str | Named) -> "CaseResults":
        name = cast(str, getattr(case, "name", case))
        if name in self.refusals:
            error = self.refusals[name]
            raise MissingCase(str(error), nodes=error.nodes, elements=error.elements)
        try:
            return CaseResults(self, name, self.snapshot.factors(name))
        except ModelError as unknown:
            raise MissingCase(str(unknown)) from None

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.snapshot.case_names() if name not in self.refusals)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<Results for {list(self)}>"

    def updated(self, snapshot: Snapshot) -> "Results":
        """These results with a later snapshot's analogues and combinations, which need no solve."""
        if not self.snapshot.solves_like(snapshot):
            raise ModelError("The structure or its loads have changed: solve again.")
        return replace(self, snapshot=snapshot)

    @property
    def nodes(self) -> Ints:
        """The ids of the mesh's nodes, ascending. The model's own come first."""
        return self.mesh.node_ids

    def elements_of(self, objects: ArrayLike) -> Ints:
        """The elements that these objects were meshed into."""
        ids = values.ids(objects, "Objects")
        self.snapshot.locate(ids)
        return self.meshed.children(ids)[1]

    def sections(self, analogue: Analogue | str) -> Sections:
        """Where an analogue's sections lie."""
        if not isinstance(analogue, Analogue):
            if analogue not in self.snapshot.analogues:
                raise unknown_name("analogue in these results", analogue, self.snapshot.analogues)
            analogue = self.snapshot.analogues[analogue]
        if analogue not in self._sections:
            self._sections[analogue] = cut_analogue(self.mesh, self.meshed.analogue(analogue))
        return self._sections[analogue]


class CaseResults:
    """One load case or combination. Rows follow the ids as given; no ids means all, ascending."""

    def __init__(self, results: Results, name: str, factors: Mapping[str, float]) -> None:
        self.name = name
        self._results = results
        self._mesh = results.mesh
        self._factors = factors
        self._key = name, *factors.items()

    def displacements(self, nodes: ArrayLike | None = None) -> Floats:
        """(nodes, 6): ux, uy, uz in m and rx, ry, rz in radians, in global axes."""
        return self._solution.displacements.take(self._rows(nodes), axis=0)

    def reactions(self, nodes: ArrayLike | None = None) -> Floats:
        """(nodes, 6): the forces and moments that supports and springs exert, in global axes."""
        snapshot, reactions = self._mesh.snapshot, np.zeros((len(self._mesh.points), 6))
        reactions[snapshot.node_rows(snapshot.supports["node"])] = self._solution.reactions
        return reactions if nodes is None else reactions[self._rows(nodes)]

    @property
    def equilibrium(self) -> Equilibrium:
        """How well the reactions balance the loads."""
        return self._solution.equilibrium(self._mesh)

    @property
    def slack_bars(self) -> Ints:
        """The tension-only bars that carry nothing."""
        bars, slack = self._mesh.snapshot.element_ids("bar"), self._state.loading.slack
        return bars[:0] if slack is None else bars[slack > 0]

    @property
    def lifted_nodes(self) -> Ints:
        """The nodes that have left a compression-only support."""
        return self._mesh.snapshot.supports["node"][np.flatnonzero(self._solution.lifted)]

    def bar_forces(
        self, bars: ArrayLike | None = None, at: ArrayLike = (0, 0.5, 1), side: str = "after"
    ) -> BarForces:
        """Exact forces at fractions `at` of each bar's length, "after" or "before" a point load."""
        return self._bars(bars).forces_at(_fractions(at), _side(side) == "before")

    def bar_diagrams(self, bars: ArrayLike | None = None) -> BarForces:
        """Forces at enough stations to draw them: both sides of every jump, and every peak."""
        whole = self._bars(bars)
        return deepcopy(self._recent(whole.ids.tobytes(), whole.diagrams))

    def bar_displacements(
        self, bars: ArrayLike | None = None, at: ArrayLike = (0, 0.5, 1)
    ) -> Floats:
        """(bars, points, 6) of each axis, globally. At a hinge the rotation is the bar's own."""
        return self._bars(bars).along(_fractions(at), False)[..., :6]

    def shell_forces(self, shells: ArrayLike | None = None, at: str = "centre") -> ShellForces:
        """Arrays (shells,) at the "centre", or (shells, nodes) at each one's own "nodes"."""
        return ShellForces(*self._fields(shells, "shell", at, 8))

    def solid_stresses(self, solids: ArrayLike | None = None, at: str = "centre") -> SolidStresses:
        """Arrays (solids,) at the "centre", or (solids, nodes) at each one's own "nodes"."""
        return SolidStresses(*self._fields(solids, "solid", at, 6))

    def foundation_pressures(self, shells: ArrayLike | None = None) -> Floats:
        """(shells,): the mean pressure in kPa on each, along its result z: up, for a slab."""

        def compute(block: Block, _: Ints) -> Floats:
            return cast(Shell, FAMILIES[block.cell]).foundation_pressure(
                block, self._state.of(block)
            )

        return self._mesh.per_element(self._elements(shells, "shell"), "shell", (), compute) + 0.0

    def analogue_forces(self, analogue: Analogue | str, side: str = "after") -> AnalogueForces:
        """Forces just "after" or just "before" each station. The two ends have only one side.

        The analogue may have been added after the solve: pass what `add_analogue` returned.
        """
        sections, known = self._results.sections(analogue), self._results._forces
        cuts = sections.cuts[_side(side)]
        if (sections, side) not in known:
            known[sections, side] = SectionForces(sections.member, cuts)
        if (key := (sections, side, self._key)) not in self._results._sums:
            self._results._sums[key] = known[sections, side].of(self._state)
        return AnalogueForces(  # type: ignore[misc]
            *self._results._sums[key].T + 0.0,
            name=sections.member.name,
            stations=cuts.stations.copy(),
            centroids=cuts.centroids.copy(),
            areas=cuts.areas.copy(),
        )

    @cached_property
    def _solution(self) -> Solution:
        solved = self._results._solutions
        if self.name in solved:
            return solved[self.name]
        return Solution.combined((factor, solved[name]) for name, factor in self._factors.items())

    @cached_property
    def _state(self) -> State:
        def make() -> State:
            loading = self._solution.loading or Loading(self._mesh, self._factors)
            return State(loading, self._solution.displacements)

        return self._recent("state", make)

    def _recent(self, what: object, make: Callable[[], T]) -> T:
        for key, value in list(self._results._large):
            if key == (what, self._key):
                return value
        value = make()
        self._results._large.append(((what, self._key), value))
        return value

    def _rows(self, nodes: ArrayLike | None) -> Ints:
        if nodes is None:
            return np.arange(len(self._mesh.points))
        return self._mesh.snapshot.node_rows(values.ids(nodes, "Nodes"))

    def _elements(self, elements: ArrayLike | None, kind: str) -> Ints:
        if elements is None:
            return self._mesh.snapshot.element_ids(kind)
        return self._results.meshed.children(values.ids(elements, f"{kind.title()}s"))[1]

    def _bars(self, bars: ArrayLike | None) -> WholeBars:
        """Members count as one bar each, however the mesh divides them."""
        ids = (
            self._results.snapshot.element_ids("bar") if bars is None else values.ids(bars, "Bars")
        )
        return WholeBars(self._state, self._results.meshed, ids)

    def _fields(self, elements: ArrayLike | None, kind: str, at: str, count: int) -> Any:
        if at not in ("centre", "nodes"):
            raise unknown_name("place", at, ("centre", "nodes"))
        ids, state = self._elements(elements, kind), self._state
        sizes = {cell.node_count for cell, *_ in self._mesh.snapshot.locate(ids, kind)} or {0}
        if at == "nodes" and len(sizes) > 1:
            raise ModelError(f"For values at nodes, ask for {kind}s with the same number of nodes.")

        def compute(block: Block, _: Ints) -> Floats:
            family = cast(Continuum, FAMILIES[block.cell])
            nodal = family.fields(block, state.of(block), state.loading.on(block))
            return nodal if at == "nodes" else family.shape.to_centre @ nodal

        shape = (*sizes, count) if at == "nodes" else (count,)
        return np.moveaxis(self._mesh.per_element(ids, kind, shape, compute) + 0.0, -1, 0)


def _side(side: str) -> str:
    if side not in SIDES:
        raise unknown_name("side", side, SIDES)
    return side


def _fractions(at: ArrayLike) -> Floats:
    fractions = values.numbers(at, "at").ravel()
    if not len(fractions) or ((fractions < 0) | (fractions > 1)).any():
        raise ModelError("at must hold fractions of the bar's length, from 0 to 1.")
    return fractions
