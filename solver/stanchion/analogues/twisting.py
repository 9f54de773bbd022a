"""The twisting moment on an edge of a 3- or 4-node shell, which thin plates pass on as forces.

As in Kirchhoff's theory, a moment T per metre on an edge becomes opposite forces T at its ends.
Between neighbours they cancel. But where a partial cut ends on such an edge, one of them would
count as shear, and that error would not fall with the mesh. So it is turned back into a moment.
"""

from collections.abc import Iterator

import numpy as np

from stanchion.arrays import Floats, dot, unit
from stanchion.elements.rigidity import shear_ratio
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Block


def edge_twists(block: Block) -> Iterator[tuple[Floats, Floats]]:
    """For each edge, two arrays (shells, nodes, 6): the nodal forces, in balance, that a unit T
    adds to those of a plain moment; and the factors that give the mean T from a shell's nodal
    forces.
    """
    if block.cell.kind != "shell" or block.cell.quadratic:
        return
    arms, vectors = block.xyz - block.xyz.mean(axis=1, keepdims=True), area_vectors(block.xyz)
    z, area = unit(vectors), np.linalg.norm(vectors, axis=1)
    for start, end in block.cell.edges:
        side = arms[:, end] - arms[:, start]
        along, length = unit(side), np.linalg.norm(side, axis=1, keepdims=True)
        thin = block["standard"][:, None] / (1 + shear_ratio(block, length))
        added = np.zeros((*arms.shape[:2], 6))
        added[:, start, :3], added[:, end, :3] = thin * z, -thin * z
        added[:, start, 3:] = added[:, end, 3:] = -thin * np.cross(z, side) / 2
        # The work that the nodal forces do on a unit twist.
        outwards = np.cross(along, z)
        n, t = (dot(arms, way[:, None])[..., None] for way in (outwards, along))
        slopes = outwards[:, None] * t + along[:, None] * n
        work = np.concatenate([-n * t * z[:, None], np.cross(z[:, None], slopes)], axis=2)
        yield added, work / (2 * area[:, None, None])
