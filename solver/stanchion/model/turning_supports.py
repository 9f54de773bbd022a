"""Supports and their movements turn with the nodes that they hold."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from stanchion.arrays import Bools, Floats, Ints, dot
from stanchion.model.snapshot import Snapshot
from stanchion.model.supports import support_axes, support_rotation
from stanchion.model.table import Table

_NEAR = 1e-3


def with_turned_supports(before: Snapshot, after: Snapshot, nodes: Ints, turn: Floats) -> Snapshot:
    """A support that acts the same after the turn, as a fixed one does, keeps its axes. That is
    unless it shares a node with one that does not, since a node has one set of axes.
    """
    points, lines = after.supports, after.edge_supports
    moved_points = np.isin(points["node"], nodes)
    moved_lines = np.isin(lines["nodes"], nodes).all(axis=1)
    turning_points = moved_points & _acts_otherwise(points, turn)
    turning_lines = moved_lines & _acts_otherwise(lines, turn)
    if moved_lines.any() and (turning_points.any() or turning_lines.any()):
        held = np.r_[points["node"], lines["nodes"].ravel()]
        along = _along_lines(before, held) & moved_lines
        count = -1
        while count < (count := turning_points.sum() + turning_lines.sum()):
            shared = along[:, turning_lines].any(axis=1) | np.isin(
                held, points["node"][turning_points]
            )
            turning_points |= moved_points & shared[: len(points)]
            turning_lines |= along[shared].any(axis=0)
    after = replace(
        after,
        supports=_turned(points, turning_points, turn),
        edge_supports=_turned(lines, turning_lines, turn),
    )

    cases = dict(after.load_cases)
    for name, case in cases.items():
        loads = case.tables["displacement"]
        if len(rows := np.flatnonzero(np.isin(loads["node"], nodes))):
            old, new = (axes_at(snapshot, loads["node"][rows]) for snapshot in (before, after))
            loads = with_movements_mapped(loads, rows, new @ turn @ old.transpose(0, 2, 1))
            cases[name] = replace(case, tables={**case.tables, "displacement": loads})
    return replace(after, load_cases=cases)


def axes_at(snapshot: Snapshot, nodes: Ints) -> Floats:
    """(nodes, 3, 3) of each one's own support, or else of the supported edge that it lies on."""
    rotations = np.zeros((len(nodes), 3))
    if snapshot.edge_supports["rotation"].any():
        node, line = np.nonzero(_along_lines(snapshot, nodes))
        rotations[node] = snapshot.edge_supports["rotation"][line]
    rows, found = snapshot.supports.find(nodes, "node")
    rotations[found] = snapshot.supports["rotation"][rows[found]]
    return support_axes(rotations)


def with_movements_mapped(loads: Table, rows: Ints, maps: Floats) -> Table:
    """These rows of support movements in other axes. Round-off must not move a free direction."""
    maps = maps.round(12)
    signs = {"move": 1, "turn": np.sign(np.linalg.det(maps))[:, None]}
    changes = {}
    for name, sign in signs.items():
        values = sign * (maps @ loads[name][rows, :, None])[..., 0]
        noise = 1e-9 * np.abs(values).max(axis=1, keepdims=True)
        changes[name] = np.where(np.abs(values) > noise, values, 0.0)
    return loads.assign(rows, changes)


def _along_lines(snapshot: Snapshot, nodes: Ints) -> Bools:
    """(nodes, edge supports): which lie on which."""
    ends = snapshot.coordinates(snapshot.edge_supports["nodes"])
    spans = ends[:, 1] - ends[:, 0]
    offsets = snapshot.coordinates(nodes)[:, None] - ends[:, 0]
    shares = (dot(offsets, spans) / np.maximum(dot(spans, spans), 1e-30)).clip(0, 1)
    return np.linalg.norm(offsets - shares[..., None] * spans, axis=2) <= _NEAR


def _acts_otherwise(supports: Table, turn: Floats) -> Bools:
    old = support_axes(supports["rotation"])
    new = old @ turn.T
    weights = np.c_[supports["fixed"], supports["springs"]].reshape(-1, 4, 3, 1)
    actions = [axes.transpose(0, 2, 1)[:, None] @ (weights * axes[:, None]) for axes in (old, new)]
    pushes = [supports["compression_only"][:, None] @ axes for axes in (old, new)]
    same = np.isclose(actions[0], actions[1]).all(axis=(1, 2, 3))
    return ~(same & np.isclose(pushes[0], pushes[1]).all(axis=(1, 2)))


def _turned(supports: Table, chosen: Bools, turn: Floats) -> Table:
    """A mirror reverses y, so that the axes stay right-handed."""
    own = supports.take(chosen)
    flip = np.array([1, np.sign(np.linalg.det(turn)), 1], dtype=np.int8)
    axes = support_axes(own["rotation"]) @ turn.T * flip[:, None]
    changes = {
        "rotation": support_rotation(axes),
        "compression_only": own["compression_only"] * flip,
    }
    return supports.assign(chosen, changes)
