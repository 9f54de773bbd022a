"""Karpilovskyi's plates with joint interpolation of displacements and rotations (2021).

Each node's rotation adds to the deflection: w = Σ χᵢ (wᵢ + c θᵢ × (x − xᵢ)). The link c is 1/2
(his equation 24), or 1/3 where the χᵢ hold every quadratic (31). With 1/2, internal shear modes of
zero mean are condensed out (28, 41 and 45).
"""

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements.flat import Flat, Plate, slope_curvature
from stanchion.elements.shapes import SHAPES, SQUARE, crossed, gauss, inverted
from stanchion.model.cells import SHELL3, SHELL4, SHELL8
from stanchion.model.mesh import ElementBatch

# The link raises the deflection's degree, so quadrilaterals need more Gauss points than usual.
_SHAPES = SHAPES | {
    cell: SHAPES[cell].with_rule(crossed(gauss(count), gauss(count)))
    for cell, count in ((SHELL4, 3), (SHELL8, 4))
}
# The share of a mode's stiffness that stays. Condensed wholly, the triangle's one mode would leave
# a single element with a fourth motion that costs no energy.
_KEPT = {SHELL3: 1e-4, SHELL4: 0.0}
_KEPT_OTHERWISE = 1e-6


def link(block: ElementBatch) -> Floats:
    """c for each element."""
    if not block.cell.quadratic:
        return np.full(len(block), 1 / 2)
    shape = SHAPES[block.cell]
    tangents = shape.jacobians(block.xyz, shape.nodes)
    affine = np.ptp(tangents, axis=1).max(axis=(1, 2)) <= 1e-6 * np.abs(tangents).max(
        axis=(1, 2, 3)
    )
    return np.where(affine, 1 / 3, 1 / 2)


def jidr_plate(block: ElementBatch) -> Plate:
    flat = Flat(block, _SHAPES[block.cell])
    values, c = flat.shape.values, link(block)[:, None, None]
    arms = ((values @ flat.xy)[:, :, None] - flat.xy[:, None])[:, :, None]
    linked = c[..., None] * flat.gradient
    shear = np.stack([flat.gradient, linked * arms[..., 1], -linked * arms[..., 0]], axis=-1)
    shear[:, :, 1, :, 1] += (c - 1) * values
    shear[:, :, 0, :, 2] += (1 - c) * values
    shear = shear.reshape(*shear.shape[:3], -1)

    weights = (flat.areas / flat.areas.sum(axis=1, keepdims=True))[..., None, None]
    modes = _internal_modes(flat, shear)
    modes = np.sqrt(weights) * (modes - (weights * modes).sum(axis=1, keepdims=True))
    basis, sizes, _ = np.linalg.svd(modes.reshape(len(c), -1, modes.shape[-1]), full_matrices=False)
    floor = _KEPT.get(block.cell, _KEPT_OTHERWISE) * sizes[:, :1] ** 2 + 1e-300
    removed = (1 - np.sqrt(floor / (floor + sizes**2)))[..., None] * (c == 1 / 2)
    weighted = (np.sqrt(weights) * shear).reshape(len(c), -1, shear.shape[-1])
    weighted -= basis @ (removed * (basis.transpose(0, 2, 1) @ weighted))
    return Plate(flat, slope_curvature(flat), weighted.reshape(shear.shape) / np.sqrt(weights))


def _internal_modes(flat: Flat, shear: Floats) -> Floats:
    """(elements, points, 2, modes): the false shear strain that cubic deflections give."""
    if flat.block.cell is SHELL4:  # as on a rectangle, so that slight skew changes little
        inverse, _ = inverted(SQUARE.jacobians(flat.xy, SQUARE.centre))
        return inverse * (1 - flat.shape.points[:, None, ::-1] ** 2)
    x, y = flat.xy.transpose(2, 0, 1)
    cubics = [
        [x**3, 0 * x, -3 * x**2],
        np.sqrt(3) * np.array([x**2 * y, x**2, -2 * x * y]),
        np.sqrt(3) * np.array([x * y**2, 2 * x * y, -(y**2)]),
        [y**3, 3 * y**2, 0 * x],
    ]
    return shear @ np.array(cubics).transpose(2, 3, 1, 0).reshape(len(x), 1, -1, 4)
