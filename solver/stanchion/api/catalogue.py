"""Standard steel sections, and grades of concrete and steel. docs/sections.md gives the sources."""

import csv
import difflib
from collections.abc import Mapping
from functools import cache
from typing import TypeVar

from stanchion.errors import ModelError, join_words
from stanchion.model.materials import Material
from stanchion.model.sections import SHAPES, BaseSection
from stanchion_resources import FOLDER

T = TypeVar("T")
_FAMILIES = {
    "IPE": "I",
    "HEA": "I",
    "HEB": "I",
    "UPN": "channel",
    "CHS": "tube",
    "SHS": "box",
    "RHS": "box",
    "W": "I",
}
_METRES = {"mm": 1e-3, "in": 0.0254, "": 1.0}


def section(name: str) -> BaseSection:
    """Look up a standard steel section: IPE, HEA, HEB, UPN, CHS, SHS, RHS or W.

    Args:
        name: Such as "IPE 300", "CHS 168.3x5" or "W14x90". Spaces and letter case do not matter.

    Returns:
        The section, with its dimensions in m.

    Example:
        beam = st.catalogue.section("IPE 300")
        print(beam.constants.Iy)
    """
    family, row = _find(name, _section_rows(), "section")
    dimensions = {}
    for head, text in list(row.items())[1:]:
        dimension, _, unit = head.partition(" ")
        dimensions[dimension] = round(float(text) * _METRES[unit], 9)
    return SHAPES[_FAMILIES[family]](name=row["name"], **dimensions)


def section_names() -> dict[str, list[str]]:
    """List the sections of the catalogue.

    Returns:
        The names in each family, by the family's name, such as "IPE".
    """
    return {family: [row["name"] for row in _rows(family)] for family in _FAMILIES}


def material(name: str) -> Material:
    """Look up a standard grade of concrete or steel.

    Args:
        name: Such as "C30/37", "S355" or "A992". Spaces and letter case do not matter.

    Returns:
        A `st.Material`, in kPa and t/m³. A steel has the `fy` of its thinnest plates. A concrete
        holds no strength: give that in a `st.Reinforcement`.
    """
    row = _find(name, {row["name"]: row for row in _rows("materials")}, "material")
    modulus, nu, density, alpha = map(float, list(row.values())[1:5])
    strength = 1000 * float(row["fy MPa"]) if row["fy MPa"] else None
    return Material(row["name"], 1000 * modulus, nu, density, alpha, strength)


def material_names() -> list[str]:
    """List the grades of concrete and steel in the catalogue.

    Returns:
        Their names.
    """
    return [row["name"] for row in _rows("materials")]


@cache
def _rows(table: str) -> list[dict[str, str]]:
    return list(csv.DictReader((FOLDER / "catalogues" / f"{table}.csv").read_text().splitlines()))


def _section_rows() -> dict[str, tuple[str, dict[str, str]]]:
    return {row["name"]: (family, row) for family in _FAMILIES for row in _rows(family)}


def _plain(name: object) -> str:
    return str(name).upper().replace(" ", "").replace("×", "X").replace(",", ".")


def _find(name: str, entries: Mapping[str, T], noun: str) -> T:
    known = {_plain(key): key for key in entries}
    if _plain(name) not in known:
        near = [f"'{known[key]}'" for key in difflib.get_close_matches(_plain(name), known)]
        hint = f" Did you mean {join_words(near, 'or')}?" if near else ""
        raise ModelError(f"The catalogue has no {noun} '{name}'.{hint}")
    return entries[known[_plain(name)]]
