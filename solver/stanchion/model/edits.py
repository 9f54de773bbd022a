"""Edits that reach across several tables of a snapshot."""

from dataclasses import replace

import numpy as np

from stanchion.arrays import Bools, Ints
from stanchion.model.cells import BAR2
from stanchion.model.snapshot import Loads, Snapshot
from stanchion.model.table import Table
from stanchion.model.topology import edge_keys, surface_edges


def delete(snapshot: Snapshot, nodes: Ints, elements: Ints) -> Snapshot:
    """Remove nodes and elements with everything that rests on them. Nothing is renumbered."""
    attached = [t["id"][np.isin(t["nodes"], nodes).any(axis=1)] for t in snapshot.elements.values()]
    elements = np.concatenate([elements, *attached])
    gone = set(elements.tolist())
    analogues = {
        name: replace(analogue, elements=kept)
        for name, analogue in snapshot.analogues.items()
        if (kept := tuple(each for each in analogue.elements if each not in gone))
    }
    rest = replace(
        snapshot,
        nodes=snapshot.nodes.take(~np.isin(snapshot.nodes["id"], nodes)),
        elements={c: t.take(~np.isin(t["id"], elements)) for c, t in snapshot.elements.items()},
        supports=snapshot.supports.take(~np.isin(snapshot.supports["node"], nodes)),
        analogues=analogues,
    )
    edges = edge_keys(surface_edges(rest))

    def survives(table: Table) -> Bools:
        if "nodes" in table.columns:
            return np.isin(edge_keys(table["nodes"]), edges)
        return ~rests_on(table, nodes, elements)

    load_cases = {
        name: replace(loads, tables={kind: t.take(survives(t)) for kind, t in loads.tables.items()})
        for name, loads in snapshot.load_cases.items()
    }
    return replace(rest, load_cases=load_cases)


def rests_on(loads: Table, nodes: Ints, elements: Ints) -> Bools:
    """Which rows of a load table act on the given nodes, edges between them, or elements."""
    if "node" in loads.columns:
        return np.isin(loads["node"], nodes)
    if "nodes" in loads.columns:
        return np.isin(loads["nodes"], nodes).all(axis=1)
    return np.isin(loads["element"], elements)


def split_bar(snapshot: Snapshot, bar: int, inner_nodes: Ints) -> Snapshot:
    """Divide a bar at nodes given in order from its start. The first piece keeps its id.

    Releases stay at the original ends; loads and analogues pass to every piece.
    """
    bars = snapshot.elements[BAR2]
    row, _ = bars.find(np.array([bar]))
    count = len(inner_nodes)
    new_ids = snapshot.next_element + np.arange(count)
    pieces = dict(bars.take(np.repeat(row, count + 1)).columns)
    start, end = pieces["nodes"][0]
    place = np.arange(count + 1)[:, None]
    pieces["id"] = np.r_[bar, new_ids]
    pieces["nodes"] = np.column_stack([np.r_[start, inner_nodes], np.r_[inner_nodes, end]])
    pieces["release_start"] = pieces["release_start"] & (place == 0)
    pieces["release_end"] = pieces["release_end"] & (place == count)
    bars = bars.assign(row, {name: column[:1] for name, column in pieces.items()})
    bars = bars.append({name: column[1:] for name, column in pieces.items()})

    def carried(loads: Loads) -> Loads:
        table = loads.tables["bar"]
        rows = np.flatnonzero(table["element"] == bar)
        copies = {**table.take(np.repeat(rows, count)).columns}
        copies["element"] = np.tile(new_ids, len(rows))
        return replace(loads, tables={**loads.tables, "bar": table.append(copies)})

    return replace(
        snapshot,
        elements={**snapshot.elements, BAR2: bars},
        next_element=snapshot.next_element + count,
        load_cases={name: carried(loads) for name, loads in snapshot.load_cases.items()},
        analogues={
            name: replace(each, elements=(*each.elements, *new_ids.tolist()))
            if bar in each.elements
            else each
            for name, each in snapshot.analogues.items()
        },
    )
