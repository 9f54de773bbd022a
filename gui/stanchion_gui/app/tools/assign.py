"""Forms that assign supports and loads. They stay open while the user selects."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import stanchion as st
from stanchion.arrays import Ints
from stanchion.errors import counted
from stanchion_gui.app.edits import free_name
from stanchion_gui.app.forms import Button, Field, Group, choice
from stanchion_gui.app.pages.elements import set_supports
from stanchion_gui.app.tools.select import SelectTool
from stanchion_gui.app.workspace import Workspace

_SUPPORTS = {
    "Fixed": [True] * 6,
    "Pinned": [True] * 3 + [False] * 3,
    "Roller on Z": [False, False, True, False, False, False],
}


class AssignTool(SelectTool):
    def targets(self, kind: str) -> Ints:
        """The selected nodes, or the selected elements of a kind."""
        selection = self.workspace.selection
        if kind == "node":
            return selection.nodes
        return np.intersect1d(selection.elements, self.workspace.snapshot.element_ids(kind))

    def tally(self, kind: str) -> str:
        count = len(self.targets(kind))
        return f"{counted(count, kind)} selected." if count else f"Select {kind}s in the view."

    def apply(self, text: str, kind: str, change: Callable[[st.Model, Ints], object]) -> bool:
        ids = self.targets(kind)
        if not len(ids):
            self.workspace.refuse(
                st.ModelError(f"No {kind}s are selected: click or box some first.")
            )
            return False
        return self.workspace.edit(text, lambda model: change(model, ids))


class SupportTool(AssignTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options = {"fixed": _SUPPORTS["Fixed"]}

    def hint(self) -> str:
        return "Select nodes, choose what is held, and press Assign."

    def page(self) -> list[Group]:
        fixed = self.options["fixed"]
        preset = next((name for name, flags in _SUPPORTS.items() if flags == fixed), "Other")
        fields = [
            choice("preset", "Type", [*_SUPPORTS, "Other"]),
            Field("fixed", "Held", "freedoms", tip="In global axes"),
        ]
        buttons = [
            Button("Assign", lambda: self._assign("Assign supports", self.options["fixed"]), True),
            Button("Remove", lambda: self._assign("Remove supports", [False] * 6)),
        ]
        values = {"preset": preset, "fixed": fixed}
        return [Group("Supports", fields, values, self._choose, buttons, self.tally("node"))]

    def _choose(self, key: str, value: Any) -> None:
        held = _SUPPORTS.get(value, self.options["fixed"]) if key == "preset" else value
        self.set_option("fixed", held)

    def _assign(self, text: str, fixed: list[bool]) -> None:
        self.apply(text, "node", lambda m, ids: set_supports(m, ids, np.tile(fixed, (len(ids), 1))))


@dataclass(frozen=True)
class _Kind:
    """A kind of load: what it acts on, the load case's method that adds it, and its arguments."""

    label: str
    target: str
    method: str
    fields: tuple[Field, ...]


def _force(unit: str) -> Field:
    return Field("force", "Along X, Y, Z", "vector", unit)


_AXES = choice("axes", "Axes", {"global": "Global", "local": "Local"})
_KINDS = {
    "nodal": _Kind(
        "On each node",
        "node",
        "add_nodal_loads",
        (_force("kN"), Field("moment", "About X, Y, Z", "vector", "kN·m")),
    ),
    "edge": _Kind("Along edges", "node", "add_edge_loads", (_force("kN/m"),)),
    "bar": _Kind("Along bars", "bar", "add_bar_loads", (_force("kN/m"), _AXES)),
    "pressure": _Kind("Over shells", "shell", "add_pressure", (_force("kPa"), _AXES)),
    "face": _Kind(
        "Over faces of solids",
        "node",
        "add_face_loads",
        (_force("kPa"), Field("pressure", "Inward pressure", "number", "kPa")),
    ),
}


class LoadTool(AssignTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        zero = [0.0] * 3
        self.options = {
            "kind": None,
            "force": zero,
            "moment": zero,
            "axes": "global",
            "pressure": 0.0,
        }

    def hint(self) -> str:
        return "Select what is loaded, enter the load, and press Add. Downwards is negative Z."

    @property
    def kind(self) -> str:
        """The chosen kind. Until there is one, or when it cannot apply, the selection decides."""
        fitting = [k for k in ("pressure", "bar", "nodal") if len(self.targets(_KINDS[k].target))]
        chosen = self.options["kind"]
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
        values = {**self.options, "kind": self.kind, "case": self.case}
        buttons = [Button("Add", self._add, True), Button("Remove all", self._remove)]
        note = (
            f"{self.tally(kind.target)} Loads add to those already there; Remove all clears this "
            "case's loads from the selection."
        )
        return [Group("Loads", fields, values, self._choose, buttons, note)]

    def _choose(self, key: str, value: Any) -> None:
        if key == "case":
            self.workspace.show(case=value)
        else:
            self.set_option(key, value)

    def _add(self) -> None:
        kind, name = _KINDS[self.kind], self.case
        given = {field.key: self.options[field.key] for field in kind.fields}

        def add(model: st.Model, ids: Ints) -> None:
            if not any(np.any(value) for value in given.values() if not isinstance(value, str)):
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
