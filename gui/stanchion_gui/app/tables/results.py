"""The tables of results."""

from collections.abc import Callable, Mapping

import numpy as np

from stanchion import CaseResults, Results
from stanchion.arrays import Array, Ints
from stanchion.results.quantities import MEMBER_FORCES
from stanchion_gui.app.selection import Item
from stanchion_gui.app.tables.sheet import Column, Sheet, parts
from stanchion_gui.scene.picking import Picked

_STATION = Column("x", "x", "result", "m")
_FORCES = parts("forces", MEMBER_FORCES, "kN", "kN·m", kind="result")
_NODE, _STATE = Column("Node", "node", "id"), Column("State", "state", "text")


def _analogue_forces(results: Results, case: CaseResults, item: Item | None) -> Sheet:
    """Of the selected analogue, or of all. A station where the forces jump has two rows."""
    names = list(results.snapshot.analogues)
    if not names:
        return Sheet(excuse="Select a wall, pier or lintel and choose Bar analogue.")
    found = []
    for name in [item.name] if item is not None and item.group == "analogues" else names:
        before, after = (case.analogue_forces(name, side) for side in ("before", "after"))
        jumps = np.abs(after.values - before.values).max(axis=1) > 5e-4
        station, side = np.nonzero(np.c_[jumps, np.ones_like(jumps)])
        found.append(
            {
                "name": np.full(len(station), name, dtype=object),
                "x": after.stations[station],
                "side": np.where(jumps[station], np.array(["before", "after"])[side], ""),
                "forces": np.array([before.values, after.values])[side, station],
            }
        )
    columns = [
        Column("Analogue", "name", "text"),
        _STATION,
        Column("Side", "side", "text"),
        *_FORCES,
    ]
    return Sheet(columns, {key: np.concatenate([each[key] for each in found]) for key in found[0]})


def _bar_forces(results: Results, case: CaseResults, item: Item | None) -> Sheet:
    forces = case.bar_forces(at=np.linspace(0, 1, 5))
    bars = np.repeat(forces.bars, 5)
    data: dict[str, Array] = {
        "bar": bars,
        "x": forces.stations.ravel(),
        "forces": forces.values.reshape(-1, 6),
    }
    data["state"] = np.where(np.isin(bars, case.slack_bars), "slack", "")
    columns = [
        Column("Bar", "bar", "id"),
        _STATION,
        *_FORCES,
        *[_STATE] * bool(len(case.slack_bars)),
    ]
    return Sheet(
        columns, data, "The model has no bars.", picks=lambda rows: Picked(elements=bars[rows])
    )


def _reactions(results: Results, case: CaseResults, item: Item | None) -> Sheet:
    nodes = results.meshed.snapshot.supports["node"]
    columns = parts("forces", ("Fx", "Fy", "Fz", "Mx", "My", "Mz"), "kN", "kN·m", kind="result")
    data: dict[str, Array] = {"forces": case.reactions(nodes)}
    data["state"] = np.where(np.isin(nodes, case.lifted_nodes), "lifted", "")
    return _at_nodes(results, nodes, columns + [_STATE] * bool(len(case.lifted_nodes)), data)


def _displacements(results: Results, case: CaseResults, item: Item | None) -> Sheet:
    columns = parts("moves", ("ux", "uy", "uz", "rx", "ry", "rz"), "mm", "mrad", kind="result")
    return _at_nodes(results, results.nodes, columns, {"moves": case.displacements()})


def _at_nodes(
    results: Results, nodes: Ints, columns: list[Column], data: dict[str, Array]
) -> Sheet:
    """Most nodes of a mesh were not drawn, so their places are given too."""
    data |= {"node": nodes, "xyz": results.meshed.snapshot.coordinates(nodes)}
    columns = [_NODE, *columns, *parts("xyz", "XYZ", "m", kind="result")]
    return Sheet(
        columns, data, "The model has no supports.", picks=lambda rows: Picked(nodes[rows])
    )


RESULT_SHEETS: Mapping[str, Callable[[Results, CaseResults, Item | None], Sheet]] = {
    "Analogue forces": _analogue_forces,
    "Bar forces": _bar_forces,
    "Reactions": _reactions,
    "Displacements": _displacements,
}
