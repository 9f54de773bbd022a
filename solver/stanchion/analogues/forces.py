"""An analogue's forces: element nodal forces, summed about each section's centroid.

The method is Barabash and Tomashevskyi's (2020), with each element's own share of the load taken
out of its nodal forces. Without that, a section would miss the load on the elements beside it.
"""

import numpy as np

from stanchion.analogues.cuts import Abutment, Cuts, Member
from stanchion.arrays import Floats, Ints, scatter
from stanchion.elements import FAMILIES, bar
from stanchion.elements.state import State
from stanchion.model import bars
from stanchion.model.mesh import Block
from stanchion.model.topology import belongs_to
from stanchion.parallel import threaded


class SectionForces:
    """The forces on one side of a member's sections.

    Each element's stiffness is summed over its section once, and then serves every load case.
    """

    def __init__(self, member: Member, cuts: Cuts) -> None:
        self._member, self._cuts = member, cuts
        self._parts = []
        for whole in member.blocks:
            near = member.abutting(whole.xyz, cuts.stations, cuts.signs)
            block = whole.take(near.rows)
            sums = self._summing(block.xyz, near, FAMILIES[block.cell].freedoms)
            matrices = threaded(FAMILIES[block.cell].stiffness, (c for _, c in block.chunks()))
            rates = [
                sums[rows] @ each for (rows, _), each in zip(block.chunks(), matrices, strict=True)
            ]
            if rates:
                self._parts.append((block, near.sections, sums, np.concatenate(rates)))

    def of(self, state: State) -> Floats:
        """(sections, 6): N, Vy, Vz, T, My and Mz."""
        member, cuts, loading = self._member, self._cuts, state.loading
        total = np.zeros((len(cuts.stations), 6))  # on the face whose normal is +x
        for block, sections, sums, rates in self._parts:
            total += self._gathered(sections, rates, state.of(block))
            loaded = np.flatnonzero(loading.carries_load(block))
            for rows, chunk in block.take(loaded).chunks():
                shares = FAMILIES[block.cell].consistent_loads(chunk, loading.on(chunk))
                total -= self._gathered(sections[loaded[rows]], sums[loaded[rows]], shares)
        for patch in loading.patches:
            own = belongs_to(patch.node_rows, member.blocks)
            xyz = state.mesh.points[patch.node_rows[own]]
            near = member.abutting(xyz, cuts.stations, cuts.signs)
            sums = self._summing(xyz[near.rows], near, 3)
            total -= self._gathered(near.sections, sums, patch.forces[own][near.rows])
        for block in member.blocks:
            if block.cell.kind == "bar":
                total += self._through_bars(block, state)
        return (total.reshape(-1, 2, 3) @ member.axes.T).reshape(-1, 6) * bar.FORCE_SIGNS

    def _gathered(self, sections: Ints, matrices: Floats, vectors: Floats) -> Floats:
        products = matrices @ vectors.reshape(len(vectors), matrices.shape[2], 1)
        return scatter(sections, products[..., 0], len(self._cuts.stations))

    def _summing(self, xyz: Floats, near: Abutment, freedoms: int) -> Floats:
        """(pairs, 6, nodes × freedoms): from nodal forces to the section's forces."""
        sums = _about(xyz - self._cuts.centroids[near.sections, None])[..., :freedoms]
        sums = sums * (-self._cuts.signs[near.sections, None] * near.in_plane)[..., None, None]
        return sums.transpose(0, 2, 1, 3).reshape(len(xyz), 6, xyz.shape[1] * freedoms)

    def _through_bars(self, whole: Block, state: State) -> Floats | float:
        """Bars need no node in the plane, since their forces are known everywhere."""
        member, cuts = self._member, self._cuts
        rows, sections = member.crossing(whole, cuts.stations)
        if not len(rows):
            return 0.0
        block = whole.take(rows)
        at = member.bar_fractions(block, cuts.stations[sections])
        forward = np.sign(np.diff(member.along(block.xyz)))
        before = forward * cuts.signs[sections, None] < 0
        local = bar.Bar().along(block, state.of(block), state.loading.on(block), at, before)
        actions = forward * bar.turned(local[:, 0, 6:], bars.axes(block).transpose(0, 2, 1))
        arms = bars.points_at(block, at)[:, 0] - cuts.centroids[sections]
        return self._gathered(sections, _about(arms), actions)


def _about(arms: Floats) -> Floats:
    """(..., 6, 6) that moves a force and moment from the end of each arm to its origin."""
    matrices = np.tile(np.eye(6), (*arms.shape[:-1], 1, 1))
    matrices[..., 3:, :3] = np.cross(np.eye(3), arms[..., None, :])
    return matrices
