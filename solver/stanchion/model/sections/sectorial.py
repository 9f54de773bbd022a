"""Sectorial coordinates, the shear centre and the warping constant of open sections.

With dω = (y − ys) dz − (z − zs) dy, a section that twists at the rate θ warps by u = −ω θ.
"""

from dataclasses import dataclass, field

import numpy as np
import scipy

from stanchion.arrays import Floats, Ints, dot
from stanchion.errors import ModelError

_NO_LINES = np.empty((0, 2, 2))


class NotOpen(ModelError):
    """Its message is the end of a sentence about the section."""


@dataclass(frozen=True, eq=False)
class Sectorial:
    """Points are (y, z) from the centroid. The principal `omegas` (n, 2) are known at the ends of
    `lines` (n, 2, 2): the walls' middle lines, or those of a mesh over the section.
    """

    shear_centre: Floats
    Cw: float
    J: float
    lines: Floats = field(default_factory=lambda: _NO_LINES, repr=False)
    omegas: Floats = field(default_factory=lambda: _NO_LINES[..., 0], repr=False)

    def at(self, points: Floats, arms: bool = False) -> Floats:
        """ω at the section's nearest point, or with `arms`, at the end of a rigid arm from it."""
        flat, start = np.reshape(points, (-1, 1, 2)), self.lines[:, 0]
        way = self.lines[:, 1] - start
        shares = (dot(flat - start, way) / dot(way, way)).clip(0, 1)
        gaps = flat - start - shares[..., None] * way
        rows, line = np.arange(len(flat)), dot(gaps, gaps).argmin(axis=1)
        first, last = self.omegas[line].T
        found = first + shares[rows, line] * (last - first)
        if arms:
            found += _cross(flat[:, 0] - self.shear_centre, gaps[rows, line])
        return found.reshape(np.shape(points)[:-1])


class Walls:
    """Middle lines as a graph: the `points` (n, 2) that each of the `edges` joins."""

    def __init__(self, points: Floats, edges: Ints, thicknesses: Floats) -> None:
        self.points, self.edges, self.thicknesses = points, edges, thicknesses
        self.lengths = np.linalg.norm(np.diff(points[edges], axis=1)[:, 0], axis=1)
        self.areas = self.lengths * thicknesses

    @classmethod
    def of(cls, lines: Floats, thicknesses: Floats, near: float) -> "Walls":
        """From lines (n, 2, 2), whose ends are joined where they are `near`."""
        ends = lines.reshape(-1, 2)
        pairs = scipy.spatial.KDTree(ends).query_pairs(near, output_type="ndarray")
        labels = _parts(pairs, len(ends))
        edges = labels.reshape(-1, 2)
        distinct, slots = np.unique(np.sort(edges), axis=0, return_inverse=True)
        real = distinct[:, 0] != distinct[:, 1]
        points = ends[np.unique(labels, return_index=True)[1]]
        return cls(points, distinct[real], np.bincount(slots, thicknesses)[real])

    def weighed(self, values: Floats) -> Floats:
        """For values (points, k) that are linear along the walls: each point's ∫ N v dA."""
        own = np.array([[2, 1], [1, 2]]) / 6 @ values[self.edges] * self.areas[:, None, None]
        found = np.zeros(values.shape)
        np.add.at(found, self.edges, own)
        return found

    def principal(self) -> tuple[Floats, Floats]:
        """The shear centre, and ω at each point."""
        count = len(self.points)
        if _parts(self.edges, count).any():
            raise NotOpen("is in separate parts")
        if len(self.edges) >= count:
            raise NotOpen("is closed")
        order, before = scipy.sparse.csgraph.breadth_first_order(
            _graph(self.edges, count), 0, directed=False
        )
        middle = self.points.mean(axis=0)
        arms, swept = self.points - middle, np.zeros(count)
        steps = _cross(arms[before.clip(0)], arms)
        for point in order[1:].tolist():
            swept[point] = swept[before[point]] + steps[point]
        size = np.abs(arms).max()
        plane = np.c_[np.ones(count), arms / size]
        weighed = self.weighed(plane)
        fit = np.linalg.lstsq(weighed.T @ plane, weighed.T @ swept, rcond=1e-10)[0]
        omegas = swept - plane @ fit
        omegas *= np.abs(omegas).max() > 1e-9 * size**2
        return middle + fit[:0:-1] * (1, -1) / size, omegas

    def sectorial(self) -> Sectorial:
        centre, omegas = self.principal()
        return Sectorial(
            np.where(np.abs(centre) > 1e-12 * self.lengths.max(), centre, 0.0),
            float(omegas @ self.weighed(omegas[:, None])[:, 0]),
            float(self.areas @ self.thicknesses**2 / 3),
            self.points[self.edges],
            omegas[self.edges],
        )


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _graph(pairs: Ints, count: int) -> "scipy.sparse.csr_array":
    return scipy.sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), (count, count))


def _parts(pairs: Ints, count: int) -> Ints:
    return scipy.sparse.csgraph.connected_components(_graph(pairs, count), False)[1]
