"""Whether a plate is a wall or a slab. The tree, design, cracking and exports all ask here.

A wall may lean. Where a method needs one that is exactly vertical, it checks that for itself.
"""

import numpy as np

from stanchion.arrays import Bools, Floats

_STEEP = 0.5  # the upward part of a unit normal: a plate that is steeper than 60° has less


def is_wall(normals: Floats) -> Bools:
    """For plates with these unit normals (..., 3). Any other plate is a slab."""
    return np.abs(normals[..., 2]) < _STEEP
