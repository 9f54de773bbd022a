"""Supports as arrays over all the nodes of a mesh."""

from functools import cached_property

import numpy as np

from stanchion.arrays import Bools, Floats, Ints
from stanchion.model.snapshot import Snapshot


def support_axes(rotation: Floats) -> Floats:
    """(supports, 3, 3) rows x, y and z: the global axes turned about X, then Y, then Z."""
    axes = np.tile(np.eye(3), (len(rotation), 1, 1))
    for axis, angle in enumerate(rotation.T):
        first, second = (axis + 1) % 3, (axis + 2) % 3
        one, other = axes[..., first].copy(), axes[..., second].copy()
        cos, sin = np.cos(angle)[:, None], np.sin(angle)[:, None]
        axes[..., first], axes[..., second] = cos * one - sin * other, sin * one + cos * other
    return np.where(np.abs(axes) < 1e-15, 0.0, axes)


class Supports:
    """Each array has a row for each supported node, and six columns in that support's own axes."""

    def __init__(self, snapshot: Snapshot) -> None:
        table = snapshot.supports
        self.nodes: Ints = table["node"]
        self.rows = snapshot.node_rows(self.nodes)
        self.fixed: Bools = table["fixed"]
        self.springs: Floats = table["springs"]
        # +1 or -1 where the support can only push, along that sense of its axis.
        self.senses: Ints = np.pad(table["compression_only"], ((0, 0), (0, 3)))
        self._rotation = table["rotation"]

    @cached_property
    def directions(self) -> Floats:
        """(supports, 6, 6): each of the six as a row of global components."""
        turn = np.zeros((len(self.rows), 6, 6))
        turn[:, :3, :3] = turn[:, 3:, 3:] = support_axes(self._rotation)
        return turn

    def to_own(self, vectors: Floats) -> Floats:
        """From (..., nodes, 6) in global axes to (..., supports, 6)."""
        return (self.directions @ vectors[..., self.rows, :, None])[..., 0]

    def to_global(self, vectors: Floats) -> Floats:
        """For (..., supports, 6)."""
        return (vectors[..., None, :] @ self.directions)[..., 0, :]
