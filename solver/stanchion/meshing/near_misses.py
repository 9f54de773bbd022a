"""Drawn things that just miss one another, so that no force passes between them."""

from collections.abc import Iterator

import numpy as np
import scipy

from stanchion.errors import counted
from stanchion.meshing.review import Finding, near_misses
from stanchion.model.mesh import Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.snapshot import Snapshot

_DETOUR = 1.0  # m: a gap does not matter if the force has a way round that is shorter than this
_PLATE_EDGE = 0.3  # m, the most that an edge counts for, so that a coarse mesh is no detour
_NAMED = 5


def about_near_misses(snapshot: Snapshot, meshed: Meshed) -> Iterator[str]:
    if not len(snapshot.object_ids()) or not (findings := near_misses(snapshot)):
        return
    mesh = Mesh(meshed.snapshot)
    ways = _ways(mesh)

    def is_open(gap: Finding) -> bool:
        sides = [np.array([node]) for node in gap.nodes]
        sides += [mesh.snapshot.nodes_of(meshed.children(np.array([n]))[1]) for n in gap.elements]
        start, end = map(mesh.snapshot.node_rows, sides)
        lengths = scipy.sparse.csgraph.dijkstra(ways, indices=start, limit=_DETOUR, min_only=True)
        return bool(np.isinf(lengths[end]).all())

    if gaps := [gap.text for gap in findings if is_open(gap)]:
        more = [f"Check model lists {counted(len(gaps) - _NAMED, 'other')}."] * (len(gaps) > _NAMED)
        yield " ".join(
            ["No force passes where things just miss one another.", *gaps[:_NAMED], *more]
        )


def _ways(mesh: Mesh) -> "scipy.sparse.csr_array":
    """The length of each bar and edge, in both directions."""
    pairs, limits = [], []
    for cell, block in mesh.blocks.items():
        is_bar = cell.kind == "bar"
        pairs.append(block.node_rows if is_bar else block.node_rows[:, cell.edges].reshape(-1, 2))
        limits.append(np.full(len(pairs[-1]), np.inf if is_bar else _PLATE_EDGE))
    ends = np.concatenate(pairs)
    ends, firsts = np.unique(np.r_[ends, ends[:, ::-1]], axis=0, return_index=True)
    lengths = np.linalg.norm(np.diff(mesh.points[ends], axis=1)[:, 0], axis=1)
    lengths = np.minimum(lengths, np.tile(np.concatenate(limits), 2)[firsts])
    return scipy.sparse.csr_array((lengths, ends.T.astype(np.int32)), (len(mesh.points),) * 2)
