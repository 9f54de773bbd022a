"""Forms that assign supports and loads. They stay open while the user selects."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import stanchion as st
from stanchion.arrays import Ints
from stanchion.errors import counted
from stanchion.meshing.lines import edges_between, without_overlaps
from stanchion_gui.app.categories import categories
from stanchion_gui.app.edits import free_name
from stanchion_gui.app.forms import Button, Field, Group, choice
from stanchion_gui.app.pages.elements import EDGE_SUPPORT_FIELDS, SUPPORT_FIELDS, one_way_field
from stanchion_gui.app.selection import Selection
from stanchion_gui.app.tools.select import FormTool
from stanchion_gui.app.workspace import Workspace

_SUPPORTS = {
    "Fixed": [True] * 6,
    "Pinned": [True] * 3 + [False] * 3,
    "Roller on Z": [False, False, True, False, False, False],
    "Springs only": [False] * 6,
}


_PLACES = {
    "walls": "Nodes and wall edges",
    "nodes": "Nodes only",
    "edges": "Edges between the nodes",
}
_WANTED = {"node": "nodes", "bar": "bars", "shell": "panels or shells", "element": "elements"}
_KINDS_OF = {
    "shell": ("shell", "panel"),
    "bar": ("bar",),
    "element": ("bar", "shell", "solid", "panel", "block"),
}


class AssignTool(FormTool):
    def targets(self, kind: str) -> Ints:
        """The selected nodes, or the selected elements that are meshed as a kind."""
        selection, snapshot = self.workspace.selection, self.workspace.snapshot
        if kind == "node":
            return selection.nodes
        return selection.of_kind(snapshot, *_KINDS_OF[kind])

    def count(self, kind: str) -> str:
        ids = self.targets(kind)
        elements, nodes = (ids[:0], ids) if kind == "node" else (ids, ids[:0])
        return self.tally(elements, nodes, _WANTED[kind])

    def apply(self, text: str, kind: str, change: Callable[[st.Model, Ints], object]) -> bool:
        ids = self.targets(kind)
        if not len(ids):
            self.workspace.refuse(
                st.ModelError(f"No {_WANTED[kind]} are selected: click or box some first.")
            )
            return False
        return self.workspace.edit(text, lambda model: change(model, ids))


class SupportTool(AssignTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options = {
            "place": "walls",
            "fixed": _SUPPORTS["Fixed"],
            "springs": [0.0] * 6,
            "rotation": [0.0] * 3,
            "compression_only": "",
        }

    def hint(self) -> str:
        return "Select nodes, choose what is held, and press Assign."

    def page(self) -> list[Group]:
        fixed = self.options["fixed"]
        preset = next((name for name, flags in _SUPPORTS.items() if flags == fixed), "Other")
        fields = [
            choice("place", "On", _PLACES),
            choice("preset", "Type", [*_SUPPORTS, "Other"]),
            *(EDGE_SUPPORT_FIELDS if self.options["place"] == "edges" else SUPPORT_FIELDS),
            one_way_field(""),
        ]
        buttons = [
            Button("Assign", lambda: self.apply("Assign supports", "node", self._assign), True),
            Button(
                "Remove", lambda: self.apply("Remove supports", "node", st.Model.remove_supports)
            ),
        ]
        values = {"preset": preset, **self.options}
        note = self.count("node")
        if len(edges := self._edges()):
            note += f" Held all along: {counted(len(edges), 'edge')} between them."
        return [Group("Supports", fields, values, self._choose, buttons, note)]

    def _edges(self) -> Ints:
        """(edges, 2) between the selected nodes. By default, only those of walls and blocks."""
        snapshot, nodes, place = (
            self.workspace.snapshot,
            self.targets("node"),
            self.options["place"],
        )
        if place == "nodes" or not len(nodes):
            return np.empty((0, 2), dtype=np.int64)
        if place == "edges":
            return without_overlaps(snapshot, edges_between(snapshot, nodes))
        return edges_between(
            snapshot, nodes, np.r_[categories(snapshot)["wall"], categories(snapshot)["block"]]
        )

    def _choose(self, key: str, value: Any) -> None:
        if key == "preset":
            key, value = "fixed", _SUPPORTS.get(value, self.options["fixed"])
        elif key == "springs":  # a spring does nothing where the freedom is held
            pairs = zip(self.options["fixed"], value, strict=True)
            self.options["fixed"] = [held and not spring for held, spring in pairs]
        self.set_option(key, value)

    def _assign(self, model: st.Model, nodes: Ints) -> None:
        given, edges = dict(self.options), self._edges()
        place = given.pop("place")
        if place == "walls" and len(edges) and any(given["springs"]):
            raise st.ModelError(
                "Springs on nodes and along edges have different units: choose one under On."
            )
        if place == "edges":
            model.remove_edge_supports(nodes)
            model.add_edge_supports(nodes, **given)
            return
        model.remove_supports(nodes)
        model.add_supports(nodes, **given)
        if len(edges):
            model.add_edge_supports(edges, **given)


@dataclass(frozen=True)
class _Kind:
    """A kind of load: what it acts on, the load case's method that adds it, and its arguments."""

    label: str
    target: str
    method: str
    fields: tuple[Field, ...]


