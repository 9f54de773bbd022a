"""An analogue's seventh force: axial nodal forces times the sectorial coordinate.

That is Serpik and Shkolyarenko's equation 19, as the work of the nodal forces and moments on the
section's own warping. Nodes off the plane twist as well, which strains no wall in its own plane.
"""

from collections.abc import Iterator

import numpy as np

from stanchion.analogues.cuts import Cuts
from stanchion.analogues.member import Member
from stanchion.arrays import Floats, Ints
from stanchion.elements.state import State
from stanchion.errors import AnalogueError
from stanchion.model.mesh import Block
from stanchion.model.sections.sectorial import NotOpen, Sectorial, Walls


class SectionBimoments:
    """`rows` are the sections that are open and of shells alone. `reasons` tell of the others."""

    def __init__(self, member: Member, cuts: Cuts) -> None:
        self._member, self._cuts = member, cuts
        self.sectorials: dict[int, Sectorial] = {}
        self.reasons: dict[int, str] = {}
        for index in range(len(cuts.stations)):
            try:
                self.sectorials[index] = self._sectorial(index)
            except NotOpen as reason:
                self.reasons[index] = str(reason)
        if not self.sectorials:
            raise AnalogueError(f"{self.words(0)}.")
        self.rows: Ints = np.array(list(self.sectorials))
        self._parts = list(self._works())

    def words(self, index: int) -> str:
        return (
            f"Analogue '{self._member.name}' has no bimoment {self._cuts.stations[index]:.4g} m "
            f"from its start, where its section {self.reasons[index]}"
        )

    def of(self, state: State) -> Floats:
        total = np.zeros(len(self._cuts.stations))
        for block, sections, works in self._parts:
            np.add.at(total, sections, (state.nodal_forces(block) * works).sum(axis=(1, 2)))
        return total[self.rows]

    def _sectorial(self, index: int) -> Sectorial:
        """Walls of several moduli count by their stiffness, as if all had the first one."""
        member, found = self._member, []
        for part in self._cuts.parts:
            if (own := part.trace.sections == index).any():
                if part.block.cell.kind != "shell":
                    raise NotOpen(f"has {part.block.cell.kind}s")
                rows = part.trace.rows[own]
                lines = (part.trace.xyz[own] - self._cuts.centroids[index]) @ member.axes[1:].T
                found.append((lines, part.block["thickness"][rows], part.block["E"][rows]))
        if not found:
            raise NotOpen("is a point")
        lines, thicknesses, moduli = map(np.concatenate, zip(*found, strict=True))
        walls = Walls.of(lines, thicknesses * moduli / moduli[0], member.tolerance)
        if not len(walls.edges):
            raise NotOpen("is a point")
        return walls.sectorial()

    def _works(self) -> Iterator[tuple[Block, Ints, Floats]]:
        """(pairs, nodes, 6) on the nodal forces of the elements at each section."""
        axes, cuts = self._member.axes, self._cuts
        for part in cuts.parts:
            chosen = np.isin(part.meeting.sections, self.rows) & (part.share > 0)
            if part.block.cell.kind != "shell" or not chosen.any():
                continue
            near, block = part.meeting.take(chosen), part.block.take(part.meeting.rows[chosen])
            local = (block.xyz - cuts.centroids[near.sections, None]) @ axes.T
            moves = np.zeros((*local.shape[:2], 2, 3))
            for index in np.unique(near.sections).tolist():
                own, sectorial = near.sections == index, self.sectorials[index]
                x, arms = local[own, :, :1], local[own, :, 1:] - sectorial.shear_centre
                omegas = sectorial.at(local[own, :, 1:], arms=True)[..., None]
                moves[own, :, 0] = np.dstack([omegas, x * arms[..., ::-1] * (1, -1)])
                moves[own, :, 1] = np.dstack([-x, arms])
                moves[own] *= sectorial.Cw > 0
            # The nodes on either side each give it, but for the pure torque on the way to them.
            low, high = near.heights.min(axis=1), near.heights.max(axis=1)
            shares = (near.heights > 0) - (high / (high - low))[:, None]
            weights = shares * (cuts.signs[near.sections] * part.share[chosen])[:, None]
            yield (
                block,
                near.sections,
                (moves @ axes).reshape(*shares.shape, 6) * weights[..., None],
            )
