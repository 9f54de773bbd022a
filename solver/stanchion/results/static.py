"""The results of a static analysis."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike

from stanchion.analogues.cuts import SIDES, Sections, cut_analogue
from stanchion.analogues.forces import FreeBodies
from stanchion.arrays import Floats, Ints, resultant
from stanchion.elements import FAMILIES, bar
from stanchion.elements.family import Continuum
from stanchion.elements.loading import Loading
from stanchion.elements.state import State
from stanchion.errors import ModelError, unknown_name
from stanchion.model import values
from stanchion.model.mesh import Block, Mesh
from stanchion.model.snapshot import Analogue, Snapshot
from stanchion.results.quantities import (
    AnalogueForces,
    BarForces,
    Equilibrium,
    ShellForces,
    SolidStresses,
)


class Named(Protocol):
    @property
    def name(self) -> str: ...


@dataclass(frozen=True, eq=False)
class Solution:
    """Three (nodes, 6) arrays. Everything else is derived from them and from the loads."""

    displacements: Floats
    loads: Floats
    reactions: Floats

    def equilibrium(self, mesh: Mesh) -> Equilibrium:
        lever = np.repeat([1.0, 1 / mesh.size], 3)
        # About the model's own centre, so that far-off coordinates cost no accuracy.
        miss = resultant(mesh.points, self.loads + self.reactions, mesh.points.mean(axis=0))
        size = np.abs(self.loads * lever).sum()
        return Equilibrium(
            resultant(mesh.points, self.loads, np.zeros(3)),
            resultant(mesh.points, self.reactions, np.zeros(3)),
            float(np.abs(miss * lever).max() / (size or 1.0)),
        )


class MissingCase(ModelError, KeyError):
    """Also a KeyError, so that `in` and `get` work on results."""

    __str__ = Exception.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Results(Mapping[str, "CaseResults"]):
    """Index by the name of a load case or combination. Later edits of the model change nothing."""

    snapshot: Snapshot
    mesh: Mesh
    _solutions: Mapping[str, Solution]
    unknowns: int
    warnings: tuple[str, ...]
    _sections: dict[Analogue, Sections] = field(default_factory=dict)

    def __getitem__(self, case: str | Named) -> "CaseResults":
        name = getattr(case, "name", case)
        try:
            return CaseResults(self, cast(str, name), self.snapshot.factors(cast(str, name)))
        except ModelError as error:
            raise MissingCase(str(error)) from None

    def __iter__(self) -> Iterator[str]:
        return self.snapshot.case_names()

    def __len__(self) -> int:
        return len(self.snapshot.load_cases) + len(self.snapshot.combinations)

    def __repr__(self) -> str:
        return f"<Results for {list(self)}>"

    def updated(self, snapshot: Snapshot) -> "Results":
        """These results with a later snapshot's analogues and combinations, which need no solve."""
        if not self.snapshot.solves_like(snapshot):
            raise ModelError("The structure or its loads have changed: solve again.")
        return replace(self, snapshot=snapshot)

    def sections(self, analogue: Analogue | str) -> Sections:
        """Where an analogue's sections lie."""
        if not isinstance(analogue, Analogue):
            if analogue not in self.snapshot.analogues:
                raise unknown_name("analogue in these results", analogue, self.snapshot.analogues)
            analogue = self.snapshot.analogues[analogue]
        if analogue not in self._sections:
            self._sections[analogue] = cut_analogue(self.mesh, analogue)
        return self._sections[analogue]


