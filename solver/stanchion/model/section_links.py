"""A cross-section of shells that follows one node, and is free to warp."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.errors import ModelError
from stanchion.model.axes import member_axes
from stanchion.model.mesh import Mesh
from stanchion.model.sections.sectorial import NotOpen, Walls
from stanchion.model.snapshot import Link


class SectionLink:
    """`rows` are the section's nodes, and `leader` the one that they follow. That is the link's
    only node off the section or, where it has none, its lowest numbered, which must not warp.
    """

    def __init__(self, mesh: Mesh, link: Link) -> None:
        self._link, own = link, mesh.snapshot.node_rows(np.array(link.nodes))
        found = [(np.empty((0, 2), dtype=np.int64), np.empty(0), np.empty((0, 3)))]
        for cell, block in mesh.blocks.items():
            if cell.kind == "shell" and not cell.quadratic:
                shell, edge = np.nonzero(np.isin(block.node_rows, own)[:, cell.edges].all(axis=2))
                ends = block.node_rows[shell[:, None], np.array(cell.edges)[edge]]
                found.append((ends, block["thickness"][shell], block.xyz[shell].mean(axis=1)))
        edges, thicknesses, middles = map(np.concatenate, zip(*found, strict=True))
        self.rows: Ints = np.unique(edges)
        if len(self.rows) < 3 or len(others := np.setdiff1d(own, self.rows)) > 1:
            raise self._refusal(
                "must have the nodes along edges of 3- or 4-node shells, and one more"
            )
        self.leader = int(others[0] if len(others) else self.rows[0])
        self.arms: Floats = mesh.points[self.rows] - mesh.points[self.leader]
        centred = self.arms - self.arms.mean(axis=0)
        _, sizes, ways = np.linalg.svd(centred, full_matrices=False)
        if sizes[1] < 1e-3 * sizes[0] or sizes[2] > 1e-3 * sizes[0]:
            raise self._refusal("must be a plane section, with walls in more than one line")
        self.axes = member_axes(ways[2], 0.0)
        standing = np.abs((middles - mesh.points[self.rows[0]]) @ self.axes[0]) > 1e-4 * sizes[0]
        if not np.array_equal(np.unique(edges[standing]), self.rows):
            raise self._refusal("must cut across its shells")
        pairs, first = np.unique(np.sort(edges[standing]), axis=0, return_index=True)
        self.walls = Walls(
            centred @ self.axes[1:].T,
            np.searchsorted(self.rows, pairs),
            thicknesses[standing][first],
        )
        if not len(others):
            with suppress(NotOpen):
                omegas = np.abs(self.walls.principal()[1])
                if omegas[0] > 1e-3 * omegas.max():
                    raise self._refusal(
                        "follows one of the section's own nodes, which would keep it from warping"
                    )

    @cached_property
    def plane_fit(self) -> Floats:
        """(3, nodes) on movements along the axis. All three are zero if those only warp it."""
        points = self.walls.points
        plane = np.c_[np.ones(len(points)), points / np.abs(points).max()]
        weighed = self.walls.weighed(plane).T
        return np.linalg.solve(weighed @ plane, weighed)

    @cached_property
    def warping(self) -> Floats:
        """(nodes, 3) on their translations, that give the rate of twist that it warps by."""
        try:
            return warping_weights(self.walls)[:, None] * self.axes[0]
        except NotOpen as reason:
            raise self._refusal(f"{reason}, so a bar's warping cannot pass into it") from None

    def _refusal(self, words: str) -> ModelError:
        return ModelError(f"'{self._link.name}' {words}.", nodes=self._link.nodes)


def warping_weights(walls: Walls) -> Floats:
    """On movements along x they give θ. As forces along x, they are a bimoment of −1."""
    omegas = walls.principal()[1]
    weighed = walls.weighed(omegas[:, None])[:, 0]
    return -weighed / (omegas @ weighed or 1.0)


def section_links(mesh: Mesh) -> list[SectionLink]:
    return [
        SectionLink(mesh, each) for each in mesh.snapshot.links.values() if each.kind == "section"
    ]
