"""An analogue's forces: element nodal forces, summed about each section's centroid.

The method is Barabash and Tomashevskyi's (2020), with each element's own share of the load taken
out of its nodal forces. Without that, a section would miss the load on the elements beside it.
"""

import numpy as np

from stanchion.analogues.cuts import Cut, Member
from stanchion.arrays import Floats, resultant
from stanchion.elements import bar
from stanchion.elements.state import State
from stanchion.model.topology import belongs_to


class FreeBodies:
    """What acts on a member's elements in one load case or combination."""

    def __init__(self, member: Member, state: State) -> None:
        self._member = member
        self._state = state
        self._nodal_forces = [state.nodal_forces(block) for block in member.blocks]
        self._patches = []
        for patch in state.loading.patches:
            own = belongs_to(patch.node_rows, member.blocks)
            xyz = state.mesh.points[patch.node_rows[own]]
            actions = np.pad(-patch.forces[own], ((0, 0), (0, 0), (0, 3)))
            self._patches.append((xyz, member.along(xyz), actions))

    def forces(self, cut: Cut) -> Floats:
        """N, Vy, Vz, T, My and Mz."""
        member = self._member
        items = list(self._patches)
        total = np.zeros(6)  # on the face whose normal is +x
        for index, block in enumerate(member.blocks):
            near = member.touching(index, cut.station)
            items.append(
                (block.xyz[near], member.distances[index][near], self._nodal_forces[index][near])
            )
            if block.cell.kind == "bar":
                total += self._through_bars(index, cut)
        for xyz, distances, actions in items:
            in_plane = member.abutting(distances, cut.station, cut.side)
            total -= cut.side * resultant(xyz[in_plane], actions[in_plane], cut.centroid)
        return (total.reshape(2, 3) @ member.axes.T).ravel() * bar.FORCE_SIGNS

    def _through_bars(self, index: int, cut: Cut) -> Floats:
        """Bars need no node in the plane, since their forces are known everywhere."""
        member, state = self._member, self._state
        rows = member.crossing(index, cut.station)
        if not len(rows):
            return np.zeros(6)
        block = member.blocks[index].take(rows)
        at = member.bar_fractions(index, rows, cut.station)[:, None]
        local = bar.Bar().face_actions(block, state.of(block), state.loading.on(block), at)
        actions = (local.reshape(-1, 2, 3) @ bar.axes(block)).reshape(-1, 6)
        start, end = block.xyz.transpose(1, 0, 2)
        forward = np.sign((end - start) @ member.axes[0])[:, None]
        return resultant(start + at * (end - start), forward * actions, cut.centroid)