class CaseResults:
    """One load case or combination. Rows follow the ids as given; no ids means all, ascending."""

    def __init__(self, results: Results, name: str, factors: Mapping[str, float]) -> None:
        self.name = name
        self._results = results
        self._mesh = results.mesh
        self._factors = factors
        self._free_bodies: dict[Sections, FreeBodies] = {}

    def displacements(self, nodes: ArrayLike | None = None) -> Floats:
        """(nodes, 6): ux, uy, uz in m and rx, ry, rz in radians, in global axes."""
        return self._solution.displacements[self._rows(nodes)]

    def reactions(self, nodes: ArrayLike | None = None) -> Floats:
        """(nodes, 6): the forces and moments that the supports exert, in global axes."""
        return self._solution.reactions[self._rows(nodes)]

    @property
    def equilibrium(self) -> Equilibrium:
        """How well the reactions balance the loads."""
        return self._solution.equilibrium(self._mesh)

    def bar_forces(self, bars: ArrayLike | None = None, at: ArrayLike = (0, 0.5, 1)) -> BarForces:
        """Exact forces at fractions `at` of each bar's length."""
        return self._bar_forces(self._elements(bars, "bar"), _fractions(at))

    def bar_diagrams(self, bars: ArrayLike | None = None) -> BarForces:
        """Forces at enough stations to draw them, with every peak among the stations."""
        ids = self._elements(bars, "bar")
        ends = self._bar_forces(ids, np.array([0.0, 1.0]))
        start, end = np.stack([ends.Vy, ends.Vz], axis=2).transpose(1, 0, 2)
        no_shear = np.divide(start, start - end, np.zeros_like(start), where=start * end < 0)
        even = np.tile(np.linspace(0, 1, 13), (len(ids), 1))
        return self._bar_forces(ids, np.sort(np.c_[even, no_shear], axis=1))

    def bar_displacements(
        self, bars: ArrayLike | None = None, at: ArrayLike = (0, 0.5, 1)
    ) -> Floats:
        """(bars, points, 6) in global axes. At a hinge the rotation is the bar's own."""
        return self._along_bars(self._elements(bars, "bar"), _fractions(at), bar.Bar().curve)

    def shell_forces(self, shells: ArrayLike | None = None, at: str = "centre") -> ShellForces:
        """Arrays (shells,) at the "centre", or (shells, nodes) at each one's own "nodes"."""
        return ShellForces(*self._fields(shells, "shell", at, 8))

    def solid_stresses(self, solids: ArrayLike | None = None, at: str = "centre") -> SolidStresses:
        """Arrays (solids,) at the "centre", or (solids, nodes) at each one's own "nodes"."""
        return SolidStresses(*self._fields(solids, "solid", at, 6))

    def analogue_forces(self, analogue: Analogue | str, side: str = "after") -> AnalogueForces:
        """Forces just "after" or just "before" each station. The two ends have only one side.

        The analogue may have been added after the solve: pass what `add_analogue` returned.
        """
        if side not in SIDES:
            raise unknown_name("side", side, SIDES)
        sections = self._results.sections(analogue)
        if sections not in self._free_bodies:
            self._free_bodies[sections] = FreeBodies(sections.member, self._state)
        cuts = sections.cuts[side]
        forces = np.array([self._free_bodies[sections].forces(cut) for cut in cuts]) + 0.0
        return AnalogueForces(  # type: ignore[misc]
            *forces.T,
            name=sections.member.name,
            stations=sections.stations.copy(),
            centroids=np.array([cut.centroid for cut in cuts]),
            areas=np.array([cut.area for cut in cuts]),
        )

    @cached_property
    def _solution(self) -> Solution:
        parts = [(factor, self._results._solutions[name]) for name, factor in self._factors.items()]
        zero = np.zeros((len(self._mesh.points), 6))
        return Solution(
            sum((factor * part.displacements for factor, part in parts), zero),
            sum((factor * part.loads for factor, part in parts), zero),
            sum((factor * part.reactions for factor, part in parts), zero),
        )

    @cached_property
    def _state(self) -> State:
        return State(Loading(self._mesh, self._factors), self._solution.displacements)

    def _rows(self, nodes: ArrayLike | None) -> Ints:
        if nodes is None:
            return np.arange(len(self._mesh.points))
        return self._mesh.snapshot.node_rows(values.ids(nodes, "Nodes"))

    def _elements(self, elements: ArrayLike | None, kind: str) -> Ints:
        if elements is None:
            return self._mesh.snapshot.element_ids(kind)
        return values.ids(elements, f"{kind.title()}s")

    def _per_element(
        self, ids: Ints, kind: str, shape: tuple[int, ...], compute: Callable[[Block, Ints], Floats]
    ) -> Floats:
        found = np.empty((len(ids), *shape))
        for cell, rows, places in self._mesh.snapshot.locate(ids, kind):
            for part, chunk in self._mesh.blocks[cell].take(rows).chunks():
                found[places[part]] = compute(chunk, places[part])
        return found

    def _bar_forces(self, ids: Ints, fractions: Floats) -> BarForces:
        actions = self._along_bars(ids, fractions, bar.Bar().face_actions)
        lengths = self._per_element(ids, "bar", (), lambda block, _: bar.lengths(block))
        forces = np.moveaxis(actions * bar.FORCE_SIGNS + 0.0, 2, 0)
        return BarForces(*forces, bars=ids, stations=lengths[:, None] * fractions)  # type: ignore[misc]

    def _along_bars(self, ids: Ints, fractions: Floats, evaluate: Callable[..., Floats]) -> Floats:
        """`fractions` are the same for all bars, or a row for each."""
        at = np.broadcast_to(fractions, (len(ids), fractions.shape[-1]))

        def compute(block: Block, places: Ints) -> Floats:
            return evaluate(block, self._state.of(block), self._state.loading.on(block), at[places])

        return self._per_element(ids, "bar", (at.shape[1], 6), compute)

    def _fields(self, elements: ArrayLike | None, kind: str, at: str, count: int) -> Any:
        if at not in ("centre", "nodes"):
            raise unknown_name("place", at, ("centre", "nodes"))
        ids = self._elements(elements, kind)
        sizes = {cell.node_count for cell, *_ in self._mesh.snapshot.locate(ids, kind)} or {0}
        if at == "nodes" and len(sizes) > 1:
            raise ModelError(f"For values at nodes, ask for {kind}s with the same number of nodes.")

        def compute(block: Block, _: Ints) -> Floats:
            nodal = cast(Continuum, FAMILIES[block.cell]).fields(block, self._state.of(block))
            return nodal if at == "nodes" else nodal.mean(axis=1)

        shape = (*sizes, count) if at == "nodes" else (count,)
        return np.moveaxis(self._per_element(ids, kind, shape, compute), -1, 0)


def _fractions(at: ArrayLike) -> Floats:
    fractions = values.numbers(at, "at").ravel()
    if not len(fractions) or ((fractions < 0) | (fractions > 1)).any():
        raise ModelError("at must hold fractions of the bar's length, from 0 to 1.")
    return fractions
