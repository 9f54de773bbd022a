"""The pages that assign masses and make records."""

from pathlib import Path
from typing import Any

import stanchion as st
from stanchion.exchange.records import RECORD_UNITS
from stanchion_gui.app.edits import free_name
from stanchion_gui.app.forms import Button, Field, Group, choice
from stanchion_gui.app.selection import Item
from stanchion_gui.app.tools.select import FormTool, SelectTool
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.parse_input import typed_numbers

_DIRECTIONS = {"x y z": "X, Y and Z", "x y": "X and Y", "x z": "X and Z", "y z": "Y and Z"}
_DIRECTIONS |= {axis: f"{axis.upper()} only" for axis in "xyz"}
_LIST = "Part them with semicolons, or paste a row or column"


class MassTool(FormTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options = {"mass": 1.0}

    def hint(self) -> str:
        return "Say which loads count as mass, or select nodes and give them some."

    def page(self) -> list[Group]:
        workspace, nodes = self.workspace, self.workspace.selection.nodes

        def add(model: st.Model) -> None:
            model.add_masses(nodes, self.options["mass"])

        buttons = [
            Button("Add", lambda: workspace.edit("Add masses", add), True),
            Button(
                "Remove", lambda: workspace.edit("Remove masses", lambda m: m.remove_masses(nodes))
            ),
            Button("Table", lambda: workspace.table_wanted.emit("Masses")),
        ]
        fields, note = (
            [Field("mass", "On each node", "number", "t")],
            self.tally(nodes[:0], nodes, "nodes"),
        )
        return [
            self._source(),
            Group("Point masses", fields, self.options, self.set_option, buttons, note),
        ]

    def _source(self) -> Group:
        workspace, source = self.workspace, self.workspace.snapshot.mass_source
        cases = {
            f"mass {n}": name
            for n, name in enumerate(workspace.snapshot.load_cases)
            if not workspace.snapshot.has_spectrum(name)
        }
        fields = [Field("self_weight", "Self-weight", "number")]
        fields += [
            Field(k, name, "number", optional=True, if_empty="none") for k, name in cases.items()
        ]
        fields.append(choice("directions", "Acts along", _DIRECTIONS))

        def change(key: str, value: Any) -> bool:
            if key in cases:
                factors = {**source.cases, cases[key]: value}
                key, value = "cases", {name: f for name, f in factors.items() if f}
            return workspace.edit("Change mass source", lambda m: m.set_mass_source(**{key: value}))

        values = vars(source) | {key: source.cases.get(name) for key, name in cases.items()}
        note = (
            "Factors on what counts as mass. A case gives its downward loads, without self-weight."
        )
        return Group("Mass source", fields, values, change, note=note)


class RecordTool(SelectTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options = {"source": "points", "times": "0; 0.1; 2", "values": "0; 1; 1"}
        self.options |= {"frequencies": "16; 31.5; 63", "amplitudes": "1; 1; 0.5", "duration": 1.0}
        self.options |= {"velocities": False, "file": None, "units": None, "step": None}

    def hint(self) -> str:
        return "A record is a ground acceleration, or a factor on a load case, against time."

    def page(self) -> list[Group]:
        options = self.options
        sources = {"points": "Points", "spectrum": "A vibration spectrum", "file": "A file"}
        units = {None: "As the file says"} | {key: key.replace("2", "²") for key in RECORD_UNITS}
        fields, note = {
            "points": (
                [
                    Field("times", "Times", "text", "s", tip=_LIST),
                    Field("values", "Values", "text", tip=_LIST),
                ],
                "It is straight between the points, and zero after the last.",
            ),
            "spectrum": (
                [
                    Field("frequencies", "Frequencies", "text", "Hz", tip=_LIST),
                    Field("amplitudes", "Amplitudes", "text", tip=_LIST),
                    choice(
                        "velocities", "These are", {False: "Factors, or m/s²", True: "Velocities"}
                    ),
                    Field("duration", "Duration", "number", "s"),
                ],
                "A sum of sines that fades in and out. Velocities are in "
                f"{self.workspace.units.label('mm/s')}, and give a ground acceleration.",
            ),
            "file": (
                [
                    Field("path", "File", "fact"),
                    choice("units", "Units", units),
                    Field(
                        "step",
                        "Time step",
                        "number",
                        "s",
                        optional=True,
                        if_empty="as the file says",
                    ),
                ],
                "PEER's .AT2, or columns of time and value, or one column of values.",
            ),
        }[options["source"]]
        browse = Button("Browse…", lambda: self.workspace.command_wanted.emit("read_record"))
        buttons = [browse] * (options["source"] == "file") + [Button("Add", self._add, True)]
        values = options | {"path": options["file"].name if options["file"] else "None yet"}
        fields = [choice("source", "From", sources), *fields]
        return [Group("New record", fields, values, self.set_option, buttons, note)]

    def set_option(self, key: str, value: Any) -> object:
        if key == "file":
            self.options |= {"source": "file", "units": None, "step": None}
        return super().set_option(key, value)

    def _add(self) -> None:
        workspace, file = self.workspace, self.options["file"]
        name = Path(file).stem if self.options["source"] == "file" and file else ""
        if not name or name in workspace.snapshot.records:
            name = free_name(f"{name or 'Record'} ", workspace.snapshot.records)
        if workspace.edit("Add record", lambda model: model.set_record(name, self._record())):
            workspace.select_item(Item("records", name))

    def _record(self) -> st.Record:
        options = self.options

        def listed(key: str, kind: str = "") -> list[float]:
            return typed_numbers(options[key], self.workspace.units, kind, key.title())

        if options["source"] == "points":
            return st.Record(listed("times"), listed("values"))
        if options["source"] == "spectrum":
            sizes = listed("amplitudes", "mm/s" * options["velocities"])
            return st.Record.from_spectrum(
                listed("frequencies"), sizes, options["duration"], velocities=options["velocities"]
            )
        if options["file"] is None:
            raise st.FileError("Press Browse, and choose a file.")
        return st.read_record(options["file"], options["units"], options["step"])
