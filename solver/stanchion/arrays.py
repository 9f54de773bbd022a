"""Array types, and the small array routines that every layer needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
# numpy types `any(axis=1)` as "a scalar or an array", so a closer type would only ask for casts.
Bools: TypeAlias = Any


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis, scaled to length one. Zero vectors stay zero."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, 1.0)


def dot(first: Floats, second: Floats) -> Floats:
    """Dot products along the last axis."""
    return np.einsum("...i,...i->...", first, second)


def frozen(array: Array) -> Array:
    """A read-only view."""
    view = array.view()
    view.flags.writeable = False
    return view


def resultant(points: Floats, actions: Floats, about: Floats) -> Floats:
    """The force and moment (6,) about a point, of forces and moments (n, 6) at `points`."""
    total = actions.sum(axis=0)
    total[3:] += np.cross(points - about, actions[:, :3]).sum(axis=0)
    return total
