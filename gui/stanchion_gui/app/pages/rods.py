"""A composite rod's inputs, and its results beside those of its piers."""

from dataclasses import replace
from typing import Any

import stanchion as st
from stanchion.results.coupling import of_piers
from stanchion_gui.app.edits import free_name
from stanchion_gui.app.forms import Button, Field, Group, choice
from stanchion_gui.app.pages.named import named_group, refuse_taken
from stanchion_gui.app.selection import Item
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.plots import rod_plot

_TO_BEGIN_WITH = st.CompositeRod(48, 3, 3.25e7, (0.6, 0.6), (0.2, 0.2), 4, 0.0054, 2, 1)
_SEGMENTS = (4, 8, 16, 32, 256)
_FIELDS = (
    Field("height", "Height", "number", "m"),
    Field("storey", "Storey height", "number", "m"),
    Field("E", "Modulus E", "number", "MPa"),
    Field("areas", "Areas of the piers", "vector", "m²", parts=("1", "2")),
    Field("inertias", "Their inertias", "vector", "m⁴", parts=("1", "2")),
    Field("distance", "Between their axes", "number", "m"),
    Field("lintel_inertia", "Lintel's inertia", "number", "m⁴"),
    Field(
        "span",
        "Lintel's span",
        "number",
        "m",
        tip="The clear span; or for a frame of bars, between the axes",
    ),
    Field("load", "Load", "number", "kN/m"),
)


def _piers(workspace: Workspace) -> list[str]:
    return [
        name
        for name, each in workspace.snapshot.analogues.items()
        if each.end[2] - each.start[2] > 1
    ]


def add_rod(workspace: Workspace) -> None:
    """From the first two piers that lintels couple, if the model is solved and has any."""
    rod, case, piers = _TO_BEGIN_WITH, workspace.case_results, _piers(workspace)[:8]
    for pair in ((one, other) for n, one in enumerate(piers) for other in piers[n + 1 :]):
        try:
            rod = rod if case is None else case.composite_rod(*pair)
            break
        except st.StanchionError:
            continue
    name = free_name("Rod ", workspace.snapshot.rods)
    if workspace.edit("Add composite rod", lambda model: model.set_rod(name, rod)):
        workspace.select_item(Item("rods", name))


def rod_groups(workspace: Workspace, item: Item) -> list[Group]:
    rod, names = workspace.snapshot.rods[item.name], _piers(workspace)
    piers = rod.piers if rod.piers and set(rod.piers) <= set(names) else ()
    options = {"": "None", **{name: name for name in names}}
    fields = [
        choice("first", "First pier", options),
        choice("second", "Second pier", options),
        *_FIELDS,
    ]

    def edit(model: st.Model, key: str, value: Any) -> None:
        if key == "name":
            refuse_taken(value, item, model.rods)
            model.remove_rod(item.name)
            model.set_rod(value, rod)
        elif key in ("first", "second"):
            other = next(
                (
                    name
                    for name in (*piers[:: 1 if key == "second" else -1], *names)
                    if name != value
                ),
                value,
            )
            pair = (value, other) if key == "first" else (other, value)
            model.set_rod(item.name, replace(rod, piers=pair if value else ()))
        else:
            model.set_rod(item.name, replace(rod, **{key: value}))

    def take(model: st.Model) -> None:
        if workspace.case_results is None or not piers:
            raise st.ModelError("Choose two piers, solve, and choose a load case first.")
        model.set_rod(item.name, workspace.case_results.composite_rod(*piers))

    values = {**vars(rod), **dict(zip(("first", "second"), piers or ("", ""), strict=True))}
    buttons = [Button("Take from the piers", lambda: workspace.edit("Change composite rod", take))]
    sources = rod, workspace.case_results, workspace.colours, workspace.units.system
    results = workspace.keep("rod", lambda: _results(workspace, rod, piers), *sources)
    return [results, named_group(workspace, item, fields, values, edit, buttons=buttons)]


def _results(workspace: Workspace, rod: st.CompositeRod, piers: tuple[str, ...]) -> Group:
    results, case, units, found = (
        workspace.document.results,
        workspace.case_results,
        workspace.units,
        None,
    )
    note = "Choose two piers and solve, to see their analogues beside it."
    if results is not None and case is not None and piers:
        try:
            found, note = of_piers(results, case, piers), f"The analogues are under {case.name}."
        except st.StanchionError as error:
            note = str(error)
    drifts = (
        f"{count}: {figure(units.shown(rod.solve(count).drift[-1], 'mm'))}" for count in _SEGMENTS
    )
    fields = [
        Field("plot", "", "plot"),
        Field("drifts", "Top drift, by number of segments", "fact", "mm"),
    ]
    values = {
        "plot": rod_plot(rod.solve(), found, units, workspace.colours),
        "drifts": "\n".join(drifts),
    }
    return Group("Composite rod theory", fields, values, note=note)
