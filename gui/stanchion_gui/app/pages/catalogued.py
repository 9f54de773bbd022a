"""The properties of materials and sections, which may come from the catalogues."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

import stanchion as st
from stanchion.model.blanks import NOT_GIVEN
from stanchion.model.sections import SHAPES, BaseSection, UnknownSection
from stanchion.model.sections.polygons import moments
from stanchion_gui.app.forms import Field, Group, choice
from stanchion_gui.app.pages.named import named_group, refuse_taken
from stanchion_gui.app.selection import Item
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.units import Units
from stanchion_gui.scene.warping import sectorial_plot

_OWN = "None"
_CONSTANTS = {
    "A": "cm²",
    "Iy": "cm⁴",
    "Iz": "cm⁴",
    "J": "cm⁴",
    "Ay": "cm²",
    "Az": "cm²",
    "Iyz": "cm⁴",
    "Cw": "cm⁶",
}
_STARTING_SHAPES = (
    st.Rectangle(0.3, 0.5),
    st.Circle(0.4),
    st.Tube(0.2, 0.008),
    st.Box(0.2, 0.3, 0.008),
    st.ISection(0.2, 0.4, 0.008, 0.012),
    st.Tee(1.0, 0.6, 0.3, 0.15),
    st.Channel(0.08, 0.2, 0.008, 0.012),
    st.Angle(0.1, 0.1, 0.01),
    st.ThinWalled(
        ((0, 0.1, 0.07, 0.1, 0.003), (0, -0.1, 0, 0.1, 0.003), (0, -0.1, -0.07, -0.1, 0.003))
    ),
)
_RING_TIP = "Points y z, with a semicolon after each. A bar | separates holes"


def material_group(workspace: Workspace, item: Item) -> Group:
    material, grades = workspace.snapshot.materials[item.name], st.catalogue.material_names()
    listed = item.name in grades and st.catalogue.material(item.name) == material
    fields = [
        choice("grade", "Catalogue", [*([] if listed else [_OWN]), *grades]),
        Field("E", "Modulus E", "number", "MPa", optional=material.E is None),
        Field("nu", "Poisson's ratio", "number", optional=material.nu is None),
        Field("density", "Density", "number", "t/m³"),
        Field("alpha", "Expansion", "number", "10⁻⁶/K"),
        Field("fy", "Yield strength fy", "number", "MPa", optional=True, if_empty="not steel"),
    ]

    def edit(model: st.Model, key: str, value: Any) -> None:
        if value != _OWN or key != "grade":
            new = (
                st.catalogue.material(value)
                if key == "grade"
                else replace(material, **{key: value})
            )
            refuse_taken(new.name, item, model.materials)
            model.replace_material(item.name, new)

    values = {**vars(material), "grade": item.name if listed else _OWN}
    return named_group(workspace, item, fields, values, edit)


def section_group(workspace: Workspace, item: Item) -> Group:
    section, families = workspace.snapshot.sections[item.name], st.catalogue.section_names()
    family = next((key for key, names in families.items() if item.name in names), _OWN)
    fields = [choice("family", "Catalogue", [_OWN, *families])]
    fields += [choice("size", "Size", families[family])] if family != _OWN else []
    shapes = [name for name in SHAPES if name != "unknown" or isinstance(section, UnknownSection)]
    fields.append(choice("shape", "Shape", {name: name.capitalize() for name in shapes}))
    values, units = section.dimensions(), workspace.units
    fields += map(_dimension_field, values)
    if isinstance(section, st.Outline):
        values = {
            "points": _ring_text(section.points, units),
            "holes": " | ".join(_ring_text(hole, units) for hole in section.holes),
        }
    if isinstance(section, st.ThinWalled):
        values = {"walls": _ring_text(section.walls, units)}
    for key, value in section.constants._asdict().items():
        if key not in values and value:
            fields.append(Field(key, key, "fact", _CONSTANTS[key]))
            values[key] = f"{units.shown(value, _CONSTANTS[key]):,.6g}"
    if rings := section.rings():
        fields.insert(0, Field("drawing", "", "drawing"))
        values["drawing"] = rings
    for field, value in workspace.keep(
        "warping",
        lambda: list(_warping(section, workspace)),
        section,
        units.system,
        workspace.colours,
    ):
        fields.append(field)
        values[field.key] = value
    shape = next(name for name, each in SHAPES.items() if type(section) is each)
    values |= {"shape": shape, "family": family, "size": item.name}

    def edit(model: st.Model, key: str, value: Any) -> None:
        if value == values.get(key):
            return
        if key == "points":
            value = _ring(value, units)
        elif key == "walls":
            value = _ring(value, units, 5)
        elif key == "holes":
            value = [_ring(text, units) for text in value.split("|") if text.strip()]
        if key == "family" and value != _OWN:
            key, value = "size", next(n for n in families[value] if n not in model.sections)
        new = st.catalogue.section(value) if key == "size" else _changed(section, key, value)
        # A name that only states the dimensions must not outlive them.
        if key not in ("name", "size") and (
            family != _OWN or item.name in (section.default_name(), NOT_GIVEN)
        ):
            new = replace(new, name="")
        refuse_taken(new.name or new.default_name(), item, model.sections)
        model.replace_section(item.name, new)

    return named_group(workspace, item, fields, values, edit)


def _warping(section: BaseSection, workspace: Workspace) -> Iterator[tuple[Field, Any]]:
    try:
        sectorial, units, rings = section.sectorial, workspace.units, section.rings()
    except st.ModelError:
        return
    if rings:
        centre = ";  ".join(
            f"{units.shown(each, 'section'):z.4g}" for each in sectorial.shear_centre
        )
        yield Field("Cw", "Cw", "fact", "cm⁶"), f"{units.shown(sectorial.Cw, 'cm⁶'):,.6g}"
        yield Field("centre", "Shear centre y; z", "fact", "section"), centre
    if rings and sectorial.Cw:
        rings = [ring - moments(rings)[1] for ring in rings]
        yield (
            Field("omega", "", "plot"),
            sectorial_plot(rings, sectorial, "cm²", units, workspace.colours),
        )


def _dimension_field(key: str) -> Field:
    if key in ("ys", "zs"):
        return Field(key, f"Shear centre {key[0]}", "number", "section", tip="From the centroid")
    if key == "walls":
        return Field(
            key,
            "Walls",
            "text",
            "section",
            tip="y1 z1 y2 z2 thickness, with a semicolon after each",
        )
    if key in _CONSTANTS:
        return Field(key, key, "number", _CONSTANTS[key], optional=key in ("Ay", "Az", "Cw"))
    label = key.replace("_", " ").capitalize()
    if key in ("points", "holes"):
        return Field(key, label, "text", "section", tip=_RING_TIP)
    return Field(key, label, "number", "" if key == "slope" else "section")


def _changed(section: BaseSection, key: str, value: Any) -> BaseSection:
    if key == "family":
        return section
    if key != "shape":
        return replace(section, **{key: value})
    if isinstance(section, UnknownSection):
        section = replace(_STARTING_SHAPES[0], name=section.name)
    if SHAPES[value] is st.Section:
        _, about_y, about_z = (constants := section.constants).principal
        plain = st.Section(constants.A, about_y, about_z, *constants[3:6], name=section.name)
        with suppress(st.ModelError):
            own, turn = section.sectorial, constants.principal[0]
            centre = complex(*own.shear_centre) * np.exp(-1j * turn)
            plain = replace(plain, Cw=own.Cw or None, ys=centre.real, zs=centre.imag)
        return plain
    if SHAPES[value] is st.ThinWalled and (lines := section.middle_lines()) is not None:
        return st.ThinWalled(tuple(map(tuple, lines.round(9))), name=section.name)
    if SHAPES[value] is st.Outline:
        outer, *holes = [
            ring.round(6).tolist() for ring in section.rings() or _STARTING_SHAPES[0].rings()
        ]
        return st.Outline(outer, tuple(holes), name=section.name)
    return replace(next(s for s in _STARTING_SHAPES if type(s) is SHAPES[value]), name=section.name)


def _ring_text(points: tuple[tuple[float, ...], ...], units: Units) -> str:
    return "; ".join(" ".join(units.text(each, "section") for each in point) for point in points)


def _ring(text: str, units: Units, count: int = 2) -> list[list[float]]:
    pairs = [point.replace(", ", " ").split() for point in text.split(";") if point.strip()]
    if any(len(pair) != count for pair in pairs):
        raise st.ModelError(
            "Give each point as y and z, as in: 0 0; 0.3 0; 0 0.5"
            if count == 2
            else "Give each wall as y1 z1 y2 z2 thickness, as in: 0 0 0.1 0 0.01; 0 0 0 0.2 0.01"
        )
    return [[units.parse(word, "section", "A coordinate") for word in pair] for pair in pairs]
