"""The tables of results."""

from collections.abc import Callable, Mapping

import numpy as np

from stanchion import CaseResults, Results
from stanchion.analogues.floors import storey_at
from stanchion.arrays import Array, Ints
from stanchion.results.quantities import MEMBER_FORCES
from stanchion_gui.app.selection import Selection
from stanchion_gui.app.tables.sheet import Column, Sheet, objects, parts
from stanchion_gui.scene.picking import Picked

STATION = Column("x", "x", "result", "m")
FORCES = parts("forces", MEMBER_FORCES, "kN", "kN·m", kind="result")
REACTIONS = parts("forces", ("Fx", "Fy", "Fz", "Mx", "My", "Mz"), "kN", "kN·m", kind="result")
MOVES = parts("moves", ("ux", "uy", "uz", "rx", "ry", "rz"), "mm", "mrad", kind="result")
ANALOGUE, SIDE = Column("Analogue", "name", "text"), Column("Side", "side", "text")
_STOREY = Column("Storey", "storey", "text")
_NO_ANALOGUES = Sheet(
    excuse="There are no analogues: choose Find all, or select a wall and choose Analogue."
)
NODE, _STATE = Column("Node", "node", "id"), Column("State", "state", "text")


def chosen_analogues(results: Results, selection: Selection) -> list[str]:
    """The selected one, or all."""
    item = selection.item
    return (
        [item.name]
        if item is not None and item.group == "analogues"
        else list(results.snapshot.analogues)
    )


def _stacked(columns: list[Column], found: list[dict[str, Array]]) -> Sheet:
    return (
        Sheet(columns, {key: np.concatenate([each[key] for each in found]) for key in found[0]})
        if found
        else _NO_ANALOGUES
    )


def _analogue_forces(results: Results, case: CaseResults, selection: Selection) -> Sheet:
    """A station where the forces jump has two rows."""
    found = []
    for name in chosen_analogues(results, selection):
        before, after = (case.analogue_forces(name, side) for side in ("before", "after"))
        jumps = np.abs(after.values - before.values).max(axis=1) > 5e-4
        station, side = np.nonzero(np.c_[jumps, np.ones_like(jumps)])
        # The storey that the section's own side lies in.
        signs = np.array([each.signs for each in results.sections(name).cuts.values()])[
            side, station
        ]
        heights = (
            after.centroids[station, 2] + 0.02 * signs * results.sections(name).member.axes[0, 2]
        )
        found.append(
            {
                "name": objects([name] * len(station)),
                "x": after.stations[station],
                "side": np.where(jumps[station], np.array(["before", "after"])[side], ""),
                "forces": np.array([before.values, after.values])[side, station],
                "storey": objects(storey_at(results.floors, z) for z in heights.tolist()),
            }
        )
    return _stacked([ANALOGUE, STATION, SIDE, *FORCES, _STOREY], found)


def _analogue_moves(results: Results, case: CaseResults, selection: Selection) -> Sheet:
    found = []
    for name in chosen_analogues(results, selection):
        stations = results.sections(name).cuts["after"].stations
        found.append(
            {
                "name": objects([name] * len(stations)),
                "x": stations,
                "moves": case.analogue_displacements(name),
            }
        )
    return _stacked([ANALOGUE, STATION, *MOVES], found)


def _storey_forces(results: Results, case: CaseResults, selection: Selection) -> Sheet:
    """From the top down. A share is of the storey's shear, along that shear."""
    rows = []
    for storey in reversed(case.storey_forces()):
        shear, check = (
            storey.total[:2],
            "Adds up" if storey.error < 1e-5 else f"Out by {storey.error:.1%} of the load",
        )
        sideways = np.linalg.norm(shear) > 1e-6 * np.abs(storey.total).max()
        named = [
            *((name, forces, "") for name, forces in storey.parts.items()),
            *((name, forces, "Within another") for name, forces in storey.overlapping.items()),
            ("All", sum(storey.parts.values(), 0 * storey.total), check),
            ("Applied above", storey.applied, ""),
        ]
        for name, forces, remark in named:
            share = f"{forces[:2] @ shear / (shear @ shear):z.1%}" if sideways else ""
            rows.append((storey.name, name, forces, share, remark))
    names, members, forces, shares, remarks = zip(*rows, strict=True)
    data = {
        "storey": objects(names),
        "name": objects(members),
        "forces": np.array(forces),
        "share": objects(shares),
        "check": objects(remarks),
    }
    columns = [
        _STOREY,
        Column("Part", "name", "text"),
        *REACTIONS,
        Column("Share", "share", "text"),
        Column("Check", "check", "text"),
    ]
    return Sheet(columns, data)


def _storey_drifts(results: Results, case: CaseResults, selection: Selection) -> Sheet:
    found = []
    for name in chosen_analogues(results, selection):
        if abs(results.sections(name).member.axes[0, 2]) >= 0.7:
            drifts = case.storey_drifts(name)
            own = {
                "storey": objects(drifts.storeys),
                "sways": drifts.sways,
                "drifts": drifts.drifts,
                "ratios": 1000 * drifts.ratios,
            }
            found.append(
                {key: each[::-1] for key, each in own.items()}
                | {"name": objects([name] * len(drifts.storeys))}
            )
    columns = [
        *parts("sways", ("Sway X", "Sway Y"), "mm", kind="result"),
        *parts("drifts", ("Drift X", "Drift Y"), "mm", kind="result"),
        *parts("ratios", ("Ratio X", "Ratio Y"), "‰", kind="result"),
    ]
    return (
        _stacked([ANALOGUE, _STOREY, *columns], found)
        if found
        else Sheet(excuse="Drifts need an upright analogue.")
    )


def _bar_forces(results: Results, case: CaseResults, selection: Selection) -> Sheet:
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
        STATION,
        *FORCES,
        *[_STATE] * bool(len(case.slack_bars)),
    ]
    return Sheet(
        columns, data, "The model has no bars.", picks=lambda rows: Picked(elements=bars[rows])
    )


def _reactions(results: Results, case: CaseResults, selection: Selection) -> Sheet:
    nodes = results.meshed.snapshot.supports["node"]
    data: dict[str, Array] = {"forces": case.reactions(nodes)}
    data["state"] = np.where(np.isin(nodes, case.lifted_nodes), "lifted", "")
    return _at_nodes(results, nodes, REACTIONS + [_STATE] * bool(len(case.lifted_nodes)), data)


def _displacements(results: Results, case: CaseResults, selection: Selection) -> Sheet:
    return _at_nodes(results, results.nodes, MOVES, {"moves": case.displacements()})


def _at_nodes(
    results: Results, nodes: Ints, columns: list[Column], data: dict[str, Array]
) -> Sheet:
    """Most nodes of a mesh were not drawn, so their places are given too."""
    data |= {"node": nodes, "xyz": results.meshed.snapshot.coordinates(nodes)}
    columns = [NODE, *columns, *parts("xyz", "XYZ", "m", kind="result")]
    return Sheet(
        columns, data, "The model has no supports.", picks=lambda rows: Picked(nodes[rows])
    )


RESULT_SHEETS: Mapping[str, Callable[[Results, CaseResults, Selection], Sheet]] = {
    "Analogue forces": _analogue_forces,
    "Analogue displacements": _analogue_moves,
    "Storey forces": _storey_forces,
    "Storey drifts": _storey_drifts,
    "Bar forces": _bar_forces,
    "Reactions": _reactions,
    "Displacements": _displacements,
}
