"""The properties of selected nodes and elements."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from stanchion import Model
from stanchion.arrays import Array, Bools, Ints
from stanchion.errors import counted
from stanchion.model.snapshot import PROPERTIES, Snapshot
from stanchion_gui.app.forms import Field, Group, choice, common, merged
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.figures import figure

_FIELDS = (
    Field("thickness", "Thickness", "number", "m"),
    Field("rotation", "Rotation", "number", "°", tip="Turns the section about the bar's axis"),
    Field("release_start", "Released at start", "freedoms", tip="In the bar's own axes"),
    Field("release_end", "Released at end", "freedoms", tip="In the bar's own axes"),
    Field("shear_deformation", "Shear deformation", "check"),
)


def property_fields(snapshot: Snapshot, keys: Iterable[str]) -> list[Field]:
    """The fields for elements' properties, by the names that the script API gives them."""
    fields = {field.key: field for field in _FIELDS}
    fields["material"] = choice("material", "Material", snapshot.materials.keys())
    fields["section"] = choice("section", "Section", snapshot.sections.keys())
    return [fields[key] for key in keys]


def selection_page(workspace: Workspace) -> list[Group]:
    selection, snapshot = workspace.selection, workspace.snapshot
    groups = [_nodes(workspace, selection.nodes)] if len(selection.nodes) else []
    located = snapshot.locate(selection.elements)
    for kind in PROPERTIES:
        tables = [snapshot.elements[c].take(rows) for c, rows, _ in located if c.kind == kind]
        if tables:
            columns = {
                key: np.concatenate([t[key] for t in tables]) for key in ("id", *PROPERTIES[kind])
            }
            groups.append(_elements(workspace, kind, columns))
    return groups


def set_supports(model: Model, nodes: Ints, fixed: Bools) -> None:
    """Replace the supports of nodes by rows of six flags."""
    model.remove_supports(nodes)
    if (held := fixed.any(axis=1)).any():
        model.add_supports(nodes[held], fixed[held])


def _title(noun: str, ids: Ints) -> str:
    return f"{noun.title()} {ids[0]}" if len(ids) == 1 else counted(len(ids), noun)


def _nodes(workspace: Workspace, nodes: Ints) -> Group:
    model = workspace.document.model
    columns = {"position": model.coordinates(nodes), "support": model.supports(nodes)}
    fields = [
        Field("position", "X, Y, Z", "vector", "m"),
        Field("support", "Held", "freedoms", tip="What a support holds, in global axes"),
    ]
    values = {key: common(column) for key, column in columns.items()}
    if len(nodes) == 1 and (case := workspace.case_results) is not None:
        moves = 1000 * case.displacements(nodes)[0, :3]
        fields.append(Field("moves", "ux, uy, uz", "fact", "mm"))
        values["moves"] = ",  ".join(figure(each, np.abs(moves).max()) for each in moves)

    def change(key: str, value: Any) -> bool:
        new = merged(columns[key], value)
        if key == "position":
            return workspace.edit("Move nodes", lambda model: model.move_nodes(nodes, new))
        return workspace.edit("Change supports", lambda model: set_supports(model, nodes, new))

    return Group(_title("node", nodes), fields, values, change)


def _elements(workspace: Workspace, kind: str, columns: dict[str, Array]) -> Group:
    ids = columns.pop("id")

    def change(key: str, value: Any) -> bool:
        given = {key: merged(columns[key], value)}
        return workspace.edit(f"Change {kind}s", lambda model: model.assign(ids, **given))

    values = {key: common(column) for key, column in columns.items()}
    return Group(_title(kind, ids), property_fields(workspace.snapshot, columns), values, change)
