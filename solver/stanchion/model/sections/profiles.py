"""Sections whose constants come from their outlines, root radii included.

Torsion and shear constants come from formulas for thin-walled I-sections and boxes, which make up
most catalogues, and otherwise from an analysis of the outline.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.sections.base import BaseSection, SectionConstants
from stanchion.model.sections.polygons import (
    analysed,
    analysed_warping,
    moments,
    rectangle,
    rounded,
)
from stanchion.model.sections.sectorial import NotOpen, Sectorial, Walls

Ring = tuple[tuple[float, float], ...]


class _Profile(BaseSection):
    @property
    def constants(self) -> SectionConstants:
        return _constants(replace(self, name=""))

    def _by_formula(self, plane: SectionConstants) -> SectionConstants | None:
        """`plane` with torsion and shear constants, where a formula for them holds."""
        return None

    def _sectorial(self) -> Sectorial:
        return _sectorial(replace(self, name=""))

    def middle_lines(self) -> Floats | None:
        if not (rows := self._walls()):
            return None
        return np.array(rows) - np.r_[np.tile(moments(self.rings())[1], 2), 0]

    def _walls(self) -> list[tuple[float, ...]]:
        """As `middle_lines`, about the origin of the rings. They meet only at their ends."""
        return []


@lru_cache(maxsize=256)
def _sectorial(profile: _Profile) -> Sectorial:
    rings, lines = profile.rings(), profile.middle_lines()
    if len(rings) > 1:
        raise NotOpen("is closed")
    if lines is None or getattr(profile, "slope", None):
        own = profile.constants
        if (own.Iy + own.Iz) / 5 < own.J:  # as in a rectangle of sides up to 1 to 4
            raise NotOpen("is solid")
        found = analysed_warping(rings)
    else:
        found = Walls.of(lines[:, :4].reshape(-1, 2, 2), lines[:, 4], 1e-9).sectorial()
    return replace(found, J=profile.constants.J)


@lru_cache(maxsize=1024)
def _constants(profile: _Profile) -> SectionConstants:
    rings = profile.rings()
    return profile._by_formula(moments(rings)[0]) or analysed(rings)


def _shear_area(flanges: float, webs: float, slenderness: float) -> float:
    """Cowper's (1966) for I-sections and boxes, with ν = 0. `slenderness` is width over height."""
    m = flanges / webs
    below = 12 + 72 * m + 150 * m**2 + 90 * m**3 + 30 * slenderness**2 * (m + m**2)
    return (flanges + webs) * 10 * (1 + 3 * m) ** 2 / below


@dataclass(frozen=True)
class Box(_Profile):
    """A rectangular hollow section (RHS or SHS).

    Args:
        width: The overall size along the bar's y axis, in m.
        height: The overall size along the bar's z axis, in m.
        thickness: The thickness of the walls, in m.
        outer_radius: The outer radius of the corners, in m.
        inner_radius: The inner radius of the corners, in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    width: float
    height: float
    thickness: float
    outer_radius: float = 0.0
    inner_radius: float = 0.0

    def _check_proportions(self) -> None:
        half, wall = min(self.width, self.height) / 2, self.thickness
        self._require(wall < half, "the walls must leave a hollow")
        fits = self.outer_radius < min(half, self.inner_radius + 3 * wall)
        self._require(fits and self.inner_radius < half - wall, "the corner radii are too large")

    def rings(self) -> list[Floats]:
        inner = rectangle(self.width - 2 * self.thickness, self.height - 2 * self.thickness)
        outer = rectangle(self.width, self.height)
        return [rounded(outer, [self.outer_radius] * 4), rounded(inner, [self.inner_radius] * 4)]

    def _by_formula(self, plane: SectionConstants) -> SectionConstants | None:
        """Bredt's formula with the walls' own torsion, as in EN 10210-2."""
        wall, radius = self.thickness, (self.outer_radius + self.inner_radius) / 2
        if wall > min(self.width, self.height) / (5 if self.outer_radius >= wall else 12):
            return None
        width, height = self.width - wall, self.height - wall
        perimeter = 2 * (width + height) - 2 * radius * (4 - np.pi)
        enclosed = width * height - radius**2 * (4 - np.pi)
        return plane._replace(
            J=wall**3 * perimeter / 3 + 4 * enclosed**2 * wall / perimeter,
            Ay=_shear_area(2 * height * wall, 2 * width * wall, height / width),
            Az=_shear_area(2 * width * wall, 2 * height * wall, width / height),
        )


@dataclass(frozen=True)
class _Flanged(_Profile):
    """`web` and `flange` are thicknesses, and `radius` is that of the root between them."""

    width: float
    height: float
    web: float
    flange: float
    radius: float = 0.0

    def _check_room(self, flanges: int, roots_across: int) -> None:
        fits = flanges * (self.flange + self.radius) < self.height
        self._require(fits, "the flanges and roots must leave a web")
        fits = self.web + roots_across * self.radius < self.width
        self._require(fits, "the web and roots must be narrower than the flange")

    def _flange(self, level: float) -> list[tuple[float, ...]]:
        return [(0, level, side * self.width / 2, level, self.flange) for side in (-1, 1)]

    def _top_right(self) -> Floats:
        """The root of a central web, and the two corners at its flange's tip."""
        top, under = self.height / 2, self.height / 2 - self.flange
        return np.array([(self.web / 2, under), (self.width / 2, under), (self.width / 2, top)])