def _force(unit: str, key: str = "force", where: str = "") -> Field:
    return Field(key, f"Along X, Y, Z{where}", "vector", unit)


def _moment(unit: str, key: str = "moment", where: str = "") -> Field:
    return Field(key, f"About X, Y, Z{where}", "vector", unit)


def _place(key: str, label: str) -> Field:
    return Field(key, label, "number", "0 to 1", tip="As a fraction of the bar's length")


_TWO_AXES = {"global": "Global", "local": "Local"}
_AXES = choice("axes", "Axes", _TWO_AXES | {"projected": "Global, projected"})
_ECCENTRIC = Field(
    "eccentricity",
    "Eccentricity",
    "vector",
    "section",
    tip="From the centroid, in the bar's own axes",
    parts=("y", "z"),
)
_BIMOMENT = Field("bimoment", "Bimoment", "number", "kN·m²", tip="For bars with warping torsion")
_RAMP = (
    _place("start", "From"),
    _place("end", "To"),
    _force("kN/m", where=", at first"),
    _force("kN/m", "end_force", ", at last"),
    _moment("kN·m/m", where=", at first"),
    _moment("kN·m/m", "end_moment", ", at last"),
)
_POINT = _place("at", "At"), _force("kN"), _moment("kN·m"), choice("axes", "Axes", _TWO_AXES)
_HEAT = (
    Field("change", "Change", "number", "K"),
    Field("gradient_y", "Gradient y", "number", "K/m", tip="Along a bar's own y axis"),
    Field("gradient_z", "Gradient z", "number", "K/m", tip="Along a bar's or shell's own z axis"),
)
_TENSION = Field("tension", "Tension", "number", "kN", tip="That it would have between fixed ends")
_PRESSURE = Field("pressure", "Inward pressure", "number", "kPa")
_KINDS = {
    "nodal": _Kind("On each node", "node", "add_nodal_loads", (_force("kN"), _moment("kN·m"))),
    "edge": _Kind("Along edges", "node", "add_edge_loads", (_force("kN/m"),)),
    "bar": _Kind(
        "Along bars", "bar", "add_bar_loads", (_force("kN/m"), _moment("kN·m/m"), _AXES, _ECCENTRIC)
    ),
    "ramp": _Kind("On part of bars", "bar", "add_bar_loads", (*_RAMP, _AXES, _ECCENTRIC)),
    "point": _Kind(
        "At a point of bars", "bar", "add_point_loads", (*_POINT, _ECCENTRIC, _BIMOMENT)
    ),
    "pretension": _Kind("Pretension of bars", "bar", "add_pretension", (_TENSION,)),
    "pressure": _Kind("Over panels and shells", "shell", "add_pressure", (_force("kPa"), _AXES)),
    "face": _Kind("Over faces of blocks", "node", "add_face_loads", (_force("kPa"), _PRESSURE)),
    "temperature": _Kind("Temperature", "element", "add_temperature", _HEAT),
    "displacement": _Kind(
        "Support movement",
        "node",
        "add_displacements",
        (_force("mm", "move"), _moment("mrad", "turn")),
    ),
}
# Fields, and how they begin.
_NO_SIZE = {"axes": "global", "start": 0.0, "end": 1.0, "at": 0.5, "eccentricity": [0.0, 0.0]}


