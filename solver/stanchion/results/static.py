"""The results of a solve."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike

from stanchion.analogues.bimoments import SectionBimoments
from stanchion.analogues.cuts import SIDES, SectionCuts, Sections, cut, cut_analogue
from stanchion.analogues.forces import SectionForces
from stanchion.analogues.member import MeshedAnalogue
from stanchion.analogues.profile import Profile, profile
from stanchion.arrays import Floats, Ints
from stanchion.errors import AnalogueError, MechanismError, ModelError, unknown_name
from stanchion.model import values
from stanchion.model.analyses import split_state
from stanchion.model.mesh import ElementBatch, Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.presentation import ResultLine
from stanchion.model.sections.sectorial import Sectorial
from stanchion.model.snapshot import Analogue, Snapshot
from stanchion.results.case import CaseResults, checked_side
from stanchion.results.combined import Combined
from stanchion.results.envelopes import EnvelopeResults
from stanchion.results.fields import FieldStore
from stanchion.results.limits import about_limits
from stanchion.results.lines import LinePath
from stanchion.results.modal import SpectrumResults
from stanchion.results.outcomes import AnalysisResults
from stanchion.results.solution import Solution
from stanchion.results.storeys import StoreyCuts, floors_with_lintels


class Named(Protocol):
    @property
    def name(self) -> str: ...


class MissingCase(ModelError, KeyError):
    """Also a KeyError, so that `in` and `get` work on results."""

    __str__ = Exception.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Results(Mapping[str, CaseResults]):
    """The results of `st.solve`: a mapping from the name of a load case or combination to its
    `st.CaseResults`.

    A state of an analysis, such as "Modes: mode 2", is read in the same way. Later edits of the
    model do not change the results.

    Attributes:
        snapshot: The model as it was solved.
        refusals: The error of each case that has no results, by the case's name.
        unknowns: The number of equations that were solved.

    Example:
        results = st.solve(st.templates.plane_frame())
        print(results.warnings, results["Dead"].equilibrium.error)
    """

    snapshot: Snapshot
    meshed: Meshed
    mesh: Mesh
    _solutions: Mapping[str, Solution]
    # Cases under which one-way bars or supports leave a mechanism. They have no results.
    refusals: Mapping[str, MechanismError]
    unknowns: int
    solve_warnings: tuple[str, ...]  # what the solve itself found doubtful
    _sections: dict[Analogue, Sections]
    fields: FieldStore
    outcomes: dict[str, AnalysisResults] = field(default_factory=dict)
    # Of the cases that a P-Delta analysis has solved again.
    _second_order: dict[str, Solution] = field(default_factory=dict)
    # What is costly to derive, such as the design, each with what it was derived from.
    derived: dict[str, Any] = field(default_factory=dict)
    stiffer: Callable[[ElementBatch], Floats] | None = None  # as a state's
    _paths: dict[ResultLine, LinePath] = field(default_factory=dict)
    _forces: dict[tuple[Sections, str], SectionForces] = field(default_factory=dict)
    # By the name and factors of a case. Of large things, only the last few are kept.
    _sums: dict[tuple[object, ...], Floats] = field(default_factory=dict)
    _large: deque[tuple[object, Any]] = field(default_factory=lambda: deque(maxlen=4))

    def __getitem__(self, case: str | Named) -> CaseResults:
        name = cast(str, getattr(case, "name", case))
        if name in self.refusals:
            error = self.refusals[name]
            raise MissingCase(str(error), nodes=error.nodes, elements=error.elements)
        try:
            if (state := self.outcome_of(name)) is not None:
                return state[0].state(state[1], self)
            factors = self.snapshot.factors(name)
        except ModelError as unknown:
            raise MissingCase(str(unknown)) from None
        case = CaseResults(self, name, factors)
        if name in self._second_order:
            case = CaseResults(self, name, {f"{name}\n": 1.0}, lambda: self._second_order[name])
        spectra = [
            (f, each)
            for n, f in factors.items()
            if isinstance(each := self.outcomes.get(n), SpectrumResults)
        ]
        return Combined(case, spectra) if spectra else case

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each thing that is doubtful, and for each limit of the analysis that
        matters for this model.
        """
        return *self.solve_warnings, *about_limits(self)

    def outcome_of(self, name: str) -> tuple[AnalysisResults, str] | None:
        """Find the analysis that a state belongs to.

        Args:
            name: The name of a state, such as "Modes: mode 2".

        Returns:
            The analysis' results and the state's label, or None if the name is not that of a state.
        """
        own = name in self.snapshot.load_cases or name in self.snapshot.combinations
        state = None if own else split_state(str(name), self.outcomes)
        return state and (self.outcomes[state[0]], state[1])

    def absent(self, name: str = "") -> Ints:
        """List the elements that are not built yet, or have been removed, in a construction stage.

        Args:
            name: The name of a stage's state, such as "Build: Cast". By default, the end of the
                stages.

        Returns:
            The ids of those elements of the mesh.
        """
        state = self.outcome_of(name)
        return (
            state[0].absent(state[1]) if state and state[1] in state[0].labels else self.mesh.absent
        )

    def analysis(self, name: str) -> Any:
        """Read the results of one of the model's analyses.

        Args:
            name: The analysis' name, as in `Model.set_analysis`.

        Returns:
            Results whose class goes by the kind of analysis: modes have `periods` in s, and
            buckling has `factors`. docs/dynamics.md and docs/stability.md list them.
        """
        if name not in list(self.outcomes):
            raise unknown_name("analysis in these results", name, self.outcomes)
        return self.outcomes[name]

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.snapshot.case_names() if name not in self.refusals)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<Results for {list(self)}>"

    def updated(self, snapshot: Snapshot) -> "Results":
        """Take in analogues and combinations that were added after the solve, without solving
        again.

        It is refused if the structure or its loads have changed.

        Args:
            snapshot: The model's present `snapshot`.

        Returns:
            New results. These ones do not change.
        """
        if not self.snapshot.solves_like(snapshot):
            raise ModelError("The structure or its loads have changed: solve again.")
        return replace(self, snapshot=snapshot)

    @property
    def nodes(self) -> Ints:
        """The ids of the mesh's nodes, ascending. The model's own come first."""
        return self.mesh.node_ids

    def elements_of(self, objects: ArrayLike) -> Ints:
        """List the elements that objects were meshed into.

        Args:
            objects: The ids of members, panels or blocks.

        Returns:
            The ids of their elements in the mesh.
        """
        ids = values.ids(objects, "Objects")
        self.snapshot.locate(ids)
        return self.meshed.children(ids)[1]

    def sections(self, analogue: Analogue | str) -> Sections:
        """Find where an analogue's sections lie in the mesh.

        Args:
            analogue: An analogue, or its name.

        Returns:
            Its `member`, with its axes and elements, and its `cuts` "before" and "after" its
            stations.
        """
        if not isinstance(analogue, Analogue):
            if not isinstance(analogue, str) or analogue not in self.snapshot.analogues:
                raise unknown_name("analogue in these results", analogue, self.snapshot.analogues)
            analogue = self.snapshot.analogues[analogue]
        if analogue not in self._sections:
            self._sections[analogue] = cut_analogue(self.mesh, self.meshed.analogue(analogue))
        return self._sections[analogue]

    def section(self, analogue: Analogue | str, station: float, side: str = "after") -> Profile:
        """Find the shape and constants of one section of an analogue.

        Args:
            analogue: An analogue, or its name.
            station: The distance from the analogue's start, in m.
            side: "after" or "before": which side of a jump is read, going from the start to the
                end.

        Returns:
            Its `outline` and `centroid` in m, its `area` in m², `Iy`, `Iz` and `Iyz` in m⁴, and its
            `principal`, `angle`, `shape` and `warning`.
        """
        return profile(*self._cut(analogue, side, values.number(station, "station")))

    def sectorial(self, analogue: Analogue | str, station: float, side: str = "after") -> Sectorial:
        """Find the warping properties of one open section of an analogue of shells.

        Args:
            analogue: An analogue, or its name.
            station: The distance from the analogue's start, in m.
            side: "after" or "before": which side of a jump is read, going from the start to the
                end.

        Returns:
            Its `shear_centre` in m, `Cw` in m⁶, `J` in m⁴, and the sectorial coordinate
            `at(points)` in m².
        """
        return self._bimoments(analogue, side, values.number(station, "station"))[1].sectorials[0]

    def open_analogues(self) -> list[str]:
        """List the analogues that can carry a bimoment: somewhere their section is open, of shells,
        and warps.

        Returns:
            Their names.
        """

        def warps(name: str) -> bool:
            blocks = self.sections(name).member.blocks
            points = np.concatenate([block.xyz.reshape(-1, 3) for block in blocks])
            spread = np.linalg.eigvalsh(np.cov(points.T))
            if spread[0] < 1e-9 * spread[2]:  # most are flat, and this is quick
                return False
            try:
                found = self._bimoments(name, "after", None)[1].sectorials.values()
            except AnalogueError:
                return False
            return any(each.Cw for each in found)

        known = self.derived.setdefault("open", {})
        for name, analogue in self.snapshot.analogues.items():
            if analogue not in known:
                known[analogue] = warps(name)
        return [name for name, analogue in self.snapshot.analogues.items() if known[analogue]]

    def path(self, line: ResultLine | str) -> LinePath:
        """Find where a result line crosses the shells. `CaseResults.along_line` gives the values.

        Args:
            line: The name of one of the model's result lines, or any `st.ResultLine`.

        Returns:
            The line's pieces, one in each shell that it crosses.
        """
        name, lines = "The line", self.snapshot.result_lines
        if not isinstance(line, ResultLine):
            if line not in list(lines):
                raise unknown_name("result line", line, lines)
            name, line = f"Result line '{line}'", lines[line]
        if line not in self._paths:
            self._paths[line] = LinePath(self.fields.corners("shell"), line, name)
        return self._paths[line]

    def prepare_mosaics(self, cancelled: Callable[[], bool]) -> None:
        """Compute the load cases' shell and solid fields ahead of time, as far as they can be kept.

        The window uses this to show mosaics sooner. Scripts do not need it.

        Args:
            cancelled: A function without arguments. Once it returns true, the rest is skipped.
        """
        names = [
            name
            for name in self.snapshot.load_cases
            if name not in self.refusals and name not in self.outcomes
        ]
        for name in names[: self.fields.capacity]:
            for kind in ("shell", "solid"):
                if not cancelled():
                    self[name].sampled(kind, "smoothed" if name == names[0] else "nodes")

    @property
    def envelopes(self) -> list[str]:
        """The names of the envelopes that have results: none of their cases was refused."""
        own = self.snapshot.envelopes.items()
        return [name for name, each in own if self.refusals.keys().isdisjoint(each.cases)]

    def envelope(self, name: str) -> EnvelopeResults:
        """Read the least and greatest results over one of the model's envelopes.

        Args:
            name: The envelope's name, as in `Model.add_envelope`.

        Returns:
            An object with the `analogue_forces`, `bar_forces`, `bar_diagrams`, `reactions` and
            `displacements` of a case. Each gives the `least` and `most` values, those that are
            `concurrent` with them, and the governing `combination`.
        """
        if name not in self.snapshot.envelopes:
            raise unknown_name("envelope", name, self.snapshot.envelopes)
        return EnvelopeResults(self, self.snapshot.envelopes[name])

    @cached_property
    def floors(self) -> dict[str, float]:
        """The level in m of each storey, by name: the model's, or those that its slabs, beams or
        lintels mark out.
        """
        return dict(self.snapshot.storeys) or floors_with_lintels(self.mesh, self._all_sections())

    def _all_sections(self) -> dict[str, Sections]:
        return {name: self.sections(name) for name in self.snapshot.analogues}

    @cached_property
    def _storey_cuts(self) -> StoreyCuts:
        return StoreyCuts(self.mesh, self.floors, self._all_sections())

    def _bimoments(
        self, analogue: Analogue | str, side: str, stations: ArrayLike | None
    ) -> tuple[SectionCuts, SectionBimoments]:
        member, cuts = self._cut(analogue, side, stations)
        known = self.derived.setdefault("bimoments", {}) if stations is None else {}
        if (key := (self.sections(analogue), side)) not in known:
            known[key] = SectionBimoments(member, cuts)
        return cuts, known[key]

    def _cut(
        self, analogue: Analogue | str, side: str, stations: ArrayLike | None
    ) -> tuple[MeshedAnalogue, SectionCuts]:
        sections = self.sections(analogue)
        if stations is None:
            return sections.member, sections.cuts[checked_side(side)]
        distances = sections.member.checked(values.stations(stations, sections.member.name))
        return sections.member, cut(sections.member, distances, SIDES[checked_side(side)])
