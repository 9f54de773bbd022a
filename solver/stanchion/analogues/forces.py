"""An analogue's forces: element nodal forces, summed about each section's centroid.

The method is Barabash and Tomashevskyi's (2020), with each element's own share of the load taken
out of its nodal forces. Without that, a section would miss the load on the elements beside it.
"""

from collections.abc import Iterator

import numpy as np

from stanchion.analogues import simplices
from stanchion.analogues.cuts import Cuts, Part
from stanchion.analogues.member import Meeting, Member
from stanchion.analogues.summing import Pairs, about, end_corrections, nodal_sums
from stanchion.arrays import Floats, Ints, scatter
from stanchion.elements import FAMILIES, bar
from stanchion.elements.loading import Patch
from stanchion.elements.state import State
from stanchion.model import bars
from stanchion.model.mesh import Block
from stanchion.model.topology import belongs_to
from stanchion.parallel import threaded

# By a loaded edge's or face's number of nodes and whether it is a face: its corners.
_PATCH_CORNERS = {
    (2, False): 2,
    (3, False): 2,
    (3, True): 3,
    (4, True): 4,
    (6, True): 3,
    (8, True): 4,
}


class SectionForces:
    """The forces on one side of a member's sections.

    Each element's stiffness is summed over its section once, and then serves every load case.
    """

    def __init__(self, member: Member, cuts: Cuts) -> None:
        self._member, self._cuts = member, cuts
        self.parts = []
        for whole, near, sums in self._sums():
            used, freedoms = sums.any(axis=(1, 2, 3)), FAMILIES[whole.cell].freedoms
            if not used.any():
                continue
            block = whole.take(near.rows[used])
            flat = sums[used][..., :freedoms].transpose(0, 2, 1, 3).reshape(len(block), 6, -1)
            matrices = threaded(FAMILIES[block.cell].stiffness, (c for _, c in block.chunks()))
            rates = [
                flat[rows] @ each for (rows, _), each in zip(block.chunks(), matrices, strict=True)
            ]
            self.parts.append((block, near.sections[used], flat, np.concatenate(rates)))

    def of(self, state: State) -> Floats:
        """(sections, 6): N, Vy, Vz, T, My and Mz."""
        local = self.resultants(state).reshape(-1, 2, 3) @ self._member.axes.T
        return local.reshape(-1, 6) * bar.FORCE_SIGNS

    def resultants(self, state: State) -> Floats:
        """(sections, 6) in global axes, on the face whose normal is +x."""
        loading, total = state.loading, np.zeros((len(self._cuts.stations), 6))
        for block, sections, sums, rates in self.parts:
            total += self._gathered(sections, rates, state.of(block))
            loaded = np.flatnonzero(loading.carries_load(block))
            for rows, chunk in block.take(loaded).chunks():
                shares = FAMILIES[block.cell].consistent_loads(chunk, loading.on(chunk))
                total -= self._gathered(sections[loaded[rows]], sums[loaded[rows]], shares)
        for patch in loading.patches:
            total -= self._of_patch(patch)
        for part in self._cuts.parts:
            if part.block.cell.kind == "bar":
                total += self._through_bars(part, state)
        return total

    def _sums(self) -> Iterator[tuple[Block, Meeting, Floats]]:
        cuts, groups, always = self._cuts, [], self._member.analogue.kind == "strip"
        for part in cuts.parts:
            block, near = part.block, part.meeting
            taken: Floats = part.share[:, None, None] * about(part.shift)
            if block.cell.kind == "bar":
                own = near.take(~near.crossed)
                yield (
                    block,
                    own,
                    taken[~near.crossed, None] @ nodal_sums(block.xyz[own.rows], own, cuts, None),
                )
            else:
                groups.append(Pairs(block, near, taken))
        groups += self._neighbours()
        corrections = end_corrections(groups, cuts, always)
        for (block, near, taken), extra in zip(groups, corrections, strict=True):
            mine = np.flatnonzero(taken.any(axis=(1, 2)))
            sums = nodal_sums(
                block.xyz[near.rows[mine]], near.take(mine), cuts, simplices.of_cell(block.cell)
            )
            extra[mine] += taken[mine, None] @ sums
            yield block, near, extra

    def _neighbours(self) -> Iterator[Pairs]:
        for block in self._member.neighbours:
            near = self._member.meeting(block.xyz, self._cuts.stations, self._cuts.signs)
            if len(near.rows):
                yield Pairs(block, near, np.zeros((len(near.rows), 6, 6)))

    def _gathered(self, sections: Ints, matrices: Floats, vectors: Floats) -> Floats:
        products = matrices @ vectors.reshape(len(vectors), matrices.shape[2], 1)
        return scatter(sections, products[..., 0], len(self._cuts.stations))

    def _of_patch(self, patch: Patch) -> Floats | float:
        member, cuts, count = self._member, self._cuts, patch.node_rows.shape[1]
        xyz = member.mesh.points[patch.node_rows]
        near = member.meeting(xyz, cuts.stations, cuts.signs)
        if len(near.rows):
            places, signs = cuts.stations[near.sections], cuts.signs[near.sections]
            inside = member.holds(xyz[near.rows].mean(axis=1), places, signs)
            near = near.take(inside & belongs_to(patch.node_rows[near.rows], member.blocks))
        if not len(near.rows):
            return 0.0
        corners = tuple(range(_PATCH_CORNERS[count, patch.on_faces]))
        sums = nodal_sums(
            xyz[near.rows], near, cuts, simplices.of_facet(corners, count, patch.on_faces)
        )
        actions = np.einsum("pnij,pnj->pi", sums[..., :3], patch.forces[near.rows])
        return scatter(near.sections, actions, len(cuts.stations))

    def _through_bars(self, part: Part, state: State) -> Floats | float:
        """Bars need no node in the plane, since their forces are known everywhere."""
        member, cuts = self._member, self._cuts
        near = part.meeting.take(part.meeting.crossed & (part.share > 0))
        if not len(near.rows):
            return 0.0
        block = part.block.take(near.rows)
        at, forward, local = bars_at(member, block, cuts, near.sections, state)
        actions = forward * bar.turned(local[:, 6:], bars.axes(block).transpose(0, 2, 1))
        arms = bars.points_at(block, at)[:, 0] - cuts.centroids[near.sections]
        return self._gathered(near.sections, about(arms), actions)


def bars_at(
    member: Member, block: Block, cuts: Cuts, sections: Ints, state: State
) -> tuple[Floats, Floats, Floats]:
    """For each bar at its section: the fraction, its sense along the axis, and its own state."""
    at = member.bar_fractions(block, cuts.stations[sections])
    forward = np.sign(np.diff(member.along(block.xyz)))
    before = forward * cuts.signs[sections, None] < 0
    return (
        at,
        forward,
        bar.Bar().along(block, state.of(block), state.loading.on(block), at, before)[:, 0],
    )
