"""Bars that may move and turn as far as they like, while their strains stay small.

Each follows its own chord, and within those axes it is the usual bar, with the shortening that its
bending gives (Crisfield, 1990; Battini and Pacoste, 2002).
"""

from typing import NamedTuple

import numpy as np
import scipy

from stanchion.arrays import Floats, dot, unit
from stanchion.elements.bar import BarMatrices
from stanchion.elements.geometric import bowing
from stanchion.model.mesh import ElementBatch

_TURNS = [3, 4, 5, 9, 10, 11]


def rotations(vectors: Floats) -> Floats:
    flat = scipy.spatial.transform.Rotation.from_rotvec(vectors.reshape(-1, 3)).as_matrix()
    return flat.reshape(*vectors.shape, 3)


def rotation_vectors(matrices: Floats) -> Floats:
    """For turns of less than half a circle."""
    sines = (matrices - matrices.swapaxes(-1, -2))[..., [2, 0, 1], [1, 2, 0]] / 2
    size, cosine = np.linalg.norm(sines, axis=-1), (np.einsum("...ii", matrices) - 1) / 2
    return sines * (np.arctan2(size, cosine) / np.maximum(size, 1e-300))[..., None]


class _Chords(NamedTuple):
    arms: Floats  # (bars, 2, 3) from the nodes to the flexible span
    length: Floats
    axes: Floats
    turns: Floats  # (bars, 6) of both ends, in those axes


class Corotational:
    """`shape` (bars, 2, 6) is an imperfection, which has no stress."""

    def __init__(self, block: ElementBatch, shape: Floats) -> None:
        members = BarMatrices(block)
        self._xyz, self._axes = block.xyz, members.axes
        offsets = np.stack([block["offset_start"], block["offset_end"]], axis=1)
        zones = np.c_[block["rigid_start"], -block["rigid_end"]]
        self._arms = offsets + zones[..., None] * members.axes[:, None, 0]
        self._axial = members.hinged[:, 6, 6]
        self._bending, self._bowing = (
            m[:, _TURNS][:, :, _TURNS] for m in (members.hinged, bowing(members))
        )
        self._shape = shape[..., :3], rotations(shape[..., 3:])
        self._start = self._chords(0 * block.xyz, rotations(0 * block.xyz))

    def _chords(self, moves: Floats, turned: Floats) -> _Chords:
        turned = turned @ self._shape[1]
        arms = (turned @ self._arms[..., None])[..., 0]
        span = np.diff(self._xyz, axis=1) + np.diff(moves + self._shape[0] + arms, axis=1)
        x, triads = unit(span[:, 0]), turned @ self._axes.transpose(0, 2, 1)[:, None]
        z = unit(np.cross(x, triads[..., 1].mean(axis=1)))
        axes = np.stack([x, np.cross(z, x), z], axis=1)
        local = axes[:, None] @ triads
        return _Chords(arms, dot(span[:, 0], x), axes, rotation_vectors(local).reshape(-1, 6))

    def forces(self, moves: Floats, turned: Floats) -> tuple[Floats, Floats]:
        """What the nodes exert on each (bars, 2, 6), and its axes, for the nodes' translations
        (bars, 2, 3) and rotations (bars, 2, 3, 3).
        """
        now, start = self._chords(moves, turned), self._start
        bowed, before = ((self._bowing @ each.turns[..., None])[..., 0] for each in (now, start))
        stretch = now.length - start.length + (dot(now.turns, bowed) - dot(start.turns, before)) / 2
        tension = self._axial * stretch
        moments = (self._bending @ (now.turns - start.turns)[..., None])[..., 0] + tension[
            :, None
        ] * bowed
        moments = moments.reshape(-1, 2, 3)
        total = moments.sum(axis=1)
        end = np.c_[tension, -total[:, 2] / now.length, total[:, 1] / now.length]
        forces = np.stack([-end, end], axis=1) @ now.axes
        moments = moments @ now.axes + np.cross(now.arms, forces)
        return np.concatenate([forces, moments], axis=2), now.axes

    def tangents(self, moves: Floats, turned: Floats) -> Floats:
        """(bars, 12, 12) by central differences, for further turns about the global axes."""
        columns = np.empty((len(moves), 12, 2, 6))
        for column, unit_step in enumerate(np.eye(12).reshape(12, 2, 6)):
            size = 1e-6 * (self._start.length[:, None, None] if column % 6 < 3 else 1)
            spin = rotations(1e-6 * unit_step[:, 3:])
            ahead = self.forces(moves + size * unit_step[:, :3], spin @ turned)[0]
            behind = self.forces(moves - size * unit_step[:, :3], spin.swapaxes(1, 2) @ turned)[0]
            columns[:, column] = (ahead - behind) / (2 * size)
        return columns.reshape(-1, 12, 12).transpose(0, 2, 1)
