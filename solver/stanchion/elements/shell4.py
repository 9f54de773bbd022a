"""The 4-node shell: DKMQ bending, and a bilinear membrane with incompatible modes.

The drilling rotation θz is tied to the membrane's own rotation (∂v/∂x − ∂u/∂y) / 2 with the shear
modulus (Hughes and Brezzi, 1989). So it carries moment into the membrane and none to the ground.
"""

import numpy as np

from stanchion.arrays import Floats, dot, unit
from stanchion.elements.family import condense_strain, integrate_stiffness
from stanchion.elements.flat import Flat, Plate
from stanchion.elements.flat_shell import FlatShell
from stanchion.elements.plate import EdgeFunctions, plate_strains
from stanchion.elements.rigidity import drilling_share, isotropic, shear_ratio, soften_drilling
from stanchion.elements.shapes import SQUARE, bubble_gradients


def _edge_functions() -> EdgeFunctions:
    xi, eta = SQUARE.points.T
    zero = np.zeros_like(xi)
    bubbles = [
        [-xi * (1 - eta), (1 - eta**2) / 2, -xi * (1 + eta), -(1 - eta**2) / 2],
        [-(1 - xi**2) / 2, -eta * (1 + xi), (1 - xi**2) / 2, -eta * (1 - xi)],
    ]
    shears = [[1 - eta, zero, -1 - eta, zero], [zero, 1 + xi, zero, xi - 1]]
    return EdgeFunctions(
        np.moveaxis(np.array(bubbles), 2, 0), np.moveaxis(np.array(shears), 2, 0) / 4
    )


_EDGES = _edge_functions()


class Shell4(FlatShell):
    def membrane_stiffness(self, flat: Flat) -> Floats:
        return integrate_stiffness(*_membrane(flat), flat.areas)

    def membrane_strain(self, flat: Flat) -> Floats:
        return _membrane(flat)[0][:, :, :3]

    def plate(self, flat: Flat) -> Plate:
        return _Quadrilateral(flat, *plate_strains(flat, _EDGES))


class _Quadrilateral(Plate):
    def shear_forces(self, local: Floats) -> Floats:
        """Add the part of Q = D ∇(∇·β) that edges, each bending like a beam, cannot see.

        Without it a thin two-way slab's shear is a third too low, however fine the mesh.
        """
        flat, block, assumed = self.flat, self.flat.block, super().shear_forces(local)
        plate = local.reshape(-1, 4, 3)
        tangents = SQUARE.jacobians(flat.xy, SQUARE.centre)[:, 0]
        half = np.linalg.norm(tangents, axis=2)
        along = unit(tangents)
        # The ξη term of β, less what the element's taper gives to a linear field.
        slopes = np.stack([plate[..., 2], -plate[..., 1]], axis=2)
        saddle = SQUARE.nodes.prod(axis=1) / 4
        gradient = np.linalg.solve(tangents, SQUARE.nodes.T / 4 @ slopes)
        mixed = saddle @ (slopes - flat.xy @ gradient) / half.prod(axis=1, keepdims=True)
        cross = block["bending"][:, None] * dot(along, mixed[:, None])
        edge = dot(along, assumed.mean(axis=1, keepdims=True))
        skew = dot(along[:, 0], along[:, 1])[:, None]
        whole = (edge - 2 * skew * cross + cross[:, ::-1]) / (1 - skew**2)
        phi = shear_ratio(block, 2 * half)
        # The step from the edges' value to the whole, as far as shear strain has not taken it.
        missing = (whole - edge) / (1 + phi / (1 - skew**2))
        return assumed + np.linalg.solve(along, missing[..., None]).transpose(0, 2, 1)


def _membrane(flat: Flat) -> tuple[Floats, Floats]:
    """B for the three strains and the drilling slip, and the modulus that goes with them."""
    block = flat.block
    strain: Floats = np.zeros((len(block), 4, 4, 4, 3))
    strain[..., :2] = _strain_rows(flat.gradient)
    strain[:, :, 3, :, 2] = -SQUARE.values
    strain = strain.reshape(len(block), 4, 4, 12)
    internal = _strain_rows(bubble_gradients(SQUARE, flat.xy, flat.areas)).reshape(-1, 4, 4, 4)
    strain[:, :, 3] = soften_drilling(block, strain[:, :, 3], flat.areas)
    internal[:, :, 3] *= np.sqrt(drilling_share(block, flat.areas))[:, None, None]
    modulus = np.zeros((len(block), 4, 4))
    modulus[:, :3, :3] = isotropic(block, "membrane")
    modulus[:, 3, 3] = modulus[:, 2, 2]
    return condense_strain(strain, internal, modulus, flat.areas), modulus


def _strain_rows(gradient: Floats) -> Floats:
    """εx, εy, γxy and the rotation (..., 4, functions, 2), for the u and v of each function."""
    along_x, along_y = gradient[:, :, 0], gradient[:, :, 1]
    zero = np.zeros_like(along_x)
    of_u = np.stack([along_x, zero, along_y, -along_y / 2], axis=2)
    of_v = np.stack([zero, along_y, along_x, along_x / 2], axis=2)
    return np.stack([of_u, of_v], axis=-1)
