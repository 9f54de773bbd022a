"""Segments, triangles and tetrahedra: filling cells with them, cutting them, and their moments.

Within an element a simplex is given by weights (corners, nodes) on the element's nodes.
"""

from functools import cache
from math import factorial

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.model.cells import Cell


@cache
def of_facet(ring: tuple[int, ...], node_count: int, closed: bool) -> Floats:
    """(simplices, corners, nodes) along a chain of nodes, or across a `closed` ring of them."""
    nodes = np.eye(node_count)[list(ring)]
    if not closed:
        return np.stack([nodes[:-1], nodes[1:]], axis=1)
    if len(ring) == 3:
        return nodes[None]
    # About the middle, so that a warped face does not depend on the order of its nodes.
    middle = np.broadcast_to(nodes.mean(axis=0), nodes.shape)
    return np.stack([nodes, np.roll(nodes, -1, axis=0), middle], axis=1)


@cache
def of_cell(cell: Cell) -> Floats:
    """They fill a shell or solid, taking its edges as straight."""
    faces = np.concatenate([of_facet(face, cell.node_count, True) for face in cell.faces])
    if cell.kind == "shell":
        return faces
    corners = np.eye(cell.node_count)[: cell.corner_count]
    if cell.corner_count == 4:
        return corners[None]
    return np.concatenate([faces, np.tile(corners.mean(axis=0), (len(faces), 1, 1))], axis=1)


def above(corners: Floats, heights: Floats) -> tuple[Floats, Floats, Ints]:
    """The parts of simplices (n, corners, any) where a linear height is not negative.

    Returns the parts, their heights, and the simplex that each came from.
    """
    owners: Ints = np.arange(len(corners))
    parts = [(corners[:0], heights[:0], owners[:0])]
    while len(owners):
        whole = (heights >= 0).all(axis=1)
        parts.append((corners[whole], heights[whole], owners[whole]))
        mixed = ~whole & (heights > 0).any(axis=1)
        corners, heights, owners = corners[mixed], heights[mixed], owners[mixed]
        # Dividing one edge where it crosses gives two simplices, each with a corner fewer to go.
        rows, high, low = np.arange(len(owners)), heights.argmax(axis=1), heights.argmin(axis=1)
        share = heights[rows, high] / (heights[rows, high] - heights[rows, low])
        crossing = corners[rows, high] + share[:, None] * (corners[rows, low] - corners[rows, high])
        twice = np.r_[rows, rows]
        corners, heights, owners = corners[twice], heights[twice], owners[twice]
        both, replaced = np.arange(len(owners)), np.r_[high, low]
        corners[both, replaced], heights[both, replaced] = np.concatenate([crossing] * 2), 0
    kept, kept_heights, kept_owners = map(np.concatenate, zip(*parts, strict=True))
    return kept, kept_heights, kept_owners


def parts_above(template: Floats, heights: Floats) -> tuple[Floats, Floats, Ints]:
    """`above`, for one template in many elements whose nodes have these heights (n, nodes)."""
    weights = np.tile(template, (len(heights), 1, 1))
    own = np.einsum("skn,en->esk", template, heights).reshape(weights.shape[:2])
    parts, own, owners = above(weights, own)
    return parts, own, owners // len(template)


def sizes(xyz: Floats) -> Floats:
    """The lengths, areas or volumes of simplices (..., corners, 3)."""
    arms = xyz[..., 1:, :] - xyz[..., :1, :]
    count = arms.shape[-2]
    if count == 3:
        return np.abs(np.linalg.det(arms)) / factorial(3)
    spans = arms[..., 0, :] if count == 1 else np.cross(arms[..., 0, :], arms[..., 1, :]) / 2
    return np.linalg.norm(spans, axis=-1)


def products(first: Floats, second: Floats) -> Floats:
    """(..., a, b): the mean outer product of two linear fields, given at the corners."""
    count = first.shape[-2]
    sums = first.sum(axis=-2)[..., :, None] * second.sum(axis=-2)[..., None, :]
    return (first.swapaxes(-1, -2) @ second + sums) / (count * (count + 1))


def skew(vectors: Floats) -> Floats:
    """(..., 3, 3) that takes the cross product with each vector."""
    return np.cross(np.eye(3), vectors[..., None, :])


def rigid_inertia(xyz: Floats) -> Floats:
    """(..., 6, 6) of simplices about the origin, at a density of one."""
    middle, spread = skew(xyz.mean(axis=-2)), products(xyz, xyz)
    inertia = np.tile(np.eye(6), (*xyz.shape[:-2], 1, 1))
    inertia[..., 3:, :3], inertia[..., :3, 3:] = middle, -middle
    inertia[..., 3:, 3:] = np.einsum("...ii", spread)[..., None, None] * np.eye(3) - spread
    return inertia * sizes(xyz)[..., None, None]
