"""The pages of saved views and result lines."""

from typing import Any

import numpy as np

import stanchion as st
from stanchion.model.presentation import RESULT_MODES
from stanchion.model.quantities import DIAGRAMS
from stanchion_gui.app.forms import Button, Field, Group
from stanchion_gui.app.pages.named import named_group
from stanchion_gui.app.selection import Item
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.number_format import figure


def view_group(workspace: Workspace, item: Item) -> Group:
    waiting = (
        workspace.document.results is None
        and workspace.snapshot.views[item.name].mode in RESULT_MODES
    )
    note = "Solve (F5) to see it." if waiting else "It is a figure of the report, under this name."
    buttons = [
        Button("Show", lambda: workspace.view_wanted.emit(item.name)),
        Button("Replace", lambda: workspace.command_wanted.emit("replace_view")),
    ]
    return named_group(
        workspace,
        item,
        [],
        {},
        lambda model, _, name: model.rename_view(item.name, name),
        note=note,
        buttons=buttons,
    )


def line_group(workspace: Workspace, item: Item) -> Group:
    line, units = workspace.snapshot.result_lines[item.name], workspace.units
    fields = [Field("start", "Start", "vector", "m"), Field("end", "End", "vector", "m")]
    values, note = (
        dict(vars(line)),
        "n is across it, to the right as seen from the plate's +z side.",
    )

    def edit(model: st.Model, key: str, value: Any) -> None:
        if key == "name":
            model.rename_result_line(item.name, value)
        else:
            model.set_result_line(item.name, **vars(line) | {key: value})

    try:
        if (case := workspace.case_results) is not None:
            found = workspace.keep("line", lambda: case.along_line(line), case, line)
            sums = {name: found.integral(name) for name in ("Nn", "Nnt", "Qn", "Mn")}
            for name, total in sums.items():
                kind = DIAGRAMS[f"line.{name}"].unit.removesuffix("/m")
                fields.append(Field(name, f"Sum of {name}", "fact", kind))
                values[name] = figure(
                    *units.shown(np.array([total, max(map(abs, sums.values()))]), kind)
                )
    except st.StanchionError as error:
        note = str(error)
    return named_group(workspace, item, fields, values, edit, note=note)
