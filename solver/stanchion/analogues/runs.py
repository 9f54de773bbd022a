"""Beam-like runs of solids."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from stanchion.analogues.member import plane_tolerance
from stanchion.arrays import Floats, Ints, unit
from stanchion.model.axes import Z, area_vectors, member_axes
from stanchion.model.mesh import Mesh
from stanchion.model.topology import incidence, outer_faces

_SLENDER = 2.0  # a run is at least this many times as long as it is wide
_MOST_DIRECTIONS = 24


@dataclass(frozen=True)
class Run:
    """The box from `low` to `high` along `axes`, the first of which is the run's own."""

    elements: Ints
    axes: Floats
    low: Floats
    high: Floats


def find_runs(mesh: Mesh, elements: Ints | None) -> list[Run]:
    """Between ends and shoulders, in any direction to which one of those is square."""
    blocks = [
        block if elements is None else block.take(np.isin(block.ids, elements))
        for cell, block in mesh.blocks.items()
        if cell.kind == "solid"
    ]
    if not (blocks := list(filter(len, blocks))):
        return []
    outer, near = outer_faces(mesh.snapshot), plane_tolerance(blocks)
    faces = np.concatenate(
        [
            block.corners[outer[block.cell][mesh.blocks[block.cell].table.find(block.ids)[0], n]][
                :, [*face, face[-1]][:4]
            ]
            for block in blocks
            for n, face in enumerate(block.cell.faces)
        ]
    )
    corners = np.concatenate([b.corners[:, np.arange(8) % b.cell.corner_count] for b in blocks])
    nodes = incidence((block.node_rows for block in blocks), len(mesh.points))
    touching, ids = (nodes @ nodes.T > 2).tocsr(), np.concatenate([block.ids for block in blocks])
    runs: list[Run] = []
    for direction, levels in _directions(faces, near):
        axes = _square_to(direction, area_vectors(faces))
        for rows, low, high in _stretches(corners @ axes.T, touching, levels, near):
            if high[0] - low[0] >= _SLENDER * (high - low)[1:].max() - near:
                runs.append(Run(np.sort(ids[rows]), axes, low, high))
    kept: list[Run] = []
    for run in sorted(runs, key=lambda each: -len(each.elements)):
        if not any(np.isin(run.elements, other.elements).mean() > 0.5 for other in kept):
            kept.append(run)
    return kept


def _directions(faces: Floats, near: float) -> Iterator[tuple[Floats, Floats]]:
    """Normals of the outer faces, the commonest first, with the levels of their faces."""
    areas = area_vectors(faces)
    normals, left = unit(areas), np.linalg.norm(areas, axis=1)
    ends = [Z]
    while left.any() and len(ends) < 20 * _MOST_DIRECTIONS:
        ends.append(normals[left.argmax()])
        left = np.where(np.abs(normals @ ends[-1]) > 0.9995, 0, left)
    seen = np.zeros(len(faces), dtype=bool)
    shares = [np.linalg.norm(areas[np.abs(normals @ end) > 0.9995], axis=1).sum() for end in ends]
    for row in np.argsort(-np.array(shares), kind="stable")[: 2 * _MOST_DIRECTIONS]:
        own = (np.abs(normals @ ends[row]) > 0.9995) & ~seen
        seen |= own
        if own.any():
            direction = unit((areas[own] * np.sign(areas[own] @ ends[row])[:, None]).sum(axis=0))
            direction *= np.sign(next(part for part in direction[[2, 0, 1]] if abs(part) > 1e-3))
            levels = np.sort(faces[own].mean(axis=1) @ direction)
            yield direction, levels[np.diff(levels, prepend=-np.inf) > 3 * near]


def _square_to(direction: Floats, areas: Floats) -> Floats:
    """The member's usual axes, turned by the least that makes them square to its largest side."""
    axes = member_axes(direction)
    sides = areas[np.abs(unit(areas) @ direction) < 0.03] @ axes[1:].T @ (1, 1j)
    mean = (np.abs(sides) * np.exp(4j * np.angle(sides))).sum()
    return member_axes(
        direction, np.angle(mean).round(9) / 4 if abs(mean) > 0.2 * np.abs(sides).sum() else 0.0
    )


def _stretches(
    local: Floats, touching: "scipy.sparse.csr_array", levels: Floats, near: float
) -> list[tuple[Ints, Floats, Floats]]:
    """The joined elements between each two levels. Those that go on at one size count as one."""
    starts, ends = local[..., 0].min(axis=1), local[..., 0].max(axis=1)
    found: list[tuple[Ints, Floats, Floats]] = []
    for first, last in pairwise(levels.tolist()):
        rows = np.flatnonzero((ends > first + near) & (starts < last - near))
        labels = (
            scipy.sparse.csgraph.connected_components(touching[rows][:, rows])[1]
            if len(rows)
            else rows
        )
        for label in np.unique(labels):
            own = rows[labels == label]
            points = local[own].reshape(-1, 3)
            inner = points[(points[:, 0] > first + near) & (points[:, 0] < last - near)]
            # Nodes in the end planes may belong to what the run is joined to.
            points = inner if len(inner) and np.ptp(inner[:, 1:], axis=0).min() > near else points
            low, high = (
                np.r_[first, points[:, 1:].min(axis=0)],
                np.r_[last, points[:, 1:].max(axis=0)],
            )
            if starts[own].min() > first + 3 * near or ends[own].max() < last - 3 * near:
                continue
            for index, (before, old_low, old_high) in enumerate(found):
                alike = np.allclose(
                    [low[1:], high[1:]],
                    [old_low[1:], old_high[1:]],
                    0,
                    0.05 * (high - low)[1:].min(),
                )
                if old_high[0] == first and alike:
                    found[index] = (
                        np.union1d(before, own),
                        np.minimum(old_low, low),
                        np.maximum(old_high, high),
                    )
                    break
            else:
                found.append((own, low, high))
    return found
