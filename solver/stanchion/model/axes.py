"""Local axes. Each is a (..., 3, 3) array whose rows are x, y and z in global components."""

import numpy as np

from stanchion.arrays import Floats, dot, unit

X, Y, Z = np.eye(3)
_PLUMB = 1e-3  # a bar that leans less than this is vertical
_NOISE = 0.02  # rounded coordinates tilt small shells, and must not flip their axes


def member_axes(direction: Floats, rotation: Floats | float = 0.0) -> Floats:
    """Axes of bars and analogues: z points up (along +X if x is vertical), then turns about x."""
    x = unit(direction)
    vertical = np.hypot(x[..., 0], x[..., 1]) < _PLUMB
    y = unit(np.cross(np.where(vertical[..., None], X, Z), x))
    z = np.cross(x, y)
    cos, sin = np.cos(rotation)[..., None], np.sin(rotation)[..., None]
    return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=-2)


def roll(direction: Floats, up: Floats) -> Floats:
    """The rotation that gives a member of this direction that z axis."""
    axes = member_axes(direction)
    return np.arctan2(-dot(up, axes[..., 1, :]), dot(up, axes[..., 2, :])).round(12) + 0.0


def area_vectors(corners: Floats) -> Floats:
    """Normal times area of polygons (..., corners, 3), right-handed in the node order."""
    if corners.shape[-2] == 4:
        return (
            np.cross(
                corners[..., 2, :] - corners[..., 0, :], corners[..., 3, :] - corners[..., 1, :]
            )
            / 2
        )
    arms = corners - corners[..., :1, :]
    return np.cross(arms[..., 1:-1, :], arms[..., 2:, :]).sum(axis=-2) / 2


def shell_axes(corners: Floats) -> Floats:
    """Axes of shell results and pressures. They depend on the plane alone, not on node order.

    In a wall, y points up and x runs level towards +X (towards +Y if the wall faces X).
    Elsewhere z points up and x is the projection of global X.
    """
    normal = unit(area_vectors(corners))
    level = unit(np.cross(Z, normal))
    wall = np.abs(normal[:, 2]) < _NOISE
    towards = np.where(np.abs(level[:, 0]) > _NOISE, level[:, 0], level[:, 1])
    sign = np.where(np.where(wall, towards, normal[:, 2]) < 0, -1.0, 1.0)[:, None]
    z = sign * normal
    x = np.where(wall[:, None], sign * level, unit(X - dot(z, X)[:, None] * z))
    return np.stack([x, np.cross(z, x), z], axis=1)
