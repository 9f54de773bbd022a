"""What design asks of a code. Another code is another class of `Rules`, with its parameters."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from stanchion.arrays import Floats
from stanchion.design.laws import ConcreteLaw, SteelLaw
from stanchion.design.shape import Shape


class Line(NamedTuple):
    """Of a calculation sheet. The value is in kN and m, and `unit` is what suits it."""

    clause: str
    text: str
    value: float | str
    unit: str = ""


@dataclass
class Notes:
    """Takes down the intermediate values of a rule, for the first of its rows."""

    lines: list[Line] = field(default_factory=list)

    def __call__(self, clause: str, text: str, value: Floats | float | str, unit: str = "") -> None:
        if isinstance(value, str):
            self.lines.append(Line(clause, text, value))
        elif np.size(value):
            self.lines.append(Line(clause, text, float(np.ravel(value)[0]), unit))


@dataclass(frozen=True, eq=False)
class Actions:
    """Rows of six `forces`, with what the whole member does, for bending about y and z (n, 2).

    `ratio` is its smaller end moment over the larger, or 1 where that says nothing. `largest` is
    its largest moment, and `lengths` are effective.
    """

    forces: Floats
    ratio: Floats
    largest: Floats
    lengths: Floats

    def take(self, rows: np.ndarray | slice) -> "Actions":
        return Actions(*(each[rows] for each in vars(self).values()))


class Shear(NamedTuple):
    """`links` (n, 2) are the areas per metre of the legs along y and z. Where the `struts`'
    utilisation is over 1, no links are enough.
    """

    links: Floats
    longitudinal: Floats
    struts: Floats
    utilisation: Floats
    least: Floats  # of the links


class Rules(ABC):
    """For one reinforcement. A `layout` is "beam", "column" or "wall"."""

    name: str
    not_checked: tuple[str, ...]
    concrete: ConcreteLaw
    steel: SteelLaw
    depth: float  # the most that x / d may be in a beam or slab
    most: float  # steel, over the concrete's area
    bending_clause: str

    @abstractmethod
    def mean_laws(self, E: float, creep: float, tension: float) -> tuple[ConcreteLaw, SteelLaw]:
        """For nonlinear analysis."""

    @abstractmethod
    def materials(self, note: Notes) -> None: ...

    @abstractmethod
    def bending(
        self, shape: Shape, layout: str, actions: Actions, steel: Floats, note: Notes
    ) -> Floats:
        """(n, variants, 3): the N, My and Mz to design for, where it has these areas of steel."""

    @abstractmethod
    def least(self, shape: Shape, layout: str, forces: Floats, note: Notes) -> Floats:
        """(n, 3) areas at the top, at the bottom and all around, for rows of N, My and Mz."""

    @abstractmethod
    def shear(self, shape: Shape, layout: str, forces: Floats, steel: Floats, note: Notes) -> Shear:
        """With torsion, for rows of six forces and of three areas."""

    @abstractmethod
    def least_in_plates(self, thickness: Floats, upright: np.ndarray, steel: Floats) -> Floats:
        """(n, 4) per metre, given what their forces need."""

    @abstractmethod
    def crushing(self, cracked: np.ndarray) -> Floats:
        """The stress that concrete takes in a plate's own plane."""
