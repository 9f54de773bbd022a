"""The results of a static analysis."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from stanchion.analogues.cuts import SIDES, Cuts, Sections, cut, cut_analogue
from stanchion.analogues.floors import storey_at
from stanchion.analogues.forces import SectionForces
from stanchion.analogues.member import Member
from stanchion.analogues.profile import Profile, Stresses, movements, profile, stresses
from stanchion.arrays import Floats, Ints
from stanchion.elements import FAMILIES
from stanchion.elements.family import Continuum
from stanchion.elements.loading import Loading
from stanchion.elements.shell import Shell
from stanchion.elements.state import State
from stanchion.errors import AnalogueError, MechanismError, ModelError, unknown_name
from stanchion.model import values
from stanchion.model.mesh import Block, Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.rods import CompositeRod
from stanchion.model.snapshot import Analogue, Snapshot
from stanchion.results.coupling import rod_between
from stanchion.results.diagrams import WholeBars
from stanchion.results.envelopes import EnvelopeResults
from stanchion.results.quantities import (
    AnalogueForces,
    BarForces,
    Drifts,
    Equilibrium,
    ShellForces,
    SolidStresses,
)
from stanchion.results.solution import Solution
from stanchion.results.storeys import StoreyCuts, StoreyForces, floors_with_lintels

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

    def section(self, analogue: Analogue | str, station: float, side: str = "after") -> Profile:
        """The outline, constants and shape of an analogue at any distance from its start."""
        return profile(*self._cut(analogue, side, values.number(station, "station")))

    def envelope(self, name: str) -> EnvelopeResults:
        if name not in self.snapshot.envelopes:
            raise unknown_name("envelope", name, self.snapshot.envelopes)
        return EnvelopeResults(self, self.snapshot.envelopes[name])

    @cached_property
    def floors(self) -> dict[str, float]:
        """The model's storeys, or those that its slabs, beams or lintels mark out."""
        return dict(self.snapshot.storeys) or floors_with_lintels(self.mesh, self._all_sections())

    def _all_sections(self) -> dict[str, Sections]:
        return {name: self.sections(name) for name in self.snapshot.analogues}

    @cached_property
    def _storey_cuts(self) -> StoreyCuts:
        return StoreyCuts(self.mesh, self.floors, self._all_sections())

    def _cut(
        self, analogue: Analogue | str, side: str, stations: ArrayLike | None
    ) -> tuple[Member, Cuts]:
        sections = self.sections(analogue)
        if stations is None:
            return sections.member, sections.cuts[_side(side)]
        distances = sections.member.checked(values.stations(stations, sections.member.name))
        return sections.member, cut(sections.member, distances, SIDES[_side(side)])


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

    def analogue_forces(
        self, analogue: Analogue | str, side: str = "after", stations: ArrayLike | None = None
    ) -> AnalogueForces:
        """Forces just "after" or just "before" its own stations, or any others. The two ends have
        only one side.

        The analogue may have been added after the solve: pass what `add_analogue` returned.
        """
        results, (member, cuts) = self._results, self._results._cut(analogue, side, stations)
        if stations is not None:
            found = SectionForces(member, cuts).of(self._state)
        else:
            own = results.sections(analogue), side
            if own not in results._forces:
                results._forces[own] = SectionForces(member, cuts)
            if (own, self._key) not in results._sums:
                results._sums[own, self._key] = results._forces[own].of(self._state)
            found = results._sums[own, self._key]
        return AnalogueForces(  # type: ignore[misc]
            *found.T + 0.0,
            name=member.name,
            stations=cuts.stations.copy(),
            centroids=cuts.centroids.copy(),
            areas=cuts.areas.copy(),
        )

    def analogue_displacements(
        self, analogue: Analogue | str, stations: ArrayLike | None = None
    ) -> Floats:
        """(stations, 6) in global axes: the plane motion that fits each section best."""
        return movements(*self._results._cut(analogue, "after", stations), self._state) + 0.0

    def section_stresses(
        self, analogue: Analogue | str, station: float, side: str = "after"
    ) -> Stresses:
        """The normal stress across a section, beside that of beam theory."""
        member, cuts = self._results._cut(analogue, side, values.number(station, "station"))
        return stresses(member, cuts, self._state, SectionForces(member, cuts).of(self._state)[0])

    def storey_drifts(self, analogue: Analogue | str) -> Drifts:
        """For each storey that an upright analogue runs through, or the part of it that it does."""
        member, floors = self._results.sections(analogue).member, self._results.floors
        if abs(rise := member.axes[0, 2]) < 0.7:
            raise AnalogueError(f"Analogue '{member.name}' is not upright, so it has no drifts.")
        ends = np.sort(member.start[2] + np.array([0, rise * member.length]))
        inner = [z for z in floors.values() if ends[0] + 0.01 < z < ends[1] - 0.01]
        levels, sense = np.r_[ends[0], inner, ends[1]], int(np.sign(rise))
        stations = ((levels - member.start[2]) / rise).clip(0, member.length)[::sense]
        moves = self.analogue_displacements(analogue, stations)[::sense]
        centroids = self._results._cut(analogue, "after", stations)[1].centroids[::sense]
        # Along one vertical line, or a shift of the centroid in a twisting core would count as
        # drift.
        sway = (moves[:, :3] + np.cross(moves[:, 3:], (centroids[0] - centroids) * (1, 1, 0)))[
            :, :2
        ]
        names = tuple(storey_at(floors, level) for level in levels[1:])
        return Drifts(
            names,
            levels[1:],
            sway[1:],
            np.diff(sway, axis=0),
            np.diff(sway, axis=0) / np.diff(levels)[:, None],
        )

    def storey_forces(self) -> list[StoreyForces]:
        """From the lowest storey up."""
        return self._results._storey_cuts.of(self._state, self.reactions(), self._solution.size)

    def composite_rod(self, first: str, second: str) -> CompositeRod:
        """The rod that stands for two piers and the lintels between them, under this case."""
        return rod_between(self._results, self, (first, second))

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
