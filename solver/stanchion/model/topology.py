"""Which elements meet along which edges and faces."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import scipy

from stanchion.arrays import Bools, Ints
from stanchion.model.cells import Cell
from stanchion.model.mesh import ElementBatch
from stanchion.model.snapshot import Snapshot


def edge_keys(pairs: Ints) -> Ints:
    """One number for each pair of nodes (..., 2), the same in either order."""
    first, second = pairs[..., 0], pairs[..., 1]
    return np.minimum(first, second) << 32 | np.maximum(first, second)


def surface_edges(snapshot: Snapshot) -> Ints:
    """(edges, 3) node ids, in order of their keys: the ends, and the mid-side node or 0.

    Every edge of a shell or solid is listed once.
    """
    keys, middles = _all_edges(snapshot)
    distinct, first = np.unique(keys, return_index=True)
    return np.column_stack([distinct >> 32, distinct & 0xFFFFFFFF, middles[first]])


def unmatched_middles(snapshot: Snapshot) -> Ints:
    """Mid-side nodes of edges that another shell or solid has without them."""
    if not any(cell.quadratic and len(table) for cell, table in snapshot.elements.items()):
        return np.empty(0, dtype=np.int64)
    keys, middles = np.unique(_all_edges(snapshot), axis=1)
    _, slot, versions = np.unique(keys, return_inverse=True, return_counts=True)
    return middles[(versions[slot] > 1) & (middles > 0)]


def _all_edges(snapshot: Snapshot) -> tuple[Ints, Ints]:
    keys: list[Ints] = [np.empty(0, dtype=np.int64)]
    middles = keys.copy()
    for cell, table in snapshot.elements.items():
        if cell.faces:
            keys.append(edge_keys(table["nodes"][:, cell.edges]).ravel())
            own = table["nodes"][:, cell.corner_count :].ravel()
            middles.append(own if cell.quadratic else np.zeros_like(keys[-1]))
    return np.concatenate(keys), np.concatenate(middles)


def unshared(facets: Ints) -> Bools:
    """Which rows of nodes occur only once, in whatever order their nodes come."""
    ordered = np.sort(facets, axis=1)
    order = np.lexsort(ordered.T)
    repeats = (ordered[order[1:]] == ordered[order[:-1]]).all(axis=1)
    alone = np.ones(len(facets), dtype=bool)
    alone[order[1:][repeats]] = alone[order[:-1][repeats]] = False
    return alone


def outer_faces(snapshot: Snapshot) -> dict[Cell, Bools]:
    """For each cell of solids or blocks, (elements, faces): the faces that no other shares."""
    corners = {}
    for cell, table in snapshot.elements.items():
        if len(cell.faces) > 1:  # a triangle's fourth corner is the id 0
            padded = [(*face, -1)[:4] for face in cell.faces]
            corners[cell] = np.pad(table["nodes"], ((0, 0), (0, 1)))[:, padded]
    if not corners:
        return {}
    alone = unshared(np.concatenate([each.reshape(-1, 4) for each in corners.values()]))
    parts = np.split(alone, np.cumsum([each.size // 4 for each in corners.values()])[:-1])
    return {c: part.reshape(-1, len(c.faces)) for c, part in zip(corners, parts, strict=True)}


def incidence(node_rows: Iterable[Ints], node_count: int) -> scipy.sparse.csr_array:
    """A sparse (elements, nodes) matrix of ones, from the connectivity of several blocks."""
    parts = [
        scipy.sparse.csr_array(
            (np.ones(rows.size), rows.flatten(), np.arange(len(rows) + 1) * rows.shape[1]),
            shape=(len(rows), node_count),
        )
        for rows in node_rows
    ]
    return scipy.sparse.vstack(parts, format="csr")


def belongs_to(facets: Ints, blocks: Sequence[ElementBatch]) -> Bools:
    """Which rows of nodes lie wholly within one element of the blocks."""
    node_count = len(blocks[0].points)
    elements = incidence((block.node_rows for block in blocks), node_count)
    shared = incidence([facets], node_count) @ elements.T
    return shared.max(axis=1).toarray().ravel() == facets.shape[1]
