"""The properties of a material, section, load case, combination or bar analogue."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

import stanchion as st
from stanchion.errors import counted
from stanchion.model.sections import SHAPES, BaseSection
from stanchion_gui.app.edits import NOUNS, delete_selection
from stanchion_gui.app.forms import Button, Field, Group, choice, parse_number
from stanchion_gui.app.selection import Item, Selection
from stanchion_gui.app.workspace import Workspace

_NAME = Field("name", "Name", "text")
_CONSTANT_UNITS = {"A": "m²", "Iy": "m⁴", "Iz": "m⁴", "J": "m⁴", "Ay": "m²", "Az": "m²"}
_DIRECTIONS = {"X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1)}


def item_page(workspace: Workspace, item: Item) -> list[Group]:
    pages = {
        "materials": _material,
        "sections": _section,
        "load_cases": _load_case,
        "combinations": _combination,
        "analogues": _analogue,
    }
    group = pages[item.group](workspace, item)
    delete = Button("Delete", lambda: delete_selection(workspace))
    return [replace(group, buttons=[*group.buttons, delete])]


def _group(
    workspace: Workspace,
    item: Item,
    fields: list[Field],
    values: dict[str, Any],
    edit: Callable[[st.Model, str, Any], object],
    **rest: Any,
) -> Group:
    """A form whose every change is one undoable `edit`, and which follows a renaming."""

    def change(key: str, value: Any) -> bool:
        place = list(getattr(workspace.snapshot, item.group)).index(item.name)
        if not workspace.edit(f"Change {NOUNS[item.group]}", lambda m: edit(m, key, value)):
            return False
        workspace.select_item(
            Item(item.group, list(getattr(workspace.snapshot, item.group))[place])
        )
        return True

    title = NOUNS[item.group].capitalize()
    return Group(title, [_NAME, *fields], {"name": item.name, **values}, change, **rest)


def _refuse_taken(name: str, item: Item, taken: Any) -> None:
    if name != item.name and name in taken:
        raise st.ModelError(f"There is already a {NOUNS[item.group]} named '{name}'.")


def _material(workspace: Workspace, item: Item) -> Group:
    material = workspace.snapshot.materials[item.name]
    fields = [
        Field("E", "Modulus E", "number", "MPa"),
        Field("nu", "Poisson's ratio", "number"),
        Field("density", "Density", "number", "t/m³"),
    ]

    def edit(model: st.Model, key: str, value: Any) -> None:
        new = replace(material, **{key: value})
        _refuse_taken(new.name, item, model.materials)
        model.replace_material(item.name, new)

    return _group(workspace, item, fields, vars(material), edit)


def _section(workspace: Workspace, item: Item) -> Group:
    section = workspace.snapshot.sections[item.name]
    values: dict[str, Any] = section.dimensions()
    fields = [choice("shape", "Shape", {name: name.capitalize() for name in SHAPES})]
    for key in values:
        unit = _CONSTANT_UNITS.get(key, "m")
        label = key if key in _CONSTANT_UNITS else key.replace("_", " ").capitalize()
        fields.append(Field(key, label, "number", unit, optional=key in ("Ay", "Az")))
    for key, value in section.constants._asdict().items():
        if key not in values:
            fields.append(Field(key, key, "fact", _CONSTANT_UNITS[key]))
            values[key] = f"{value:.5g}"
    values["shape"] = next(name for name, shape in SHAPES.items() if type(section) is shape)

    def edit(model: st.Model, key: str, value: Any) -> None:
        new = _reshaped(section, value) if key == "shape" else replace(section, **{key: value})
        # A name that only states the dimensions must not outlive them.
        if key != "name" and item.name == section.default_name():
            new = replace(new, name="")
        _refuse_taken(new.name or new.default_name(), item, model.sections)
        model.replace_section(item.name, new)

    return _group(workspace, item, fields, values, edit)


def _reshaped(section: BaseSection, shape: str) -> BaseSection:
    if SHAPES[shape] is type(section):
        return section
    if SHAPES[shape] is st.Section:
        return st.Section(*section.constants, name=section.name)
    return replace(
        {"rectangle": st.Rectangle(0.3, 0.5), "circle": st.Circle(0.4)}[shape], name=section.name
    )


def _load_case(workspace: Workspace, item: Item) -> Group:
    loads = workspace.snapshot.load_cases[item.name]
    fields = [
        Field("self_weight", "Self-weight factor", "number", tip="1 adds every element's weight"),
        Field("loads", "Other loads", "fact"),
    ]
    values = {"self_weight": loads.self_weight, "loads": sum(map(len, loads.tables.values()))}

    def edit(model: st.Model, key: str, value: Any) -> None:
        if key == "name":
            model.rename_case(item.name, value)
        else:
            model.load_cases[item.name].add_self_weight(-loads.self_weight)
            model.load_cases[item.name].add_self_weight(value)

    buttons = [Button("Add loads", lambda: workspace.update(tool="load"))]
    return _group(workspace, item, fields, values, edit, buttons=buttons)


def _combination(workspace: Workspace, item: Item) -> Group:
    factors = workspace.snapshot.combinations[item.name]
    cases = {f"factor {index}": name for index, name in enumerate(workspace.snapshot.load_cases)}
    fields = [Field(key, name, "number", optional=True) for key, name in cases.items()]

    def edit(model: st.Model, key: str, value: Any) -> None:
        if key == "name":
            model.rename_case(item.name, value)
        else:
            changed = {**factors, cases[key]: value}
            model.replace_combination(item.name, {n: f for n, f in changed.items() if f})

    values = {key: factors.get(name) for key, name in cases.items()}
    note = "The factor on each load case. Leave one empty to leave the case out."
    return _group(workspace, item, fields, values, edit, note=note)


def _analogue(workspace: Workspace, item: Item) -> Group:
    analogue = workspace.snapshot.analogues[item.name]
    elements = np.array(analogue.elements)
    span = np.subtract(analogue.end, analogue.start)
    length = float(np.linalg.norm(span))
    along = [name for name, axis in _DIRECTIONS.items() if abs(span @ axis) > length * (1 - 1e-9)]
    fields = [
        choice("direction", "Runs along", [*_DIRECTIONS, *([] if along else ["Its own axis"])]),
        Field("start", "Start", "vector", "m"),
        Field("end", "End", "vector", "m"),
        Field("rotation", "Rotation", "number", "°", tip="Turns the y and z axes about the axis"),
        Field(
            "stations", "Stations", "text", "m", tip="Distances from the start, such as 0; 1.5; 3"
        ),
    ]
    values = {
        **vars(analogue),
        "direction": along[0] if along else "Its own axis",
        "stations": "; ".join(f"{each:.10g}" for each in analogue.stations or ()),
    }

    def edit(model: st.Model, key: str, value: Any) -> None:
        if key == "stations":
            words = value.replace(";", " ").replace(", ", " ").split()
            model.edit_analogue(
                item.name, stations=[parse_number(w, "A station") for w in words] or None
            )
        elif key != "direction":
            model.edit_analogue(item.name, **{key: value})
        elif value != values["direction"]:
            trial = st.Model(model.snapshot)
            trial.remove_analogue(item.name)
            nodes = trial.nodes_of(elements)
            new = trial.add_analogue(item.name, nodes=nodes, direction=_DIRECTIONS[value])
            model.edit_analogue(item.name, start=new.start, end=new.end, stations=None)

    note = (
        f"{counted(len(elements), 'element')}, {length:.4g} m long. "
        "With no stations given, there is a section at every row of nodes."
    )
    select = Button(
        "Select elements", lambda: workspace.update(selection=Selection(elements=elements))
    )
    return _group(workspace, item, fields, values, edit, note=note, buttons=[select])
