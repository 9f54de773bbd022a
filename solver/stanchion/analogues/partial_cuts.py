"""The correction for a cut that ends inside the material, as a design strip's does.

Nodal forces stand for tractions over whole facets: a shell's edges, or a solid's faces. Where the
plane divides a facet, the nodes on one side do not carry just the traction on that side. Between
two elements that both count in full, the errors cancel. At the end of a partial cut they do not,
so the misplaced traction is moved across. For each element and facet,

    correction = (counted − mean counted) · misplaced

`counted` is how much of the element the analogue takes. The mean is over the elements that share
the facet, which balances their tractions, so that adjoining analogues add up to the whole.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.analogues import simplices
from stanchion.analogues.cuts import SectionCuts
from stanchion.analogues.member import SectionPairs
from stanchion.analogues.summing import about
from stanchion.analogues.twisting import edge_twists
from stanchion.arrays import Floats, Ints, dot, scatter, unit
from stanchion.elements.shapes import length_shares, surface_shares
from stanchion.model.axes import area_vectors
from stanchion.model.cells import Cell
from stanchion.model.mesh import ElementBatch


class CutElements(NamedTuple):
    """The shells or solids of one block that meet the sections.

    `counted` (pairs, 6, 6) gives the analogue's part of the force and moment that cross each
    element. It is the identity for an element wholly inside, and zero for a neighbour outside.
    """

    block: ElementBatch
    meeting: SectionPairs
    counted: Floats


class _CutFacets(NamedTuple):
    """One facet of a group's cell, in the `pairs` where the plane meets it.

    `keys` (pairs, 5) hold the section and the sorted corner nodes, so that elements which share
    a facet have the same key.
    """

    group: int
    facet: int
    pairs: Ints
    keys: Ints


def end_corrections(groups: list[CutElements], cuts: SectionCuts, always: bool) -> list[Floats]:
    """For each group, the matrices (pairs, nodes, 6, 6) to add to its nodal sums.

    Where the section follows the mesh, the plain sum stands, unless `always` is set.
    """
    corrections: list[Floats] = [np.zeros((*group.meeting.heights.shape, 6, 6)) for group in groups]
    if not always and not any(group.meeting.crossed.any() for group in groups):
        return corrections
    cut_facets = list(_cut_facets(groups))
    if not cut_facets:
        return corrections

    excesses = _excess_counts(groups, cut_facets, always)
    for facets, excess in zip(cut_facets, excesses, strict=True):
        cut_ends_here = np.abs(excess).max(axis=(1, 2)) > 1e-12
        if cut_ends_here.any():
            group = groups[facets.group]
            pairs = facets.pairs[cut_ends_here]
            misplaced = _misplaced(group.block, facets.facet, group.meeting.take(pairs), cuts)
            corrections[facets.group][pairs] += excess[cut_ends_here, None] @ misplaced
    return corrections


def _cut_facets(groups: list[CutElements]) -> Iterator[_CutFacets]:
    """The facets that have nodes on the chosen side, and also in the plane or behind it."""
    for index, (block, meeting, _) in enumerate(groups):
        for facet, corners in enumerate(simplices.facet_corners(block.cell)):
            heights = meeting.heights[:, block.cell.facets[facet]]
            pairs = np.flatnonzero((heights > 0).any(axis=1) & (heights <= 0).any(axis=1))
            if not len(pairs):
                continue
            nodes = np.sort(block["nodes"][meeting.rows[pairs]][:, corners], axis=1)
            four_nodes = np.pad(nodes, ((0, 0), (0, 4 - len(corners))))
            yield _CutFacets(index, facet, pairs, np.c_[meeting.sections[pairs], four_nodes])


def _excess_counts(
    groups: list[CutElements], cut_facets: list[_CutFacets], always: bool
) -> list[Floats]:
    """For each of `cut_facets`, (pairs, 6, 6): `counted` less its mean over the facet's sharers."""
    keys = np.concatenate([facets.keys for facets in cut_facets])
    _, labels, sharers = np.unique(keys, axis=0, return_inverse=True, return_counts=True)

    counted = np.concatenate([groups[facets.group].counted[facets.pairs] for facets in cut_facets])
    means = scatter(labels, counted.reshape(-1, 36), len(sharers)) / sharers[:, None]
    excess = counted - means[labels].reshape(-1, 6, 6)

    if not always:
        crossed = np.concatenate(
            [groups[facets.group].meeting.take(facets.pairs).crossed for facets in cut_facets]
        )
        follows_mesh = np.bincount(labels, crossed) == 0
        excess[follows_mesh[labels]] = 0

    ends = np.cumsum([len(facets.pairs) for facets in cut_facets])
    return np.split(excess, ends[:-1])


