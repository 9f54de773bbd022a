"""The 3-node shell: DKMT bending, and Felippa's optimal membrane with drilling rotations (2003).

In that membrane the drilling rotations bow the edges. Here only an edge between two triangles of
one smooth surface bows. The others stay straight, so triangles pass the patch test beside quads,
on pinned supports and under plain nodal forces.
"""

import numpy as np

from stanchion.arrays import Bools, Floats, dot, unit
from stanchion.elements.family import integrate_stiffness
from stanchion.elements.flat import Flat, Plate
from stanchion.elements.flat_shell import FlatShell
from stanchion.elements.plate import EdgeFunctions, plate_strains
from stanchion.elements.rigidity import drilling_share, isotropic
from stanchion.elements.shapes import TRIANGLE
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import ElementBatch, Mesh
from stanchion.model.topology import edge_keys

_FLAT, _CREASE = np.cos(np.radians([0.5, 25]))  # between the normals of neighbours
_BOW = 1.5  # Felippa's α_b
# His β1 to β9: strain along each side, at the first corner, per rotation of each corner.
_OPTIMAL = np.array([[1.0, 2, 1], [0, 1, -1], [-1, -1, -2]])
_AT_CORNERS = np.stack([np.roll(_OPTIMAL, corner, axis=(0, 1)) for corner in range(3)])


def _edge_functions() -> EdgeFunctions:
    first, slope = TRIANGLE.values[:, None], TRIANGLE.derivatives
    forward = first * np.roll(slope, -1, axis=2)
    backward = np.roll(first, -1, axis=2) * slope
    return EdgeFunctions(4 * (forward + backward), forward - backward)


_EDGES = _edge_functions()


class Shell3(FlatShell):
    def plate(self, flat: Flat) -> Plate:
        return Plate(flat, *plate_strains(flat, _EDGES))

    def prepare(self, block: ElementBatch, mesh: Mesh) -> ElementBatch:
        keys = edge_keys(block.node_rows[:, block.cell.edges]).ravel()
        every = [edge_keys(b.node_rows[:, b.cell.edges]).ravel() for b in mesh.blocks.values()]
        distinct, users = np.unique(np.concatenate(every), return_counts=True)
        order = np.argsort(keys)
        twins = keys[order[1:]] == keys[order[:-1]]
        one, other = order[1:][twins], order[:-1][twins]
        normals = unit(area_vectors(block.xyz))
        alignment = np.abs(dot(normals[one // 3], normals[other // 3]))
        smooth = (users[np.searchsorted(distinct, keys[one])] == 2) & (alignment > _CREASE)
        bows, curved = np.zeros((2, len(keys)), dtype=bool)
        bows[one] = bows[other] = smooth
        curved[one] = curved[other] = smooth & (alignment < _FLAT)
        on_curve: Bools = curved.reshape(-1, 3).any(axis=1)
        return super().prepare(block, mesh).with_columns(bows=bows.reshape(-1, 3), curved=on_curve)

    def membrane_stiffness(self, flat: Flat) -> Floats:
        modulus = isotropic(flat.block, "membrane")
        return integrate_stiffness(self.working_strain(flat), modulus, flat.areas)

    def working_strain(self, flat: Flat) -> Floats:
        block, (mean, varying) = flat.block, _strains(flat)
        weight = np.maximum((1 - 4 * block["nu"] ** 2) / 2, 0.01)
        weight *= np.where(block["curved"], drilling_share(block, flat.areas), 1)
        return mean + 1.5 * np.sqrt(weight)[:, None, None, None] * varying

    def membrane_strain(self, flat: Flat) -> Floats:
        mean, varying = _strains(flat)
        return mean + 1.5 * varying


def _strains(flat: Flat) -> tuple[Floats, Floats]:
    """The mean strain (elements, 1, 3, 9), and the part that varies (elements, points, 3, 9)."""
    block, count = flat.block, len(flat.block)
    area = flat.areas.sum(axis=1)[:, None, None]
    along_x, along_y = flat.gradient[:, 0].transpose(1, 0, 2)
    dx, dy = (np.roll(flat.xy, -1, axis=1) - flat.xy).transpose(2, 0, 1)

    mean = np.zeros((count, 3, 3, 3))
    mean[:, 0, :, 0] = mean[:, 2, :, 1] = along_x
    mean[:, 1, :, 1] = mean[:, 2, :, 0] = along_y
    bow = _BOW * block["bows"][:, None] / (12 * area)
    bow = bow * np.stack([dy**2, dx**2, -2 * dx * dy], axis=1)
    mean[..., 2] = np.roll(bow, 1, axis=2) - bow

    # Each corner's rotation less that of the triangle as a whole.
    relative = np.zeros((count, 3, 3, 3))
    relative[..., 0], relative[..., 1] = along_y[:, None] / 2, -along_x[:, None] / 2
    relative[..., 2] = np.eye(3)
    from_sides = np.linalg.inv(np.stack([dx**2, dy**2, dx * dy], axis=2)) * 2 * area / 3
    at_points = np.tensordot(TRIANGLE.values, _AT_CORNERS, axes=1)
    varying = from_sides[:, None] @ at_points @ relative.reshape(count, 1, 3, 9)
    return mean.reshape(count, 1, 3, 9), varying
