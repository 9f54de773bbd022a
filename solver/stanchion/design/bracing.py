"""How far an upright analogue stands without a floor to hold it."""

import numpy as np
import scipy

from stanchion.analogues.member import Member
from stanchion.arrays import Bools, Ints, unit
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Mesh
from stanchion.model.topology import incidence
from stanchion.results.static import Results


def _standing(mesh: Mesh) -> tuple[Ints, Bools]:
    """For each node: the body of upright elements that it is in, and whether a floor holds it."""
    upright, held = [], np.zeros(len(mesh.points), dtype=bool)
    for cell, block in mesh.blocks.items():
        level = np.zeros(len(block), dtype=bool)
        if cell.kind == "shell":
            level = np.abs(unit(area_vectors(block.corners))[:, 2]) > 0.9
        elif cell.kind == "bar":
            level = np.abs(unit(block.xyz[:, 1] - block.xyz[:, 0])[:, 2]) < 0.4
        upright.append(block.node_rows[~level])
        held[block.node_rows[level]] = True
    for link in mesh.snapshot.links.values():
        held[mesh.snapshot.node_rows(np.array(link.nodes))] |= link.kind == "diaphragm"
    users = incidence(upright, len(mesh.points))
    return scipy.sparse.csgraph.connected_components(users.T @ users, False)[1], held


def unbraced_height(results: Results, member: Member) -> float:
    """The tallest storey of its wall that it reaches into, though it may end at a door's head.

    In a model without storeys, the floors are the slabs, beams and diaphragms that meet that wall.
    """
    if "standing" not in results.derived:
        results.derived["standing"] = _standing(results.mesh)
    (bodies, held), heights = results.derived["standing"], results.mesh.points[:, 2]
    own = np.isin(bodies, np.concatenate([bodies[b.node_rows].ravel() for b in member.blocks]))
    floors = np.array([*results.snapshot.storeys.values()] or heights[own & held])
    low, high = np.sort(member.start[2] + np.array([0, member.length * member.axes[0, 2]]))
    ends = min(heights[own].min(), low), max(heights[own].max(), high)
    levels = np.unique(np.r_[ends, floors.clip(*ends)].round(6))
    return float(np.diff(levels)[(levels[1:] > low + 1e-4) & (levels[:-1] < high - 1e-4)].max())
