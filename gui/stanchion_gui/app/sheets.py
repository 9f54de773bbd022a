"""The contents of the tables, as columns of arrays."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from stanchion import CaseResults
from stanchion.arrays import Array, Floats
from stanchion.results.quantities import MEMBER_FORCES
from stanchion_gui.app.workspace import Workspace


@dataclass(frozen=True)
class Sheet:
    """Columns under their headings, or the reason why there are none."""

    columns: Mapping[str, Array] = field(default_factory=dict)
    excuse: str = ""


def _headed(names: Iterable[str], values: Floats, units: tuple[str, str]) -> dict[str, Array]:
    """Six columns: three in the first unit and three in the second."""
    return {f"{name} [{units[i // 3]}]": values[:, i] for i, name in enumerate(names)}


def _forces(values: Floats) -> dict[str, Array]:
    return _headed(MEMBER_FORCES, values, ("kN", "kN·m"))


def _analogue_forces(workspace: Workspace, case: CaseResults) -> Sheet:
    """Of the selected analogue, or of all. A station where the forces jump has two rows."""
    item, names = workspace.selection.item, list(workspace.snapshot.analogues)
    if not names:
        return Sheet(excuse="Select the nodes of a wall, pier or lintel and choose Bar analogue.")
    parts = []
    for name in [item.name] if item is not None and item.group == "analogues" else names:
        before, after = (case.analogue_forces(name, side) for side in ("before", "after"))
        jumps = np.abs(after.values - before.values).max(axis=1) > 5e-4
        station, side = np.nonzero(np.c_[jumps, np.ones_like(jumps)])
        parts.append(
            {
                "Analogue": np.full(len(station), name, dtype=object),
                "x [m]": after.stations[station],
                "Side": np.where(jumps[station], np.array(["before", "after"])[side], ""),
                **_forces(np.array([before.values, after.values])[side, station]),
            }
        )
    return Sheet({head: np.concatenate([part[head] for part in parts]) for head in parts[0]})


def _bar_forces(workspace: Workspace, case: CaseResults) -> Sheet:
    forces = case.bar_forces(at=np.linspace(0, 1, 5))
    columns = {"Bar": np.repeat(forces.bars, 5), "x [m]": forces.stations.ravel()}
    columns |= _forces(forces.values.reshape(-1, 6))
    if len(case.slack_bars):
        columns["State"] = np.where(np.isin(columns["Bar"], case.slack_bars), "slack", "")
    return Sheet(columns, "The model has no bars.")


def _reactions(workspace: Workspace, case: CaseResults) -> Sheet:
    nodes = workspace.snapshot.supports["node"]
    names = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
    columns = {"Node": nodes, **_headed(names, case.reactions(nodes), ("kN", "kN·m"))}
    if len(case.lifted_nodes):
        columns["State"] = np.where(np.isin(nodes, case.lifted_nodes), "lifted", "")
    return Sheet(columns, "The model has no supports.")


def _displacements(workspace: Workspace, case: CaseResults) -> Sheet:
    moves = _headed(
        ("ux", "uy", "uz", "rx", "ry", "rz"), 1000 * case.displacements(), ("mm", "mrad")
    )
    return Sheet({"Node": workspace.snapshot.nodes["id"], **moves})


RESULT_SHEETS: Mapping[str, Callable[[Workspace, CaseResults], Sheet]] = {
    "Analogue forces": _analogue_forces,
    "Bar forces": _bar_forces,
    "Reactions": _reactions,
    "Displacements": _displacements,
}
