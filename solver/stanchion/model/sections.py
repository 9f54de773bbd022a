"""Cross-sections of bars. Width lies along the bar's y axis and height along its z axis."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from stanchion.model import values


class SectionConstants(NamedTuple):
    """Area, second moments about y and z, torsion constant, and shear areas along y and z."""

    A: float
    Iy: float
    Iz: float
    J: float
    Ay: float | None
    Az: float | None


@dataclass(frozen=True)
class BaseSection(ABC):
    """A shape whose fields are all positive dimensions. Without a name, the model gives it one."""

    name: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        if self.name != "":
            values.name(self.name, "A section")
        optional = {each.name for each in fields(self) if each.default is None}
        for dimension, value in self.dimensions().items():
            if value is not None or dimension not in optional:
                what = f"{type(self).__name__}: {dimension}"
                object.__setattr__(self, dimension, values.number(value, what, positive=True))

    def dimensions(self) -> dict[str, float | None]:
        """The arguments that define the shape."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.name != "name"}

    def default_name(self) -> str:
        """Such as 'Rectangle 0.3 × 0.5'."""
        sizes = " × ".join(f"{value:g}" for value in self.dimensions().values())
        return f"{type(self).__name__} {sizes}"

    @property
    @abstractmethod
    def constants(self) -> SectionConstants:
        """What a bar's stiffness needs."""


@dataclass(frozen=True)
class Rectangle(BaseSection):
    """A solid rectangle, with Saint-Venant's series for the torsion constant."""

    width: float
    height: float

    @property
    def constants(self) -> SectionConstants:
        area = self.width * self.height
        short, long = sorted((self.width, self.height))
        series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, 200, 2))
        torsion = long * short**3 * (1 / 3 - 64 / math.pi**5 * short / long * series)
        about_y, about_z = area * self.height**2 / 12, area * self.width**2 / 12
        return SectionConstants(area, about_y, about_z, torsion, area / 1.2, area / 1.2)


@dataclass(frozen=True)
class Circle(BaseSection):
    """A solid circle."""

    diameter: float

    @property
    def constants(self) -> SectionConstants:
        area = math.pi * self.diameter**2 / 4
        inertia = area * self.diameter**2 / 16
        return SectionConstants(area, inertia, inertia, 2 * inertia, 0.9 * area, 0.9 * area)


@dataclass(frozen=True)
class Section(BaseSection):
    """A section given by its constants. Shear areas are needed only for shear deformation."""

    A: float
    Iy: float
    Iz: float
    J: float
    Ay: float | None = None
    Az: float | None = None

    def default_name(self) -> str:
        return f"Section A = {self.A:g}"

    @property
    def constants(self) -> SectionConstants:
        return SectionConstants(self.A, self.Iy, self.Iz, self.J, self.Ay, self.Az)


SHAPES: dict[str, type[BaseSection]] = {
    "rectangle": Rectangle,
    "circle": Circle,
    "values": Section,
}
