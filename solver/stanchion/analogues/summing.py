"""The matrices that turn elements' nodal forces into the forces on a section.

An element that a section crosses is in equilibrium under its nodal forces and its own load. So the
force across its cut is the sum of the nodal forces beyond the plane, and of the load beyond it.
That load is spread as evenly as its resultant allows, which is exact where it is uniform or linear.

Nodal forces stand for tractions over whole edges and faces. Where the cut ends on an edge or face
that other elements share, the part of that traction which lies on the wrong side is moved across.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.analogues import simplices
from stanchion.analogues.cuts import Cuts
from stanchion.analogues.member import Meeting
from stanchion.analogues.twisting import edge_twists
from stanchion.arrays import Floats, Ints, dot, scatter, unit
from stanchion.elements.shapes import length_shares, surface_shares
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Block


class Pairs(NamedTuple):
    """`taken` (pairs, 6, 6) gives the analogue's part of what crosses each element."""

    block: Block
    near: Meeting
    taken: Floats


def about(arms: Floats) -> Floats:
    """(..., 6, 6) that moves a force and moment from the end of each arm to its origin."""
    matrices = np.tile(np.eye(6), (*arms.shape[:-1], 1, 1))
    matrices[..., 3:, :3] = simplices.skew(arms)
    return matrices


def nodal_sums(xyz: Floats, near: Meeting, cuts: Cuts, template: Floats | None) -> Floats:
    """(pairs, nodes, 6, 6) for elements or loads at `xyz`, which the `template` fills."""
    moved = about(xyz - cuts.centroids[near.sections, None])
    sums = -moved * (near.heights <= 0)[..., None, None]
    if template is not None and (crossed := near.crossed).any():
        middles = xyz[crossed].mean(axis=1)
        arms = xyz[crossed] - middles[:, None]
        whole = simplices.rigid_inertia(template @ arms[:, None]).sum(axis=1)
        weights, _, owners = simplices.parts_above(template, -near.heights[crossed])
        behind = scatter(
            owners, simplices.rigid_inertia(weights @ arms[owners]).reshape(-1, 36), len(arms)
        )
        share = behind.reshape(-1, 6, 6) @ np.linalg.pinv(whole, 1e-13, hermitian=True)
        carried = about(middles - cuts.centroids[near.sections[crossed]]) @ share
        sums[crossed] += carried[:, None] @ about(arms)
    return sums * cuts.signs[near.sections, None, None, None]


def end_corrections(groups: list[Pairs], cuts: Cuts, always: bool) -> list[Floats]:
    """For each group (pairs, nodes, 6, 6), to add to its sums.

    The tractions that meet on a facet are made to balance, so that adjoining analogues add up.
    Unless `always`, there is none where the section follows the mesh: that is the paper's method.
    """
    corrections: list[Floats] = [np.zeros((*each.near.heights.shape, 6, 6)) for each in groups]
    if not always and not any(each.near.crossed.any() for each in groups):
        return corrections
    facets = [(index, *f) for index, each in enumerate(groups) for f in _met_facets(each)]
    if not facets:
        return corrections
    keys = np.concatenate([key for *_, key in facets])
    _, slots, users = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    taken = np.concatenate([groups[index].taken[pairs] for index, _, pairs, _ in facets])
    means = scatter(slots, taken.reshape(-1, 36), len(users)) / users[:, None]
    crossed = np.concatenate(
        [groups[index].near.take(pairs).crossed for index, _, pairs, _ in facets]
    )
    needed = (np.bincount(slots, crossed) > 0)[slots] | always
    differences = (taken - means[slots].reshape(-1, 6, 6)) * needed[:, None, None]
    excesses = np.split(differences, np.cumsum([len(f[2]) for f in facets]))
    for (index, facet, pairs, _), excess in zip(facets, excesses, strict=False):
        ends = np.abs(excess).max(axis=(1, 2)) > 1e-12
        if ends.any():
            block, near, _ = groups[index]
            misplaced = _misplaced(block, facet, near.take(pairs[ends]), cuts)
            corrections[index][pairs[ends]] += excess[ends, None] @ misplaced
    return corrections


def _met_facets(group: Pairs) -> Iterator[tuple[int, Ints, Ints]]:
    """A facet's number, the pairs in which it meets the plane, and a key that its sharers share."""
    block, near, _ = group
    cell = block.cell
    for number, corners in enumerate(cell.faces if cell.kind == "solid" else cell.edges):
        heights = near.heights[:, cell.facets[number]]
        met = (heights > 0).any(axis=1) & (heights <= 0).any(axis=1)
        if len(pairs := np.flatnonzero(met)):
            nodes = np.sort(block["nodes"][near.rows[pairs]][:, corners], axis=1)
            yield (
                number,
                pairs,
                np.c_[near.sections[pairs], np.pad(nodes, ((0, 0), (0, 4 - len(corners))))],
            )


def _misplaced(block: Block, number: int, near: Meeting, cuts: Cuts) -> Floats:
    """(pairs, nodes, 6, 6) on the element's nodal forces: what a uniform traction on a facet, from
    the element's mean stress, adds to the section.
    """
    cell, xyz = block.cell, block.xyz[near.rows] - cuts.centroids[near.sections, None]
    solid, nodes = cell.kind == "solid", list(cell.facets[number])
    corners = (cell.faces if solid else cell.edges)[number]
    template = simplices.of_facet(corners, cell.node_count, solid)
    weights, _, owners = simplices.parts_above(template, near.heights)
    beyond = weights @ xyz[owners]
    shares = surface_shares(xyz[:, nodes])[0] if solid else length_shares(xyz[:, nodes])
    exact = simplices.sizes(beyond)[:, None, None] * about(beyond.mean(axis=1))
    lumped = np.einsum("pn,pnij->pij", shares * (near.heights[:, nodes] > 0), about(xyz[:, nodes]))
    moved = scatter(owners, exact.reshape(-1, 36), len(xyz)).reshape(-1, 6, 6) - lumped

    filling = simplices.of_cell(cell) @ xyz[:, None]
    sizes = simplices.sizes(filling)
    middles = np.einsum("ps,psi->pi", sizes, filling.mean(axis=2)) / sizes.sum(axis=1)[:, None]
    rim = xyz[:, corners]
    plane = area_vectors(xyz[:, : cell.corner_count])
    normals = unit(area_vectors(rim) if solid else np.cross(rim[:, 1] - rim[:, 0], plane))
    normals *= np.sign(dot(normals, rim.mean(axis=1) - middles))[:, None]
    tractions = dot(xyz - middles[:, None], normals[:, None]) / sizes.sum(axis=1)[:, None]
    found = moved[:, None] * tractions[..., None, None]
    for edge, (added, twist) in enumerate(edge_twists(block.take(near.rows))):
        effect = moved @ (tractions[:, None] @ added).swapaxes(1, 2)
        if edge == number:
            effect += (about(xyz) @ (added * (near.heights > 0)[..., None])[..., None]).sum(axis=1)
        found -= effect[:, None] * twist[:, :, None]
    return found * cuts.signs[near.sections, None, None, None]
