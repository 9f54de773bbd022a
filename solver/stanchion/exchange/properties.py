"""Materials and sections from what a file gives of them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import MISSING, fields, replace

import shapely

from stanchion.api import catalogue
from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft, clean
from stanchion.model import values
from stanchion.model.materials import Material
from stanchion.model.sections import BaseSection, Outline, UnknownSection

_USUAL_MODULI = 1e6, 1e9  # kPa, from below masonry to above steel
_DENSEST = 25  # t/m³


def add_material(
    draft: Draft,
    name: object,
    modulus: float | None = None,
    nu: float | None = None,
    shear: float | None = None,
    density: float | None = None,
    alpha: float | None = None,
    grade: str = "",
) -> str:
    """Without a modulus it is the catalogue's grade of that name, or is left to be filled in."""
    name = clean(name)
    if not modulus and (listed := listed_material(grade or name)) is not None:
        draft.assume(f"The material '{name}' has the catalogue's values for {listed.name}.")
        return draft.material(replace(listed, name=name, density=density or listed.density))
    if modulus and shear and shear > 0:
        implied = modulus / (2 * shear) - 1
        if nu is None and -1 < implied < 0.5:
            nu = round(implied, 9)
        elif nu is not None and abs(implied - nu) > 0.02:
            draft.assume(
                f"The material '{name}' is isotropic, with G from E and ν and not as given."
            )
    material = Material(name, modulus or None, nu, density or 0.0, alpha or 0.0)
    if modulus and not _USUAL_MODULI[0] <= modulus <= _USUAL_MODULI[1]:
        draft.assume(f"The material '{name}' has E = {modulus / 1000:.4g} MPa: check the units.")
    elif material.density > _DENSEST or 0 < material.density < 0.05:
        draft.assume(f"The material '{name}' weighs {material.density:.4g} t/m³: check the units.")
    return draft.material(material)


def listed_material(name: str) -> Material | None:
    words = set(re.findall(r"[A-Z]\d+(?:[/-]\d+)?", re.sub(r"(?<=\b\w) ", "", name.upper())))
    found = [each for each in catalogue.material_names() if each in words]
    return catalogue.material(found[0]) if len(found) == 1 else None


def listed_section(name: str) -> BaseSection | None:
    """HE 200 A is HEA 200."""
    with suppress(ModelError):
        return catalogue.section(re.sub(r"(?i)^HE *(\d+) *([AB])$", r"HE\2\1", name.strip()))
    return None


def shaped(draft: Draft, shape: type[BaseSection], name: str, *sizes: float) -> BaseSection:
    """Its corners are sharp, if its radii do not fit it."""
    sizes = tuple(round(values.number(each, f"A size of '{name}'"), 9) for each in sizes)
    try:
        return shape(*sizes, name=name)
    except ModelError as error:
        needed = sum(each.default is MISSING for each in fields(shape))
        if min(sizes) < 0 or not any(sizes[needed:]):
            raise ModelError(f"In the section '{name}', {error}") from None
        draft.assume(f"The section '{name}' has no radii, since those given do not fit it.")
        return shaped(draft, shape, name, *sizes[:needed])


def outlined(name: str, area: shapely.Geometry) -> BaseSection:
    """Unknown, unless the area is all of a piece."""
    if len(parts := shapely.get_parts(area)) == 1 and parts[0].geom_type == "Polygon":
        rings = (shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(parts[0]))
        outer, *holes = (ring.round(9).tolist() for ring in rings)
        with suppress(ModelError):
            return Outline(outer, tuple(holes), name=name)
    return UnknownSection(name=name)


def stacked(name: str, plates: Sequence[tuple[float, float]]) -> BaseSection:
    """Rectangles on one upright axis, each as a width and a height, from the bottom up."""
    right, level = [], 0.0
    for width, height in plates:
        values.numbers((width, height), f"A size of '{name}'", positive=True)
        right += [(width / 2, level), (width / 2, level := level + height)]
    return outlined(name, shapely.Polygon(right + [(-y, z) for y, z in reversed(right)]))