def _misplaced(block: ElementBatch, facet: int, meeting: SectionPairs, cuts: SectionCuts) -> Floats:
    """The matrices (pairs, nodes, 6, 6) from nodal forces to the traction that a facet misplaces.

    The traction is taken as uniform, t = Σ factor · f over the element's nodes. The section then
    misses the force and moment `lumping_error` · t.
    """
    xyz = block.xyz[meeting.rows] - cuts.centroids[meeting.sections, None]  # (pairs, nodes, 3)
    lumping_error = _lumping_error(block.cell, facet, xyz, meeting.heights)  # (pairs, 6, 6)
    factors = _traction_factors(block.cell, facet, xyz)  # (pairs, nodes)
    misplaced = lumping_error[:, None] * factors[..., None, None]

    # The forces that stand for a thin plate's twisting moments are not tractions: take them out.
    on_chosen_side = meeting.heights[..., None] > 0
    for edge, twist in enumerate(edge_twists(block.take(meeting.rows))):
        false_traction = factors[:, None] @ twist.nodal_forces  # (pairs, 1, 6)
        per_unit_twist = lumping_error @ false_traction.swapaxes(1, 2)  # (pairs, 6, 1)
        if edge == facet:
            forces_on_side = np.where(on_chosen_side, twist.nodal_forces, 0.0)
            per_unit_twist += (about(xyz) @ forces_on_side[..., None]).sum(axis=1)
        misplaced -= per_unit_twist[:, None] * twist.recovery[:, :, None]
    return misplaced * cuts.signs[meeting.sections, None, None, None]


def _lumping_error(cell: Cell, facet: int, xyz: Floats, heights: Floats) -> Floats:
    """The resultant (pairs, 6, 6) of a unit traction on the chosen side, less that of its nodes.

        error = ∫ A(x) dS − Σ s A(x)

    The integral is over the part of the facet on the chosen side, and the sum over its nodes on
    that side. A is `about`, s is a node's share of the facet's length or area, and `xyz`
    (pairs, nodes, 3) is measured from the section's centroid.
    """
    is_face = cell.kind == "solid"
    template = simplices.of_facet(simplices.facet_corners(cell)[facet], cell.node_count, is_face)
    weights, _, pairs = simplices.parts_above(template, heights)
    pieces = weights @ xyz[pairs]  # (pieces, corners, 3)
    piece_resultants = simplices.sizes(pieces)[:, None, None] * about(pieces.mean(axis=1))
    exact = scatter(pairs, piece_resultants.reshape(-1, 36), len(xyz)).reshape(-1, 6, 6)

    nodes = list(cell.facets[facet])
    facet_xyz = xyz[:, nodes]
    shares = surface_shares(facet_xyz)[0] if is_face else length_shares(facet_xyz)
    shares_on_side = np.where(heights[:, nodes] > 0, shares, 0.0)
    lumped = np.einsum("pn,pnij->pij", shares_on_side, about(facet_xyz))
    return exact - lumped


def _traction_factors(cell: Cell, facet: int, xyz: Floats) -> Floats:
    """The factors (pairs, nodes) on nodal forces that give the mean stress's traction on a facet.

    An element with volume V (area, for a shell) and centroid m has the mean stress
    σ = Σ f ⊗ (x − m) / V. On a facet with the outward normal n, the traction σ n is therefore
    Σ factor · f, where

        factor = (x − m) · n / V
    """
    pieces = simplices.of_cell(cell) @ xyz[:, None]  # (pairs, simplices, corners, 3)
    piece_sizes = simplices.sizes(pieces)
    volumes = piece_sizes.sum(axis=1)[:, None]
    middles = np.einsum("ps,psi->pi", piece_sizes, pieces.mean(axis=2)) / volumes

    corners = xyz[:, simplices.facet_corners(cell)[facet]]
    if cell.kind == "solid":
        normals = unit(area_vectors(corners))
    else:
        shell_normals = area_vectors(xyz[:, : cell.corner_count])
        normals = unit(np.cross(corners[:, 1] - corners[:, 0], shell_normals))
    outwards = corners.mean(axis=1) - middles
    normals *= np.sign(dot(normals, outwards))[:, None]
    return dot(xyz - middles[:, None], normals[:, None]) / volumes
