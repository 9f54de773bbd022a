"""Clipping results to a box, a plane or storeys. An element goes by its centre."""

import numpy as np

from stanchion import Results
from stanchion.arrays import Floats, Ints, unit
from stanchion.errors import unknown_name
from stanchion.model.presentation import Display

_NEAR = 1e-3


def kept_elements(results: Results, display: Display) -> Ints:
    """Ids of the mesh's, ascending."""
    found = [
        block.ids[_inside(results, display, block.corners.mean(axis=1))]
        for block in results.mesh.blocks.values()
    ]
    return np.sort(np.concatenate(found))


def within(display: Display, points: Floats) -> np.ndarray:
    """Which points the box and the plane leave."""
    inside = np.ones(len(points), dtype=bool)
    if display.box is not None:
        low, high = np.reshape(display.box, (2, 3))
        inside &= ((points >= low - _NEAR) & (points <= high + _NEAR)).all(axis=1)
    if display.plane is not None:
        point, normal = np.reshape(display.plane, (2, 3))
        inside &= (points - point) @ unit(normal) <= _NEAR
    return inside


def _inside(results: Results, display: Display, points: Floats) -> np.ndarray:
    inside = within(display, points)
    if display.storeys is not None:
        names, levels = list(results.floors), [-np.inf, *results.floors.values()]
        for name in display.storeys:
            if name not in names:
                raise unknown_name("storey", name, names)
        first, last = sorted(map(names.index, display.storeys))
        inside &= (points[:, 2] > levels[first] + _NEAR) & (
            points[:, 2] <= levels[last + 1] + _NEAR
        )
    return inside
