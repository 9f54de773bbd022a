"""The properties of materials and sections, which may come from the catalogues."""

from dataclasses import replace
from typing import Any

import stanchion as st
from stanchion.model.blanks import NOT_GIVEN
from stanchion.model.sections import SHAPES, BaseSection, UnknownSection
from stanchion_gui.app.forms import Field, Group, choice
from stanchion_gui.app.pages.named import named_group, refuse_taken
from stanchion_gui.app.selection import Item
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.units import Units

_OWN = "None"
_CONSTANTS = {
    "A": "cm²",
    "Iy": "cm⁴",
    "Iz": "cm⁴",
    "J": "cm⁴",
    "Ay": "cm²",
    "Az": "cm²",
    "Iyz": "cm⁴",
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
    for key, value in section.constants._asdict().items():
        if key not in values and value:
            fields.append(Field(key, key, "fact", _CONSTANTS[key]))
            values[key] = f"{units.shown(value, _CONSTANTS[key]):,.6g}"
    if rings := section.rings():
        fields.insert(0, Field("drawing", "", "drawing"))
        values["drawing"] = rings
    shape = next(name for name, each in SHAPES.items() if type(section) is each)
    values |= {"shape": shape, "family": family, "size": item.name}

    def edit(model: st.Model, key: str, value: Any) -> None:
        if value == values.get(key):
            return
        if key == "points":
            value = _ring(value, units)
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


def _dimension_field(key: str) -> Field:
    if key in _CONSTANTS:
        return Field(key, key, "number", _CONSTANTS[key], optional=key in ("Ay", "Az"))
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
        return st.Section(*constants._replace(Iy=about_y, Iz=about_z)[:6], name=section.name)
    if SHAPES[value] is st.Outline:
        outer, *holes = [
            ring.round(6).tolist() for ring in section.rings() or _STARTING_SHAPES[0].rings()
        ]
        return st.Outline(outer, tuple(holes), name=section.name)
    return replace(next(s for s in _STARTING_SHAPES if type(s) is SHAPES[value]), name=section.name)


def _ring_text(points: tuple[tuple[float, float], ...], units: Units) -> str:
    return "; ".join(" ".join(units.text(each, "section") for each in point) for point in points)


def _ring(text: str, units: Units) -> list[list[float]]:
    pairs = [point.replace(", ", " ").split() for point in text.split(";") if point.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise st.ModelError("Give each point as y and z, as in: 0 0; 0.3 0; 0 0.5")
    return [[units.parse(word, "section", "A coordinate") for word in pair] for pair in pairs]
