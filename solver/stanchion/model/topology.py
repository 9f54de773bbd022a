"""Which elements meet along which edges and faces."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from stanchion.arrays import Bools, Ints
from stanchion.model.mesh import Block
from stanchion.model.snapshot import Snapshot


def edge_keys(pairs: Ints) -> Ints:
    """One number for each pair of nodes (..., 2), the same in either order."""
    return pairs.min(axis=-1) << 32 | pairs.max(axis=-1)


def surface_edges(snapshot: Snapshot) -> Ints:
    """(edges, 2) node ids: every edge of a shell or solid, once."""
    keys = [
        edge_keys(table["nodes"][:, cell.edges]).ravel()
        for cell, table in snapshot.elements.items()
        if cell.faces
    ]
    distinct = np.unique(np.concatenate(keys))
    return np.column_stack([distinct >> 32, distinct & 0xFFFFFFFF])


def unshared(facets: Ints) -> Bools:
    """Which rows of nodes occur only once, in whatever order their nodes come."""
    ordered = np.sort(facets, axis=1)
    order = np.lexsort(ordered.T)
    repeats = (ordered[order[1:]] == ordered[order[:-1]]).all(axis=1)
    alone = np.ones(len(facets), dtype=bool)
    alone[order[1:][repeats]] = alone[order[:-1][repeats]] = False
    return alone


def outer_faces(node_rows: Ints, faces: Sequence[Sequence[int]]) -> Bools:
    """(elements, faces): which faces of these solids no other of them shares."""
    facets = node_rows[:, np.array(faces)]
    return unshared(facets.reshape(-1, facets.shape[-1])).reshape(facets.shape[:2])


def incidence(node_rows: Iterable[Ints], node_count: int) -> sparse.csr_array:
    """A sparse (elements, nodes) matrix of ones, from the connectivity of several blocks."""
    parts = [
        sparse.csr_array(
            (np.ones(rows.size), rows.flatten(), np.arange(len(rows) + 1) * rows.shape[1]),
            shape=(len(rows), node_count),
        )
        for rows in node_rows
    ]
    return sparse.vstack(parts, format="csr")


def belongs_to(facets: Ints, blocks: Sequence[Block]) -> Bools:
    """Which rows of nodes lie wholly within one element of the blocks."""
    node_count = len(blocks[0].points)
    elements = incidence((block.node_rows for block in blocks), node_count)
    shared = incidence([facets], node_count) @ elements.T
    return shared.max(axis=1).toarray().ravel() == facets.shape[1]
