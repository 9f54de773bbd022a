"""The editable tables of loads, one for each kind."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from stanchion import Model
from stanchion.arrays import Array, Ints
from stanchion.errors import unknown_name
from stanchion.model.columns import LOADS, empty_table, parsed
from stanchion.model.snapshot import Snapshot
from stanchion.model.table import Table
from stanchion_gui.scene.picking import Picked
from stanchion_gui.tables.sheet import Change, Column, Record, Sheet, objects, parts


def _vector(key: str, letter: str, unit: str) -> list[Column]:
    return parts(key, (f"{letter}{axis}" for axis in "xyz"), unit)


def _ramp(key: str, letter: str, unit: str) -> list[Column]:
    first = _vector(key, letter, unit)
    return first + [
        replace(c, name=f"{c.name} at end", key=f"end_{key}", follows=key) for c in first
    ]


def _on(name: str) -> Column:
    return Column(name, "node" if name == "Node" else "element", "id", needed=True)


def _place(name: str, key: str) -> Column:
    return Column(name, key, "number", tip="As a fraction of the bar's length")


_AXES = Column("Axes", "axes", "text", tip="global, local or projected")
_ECCENTRIC = parts("eccentricity", ("ey", "ez"), "section")
_ACTIONS = _vector("force", "F", "kN") + _vector("moment", "M", "kN·m")
LOAD_SHEETS: Mapping[str, tuple[str, list[Column]]] = {
    "On nodes": ("nodal", [_on("Node"), *_ACTIONS]),
    "Along bars": (
        "bar",
        [
            _on("Bar"),
            *_ramp("force", "q", "kN/m"),
            _place("From", "start"),
            _place("To", "end"),
            _AXES,
            *_ramp("moment", "m", "kN·m/m"),
            *_ECCENTRIC,
        ],
    ),
    "At points of bars": (
        "point",
        [
            _on("Bar"),
            _place("At", "at"),
            *_ACTIONS,
            _AXES,
            *_ECCENTRIC,
            Column("B", "bimoment", "number", "kN·m²"),
        ],
    ),
    "Pretension": ("pretension", [_on("Bar"), Column("Tension", "tension", "number", "kN")]),
    "Over panels": ("pressure", [_on("Panel"), *_vector("force", "p", "kPa"), _AXES]),
    "Along edges": (
        "edge",
        [Column("Nodes", "nodes", "ids", needed=True), *_vector("force", "q", "kN/m")],
    ),
    "Over faces of blocks": (
        "face",
        [
            _on("Block"),
            Column("Face", "face", "id", needed=True),
            *_vector("force", "p", "kPa"),
            Column("Inward", "pressure", "number", "kPa"),
        ],
    ),
    "Temperature": (
        "temperature",
        [
            _on("Element"),
            Column("Change", "change", "number", "K"),
            *(Column(f"Gradient {axis}", f"gradient_{axis}", "number", "K/m") for axis in "yz"),
        ],
    ),
    "Support movement": (
        "displacement",
        [_on("Node"), *_vector("move", "u", "mm"), *_vector("turn", "r", "mrad")],
    ),
}


def load_sheet(snapshot: Snapshot, title: str, case: str | None) -> Sheet:
    """The loads of all cases. New ones go to `case` unless they name another."""
    kind, columns = LOAD_SHEETS[title]
    spec, target = LOADS[kind], columns[0].key
    own = [loads.tables[kind] for loads in snapshot.load_cases.values()]
    data: dict[str, Array] = {
        key: np.concatenate([t[key] for t in (empty_table(spec), *own)]) for key in spec
    }
    data["case"] = np.repeat(objects(snapshot.load_cases), [len(table) for table in own])
    data["row"] = np.arange(len(data["case"]))
    blank = {key: c.filled(1).tolist()[0] for key, c in spec.items() if c.default is not None}
    blank |= {
        "at": 0.5,
        "case": case if case in snapshot.load_cases else next(iter(snapshot.load_cases), ""),
    }

    def write(model: Model, table: Table, cases: set[str]) -> None:
        for name in cases:
            if name not in model.load_cases:
                raise unknown_name("load case", name, model.load_cases)
            rows = table.take(table["case"] == name)
            model.load_cases[name].replace_loads(
                kind, {key: spec[key].plain(rows[key]) for key in spec}
            )

    def put(model: Model, changes: list[Change]) -> None:
        changes = [(old, new) for old, new in changes if old != new]
        if not changes:
            return
        rows = [parsed(spec, 1, {k: [new[k]] for k in spec}) for _, new in changes]
        given = {key: np.concatenate([row[key] for row in rows]) for key in spec}
        new = Table({**given, "case": objects(record["case"] for _, record in changes)})
        places = np.array([-1 if old is None else old["row"] for old, _ in changes])
        table = Table({key: data[key] for key in new.columns})
        table = table.assign(places[places >= 0], new.take(places >= 0).columns)
        cases = {*new["case"], *data["case"][places[places >= 0]]}
        write(model, table.append(new.take(places < 0).columns), cases)

    def remove(model: Model, rows: Ints) -> None:
        write(model, Table(data).take(np.delete(data["row"], rows)), set(data["case"][rows]))

    def picks(rows: Ints) -> Picked:
        ids = data[target][rows].ravel()
        return Picked(elements=ids) if target == "element" else Picked(ids)

    return Sheet([Column("Case", "case", "text"), *columns], data, "", put, remove, blank, picks)


def mass_sheet(snapshot: Snapshot) -> Sheet:
    masses = snapshot.masses
    rows = [{"node": n, "mass": m} for n, m in zip(masses["node"], masses["mass"], strict=True)]

    def write(model: Model, rows: list[Record]) -> None:
        model.remove_masses(masses["node"])
        if rows:
            model.add_masses([row["node"] for row in rows], [row["mass"] for row in rows])

    def put(model: Model, changes: list[Change]) -> None:
        edited = {old["row"]: new for old, new in changes if old is not None}
        added = [new for old, new in changes if old is None]
        write(model, [edited.get(index, row) for index, row in enumerate(rows)] + added)

    def remove(model: Model, gone: Ints) -> None:
        write(model, [row for index, row in enumerate(rows) if index not in gone])

    columns = [_on("Node"), Column("Mass", "mass", "number", "t", needed=True)]
    data = {**masses.columns, "row": np.arange(len(masses))}
    return Sheet(columns, data, "", put, remove, picks=lambda own: Picked(masses["node"][own]))
