"""The geometry of bars, which may be offset from their nodes, and dividing them."""

from dataclasses import replace

import numpy as np

from stanchion.arrays import Array, Floats, Ints
from stanchion.model.axes import member_axes
from stanchion.model.cells import BAR2
from stanchion.model.mesh import Block
from stanchion.model.snapshot import Loads, Snapshot
from stanchion.model.table import Table


def axis_ends(block: Block) -> Floats:
    """(bars, 2, 3): where each bar's own axis starts and ends."""
    return block.xyz + np.stack([block["offset_start"], block["offset_end"]], axis=1)


def lengths(block: Block) -> Floats:
    return np.linalg.norm(np.diff(axis_ends(block), axis=1)[:, 0], axis=1)


def axes(block: Block) -> Floats:
    return member_axes(np.diff(axis_ends(block), axis=1)[:, 0], block["rotation"])


def points_at(block: Block, fractions: Floats) -> Floats:
    """(bars, points, 3) on the axes, for fractions (points,) or (bars, points) of their lengths."""
    ends = axis_ends(block)
    return ends[:, :1] + fractions[..., None] * (ends[:, 1:] - ends[:, :1])


def split_bar(snapshot: Snapshot, bar: int, inner_nodes: Ints) -> Snapshot:
    """Divide a bar at nodes given in order from its start. The first piece keeps its id.

    Releases and rigid zones stay at the original ends. Loads stay where they were.
    """
    bars = snapshot.elements[BAR2]
    row, _ = bars.find(np.array([bar]))
    count = len(inner_nodes)
    ids = np.r_[bar, snapshot.next_element + np.arange(count)]
    pieces = dict(bars.take(np.repeat(row, count + 1)).columns)
    nodes = np.r_[pieces["nodes"][0, 0], inner_nodes, pieces["nodes"][0, 1]]
    distances = np.linalg.norm(
        snapshot.coordinates(nodes) - snapshot.coordinates(nodes[:1]), axis=1
    )
    marks = distances / distances[-1]
    offsets = _between(pieces["offset_start"][0], pieces["offset_end"][0], marks)
    pieces |= {"id": ids, "nodes": np.c_[nodes[:-1], nodes[1:]]}
    pieces |= {"offset_start": offsets[:-1], "offset_end": offsets[1:]}
    for end, keeper in (("start", 0), ("end", count)):
        for name in ("release", "spring", "rigid"):
            pieces[f"{name}_{end}"] = pieces[f"{name}_{end}"].copy()
            pieces[f"{name}_{end}"][np.arange(count + 1) != keeper] = 0
    bars = bars.assign(row, {name: column[:1] for name, column in pieces.items()})
    bars = bars.append({name: column[1:] for name, column in pieces.items()})

    def carried(loads: Loads) -> Loads:
        tables = dict(loads.tables)
        for kind in ("bar", "point", "temperature"):
            if (own := tables[kind]["element"] == bar).any():
                shares = _shared_out(tables[kind].take(own), ids, marks)
                tables[kind] = tables[kind].take(~own).append(shares.columns)
        return replace(loads, tables=tables)

    return replace(
        snapshot,
        elements={**snapshot.elements, BAR2: bars},
        next_element=snapshot.next_element + count,
        load_cases={name: carried(loads) for name, loads in snapshot.load_cases.items()},
        analogues={
            name: replace(each, elements=(*each.elements, *ids[1:].tolist()))
            if bar in each.elements
            else each
            for name, each in snapshot.analogues.items()
        },
    )


def _between(first: Floats, second: Floats, fractions: Floats) -> Floats:
    return first + fractions[:, None] * (second - first)


def _shared_out(loads: Table, ids: Ints, marks: Floats) -> Table:
    """A bar's loads, on the pieces that lie between `marks`."""
    load, piece = np.divmod(np.arange(len(loads) * len(ids)), len(ids))
    columns: dict[str, Array] = {**loads.take(load).columns, "element": ids[piece]}
    low, high = marks[piece], marks[piece + 1]
    kept = np.ones(len(piece), dtype=bool)
    if "at" in columns:
        kept = piece == np.searchsorted(marks[1:-1], columns["at"])
    elif "start" in columns:
        start, end = columns["start"], columns["end"]
        shares = [(each.clip(low, high) - start) / (end - start) for each in (start, end)]
        kept = shares[1] - shares[0] > 1e-12
        for name in ("force", "moment"):
            first, last = columns[name], columns[f"end_{name}"]
            columns[name], columns[f"end_{name}"] = (_between(first, last, s) for s in shares)
    for name in columns.keys() & {"at", "start", "end"}:
        columns[name] = ((columns[name] - low) / (high - low)).clip(0, 1)
    return Table(columns).take(kept)