@dataclass(frozen=True)
class ISection(_Flanged):
    """A doubly symmetric I or H section, with its web along z.

    Args:
        width: The overall size along the bar's y axis, in m.
        height: The overall size along the bar's z axis, in m.
        web: The thickness of the web, in m.
        flange: The thickness of each flange, in m.
        radius: The root radius between web and flange, in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    def _check_proportions(self) -> None:
        self._check_room(2, 2)

    def _walls(self) -> list[tuple[float, ...]]:
        top = (self.height - self.flange) / 2
        return [*self._flange(top), *self._flange(-top), (0, -top, 0, top, self.web)]

    def rings(self) -> list[Floats]:
        right = np.r_[self._top_right()[::-1] * (1, -1), self._top_right()]
        return [rounded(np.r_[right, -right], [0, 0, self.radius, self.radius, 0, 0] * 2)]

    def _by_formula(self, plane: SectionConstants) -> SectionConstants | None:
        """El Darwish and Johnston's (1965) torsion constant."""
        width, height, web, flange, root = self.dimensions().values()
        w, r = web / flange, root / flange
        roots = 2.05 if w >= 0.4 else 3.5 * w
        if not (0.1 <= w <= 1 and r <= roots and 4 * flange <= min(width, height / 1.5)):
            return None
        factor = -0.042 + 0.2204 * w + 0.1355 * r - 0.0865 * r * w - 0.0725 * w**2
        junction = ((flange + root) ** 2 + web * (root + web / 4)) / (2 * root + flange)
        plates = (2 * width * flange**3 + (height - 2 * flange) * web**3) / 3
        arm = height - flange
        return plane._replace(
            J=plates + 2 * factor * junction**4 - 0.42 * flange**4,
            Ay=5 / 3 * width * flange,
            Az=_shear_area(2 * width * flange, arm * web, width / arm),
        )


