"""What is refused before any stiffness is formed: bad elements and unsupported parts."""

import numpy as np
from scipy import sparse
from scipy.linalg import null_space
from scipy.sparse.csgraph import connected_components

from stanchion.arrays import Bools, Floats, Ints
from stanchion.elements import FAMILIES
from stanchion.errors import MechanismError, ModelError, join_words, name_ids
from stanchion.model.mesh import Mesh
from stanchion.model.topology import incidence, unshared


def check_elements(mesh: Mesh) -> None:
    """Refuse degenerate elements."""
    if not mesh.blocks:
        raise ModelError("The model has no elements: add bars, shells or solids.")
    for cell, block in mesh.blocks.items():
        for faulty, reason in FAMILIES[cell].faults(block):
            if faulty.any():
                raise ModelError(
                    f"{name_ids(cell.kind.title(), block.ids[faulty])} cannot be used: {reason}.",
                    elements=block.ids[faulty],
                )


def connected_nodes(mesh: Mesh) -> Bools:
    """Which nodes belong to an element."""
    used = np.zeros(len(mesh.points), dtype=bool)
    for block in mesh.blocks.values():
        used[block.node_rows] = True
    return used


def find_warnings(mesh: Mesh) -> list[str]:
    """What can be solved, but is seldom meant."""
    warnings = []
    loose = mesh.node_ids[~connected_nodes(mesh)]
    if len(loose):
        warnings.append(f"No element uses {name_ids('node', loose)}.")
    for cell, block in mesh.blocks.items():
        doubled = block.ids[~unshared(block.node_rows)]
        if len(doubled):
            warnings.append(
                f"{name_ids(cell.kind.title(), doubled)} lie on top of one another, and all count."
            )
    return warnings


def check_supports(mesh: Mesh) -> None:
    """Refuse a connected part that its supports leave free to move as a rigid body."""
    links = incidence((block.node_rows for block in mesh.blocks.values()), len(mesh.points))
    _, labels = connected_components(sparse.block_array([[None, links.T], [links, None]]))
    rows = np.flatnonzero(connected_nodes(mesh))
    rows = rows[np.argsort(labels[rows], kind="stable")]
    bends = bending_nodes(mesh)
    for part in np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1):
        nodes = mesh.node_ids[part]
        if not mesh.fixed[part].any():
            raise MechanismError(
                f"The part with {name_ids('node', nodes)} has no support, and can move freely "
                "along X, Y and Z: add supports or connect it to the rest.",
                nodes=nodes,
            )
        if motions := _rigid_motions(mesh, part, bends):
            raise MechanismError(
                f"The part with {name_ids('node', nodes)} can {motions}: add a support.",
                nodes=nodes,
            )


def bending_nodes(mesh: Mesh) -> Bools:
    """Which nodes have a rotation that matters: not those of solids or of pin-ended bars alone."""
    bends = np.zeros(len(mesh.points), dtype=bool)
    for cell, block in mesh.blocks.items():
        bends[block.node_rows[FAMILIES[cell].bending_nodes(block)]] = True
    return bends


def name_axes(chosen: Bools) -> str:
    """Such as 'X and Z'."""
    return join_words(axis for axis, flag in zip("XYZ", chosen, strict=True) if flag)


def name_direction(direction: Floats) -> str:
    """A global axis by its letter, and any other direction by its components."""
    direction = direction / np.linalg.norm(direction)
    direction = direction * np.sign(direction[np.abs(direction).argmax()])
    present = np.abs(direction) > 1e-3
    if present.sum() == 1:
        return name_axes(present)
    parts = zip("XYZ", direction, present, strict=True)
    return f"({', '.join(f'{axis} {share:.2f}' for axis, share, shown in parts if shown)})"


def _rigid_motions(mesh: Mesh, part: Ints, bends: Bools) -> str:
    arms = mesh.points[part] - mesh.points[part].mean(axis=0)
    arms /= np.abs(arms).max()
    motion = np.tile(np.eye(6), (len(part), 1, 1))  # of each node, for each rigid-body mode
    motion[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).transpose(0, 2, 1)
    slides = ~mesh.fixed[part, :3].any(axis=0)
    if slides.any():
        return f"move freely along {name_axes(slides)}"
    free = null_space(np.linalg.qr(motion[mesh.fixed[part]], mode="r"), rcond=1e-9)
    # A line of pin-ended bars may spin about itself: that moves nothing.
    motion[~bends[part], 3:] = 0
    _, sizes, modes = np.linalg.svd(motion.reshape(-1, 6) @ free, full_matrices=False)
    turns = (free @ modes[sizes > 1e-6].T)[3:]
    if not turns.size:
        return ""
    if turns.shape[1] == 1:
        return f"turn freely about {name_direction(turns[:, 0])}"
    return f"turn freely about {name_axes(np.linalg.norm(turns, axis=1) > 1e-3)}"
