"""The results of one load case or combination."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from stanchion.analogues.cuts import SIDES
from stanchion.analogues.forces import SectionForces
from stanchion.analogues.profile import Stresses, movements, stresses
from stanchion.arrays import Floats, Ints
from stanchion.elements import FAMILIES
from stanchion.elements.loading import Loading
from stanchion.elements.shell import Shell
from stanchion.elements.state import State
from stanchion.errors import AnalogueError, ModelError, unknown_name
from stanchion.model import values
from stanchion.model.mesh import Block
from stanchion.model.presentation import ResultLine
from stanchion.model.recognised import storey_at
from stanchion.model.rods import CompositeRod
from stanchion.model.snapshot import Analogue
from stanchion.results.coupling import rod_between
from stanchion.results.diagrams import WholeBars, for_all_cases
from stanchion.results.fields import Sampled
from stanchion.results.quantities import (
    AnalogueForces,
    BarForces,
    Drifts,
    Equilibrium,
    LineResults,
    ShellForces,
    ShellStresses,
    SolidStresses,
)
from stanchion.results.solution import Solution
from stanchion.results.storeys import StoreyForces
from stanchion.results.torsion import Bimoments, NormalStresses, Torsion, TwistingBars, stress_rates

if TYPE_CHECKING:
    from stanchion.results.static import Results

T = TypeVar("T")


class CaseResults:
    """One load case or combination. Rows follow the ids as given; no ids means all, ascending."""

    def __init__(
        self,
        results: "Results",
        name: str,
        factors: Mapping[str, float],
        solution: Callable[[], Solution] | None = None,
    ) -> None:
        """One with a `solution` of its own is no sum of load cases, and `factors` only name it."""
        self.name, self._own_solution = name, solution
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
    def round_off(self) -> float:
        """A force or stress under this size is nothing beside the loads."""
        return 1e-10 * self._solution.size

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
        return self._bars(bars).forces_at(_fractions(at), checked_side(side) == "before")

    def bar_diagrams(self, bars: ArrayLike | None = None) -> BarForces:
        """Forces at enough stations to draw them: both sides of every jump, and every peak."""
        whole = self._bars(bars)
        return deepcopy(self._recent(whole.ids.tobytes(), whole.diagrams))

    def bar_torsion(
        self, bars: ArrayLike | None = None, at: ArrayLike | None = None, side: str = "after"
    ) -> Torsion:
        """The twist, the bimoment and the parts of the torque. Without `at`, at enough stations to
        draw them, which are the same in every case.
        """
        whole = TwistingBars(self._state, self._results.meshed, self._bars(bars).ids)
        if at is None:
            found = whole.diagrams(for_all_cases(whole, self._mesh))
        else:
            found = whole.forces_at(_fractions(at), checked_side(side) == "before")
        return Torsion(*vars(found).values())

    def bar_stresses(self, bar: int, at: float, side: str = "after") -> NormalStresses:
        """The normal stress over a bar's section, at a fraction of its length."""
        ids, snapshot = values.ids(bar, "The bar"), self._results.snapshot
        if len(ids) != 1 or np.size(at) != 1:
            raise ModelError("Give one bar, and one fraction of its length.")
        forces, bimoment = self.bar_forces(ids, at, side), self.bar_torsion(ids, at, side).B.item()
        section = snapshot.sections[snapshot.column(ids, "section")[0]]
        points, rates = stress_rates(section, bool(bimoment))
        return NormalStresses(
            points, rates[..., :3] @ forces.values[0, 0, [0, 4, 5]], rates[..., 3] * bimoment
        )

    def bar_displacements(
        self, bars: ArrayLike | None = None, at: ArrayLike = (0, 0.5, 1)
    ) -> Floats:
        """(bars, points, 6) of each axis, globally. At a hinge the rotation is the bar's own."""
        return self._bars(bars).along(_fractions(at), False)[..., :6]

    def shell_forces(self, shells: ArrayLike | None = None, at: str = "centre") -> ShellForces:
        """Arrays (shells,) at the "centre", or (shells, nodes) at each one's own "nodes", or there
        but "smoothed" among neighbours that are alike and in one surface.
        """
        return self._picked(self.sampled("shell", at).forces, shells, "shell", at)

    def shell_stresses(
        self, shells: ArrayLike | None = None, at: str = "centre", face: str = "top"
    ) -> ShellStresses:
        """On the "top" (+z), "middle" or "bottom" face, at the places of `shell_forces`."""
        return self._picked(self.sampled("shell", at).stresses(face), shells, "shell", at)

    def solid_stresses(self, solids: ArrayLike | None = None, at: str = "centre") -> SolidStresses:
        """At the places of `shell_forces`."""
        return self._picked(self.sampled("solid", at).solid, solids, "solid", at)

    def along_line(self, line: ResultLine | str, smooth: bool = True) -> LineResults:
        """Shell forces and the deflection along one of the model's result lines, or any other."""
        fields = self.sampled("shell", "smoothed" if smooth else "nodes").values
        return self._results.path(line).results(fields, self._solution.displacements)

    def sampled(self, kind: str, at: str) -> Sampled:
        """The fields of all shells or solids, whatever their numbers of nodes."""
        store = self._results.fields
        return Sampled(store.corners(kind), store.of(kind, self._factors, lambda: self._state), at)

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

    def analogue_bimoments(
        self, analogue: Analogue | str, side: str = "after", stations: ArrayLike | None = None
    ) -> Bimoments:
        """The seventh force of an open section of shells, at the places of `analogue_forces`."""
        cuts, sums = self._results._bimoments(analogue, side, stations)
        left_out = tuple(f"{sums.words(index)}." for index in sums.reasons)
        return Bimoments(
            sums.of(self._state) + 0.0,
            cuts.stations[sums.rows],
            cuts.centroids[sums.rows],
            left_out,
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
        if self._own_solution is not None:
            return self._recent("solution", self._own_solution)
        solved = self._results._solutions
        if self.name in solved:
            return solved[self.name]
        return Solution.combined((factor, solved[name]) for name, factor in self._factors.items())

    @cached_property
    def _state(self) -> State:
        def make() -> State:
            loading = self._solution.loading or Loading(self._mesh, self._factors)
            return State(loading, self._solution.displacements, self._results.stiffer)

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

    def _picked(self, whole: T, elements: ArrayLike | None, kind: str, at: str) -> T:
        ids, corners = self._elements(elements, kind), self._results.fields.corners(kind)
        sizes = {cell.node_count for cell, *_ in self._mesh.snapshot.locate(ids, kind)} or {0}
        rows = corners.rows(ids)
        if at != "centre":
            if len(sizes) > 1:
                raise ModelError(
                    f"For values at nodes, ask for {kind}s with the same number of nodes."
                )
            rows = corners.starts[rows, None] + np.arange(*sizes)
        return type(whole)(*(each[rows] for each in vars(whole).values()))


def checked_side(side: str) -> str:
    if side not in SIDES:
        raise unknown_name("side", side, SIDES)
    return side


def _fractions(at: ArrayLike) -> Floats:
    fractions = values.numbers(at, "at").ravel()
    if not len(fractions) or ((fractions < 0) | (fractions > 1)).any():
        raise ModelError("at must hold fractions of the bar's length, from 0 to 1.")
    return fractions
