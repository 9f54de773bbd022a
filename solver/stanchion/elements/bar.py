"""The straight, prismatic 3D bar: Timoshenko's, or Euler and Bernoulli's without shear deformation.

Stiffness and fixed-end forces are exact. Releases are condensed out. Forces and displacements
along the bar follow from statics and integration, so they are exact between the nodes too.
"""

from collections.abc import Iterator

import numpy as np

from stanchion.arrays import Bools, Floats, dot
from stanchion.elements.family import Family, Fault
from stanchion.model.axes import member_axes
from stanchion.model.mesh import Block

# From the local force and moment on the face whose normal is +x, to N, Vy, Vz, T, My, Mz.
FORCE_SIGNS = np.array([1.0, -1, -1, 1, -1, 1])
# Each bending plane: the deflection's freedom, the rotation's, and the slope per unit rotation.
_PLANES = ((1, 5, 1.0, "Iz", "Ay"), (2, 4, -1.0, "Iy", "Az"))


class Bar(Family):
    freedoms = 6

    def faults(self, block: Block) -> Iterator[Fault]:
        scale = np.abs(block.xyz).max(axis=(1, 2))
        yield lengths(block) <= 1e-12 * scale + 1e-9, "no length: move or merge the end nodes"
        start, end = block["release_start"], block["release_end"]
        for axis, name in enumerate("xyz"):
            both = start[:, axis] & end[:, axis]
            yield both, f"free to slide along local {name}: remove that release at one end"
        for move, turn, *_ in _PLANES:
            swings = (start[:, move] | end[:, move]) & start[:, turn] & end[:, turn]
            yield swings, f"free to swing along local {'xyz'[move]}: remove a release"
        lacking = block["shear_deformation"] & ((block["Ay"] == 0) | (block["Az"] == 0))
        yield lacking, "shear deformation is on, so give the section shear areas Ay and Az"

    def mass_per_unit(self, block: Block) -> Floats:
        return block["density"] * block["A"]

    def bending_nodes(self, block: Block) -> Bools:
        return ~_released(block).reshape(-1, 2, 6)[..., 4:].all(axis=2)

    def stiffness(self, block: Block) -> Floats:
        rigid = _local_stiffness(block)
        hinged = rigid - rigid @ _release_flexibility(block, rigid) @ rigid
        # What a release frees must be exactly zero, or round-off would hide a mechanism.
        root = np.sqrt(np.einsum("nii->ni", rigid))
        hinged[np.abs(hinged) < 1e-12 * root[:, :, None] * root[:, None]] = 0
        turn = np.zeros_like(hinged)
        local = axes(block)
        for first in range(0, 12, 3):
            turn[:, first : first + 3, first : first + 3] = local
        return turn.transpose(0, 2, 1) @ hinged @ turn

    def consistent_loads(self, block: Block, load: Floats) -> Floats:
        rigid, local = _local_stiffness(block), axes(block)
        loads = _fixed_end_loads(block, _turned(load, local))
        loads -= (rigid @ _release_flexibility(block, rigid) @ loads[..., None])[..., 0]
        loads[_released(block)] = 0
        return _turned(loads.reshape(-1, 2, 6), local.transpose(0, 2, 1))

    def face_actions(self, block: Block, displacements: Floats, load: Floats, at: Floats) -> Floats:
        """(bars, points, 6) in local axes: what the rest of the bar exerts on the part before.

        `at` is (bars, points), in fractions of the length.
        """
        local = axes(block)
        start = -_turned(self.nodal_forces(block, displacements, load)[:, :1], local)
        start[:, 0][block["release_start"]] = 0
        x = (at * lengths(block)[:, None])[..., None]
        q = _turned(load, local)[:, None]
        force = start[..., :3] - q * x
        moment = start[..., 3:] - np.cross((1, 0, 0), start[..., :3] * x - q * x**2 / 2)
        return np.concatenate([force, moment], axis=2)

    def curve(self, block: Block, displacements: Floats, load: Floats, at: Floats) -> Floats:
        """(bars, points, 6) in global axes: displacements and rotations along the bar itself."""
        local, rigid = axes(block), _local_stiffness(block)
        q = _turned(load, local)
        ends = _turned(displacements, local).reshape(-1, 12, 1)
        loads = _fixed_end_loads(block, q)[..., None]
        ends = ends + _release_flexibility(block, rigid) @ (loads - rigid @ ends)
        face = (loads - rigid @ ends)[:, :6]
        x = at * lengths(block)[:, None]
        q, modulus = q[..., None], block["E"][:, None]
        curve = np.repeat(ends[:, :6], at.shape[1], axis=2)
        curve[:, 0] += (face[:, 0] * x - q[:, 0] * x**2 / 2) / (modulus * block["A"][:, None])
        curve[:, 3] += face[:, 3] * x / (_shear_modulus(block) * block["J"])[:, None]
        for move, turn, sign, inertia, area in _PLANES:
            bending = modulus * block[inertia][:, None]
            moment, shear, span = sign * face[:, turn], face[:, move], q[:, move]
            curve[:, turn] += sign * (moment * x - shear * x**2 / 2 + span * x**3 / 6) / bending
            curve[:, move] += (
                sign * ends[:, turn] * x
                + (moment * x**2 / 2 - shear * x**3 / 6 + span * x**4 / 24) / bending
                + (shear * x - span * x**2 / 2) * _shear_flexibility(block, area)[:, None]
            )
        return _turned(curve.transpose(0, 2, 1), local.transpose(0, 2, 1))


