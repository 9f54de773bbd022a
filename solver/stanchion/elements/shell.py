"""What flat shells share: a membrane and a plate in the element's mean plane.

The nodes of a warped element are joined to that plane by rigid offsets, so that it still has
exactly six rigid-body modes.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats, dot, unit
from stanchion.elements.family import Continuum, Fault, integrate_stiffness
from stanchion.elements.plate import SHEAR_FACTOR, EdgeFunctions, plane_stress, plate_strains
from stanchion.elements.shapes import Shape, surface_shares
from stanchion.model.axes import area_vectors, shell_axes
from stanchion.model.mesh import Block

_MEMBRANE, _PLATE = [0, 1, 5], [2, 3, 4]  # u, v, θz and w, θx, θy


@dataclass(frozen=True)
class Flat:
    """Elements in their mean planes, with the nodes anticlockwise."""

    axes: Floats  # (elements, 3, 3)
    xy: Floats  # (elements, nodes, 2)
    transform: Floats  # (elements, nodes, 6, 6), from global freedoms to those in the plane
    inverse: Floats  # (elements, points, 2, 2) inverse Jacobians
    areas: Floats  # (elements, points) integration weights


class FlatShell(Continuum):
    """Its fields are Nx, Ny, Nxy, Mx, My, Mxy, Qx and Qy, in `shell_axes`."""

    freedoms = 6
    shape: Shape
    edge_functions: EdgeFunctions

    @abstractmethod
    def membrane_stiffness(self, block: Block, flat: Flat) -> Floats:
        """For u, v and θz of each node."""

    @abstractmethod
    def membrane_strain(self, block: Block, flat: Flat) -> Floats:
        """(elements, points, 3, unknowns) for u, v and θz of each node."""

    def shear_forces(self, block: Block, flat: Flat, plate: Floats, assumed: Floats) -> Floats:
        """The best estimate (elements, points, 2), given those of the assumed shear strains."""
        return assumed

    def faults(self, block: Block) -> Iterator[Fault]:
        sides = np.roll(block.xyz, -1, axis=1) - block.xyz
        lengths = np.linalg.norm(sides, axis=2)
        longest = lengths.max(axis=1)
        yield lengths.min(axis=1) <= 1e-8 * longest, "two nodes coincide: move or merge them"
        area = area_vectors(block.xyz)
        flattened = np.linalg.norm(area, axis=1) <= 1e-8 * longest**2
        yield flattened, "no area: the nodes are in line, or not in order around the element"
        corners = np.cross(np.roll(unit(sides), 1, axis=1), unit(sides))
        upright = dot(corners, unit(area)[:, None])
        yield (
            (upright < -1e-8).any(axis=1),
            "concave or crossed: list the nodes in order around a convex outline",
        )
        folded = upright < 0.7 * np.linalg.norm(corners, axis=2) - 1e-8
        yield folded.any(axis=1), "warped by more than 45°: use a finer mesh or triangles"

    def mass_per_unit(self, block: Block) -> Floats:
        return block["density"] * block["thickness"]

    def consistent_loads(self, block: Block, load: Floats) -> Floats:
        loads = np.zeros((*block.node_rows.shape, 6))
        loads[..., :3] = surface_shares(block.xyz)[0][..., None] * load[:, None]
        return loads

    def stiffness(self, block: Block) -> Floats:
        flat = self._flatten(block)
        curvature, shear = self._plate_strains(block, flat)
        bending = integrate_stiffness(curvature, bending_rigidity(block), flat.areas)
        shearing = _shear_rigidity(block)[:, None, None] * np.eye(2)
        plate = bending + integrate_stiffness(shear, shearing, flat.areas)
        count, nodes = block.node_rows.shape
        spread = np.zeros((count, 2, nodes, 3, nodes, 6))
        for node in range(nodes):
            spread[:, 0, node, :, node] = flat.transform[:, node, _MEMBRANE]
            spread[:, 1, node, :, node] = flat.transform[:, node, _PLATE]
        parts = np.stack([self.membrane_stiffness(block, flat), plate], axis=1)
        loaded = parts @ spread.reshape(count, 2, 3 * nodes, 6 * nodes)
        square = (count, 6 * nodes, 6 * nodes)
        return spread.reshape(square).transpose(0, 2, 1) @ loaded.reshape(square)

    def fields(self, block: Block, displacements: Floats) -> Floats:
        flat = self._flatten(block)
        local = (flat.transform @ displacements[..., None])[..., 0]
        membrane = local[..., _MEMBRANE].reshape(len(block), 1, -1, 1)
        plate = local[..., _PLATE]
        curvature, shear = self._plate_strains(block, flat)
        bent = plate.reshape(membrane.shape)
        normal = membrane_rigidity(block)[:, None] @ self.membrane_strain(block, flat) @ membrane
        moment = bending_rigidity(block)[:, None] @ curvature @ bent
        assumed = _shear_rigidity(block)[:, None, None] * (shear @ bent)[..., 0]
        across = self.shear_forces(block, flat, plate, assumed)

        shown = shell_axes(block.xyz)
        turn = (shown[:, :2] @ flat.axes[:, :2].transpose(0, 2, 1))[:, None]
        # Positive moments stretch the -z side, as in bars.
        sign = -np.sign(dot(shown[:, 2], flat.axes[:, 2]))[:, None, None]
        parts = [
            _turn_tensor(normal[..., 0], turn),
            sign * _turn_tensor(moment[..., 0], turn),
            sign * (turn @ across[..., None])[..., 0],
        ]
        return self.shape.to_nodes @ np.concatenate(parts, axis=2)

    def _plate_strains(self, block: Block, flat: Flat) -> tuple[Floats, Floats]:
        return plate_strains(
            self.shape, self.edge_functions, flat.xy, flat.inverse, block["thickness"], block["nu"]
        )

    def _flatten(self, block: Block) -> Flat:
        arms = block.xyz - block.xyz.mean(axis=1, keepdims=True)
        z = unit(area_vectors(arms))
        y = unit(np.cross(z, arms[:, 1] - arms[:, 0]))
        axes = np.stack([np.cross(y, z), y, z], axis=1)
        local = arms @ axes.transpose(0, 2, 1)
        transform = np.zeros((*block.node_rows.shape, 6, 6))
        transform[..., :3, :3] = transform[..., 3:, 3:] = axes[:, None]
        transform[..., 0, 3:] = -local[..., 2:] * axes[:, None, 1]
        transform[..., 1, 3:] = local[..., 2:] * axes[:, None, 0]
        jacobians = self.shape.jacobians(local[..., :2])
        areas = np.linalg.det(jacobians) * self.shape.weights
        return Flat(axes, local[..., :2], transform, np.linalg.inv(jacobians), areas)


def membrane_rigidity(block: Block) -> Floats:
    return plane_stress(block["nu"]) * (block["E"] * block["thickness"])[:, None, None]


def bending_rigidity(block: Block) -> Floats:
    return membrane_rigidity(block) * (block["thickness"] ** 2 / 12)[:, None, None]


def drilling_share(block: Block, flat: Flat) -> Floats:
    """How much to count of the stiffness against drilling that varies across an element.

    On a curved surface one facet's bending is the next one's drilling. So in a thin element this
    stiffness is held to the order of the bending stiffness, or the shell would lock.
    """
    stoutness = 10 * block["thickness"] ** 2 / flat.areas.sum(axis=1)
    return stoutness / (1 + stoutness)


def _shear_rigidity(block: Block) -> Floats:
    return SHEAR_FACTOR * block["E"] * block["thickness"] / (2 * (1 + block["nu"]))


def _turn_tensor(components: Floats, turn: Floats) -> Floats:
    """Rotate the xx, yy and xy components of plane tensors."""
    turned = turn @ components[..., [[0, 2], [2, 1]]] @ turn.swapaxes(-1, -2)
    return turned[..., [0, 1, 0], [0, 1, 1]]
