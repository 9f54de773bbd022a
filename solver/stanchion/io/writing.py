"""A snapshot as the text of a model file: JSON with one item on each line, for clean diffs."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.io.files import no_collection, write_atomically
from stanchion.model.analyses import kind_of
from stanchion.model.columns import EDGE_SUPPORTS, LOADS, MASSES, PROPERTIES, SUPPORTS, Columns
from stanchion.model.concrete import code_name
from stanchion.model.presentation import changed_fields
from stanchion.model.sections import SHAPES
from stanchion.model.snapshot import Snapshot
from stanchion.model.table import Table

FORMAT, VERSION, UNITS = "stanchion", 1, "kN m t rad"
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def write_model(snapshot: Snapshot, path: Path) -> None:
    with no_collection():
        text = model_text(snapshot)
    write_atomically(path, text.encode())


def model_text(snapshot: Snapshot) -> str:
    parts = (f'"{key}": {_lines(value)}' for key, value in model_document(snapshot).items())
    return "{\n" + ",\n".join(parts) + "\n}\n"


def model_document(snapshot: Snapshot) -> dict[str, Any]:
    shapes = {shape: name for name, shape in SHAPES.items()}
    elements: dict[str, list[dict[str, Any]]] = {f"{kind}s": [] for kind in PROPERTIES}
    for cell, table in snapshot.elements.items():
        elements[f"{cell.kind}s"] += _records(table, PROPERTIES[cell.kind])
    return {
        "format": FORMAT,
        "version": VERSION,
        "units": UNITS,
        "next_node": snapshot.next_node,
        "next_element": snapshot.next_element,
        "display_units": snapshot.display_units,
        "mesh": asdict(snapshot.meshing),
        "grid_lines": [asdict(line) for line in snapshot.grid_lines.values()],
        "storeys": [{"name": name, "level": level} for name, level in snapshot.storeys.items()],
        "materials": [asdict(material) for material in snapshot.materials.values()],
        "sections": [
            {"name": name, "shape": shapes[type(section)], **section.dimensions()}
            for name, section in snapshot.sections.items()
        ],
        "nodes": _records(snapshot.nodes, {}),
        **{key: sorted(records, key=lambda r: r["id"]) for key, records in elements.items()},
        "supports": _records(snapshot.supports, SUPPORTS),
        "edge_supports": _records(snapshot.edge_supports, EDGE_SUPPORTS),
        "links": [vars(link) for link in snapshot.links.values()],
        "load_cases": [
            {"name": name, "self_weight": case.self_weight}
            | (vars(snapshot.natures[name]) if name in snapshot.natures else {})
            for name, case in snapshot.load_cases.items()
        ],
        "loads": [
            {"case": name, "kind": kind, **record}
            for name, case in snapshot.load_cases.items()
            for kind, table in case.tables.items()
            for record in _records(table, LOADS[kind])
        ],
        "combinations": [
            {"name": name, "factors": dict(factors)}
            for name, factors in snapshot.combinations.items()
        ],
        "analogues": [vars(analogue) for analogue in snapshot.analogues.values()],
        "envelopes": [
            vars(each) | {"cases": list(each.cases), "parameters": dict(each.parameters)}
            for each in snapshot.envelopes.values()
        ],
        "reinforcements": [
            {"name": k, **vars(each)} for k, each in snapshot.reinforcements.items()
        ],
        "code": {"name": code_name(snapshot.code), **vars(snapshot.code)},
        "masses": _records(snapshot.masses, MASSES),
        "mass_source": vars(snapshot.mass_source),
        "records": [
            {"name": name, "times": each.times.tolist(), "values": each.values.tolist()}
            for name, each in snapshot.records.items()
        ],
        "analyses": [
            {"name": name, **_with_kind(each)} for name, each in snapshot.analyses.items()
        ],
        "steel_code": vars(snapshot.steel_code),
        "parameters": [{"name": k, **vars(each)} for k, each in snapshot.parameters.items()],
        "responses": [{"name": k, **vars(each)} for k, each in snapshot.responses.items()],
        "studies": [
            {"name": k, "kind": each.kind, **vars(each)} for k, each in snapshot.studies.items()
        ],
        "rods": [{"name": name, **vars(rod)} for name, rod in snapshot.rods.items()],
        "groups": [vars(group) for group in snapshot.groups.values()],
        "result_lines": [{"name": k, **vars(line)} for k, line in snapshot.result_lines.items()],
        "views": [{"name": k, **changed_fields(view)} for k, view in snapshot.views.items()],
        "underlays": [
            {"name": name, "lines": each.lines.reshape(-1, 4).tolist()}
            for name, each in snapshot.underlays.items()
        ],
        "imports": [{"name": name, **vars(each)} for name, each in snapshot.imports.items()],
        "report": vars(snapshot.report),
    }


def _with_kind(item: object) -> dict[str, Any]:
    own = {k: _with_kind(v) if k == "spectrum" else v for k, v in vars(item).items()}
    if "stages" in own:
        own["stages"] = list(map(vars, own["stages"]))
    return {"kind": kind_of(item), **own}


def _lines(value: object) -> str:
    if not isinstance(value, list) or not value:
        return _encode(value)
    return "[\n" + ",\n".join(f"  {_encode(item)}" for item in value) + "\n]"


def _records(table: Table, columns: Columns) -> list[dict[str, Any]]:
    """A record for each row, without the values that are their column's default."""
    records: list[dict[str, Any]] = [{} for _ in range(len(table))]
    for name, rows in table.columns.items():
        column, chosen = columns.get(name), np.arange(len(rows))
        if column is not None and column.default is not None:
            chosen = np.unique(np.nonzero(rows != column.default)[0])
        items = rows.tolist() if column is None else column.plain(rows[chosen])
        for row, item in zip(chosen.tolist(), items, strict=True):
            records[row][name] = item
    return records