def lengths(block: Block) -> Floats:
    return np.linalg.norm(block.xyz[:, 1] - block.xyz[:, 0], axis=1)


def axes(block: Block) -> Floats:
    return member_axes(block.xyz[:, 1] - block.xyz[:, 0], block["rotation"])


def _turned(vectors: Floats, rotation: Floats) -> Floats:
    """Apply each bar's rotation to every triple of its (bars, ...) array."""
    triples = vectors.reshape(len(vectors), -1, 1, 3)
    return dot(rotation[:, None], triples).reshape(vectors.shape)


def _shear_modulus(block: Block) -> Floats:
    return block["E"] / (2 * (1 + block["nu"]))


def _shear_flexibility(block: Block, area: str) -> Floats:
    rigidity = _shear_modulus(block) * block[area]
    return np.divide(1.0, rigidity, out=np.zeros(len(block)), where=block["shear_deformation"])


def _released(block: Block) -> Bools:
    released = np.concatenate([block["release_start"], block["release_end"]], axis=1)
    # One torsion release already frees the bar; a second would only let it spin.
    released[:, 9] &= ~released[:, 3]
    return released


def _local_stiffness(block: Block) -> Floats:
    length = lengths(block)
    matrix = np.zeros((len(block), 12, 12))

    def add(rigidity: Floats, mode: dict[int, Floats | float]) -> None:
        """Add the energy of one natural deformation, given as weights on the freedoms."""
        row = np.zeros((len(block), 12))
        for freedom, weight in mode.items():
            row[:, freedom] = weight
        matrix[:] += rigidity[:, None, None] * row[:, :, None] * row[:, None]

    add(block["E"] * block["A"] / length, {0: -1, 6: 1})
    add(_shear_modulus(block) * block["J"] / length, {3: -1, 9: 1})
    for move, turn, sign, inertia, area in _PLANES:
        bending = block["E"] * block[inertia]
        phi = 12 * bending * _shear_flexibility(block, area) / length**2
        add(bending / length, {turn: -1, turn + 6: 1})
        sway: dict[int, Floats | float]
        sway = {move: 2 / length, move + 6: -2 / length, turn: sign, turn + 6: sign}
        add(3 * bending / (length * (1 + phi)), sway)
    return matrix


def _release_flexibility(block: Block, rigid: Floats) -> Floats:
    """The inverse of the stiffness among the released freedoms, and zero elsewhere."""
    released = _released(block)
    among = released[:, :, None] & released[:, None]
    return np.where(among, np.linalg.inv(np.where(among, rigid, np.eye(12))), 0.0)


def _fixed_end_loads(block: Block, local_load: Floats) -> Floats:
    length = lengths(block)[:, None]
    force = local_load * length / 2
    moment = np.cross((1, 0, 0), local_load) * length**2 / 12
    return np.concatenate([force, moment, force, -moment], axis=1)
