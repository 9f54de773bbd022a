"""Warping torsion in a block's bars.

The ordinary span carries the torque, about the shear centre, with the flexibility that it has
between ends that cannot warp. All the rest of its twist is then a free strain in it.
"""

import numpy as np

from stanchion.arrays import Bools, Floats
from stanchion.elements.family import Load
from stanchion.elements.span import Jumps
from stanchion.elements.vlasov import Sources, Vlasov
from stanchion.errors import ModelError, name_ids
from stanchion.model.mesh import ElementBatch, Mesh
from stanchion.model.warping_joints import warps


def with_warping(block: ElementBatch, mesh: Mesh) -> ElementBatch:
    """With the columns "Cw" and "shear_centre", if any of its bars warps."""
    if not (chosen := warps(block)).any():
        return block
    columns = np.zeros((len(block), 3))
    for name in dict.fromkeys(block["section"][chosen]):
        own = chosen & (block["section"] == name)
        try:
            sectorial = mesh.snapshot.sections[name].sectorial
        except ModelError as error:
            raise ModelError(
                f"{error} Turn warping off in {name_ids('bar', block.ids[own])}.",
                elements=block.ids[own],
            ) from None
        columns[own] = sectorial.Cw, *sectorial.shear_centre
    return block.with_columns(Cw=columns[:, 0], shear_centre=columns[:, 1:])


class Twisting:
    """Of the spans from `low` to `high`. It holds for the bars that are `restrained`."""

    def __init__(self, block: ElementBatch, length: Floats, low: Floats, high: Floats) -> None:
        self._length, self._low, self.restrained = length, low, block["Cw"] > 0
        factors = block["modifiers"]
        pure = block["E"] / (2 + 2 * block["nu"]) * block["J"] * factors[:, 3]
        # The flanges resist warping by their own bending, so it goes with Iz.
        self.span = Vlasov(high - low, pure, block["E"] * block["Cw"] * factors[:, 5])

    def free_strain(self, load: Load, jumps: Jumps) -> Jumps:
        """For these `jumps` of the load, in the span's own axes."""
        span, torques = self.span, self._torques(jumps)
        held = np.zeros((len(span.length), 2))
        twist = span.state(torques + self._bimoments(load), held, span.length[:, None], False)[
            :, 0, 0
        ]
        twist -= span.flexibility * span.integral(torques)
        if load.warp is not None:
            twist += span.reach * load.warp.sum(axis=1)
        rows = np.flatnonzero(self.restrained & (twist != 0))
        return Jumps.of(
            rows, self._low[rows], 4, np.outer((twist / span.length)[rows], np.eye(6)[3])
        )

    def state(self, load: Load, jumps: Jumps, first: Floats, x: Floats, before: Bools) -> Floats:
        """As `Vlasov.state`, at distances along the bars, given the `first` torque in each span."""
        rows = np.arange(len(first))
        sources = Sources(rows, 0 * first, np.outer(first, np.eye(4)[1]))
        ends = np.zeros((len(first), 2)) if load.warp is None else load.warp
        places = (x - self._low[:, None]).clip(0, self.span.length[:, None])
        return self.span.state(
            sources + self._torques(jumps) + self._bimoments(load), ends, places, before
        )

    def _torques(self, jumps: Jumps) -> Sources:
        sizes = jumps.sizes[:, :4, 3] * (0, 1, -1, -1)
        own = sizes.any(axis=1)
        return Sources(jumps.rows[own], (jumps.places - self._low[jumps.rows])[own], sizes[own])

    def _bimoments(self, load: Load) -> Sources:
        """Warping passes through a rigid zone unchanged, so what acts there acts at the
        span's end.
        """
        spans = load.spans.take(load.spans["bimoments"].any(axis=1))
        rows, (first, last) = spans["row"], -spans["bimoments"].T
        ends = spans["ends"] * self._length[rows, None] - self._low[rows, None]
        (start, end), inner = ends.T, ends.clip(0, self.span.length[rows, None]).T
        point = start == end
        slope = (last - first) / np.where(point, 1, end - start)
        found = Sources(rows[point], inner[0, point], np.outer(first[point], np.eye(4)[0]))
        for sign, outer, place in zip((1, -1), (start, end), inner, strict=True):
            value, middle = (first + slope * (at - start) for at in (place, (place + outer) / 2))
            sizes = sign * np.c_[middle * (place - outer), value, slope, 0 * slope]
            found += Sources(rows[~point], place[~point], sizes[~point])
        return found
