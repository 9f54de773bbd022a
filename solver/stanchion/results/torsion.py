"""Warping torsion along bars, and the normal stress that it adds."""

from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Bools, Floats, Ints
from stanchion.elements.bar import Bar
from stanchion.errors import ModelError
from stanchion.model import bars
from stanchion.model.mesh import ElementBatch
from stanchion.model.sections import BaseSection, polygons
from stanchion.results.diagrams import WholeBars


@dataclass(frozen=True, eq=False)
class Torsion:
    """Arrays (bars, points). The torque `T` is about the shear centre, and is the sum of the pure
    `Ts` and the warping `Tw`. `warping` is the rate of `twist`, and the bimoment `B` is in kN·m².
    """

    twist: Floats
    warping: Floats
    B: Floats
    T: Floats
    Ts: Floats
    Tw: Floats
    bars: Ints
    stations: Floats


@dataclass(frozen=True, eq=False)
class Bimoments:
    """Of an analogue, at those of its `stations` where its section is open and made of shells."""

    B: Floats
    stations: Floats
    centroids: Floats
    left_out: tuple[str, ...]  # a sentence for each other station


@dataclass(frozen=True, eq=False)
class NormalStresses:
    """In kPa, at the corners `points` (n, 3, 2) of triangles that cover a bar's section: from the
    axial force and the moments, and from the bimoment.
    """

    points: Floats
    plane: Floats
    warping: Floats

    @property
    def total(self) -> Floats:
        return self.plane + self.warping


class TwistingBars(WholeBars):
    """It has the six of `Torsion` in place of the six forces."""

    def _pieces_along(self, ids: Ints, fractions: Floats, before: Bools) -> Floats:
        state, at = self._state, np.broadcast_to(fractions, (len(ids), fractions.shape[-1]))
        sides = np.broadcast_to(before, at.shape)

        def compute(block: ElementBatch, places: Ints) -> Floats:
            load = state.loading.on(block)
            own = Bar().torsion(block, state.of(block), load, at[places], sides[places]) + 0.0
            return np.dstack([0 * own, own, at[places] * bars.lengths(block)[:, None]])

        return state.mesh.per_element(ids, "bar", (at.shape[1], 13), compute)


def stress_rates(section: BaseSection, warping: bool) -> tuple[Floats, Floats]:
    """Triangles (n, 3, 2) over a section, and there (n, 3, 4) the stress per N, My, Mz and B."""
    if not (rings := section.rings()):
        raise ModelError(f"Section '{section.name}' has no shape, so it has no stresses.")
    points = polygons.triangles(rings, np.ptp(rings[0], axis=0).max() / 24)
    area, about_y, about_z, *_, mixed = section.constants
    rates = np.zeros((*points.shape[:2], 4))
    rates[..., 0] = 1 / area
    rates[..., 2:0:-1] = -points @ np.linalg.inv([[about_z, mixed], [mixed, about_y]])
    if warping and (sectorial := section.sectorial).Cw:
        rates[..., 3] = sectorial.at(points) / sectorial.Cw
    return points, rates
