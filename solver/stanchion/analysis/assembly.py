"""Element matrices summed into one sparse matrix of 6 × 6 node blocks."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from stanchion.arrays import Ints
from stanchion.elements import FAMILIES
from stanchion.model.mesh import Mesh


def assemble_stiffness(mesh: Mesh, report: Callable[[float], None]) -> sparse.bsr_array:
    """The stiffness of all six freedoms of every node, before supports are applied."""
    count = len(mesh.points)

    def pair_keys(node_rows: Ints) -> Ints:
        return (node_rows[:, :, None] * count + node_rows[:, None]).ravel()

    diagonal = np.arange(count) * (count + 1)
    keys = np.unique(
        np.concatenate([diagonal, *(pair_keys(b.node_rows) for b in mesh.blocks.values())])
    )
    data = np.zeros((len(keys), 6, 6))
    done, total = 0, sum(len(block) for block in mesh.blocks.values())
    for cell, block in mesh.blocks.items():
        family, nodes = FAMILIES[cell], cell.node_count
        size = family.freedoms
        for _, chunk in block.chunks():
            report(done / total)
            matrices = family.stiffness(chunk).reshape(-1, nodes, size, nodes, size)
            pairs = matrices.transpose(0, 1, 3, 2, 4).reshape(-1, size * size)
            touched, slot = np.unique(pair_keys(chunk.node_rows), return_inverse=True)
            gather = sparse.csc_array((np.ones(len(slot)), slot, np.arange(len(slot) + 1)))
            sums = (gather @ pairs).reshape(-1, size, size)
            data[np.searchsorted(keys, touched), :size, :size] += sums
            done += len(chunk)
    starts = np.searchsorted(keys, np.arange(count + 1) * count)
    return sparse.bsr_array((data, keys % count, starts), shape=(6 * count, 6 * count))
