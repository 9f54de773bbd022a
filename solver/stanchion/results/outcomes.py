"""What an analysis gives: states that are read as a load case is, and figures of its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.errors import ModelError, counted
from stanchion.model.analyses import SEPARATOR
from stanchion.results.case import CaseResults
from stanchion.results.solution import Solution

if TYPE_CHECKING:
    from stanchion.results.static import Results


class NoState(ModelError, IndexError):
    """Also an IndexError, so that a loop over the states ends."""


@dataclass(eq=False, repr=False)
class AnalysisResults:
    """`outcome[index]` is a state, as is `results["name: label"]` for each of its `labels`."""

    name: str
    results: "Results"
    labels: Sequence[str] = ()
    solution: Callable[[int], Solution] | None = None
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of '{self.name}'>"

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> CaseResults:
        if not isinstance(index, int | np.integer) or not -len(self) <= index < len(self):
            raise NoState(f"'{self.name}' has {counted(len(self), 'state')}, counted from 0.")
        return self.state(self.labels[index], self.results)

    def case_name(self, label: str) -> str:
        return f"{self.name}{SEPARATOR}{label}"

    @property
    def listed(self) -> Sequence[str]:
        """The labels that a list offers. The first is shown first."""
        return self.labels

    def remark(self, label: str) -> str:
        """What tells this state from the others."""
        return ""

    def absent(self, label: str) -> Ints:
        """The mesh's elements that do not stand in it."""
        return self.results.mesh.absent

    def largest(self) -> float | None:
        """The translation that sets the scale of a picture, where states should share one."""
        return None

    def state(self, label: str, results: "Results") -> CaseResults:
        """With the analogues of those results, which may be later than its own."""
        if label not in self.labels or (solution := self.solution) is None:
            known = (
                f" They run from '{self.labels[0]}' to '{self.labels[-1]}'." if self.labels else ""
            )
            raise ModelError(f"'{self.name}' has no state '{label}'.{known}")
        name, index = self.case_name(label), self.labels.index(label)
        return CaseResults(results, name, {f"{name}\n": 1.0}, lambda: solution(index))


@dataclass(eq=False, repr=False, kw_only=True)
class BucklingResults(AnalysisResults):
    """`factors` on the case give each mode. A mode's largest translation is 1 mm."""

    factors: Floats

    def remark(self, label: str) -> str:
        return f"Buckling factor {self.factors[self.labels.index(label)]:.4g}"


@dataclass(eq=False, repr=False, kw_only=True)
class PDeltaResults(AnalysisResults):
    """For each case that stands: its iterations, and how much its largest displacement grew."""

    iterations: dict[str, int]
    amplifications: dict[str, float]


@dataclass(eq=False, repr=False, kw_only=True)
class PathResults(AnalysisResults):
    """The `factors` on the case at each step, and the displacements (steps, 6) of the `node` that
    moves most. `limit` is the first peak of the factor, if there is one.
    """

    factors: Floats
    node: int
    displacements: Floats
    limit: float | None
    complete: bool

    @property
    def listed(self) -> Sequence[str]:
        return self.labels[-1:]

    def remark(self, label: str) -> str:
        return f"Load factor {self.factors[self.labels.index(label)]:.4g}"

    def largest(self) -> float:
        return largest_translation(self.displacements)


@dataclass(eq=False, repr=False, kw_only=True)
class InteractionResults(AnalysisResults):
    """Loads are over the overall critical one. `critical` are those at which local waves start.

    `limits` are where the overall mode's path turns back. The curves are rows of load, overall
    amplitude and local amplitude.
    """

    critical: Floats
    limits: Floats
    uncoupled: Floats
    coupled: list[Floats]


@dataclass(eq=False, repr=False, kw_only=True)
class CrackingResults(AnalysisResults):
    """The share of its elastic `stiffness` that each of the mesh's reinforced `elements` has left.

    `changes` are those of the strains in each iteration. `steel` is what was selected, by element:
    at the top, at the bottom and around a bar, or the four meshes of a shell.
    """

    elements: Ints
    stiffness: Floats
    changes: Floats
    steel: Mapping[int, Floats]


@dataclass(eq=False, repr=False, kw_only=True)
class StepwiseResults(PathResults, CrackingResults):
    """Its `limit` is the last factor that was reached, if that is not the whole load."""


@dataclass(eq=False, repr=False, kw_only=True)
class StagesResults(AnalysisResults):
    """A state for each stage. A node's displacement counts from when it was built."""

    states: Sequence[Any]

    def __post_init__(self) -> None:
        self.solution = lambda index: self.states[index].on(self.results.mesh)

    def absent(self, label: str) -> Ints:
        return self.states[self.labels.index(label)].standing.absent

    def largest(self) -> float:
        return max(largest_translation(each.solution.displacements) for each in self.states)


def largest_translation(displacements: Floats) -> float:
    return float(np.linalg.norm(displacements[..., :3], axis=-1).max())
