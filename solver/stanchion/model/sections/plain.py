"""Sections whose constants have closed forms, or are given."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.arrays import Floats
from stanchion.model import values
from stanchion.model.sections.base import BaseSection, SectionConstants
from stanchion.model.sections.polygons import circle, rectangle
from stanchion.model.sections.sectorial import NotOpen, Sectorial


@dataclass(frozen=True)
class Rectangle(BaseSection):
    """A solid rectangular section. Its torsion constant is from Saint-Venant's series.

    Args:
        width: The size along the bar's y axis, in m.
        height: The size along the bar's z axis, in m: the depth of a beam.
        name: Its name in the model. Without one, it is named after its shape and size.

    Example:
        beam = st.Rectangle(0.3, 0.6, name="B 30/60")
        model.add_section(beam)
    """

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

    def rings(self) -> list[Floats]:
        return [rectangle(self.width, self.height)]


@dataclass(frozen=True)
class Circle(BaseSection):
    """A solid round section.

    Args:
        diameter: The diameter, in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    diameter: float

    @property
    def constants(self) -> SectionConstants:
        area = math.pi * self.diameter**2 / 4
        inertia = area * self.diameter**2 / 16
        return SectionConstants(area, inertia, inertia, 2 * inertia, 0.9 * area, 0.9 * area)

    def rings(self) -> list[Floats]:
        return [circle(self.diameter)]


@dataclass(frozen=True)
class Tube(BaseSection):
    """A round hollow section (CHS, or pipe). Its shear area is Cowper's, for ν = 0.

    Args:
        diameter: The outer diameter, in m.
        thickness: The thickness of the wall, in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    diameter: float
    thickness: float

    def _check_proportions(self) -> None:
        self._require(
            2 * self.thickness < self.diameter, "the wall must be thinner than the radius"
        )

    @property
    def constants(self) -> SectionConstants:
        area = math.pi * self.thickness * (self.diameter - self.thickness)
        bore = (1 - 2 * self.thickness / self.diameter) ** 2
        inertia = area * self.diameter**2 * (1 + bore) / 16
        shear = area * 6 / (7 + 20 * bore / (1 + bore) ** 2)
        return SectionConstants(area, inertia, inertia, 2 * inertia, shear, shear)

    def rings(self) -> list[Floats]:
        return [circle(self.diameter), circle(self.diameter - 2 * self.thickness)]


@dataclass(frozen=True)
class Section(BaseSection):
    """A general section, given by its constants about its principal axes.

    It has no outline, so it is left out of the check of steel.

    Args:
        A: The area, in m².
        Iy: The second moment of area about y, in m⁴. It resists the vertical bending of a beam.
        Iz: The second moment of area about z, in m⁴.
        J: The torsion constant, in m⁴.
        Ay: The shear area along y, in m². It is needed only for shear deformation.
        Az: The shear area along z, in m², likewise.
        Cw: The warping constant, in m⁶. It is needed only for warping.
        ys: The y of the shear centre from the centroid, in m, for warping.
        zs: The z of the shear centre from the centroid, in m, for warping.
        name: Its name in the model. Without one, it is named after its area.
    """

    A: float
    Iy: float
    Iz: float
    J: float
    Ay: float | None = None
    Az: float | None = None
    Cw: float | None = None
    ys: float = 0.0
    zs: float = 0.0

    def _checked(self, given: Any, what: str, default: object) -> Any:
        if what.endswith(("ys", "zs")):
            return values.number(given, what)
        return super()._checked(given, what, default)

    def _sectorial(self) -> Sectorial:
        if self.Cw is None:
            raise NotOpen("is given no warping constant Cw")
        return Sectorial(np.array([self.ys, self.zs]), self.Cw, self.J)

    def default_name(self) -> str:
        return f"Section A = {self.A:g}"

    @property
    def constants(self) -> SectionConstants:
        return SectionConstants(self.A, self.Iy, self.Iz, self.J, self.Ay, self.Az)

    def rings(self) -> list[Floats]:
        return []


@dataclass(frozen=True)
class UnknownSection(BaseSection):
    """Stands for one that a file did not give. A model that uses it is not solved."""

    @property
    def constants(self) -> SectionConstants:
        return SectionConstants(0.0, 0.0, 0.0, 0.0, None, None)

    def rings(self) -> list[Floats]:
        return []
