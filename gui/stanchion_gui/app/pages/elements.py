"""The properties of selected nodes and elements."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from stanchion import Model, ModelError
from stanchion.arrays import Ints
from stanchion.errors import counted
from stanchion.model.columns import FORMULATIONS, PROPERTIES, SUPPORTS, parsed
from stanchion.model.snapshot import Snapshot
from stanchion.model.values import FREEDOMS, sense_text
from stanchion_gui.app.forms import Field, Group, choice, common, merged
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.figures import figure

_LOCAL = "In the bar's own axes"
_SPRING_UNITS = "kN/m, kN·m/rad"
_FIELDS = (
    Field("thickness", "Thickness", "number", "m"),
    choice(
        "formulation",
        "Formulation",
        {name: name.capitalize() for name in FORMULATIONS} | {"jidr": "JIDR plate"},
    ),
    Field("rotation", "Rotation", "number", "°", tip="Turns the section about the bar's axis"),
    Field("truss", "Truss bar", "check", tip="Hinged at both ends"),
    Field(
        "tension_only", "Tension only", "check", tip="A truss bar that goes slack in compression"
    ),
    Field("shear_deformation", "Shear deformation", "check"),
    *(
        field
        for end in ("start", "end")
        for field in (
            Field(f"release_{end}", f"Released at {end}", "freedoms", tip=_LOCAL),
            Field(
                f"spring_{end}",
                f"Springs at {end}",
                "vector",
                _SPRING_UNITS,
                tip=f"{_LOCAL}. 0 is no spring",
                parts=FREEDOMS,
            ),
            Field(
                f"rigid_{end}", f"Rigid at {end}", "number", "m", tip="The length of the rigid zone"
            ),
            Field(
                f"offset_{end}",
                f"Offset at {end}, along X, Y, Z",
                "vector",
                "m",
                tip="From the node to the bar's axis",
            ),
        )
    ),
)
_FOUNDATIONS = {
    "bar": Field("foundation", "Foundation", "vector", "kN/m per m", tip=_LOCAL, parts=("y", "z")),
    "shell": Field("foundation", "Foundation", "number", "kN/m³", tip="Pressure per settlement"),
}
SUPPORT_FIELDS = (
    Field("fixed", "Held", "freedoms", tip="In the support's axes"),
    Field("springs", "Springs", "vector", _SPRING_UNITS, tip="0 is no spring", parts=FREEDOMS),
    Field(
        "rotation",
        "Axes turned about X, Y, Z",
        "vector",
        "°",
        tip="In that order, for a skew support",
    ),
)
_PUSHES = ("z", "x", "y", "-z", "-x", "-y")


def property_fields(snapshot: Snapshot, kind: str, keys: Iterable[str]) -> list[Field]:
    """The fields for elements' properties, by the names that the script API gives them."""
    parts = PROPERTIES[kind]["modifiers"].names
    fields = {field.key: field for field in _FIELDS} | {
        "material": choice("material", "Material", snapshot.materials.keys()),
        "section": choice("section", "Section", snapshot.sections.keys()),
        "modifiers": Field("modifiers", "Factors on stiffness", "vector", parts=parts),
    }
    return [_FOUNDATIONS[kind] if key == "foundation" else fields[key] for key in keys]


def one_way_field(current: object) -> Field:
    known = dict.fromkeys([*_PUSHES, *([current] if isinstance(current, str) and current else [])])
    options = {"": "No", **{sense: f"Pushes along {sense}" for sense in known}}
    return choice("compression_only", "Compression only", options)


def selection_page(workspace: Workspace) -> list[Group]:
    selection, model = workspace.selection, workspace.document.model
    groups = []
    for kind in PROPERTIES:
        if len(ids := np.intersect1d(selection.elements, model.elements(kind))):
            groups += _elements(workspace, kind, ids)
    return groups + (_nodes(workspace, selection.nodes) if len(selection.nodes) else [])


def set_supports(model: Model, nodes: Ints, given: Mapping[str, Any]) -> None:
    """Replace the supports of nodes. Those that would hold nothing are left without."""
    columns = parsed(SUPPORTS, len(nodes), {"node": nodes, **given})
    held = columns["fixed"].any(axis=1) | columns["springs"].any(axis=1)
    own = {key: SUPPORTS[key].plain(column[held]) for key, column in columns.items()}
    model.remove_supports(nodes)
    if held.any():
        model.add_supports(own.pop("node"), **own)


def _title(noun: str, ids: Ints) -> str:
    return f"{noun.title()} {ids[0]}" if len(ids) == 1 else counted(len(ids), noun)


def _nodes(workspace: Workspace, nodes: Ints) -> list[Group]:
    model = workspace.document.model
    points = model.coordinates(nodes)
    fields, values = [Field("position", "X, Y, Z", "vector", "m")], {"position": common(points)}
    if len(nodes) == 1 and (case := workspace.case_results) is not None:
        moves = 1000 * case.displacements(nodes)[0, :3]
        fields.append(Field("moves", "ux, uy, uz", "fact", "mm"))
        values["moves"] = ",  ".join(figure(each, np.abs(moves).max()) for each in moves)
    columns = {key: model.supports(nodes, key) for key in list(SUPPORTS)[1:]}
    senses, slot = np.unique(columns["compression_only"], axis=0, return_inverse=True)
    columns["compression_only"] = np.array(list(map(sense_text, senses)), dtype=object)[slot]
    held = {key: common(column) for key, column in columns.items()}

    def move(key: str, value: Any) -> bool:
        return workspace.edit("Move nodes", lambda m: m.move_nodes(nodes, merged(points, value)))

    def support(key: str, value: Any) -> bool:
        def change(model: Model) -> None:
            if key in ("rotation", "compression_only") and not (
                columns["fixed"].any() or columns["springs"].any()
            ):
                raise ModelError("First hold a freedom, or give a spring.")
            set_supports(model, nodes, {**columns, key: merged(columns[key], value)})

        return workspace.edit("Change supports", change)

    return [
        Group(_title("node", nodes), fields, values, move),
        Group("Support", [*SUPPORT_FIELDS, one_way_field(held["compression_only"])], held, support),
    ]


def _elements(workspace: Workspace, kind: str, ids: Ints) -> list[Group]:
    model = workspace.document.model
    columns = {key: model.properties(ids, key) for key in PROPERTIES[kind]}
    values = {key: common(column) for key, column in columns.items()}

    def change(key: str, value: Any) -> bool:
        given = {key: merged(columns[key], value)}
        return workspace.edit(f"Change {kind}s", lambda model: model.assign(ids, **given))

    ends = [key for key in columns if key.endswith(("_start", "_end"))]
    parts = {_title(kind, ids): [key for key in columns if key not in ends], "Ends": ends}
    return [
        Group(title, property_fields(workspace.snapshot, kind, keys), values, change)
        for title, keys in parts.items()
        if keys
    ]
