"""What an analysis gives: states that are read as a load case is, and figures of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model.analyses import SEPARATOR
from stanchion.results.case import CaseResults
from stanchion.results.solution import Solution

if TYPE_CHECKING:
    from stanchion.results.static import Results


@dataclass(eq=False, repr=False)
class Outcome:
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
class BucklingResults(Outcome):
    """`factors` on the case give each mode. A mode's largest translation is 1 mm."""

    factors: Floats

    def remark(self, label: str) -> str:
        return f"Buckling factor {self.factors[self.labels.index(label)]:.4g}"


@dataclass(eq=False, repr=False, kw_only=True)
class PDeltaResults(Outcome):
    """For each case that stands: its iterations, and how much its largest displacement grew."""

    iterations: dict[str, int]
    amplifications: dict[str, float]


@dataclass(eq=False, repr=False, kw_only=True)
class PathResults(Outcome):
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
class InteractionResults(Outcome):
    """Loads are over the overall critical one. `critical` are those at which local waves start.

    `limits` are where the overall mode's path turns back. The curves are rows of load, overall
    amplitude and local amplitude.
    """

    critical: Floats
    limits: Floats
    uncoupled: Floats
    coupled: list[Floats]


def largest_translation(displacements: Floats) -> float:
    return float(np.linalg.norm(displacements[..., :3], axis=-1).max())