class LoadTool(AssignTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._chosen: str | None = None
        # Each kind keeps its own values, so that 100 kN never turns into 100 kN/m.
        self.options = {
            key: {
                f.key: _NO_SIZE.get(f.key, [0.0] * 3 if f.kind == "vector" else 0.0)
                for f in kind.fields
            }
            for key, kind in _KINDS.items()
        }

    def hint(self) -> str:
        return "Select what is loaded, enter the load, and press Add. Downwards is negative Z."

    @property
    def kind(self) -> str:
        """The chosen kind. Until there is one, or when it cannot apply, the selection decides."""
        fitting = [k for k in ("pressure", "bar", "nodal") if len(self.targets(_KINDS[k].target))]
        chosen = self._chosen
        if chosen is not None and (not fitting or len(self.targets(_KINDS[chosen].target))):
            return chosen
        return fitting[0] if fitting else "nodal"

    @property
    def case(self) -> str | None:
        cases, shown = self.workspace.snapshot.load_cases, self.workspace.display.case
        return shown if shown in cases else next(iter(cases), None)

    def page(self) -> list[Group]:
        kind = _KINDS[self.kind]
        fields = [
            choice("case", "Load case", self.workspace.snapshot.load_cases.keys()),
            choice("kind", "Kind", {key: each.label for key, each in _KINDS.items()}),
            *kind.fields,
        ]
        values = {**self.options[self.kind], "kind": self.kind, "case": self.case}
        buttons = [Button("Add", self._add, True), Button("Remove all", self._remove)]
        note = (
            f"{self.count(kind.target)} Loads add to those already there; Remove all clears this "
            "case's loads from the selection."
        )
        return [Group("Loads", fields, values, self._choose, buttons, note)]

    def _choose(self, key: str, value: Any) -> None:
        if key == "case":
            self.workspace.show(case=value)
        elif key == "kind":
            self._chosen = value
            if self.kind != value:  # it cannot act on what is selected, so start afresh
                self.workspace.update(selection=Selection())
            self.workspace.update()
        else:
            self.set_option(self.kind, {**self.options[self.kind], key: value})

    def _add(self) -> None:
        kind, name = _KINDS[self.kind], self.case
        given = self.options[self.kind]

        def add(model: st.Model, ids: Ints) -> None:
            if not any(np.any(value) for key, value in given.items() if key not in _NO_SIZE):
                raise st.ModelError("The load is zero: enter its size.")
            if name is None:
                case = model.add_load_case(free_name("Case ", model.combinations))
            else:
                case = model.load_cases[name]
            getattr(case, kind.method)(ids, **given)

        if self.apply("Add loads", kind.target, add):
            self.workspace.show(case=self.case, loads=True)

    def _remove(self) -> None:
        selection, name = self.workspace.selection, self.case
        if name is None or not selection:
            self.workspace.refuse(st.ModelError("Select the nodes or elements that are loaded."))
            return
        nodes, elements = selection.nodes, selection.elements
        self.workspace.edit(
            "Remove loads",
            lambda m: m.load_cases[name].remove_loads(nodes=nodes, elements=elements),
        )
