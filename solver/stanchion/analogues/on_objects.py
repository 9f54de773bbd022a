"""Analogues that are found on a mesh, but belong to objects and so survive remeshing."""

from dataclasses import replace

import numpy as np
import scipy

from stanchion.analogues.member import Member
from stanchion.arrays import Bools, Floats, Ints
from stanchion.errors import AnalogueError
from stanchion.model.mesh import Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.snapshot import Analogue, Snapshot

_NEAR = 1e-3


def mesh_ids(source: Snapshot, meshed: Meshed, given: dict[str, Ints]) -> dict[str, Ints]:
    """The mesh's nodes and elements that the model's own stand for.

    Corners stand for the objects that have no others, or failing that for all they surround.
    """
    if not len(meshed.parents):
        return given
    found, mesh = dict(given), meshed.snapshot
    for key, ids in given.items():
        if key == "elements":
            found[key] = meshed.children(np.setdiff1d(ids, source.element_ids("opening")))[1]
        elif len(ids) and ids.max() < source.next_node:
            whole = np.setdiff1d(source.elements_within(ids), source.element_ids("opening"))
            if key == "nodes" and len(whole):
                found[key] = mesh.nodes_of(meshed.children(whole)[1])
            else:
                found[key] = mesh.nodes["id"][
                    _surrounded(mesh, source.coordinates(ids), key != "nodes")
                ]
    return found


def _surrounded(mesh: Snapshot, corners: Floats, section: bool) -> Bools:
    """The mesh's nodes within the corners' convex hull."""
    points = mesh.nodes["xyz"]
    basis = np.linalg.svd(corners - corners[0], full_matrices=False)[2]
    basis = basis[np.abs((corners - corners[0]) @ basis.T).max(axis=0) > _NEAR]
    own, local = (corners - corners[0]) @ basis.T, (points - corners[0]) @ basis.T
    inside = np.linalg.norm(points - corners[0] - local @ basis, axis=1) <= _NEAR
    if len(basis) < 2:
        return inside & (np.abs(local - local.clip(own.min(axis=0), own.max(axis=0))) <= _NEAR).all(
            axis=1
        )
    faces = scipy.spatial.ConvexHull(own).equations
    inside &= (local @ faces[:, :-1].T + faces[:, -1]).max(axis=1) <= _NEAR
    if section:  # leave out the nodes that only a slab across the section has
        crossing = []
        for table in mesh.elements.values():
            touching = table["nodes"][inside[mesh.node_rows(table["nodes"])].any(axis=1)]
            off = np.abs((mesh.coordinates(touching) - corners[0]) @ np.cross(*basis[:2])) > _NEAR
            crossing.append(touching[off.any(axis=1)].ravel())
        inside &= np.isin(mesh.nodes["id"], np.concatenate(crossing))
    return inside


def lifted(mesh: Mesh, meshed: Meshed, analogue: Analogue) -> Analogue:
    """An analogue of the mesh, on its elements' objects. It keeps limits only if it needs them."""
    member = Member(mesh, analogue)
    owners = np.unique(meshed.owners(member.ids))
    analogue = replace(analogue, elements=tuple(owners.tolist()))
    whole = len(meshed.children(owners)[1]) == len(member.ids)
    if member.zones:
        return (
            replace(analogue, bounds=None, regions=())
            if whole and _within_zones(member)
            else analogue
        )
    if whole:
        return analogue
    local = (
        np.concatenate([(b.xyz - member.start).reshape(-1, 3) for b in member.blocks])
        @ member.axes[1:].T
    )
    limits = np.c_[local.min(axis=0), local.max(axis=0)].round(9) + 0.0
    bounded = replace(analogue, bounds=tuple(limits.ravel().tolist()))
    if not np.array_equal(Member(mesh, meshed.analogue(bounded)).ids, member.ids):
        raise AnalogueError(
            f"Analogue '{analogue.name}' would not survive remeshing: on panels and blocks, choose "
            "whole objects or a rectangular part of them."
        )
    return bounded


def _within_zones(member: Member) -> bool:
    near = max(member.tolerance, 0.003)
    return all(
        np.any([zone.holds(block.xyz, near).all(axis=1) for zone in member.zones], axis=0).all()
        for block in member.blocks
    )