@dataclass(frozen=True)
class Tee(_Flanged):
    """A T section, with its flange on top, on the +z side.

    Args:
        width: The overall size along the bar's y axis, in m.
        height: The overall size along the bar's z axis, in m.
        web: The thickness of the web, in m.
        flange: The thickness of the flange, in m.
        radius: The root radius between web and flange, in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    def _check_proportions(self) -> None:
        self._check_room(1, 2)

    def _walls(self) -> list[tuple[float, ...]]:
        top = (self.height - self.flange) / 2
        return [*self._flange(top), (0, -self.height / 2, 0, top, self.web)]

    def rings(self) -> list[Floats]:
        right = np.r_[[(self.web / 2, -self.height / 2)], self._top_right()]
        radii = [0, self.radius, 0, 0]
        return [rounded(np.r_[right, right[::-1] * (-1, 1)], radii + radii[::-1])]


@dataclass(frozen=True)
class Channel(_Flanged):
    """A channel (U) section, with its web along z and its flanges pointing along +y.

    Args:
        width: The overall size along the bar's y axis, in m.
        height: The overall size along the bar's z axis, in m.
        web: The thickness of the web, in m.
        flange: The thickness of each flange, in m. If it tapers, this is halfway along the
            outstand.
        radius: The root radius between web and flange, in m.
        toe_radius: The radius at the flanges' tips, in m.
        slope: The taper of the flanges' inner faces as a ratio, such as 0.08 for 8%.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    toe_radius: float = 0.0
    slope: float = 0.0

    def _check_proportions(self) -> None:
        self._check_room(2, 1)
        outstand = self.width - self.web
        taper = self.slope * outstand / 2
        fits = self.toe_radius < min(self.flange - taper, outstand - self.radius)
        fits &= 2 * (self.flange + taper + self.radius) < self.height
        self._require(fits, "the slope and toe radius are too large for the flange")

    def _walls(self) -> list[tuple[float, ...]]:
        top, back = (self.height - self.flange) / 2, self.web / 2
        flanges = [(back, level, self.width, level, self.flange) for level in (top, -top)]
        return [*flanges, (back, -top, back, top, self.web)]

    def rings(self) -> list[Floats]:
        top, taper = self.height / 2, self.slope * (self.width - self.web) / 2
        under = top - self.flange
        upper = np.array(
            [(self.web, under - taper), (self.width, under + taper), (self.width, top), (0, top)]
        )
        radii = [self.radius, self.toe_radius, 0, 0]
        return [rounded(np.r_[upper, upper[::-1] * (1, -1)], radii + radii[::-1])]


@dataclass(frozen=True)
class Angle(_Profile):
    """An angle (L) section, with legs along +y and +z. It bends about its principal axes, which are
    skew.

    Args:
        width: The length of the leg along y, in m.
        height: The length of the leg along z, in m.
        thickness: The thickness of both legs, in m.
        radius: The root radius between the legs, in m.
        toe_radius: The radius at the legs' tips, in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    width: float
    height: float
    thickness: float
    radius: float = 0.0
    toe_radius: float = 0.0

    def _check_proportions(self) -> None:
        fits = self.thickness + self.radius + self.toe_radius < min(self.width, self.height)
        self._require(fits, "the thickness and radii must be less than each leg")
        self._require(
            self.toe_radius < self.thickness, "the toe radius must be under the thickness"
        )

    def _walls(self) -> list[tuple[float, ...]]:
        heel, leg = self.thickness / 2, self.thickness
        return [(heel, heel, self.width, heel, leg), (heel, heel, heel, self.height, leg)]

    def rings(self) -> list[Floats]:
        width, height, leg, root, toe = self.dimensions().values()
        corners = [(0, 0), (width, 0), (width, leg), (leg, leg), (leg, height), (0, height)]
        return [rounded(np.array(corners), [0, 0, toe, root, toe, 0])]


@dataclass(frozen=True)
class Outline(_Profile):
    """A section of any polygonal shape, with holes. The bar's axis passes through its centroid.

    Args:
        points: The corners (y, z) in order, in m from any origin.
        holes: A list of holes, each as its corners (y, z), in m.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    points: Ring
    holes: tuple[Ring, ...] = ()

    def _checked(self, given: Any, what: str, default: object) -> Any:
        if default != ():
            return _ring(given, what)
        self._require(isinstance(given, list | tuple | np.ndarray), "holes must be a list")
        return tuple(_ring(hole, what) for hole in given)

    def _check_proportions(self) -> None:
        from shapely import Polygon

        polygon = Polygon(self.points, self.holes)
        sound = polygon.is_valid and polygon.area > 1e-6 * polygon.length**2
        self._require(sound, "it must enclose an area, not cross itself, and hold its holes")

    def default_name(self) -> str:
        width, height = np.ptp(self.points, axis=0)
        return f"Outline {width:g} × {height:g}"

    def rings(self) -> list[Floats]:
        return [np.array(ring) for ring in (self.points, *self.holes)]


def _ring(given: Any, what: str) -> Ring:
    points = values.numbers(given, what)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 3:
        raise ModelError(f"{what} must be three or more points (y, z).")
    return tuple((y, z) for y, z in points.tolist())
