"""Which table a row of headings starts. The names are those of the window, and their
usual rivals.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from stanchion.exchange.tables.cells import text_of

_NAME = "id name no nr number label uniquename"
_NODE, _BAR = "node joint point nodeid nodeno", "member bar frame beam element memberid elementid"
_PANEL = "panel plate slab area"
_CASE = {"case": ("case loadcase loadpattern", "")}
_MATERIAL = {"material": ("material", "")}
_OF_MEMBERS = {
    **_MATERIAL,
    "section": ("section crosssection profile", ""),
    "rotation": ("rotation angle", "°"),
    "truss": ("truss", ""),
    "release_start": ("releasedatstart releasestart", ""),
    "release_end": ("releasedatend releaseend", ""),
}


def _each(
    pattern: str, unit: str, *others: str, axes: Sequence[str] = "xyz"
) -> dict[str, tuple[str, str]]:
    return {
        pattern.format(axis): (" ".join(each.format(axis) for each in (pattern, *others)), unit)
        for axis in axes
    }


# For each table: the columns that it needs, of which a | parts alternatives, and then every
# column's names and unit. Those that are listed first are read first.
TABLES: dict[str, tuple[str, dict[str, tuple[str, str]]]] = {
    "materials": (
        "name E",
        {
            "name": (f"material {_NAME}", ""),
            "E": ("e moduluse modulus", "MPa"),
            "nu": ("nu ν poissonsratio poisson", ""),
            "density": ("density", "t/m³"),
            "alpha": ("alpha expansion", "1/K"),
        },
    ),
    "sections": (
        "name width|diameter|A",
        {
            "name": (f"section {_NAME}", ""),
            **{
                k: (names, "m")
                for k, names in (
                    ("width", "width b"),
                    ("height", "height depth h"),
                    ("diameter", "diameter d"),
                )
            },
            "A": ("a area", "m²"),
            **{k: (names, "m⁴") for k, names in (("Iy", "iy"), ("Iz", "iz"), ("J", "j it"))},
        },
    ),
    "storeys": (
        "name level",
        {
            "name": ("storey story name", ""),
            "level": ("level elevation", "m"),
            "height": ("height", "m"),
        },
    ),
    "nodes": (
        "x y|z",
        {
            "name": (f"{_NODE} {_NAME}", ""),
            **_each("{}", "m", "global{}", "coordinate{}", "{}coordinate"),
            "fixed": ("held support fixed", ""),
        },
    ),
    "members": (
        "start end",
        {
            "name": (f"{_BAR} {_NAME}", ""),
            "start": ("startnode node1 nodei jointi inode i start from n1 uniquepti", ""),
            "end": ("endnode node2 nodej jointj jnode j end to n2 uniqueptj", ""),
            **_OF_MEMBERS,
        },
    ),
    "lines": (
        "x1 x2",
        {
            "name": (f"{_BAR} {_NAME}", ""),
            **_each("{}1", "m", "start{}"),
            **_each("{}2", "m", "end{}"),
            **_OF_MEMBERS,
        },
    ),
    "panels": (
        "nodes thickness|name",
        {
            "name": (f"{_PANEL} {_NAME}", ""),
            "nodes": ("cornernodes corners nodes", ""),
            "thickness": ("thickness t", "m"),
            **_MATERIAL,
            "size": ("meshsize", "m"),
            "formulation": ("formulation", ""),
            "foundation": ("foundation", "kN/m³"),
        },
    ),
    "supports": (
        "nodes fixed|ux|uz|springz",
        {
            "nodes": (f"nodes {_NODE}", ""),
            "fixed": ("held support fixed restraint", ""),
            **_each("u{}", "", "t{}"),
            **_each("r{}", ""),
            **_each("spring{}", "kN/m", "k{}"),
            **_each("springr{}", "kN·m/rad", "kr{}"),
            **_each("turnedabout{}", "°"),
            "compression_only": ("compressiononly", ""),
        },
    ),
    "nodal": (
        "on fx|fy|fz|mx|my|mz",
        {**_CASE, "on": (_NODE, ""), **_each("f{}", "kN"), **_each("m{}", "kN·m")},
    ),
    "bar": (
        "on qx|qy|qz",
        {
            **_CASE,
            "on": (_BAR, ""),
            **_each("q{}", "kN/m"),
            **_each("q{}atend", "kN/m"),
            **_each("m{}", "kN·m/m"),
            **_each("m{}atend", "kN·m/m"),
            **{name: (name, "") for name in ("from", "to", "axes")},
        },
    ),
    "point": (
        "on at",
        {
            **_CASE,
            "on": (_BAR, ""),
            "at": ("at", ""),
            "axes": ("axes", ""),
            **_each("f{}", "kN"),
            **_each("m{}", "kN·m"),
        },
    ),
    "pressure": (
        "on px|py|pz",
        {**_CASE, "on": (_PANEL, ""), "axes": ("axes", ""), **_each("p{}", "kPa")},
    ),
    "edge": ("nodes qx|qy|qz", {**_CASE, "nodes": ("nodes", ""), **_each("q{}", "kN/m")}),
}
_KEYS = {
    table: {name: key for key, (names, _) in columns.items() for name in names.split()}
    for table, (_, columns) in TABLES.items()
}
_KNOWN = {name for names in _KEYS.values() for name in names}


class Heading(NamedTuple):
    """`columns` has each key's index and the unit that is written there."""

    table: str
    columns: dict[str, tuple[int, str]]
    others: dict[int, str]
    doubled: list[str]
    width: int


def split_heading(cell: object) -> tuple[str, str]:
    """A name without case, spaces or signs, and the unit in brackets or after a comma."""
    name, *unit = re.split(r"\s*[\[(,]\s*", text_of(cell), maxsplit=1)
    return re.sub(r"[\W_]", "", name.lower()), "".join(unit).strip("]) ")


def heading_in(row: Sequence[object]) -> Heading | None:
    words = [
        cell for cell in row[:200] if isinstance(cell, str) and cell.lstrip(" #\"'")[:1].isalpha()
    ]
    if len(words) < 2 or sum(split_heading(word)[0] in _KNOWN for word in words) < 2:
        return None
    parts = [split_heading(cell) for cell in row]
    if any(name[:1].isdigit() for name, _ in parts):
        return None
    found = []
    for table, keys in _KEYS.items():
        columns: dict[str, tuple[int, str]] = {}
        others, doubled = {}, []
        for index, (name, unit) in enumerate(parts):
            if name in keys and keys[name] not in columns:
                columns[keys[name]] = index, unit
            elif name:
                others[index] = text_of(row[index])
                doubled += [others[index]] * (keys.get(name, "name") != "name")
        if all(columns.keys() & set(need.split("|")) for need in TABLES[table][0].split()):
            width = max(index for index, cell in enumerate(row, 1) if text_of(cell))
            found.append(Heading(table, columns, others, doubled, width))
    return max(found, key=lambda each: len(each.columns), default=None)
