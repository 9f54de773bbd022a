"""Two piers coupled by lintels, as one composite rod (Mansour, Filatov, Gandzhuntsev and Ryasny).

The lintels are smeared into a seam of shear stiffness ξ, and the piers share one deflection.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model import values

_MOST_SEGMENTS = 2048


class RodResults(NamedTuple):
    """At `heights` from the base: the `drift`, the `axial` force in the windward pier, and the
    `moments` (2, heights) in the two piers.
    """

    heights: Floats
    drift: Floats
    axial: Floats
    moments: Floats


@dataclass(frozen=True)
class CompositeRod:
    """A quick, independent estimate for two piers coupled by lintels, as one cantilever under a
    uniform lateral load.

    `CaseResults.composite_rod` takes these values from two analogues. Lintels do not deform in
    shear, so expect less drift than from shells.

    Args:
        height: The whole height, in m.
        storey: The height of one storey, in m.
        E: Young's modulus, in kPa.
        areas: The areas of the two piers, in m².
        inertias: Their second moments of area, for bending in the wall's plane, in m⁴.
        distance: The distance between the piers' axes, in m.
        lintel_inertia: The second moment of area of one lintel, in m⁴.
        span: The length over which a lintel bends, in m.
        load: The lateral load, in kN per metre of height.
        piers: The names of the two analogues to compare with, if any.
    """

    height: float
    storey: float
    E: float
    areas: tuple[float, float]
    inertias: tuple[float, float]
    distance: float
    lintel_inertia: float
    span: float
    load: float
    piers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)[:-1]):
            given, what = getattr(self, name), f"The composite rod's {name.replace('_', ' ')}"
            if name in ("areas", "inertias"):
                pair = values.numbers_for_each(given, 2, what, positive=True)
                object.__setattr__(self, name, tuple(pair.tolist()))
            else:
                object.__setattr__(self, name, values.number(given, what, positive=name != "load"))
        if not isinstance(self.piers, list | tuple) or len(self.piers) not in (0, 2):
            raise ModelError("A composite rod names two piers, or none.")
        object.__setattr__(self, "piers", tuple(values.name(each, "A pier") for each in self.piers))

    @property
    def seam(self) -> float:
        """The stiffness ξ of the seam: its shear flow for each metre of slip, in kN/m². Lintels and
        piers both bend within a storey.
        """
        lintels = self.storey * self.span**3 / (12 * self.lintel_inertia)
        piers = (self.storey * self.distance) ** 2 / (12 * sum(self.inertias))
        return self.E / (lintels + piers)

    def solve(self, segments: int = 256) -> RodResults:
        """Solve the rod, by finite differences of fourth order.

        Args:
            segments: The number of equal parts of the height, from 2 to 2,048.

        Returns:
            Arrays from the base up: `heights` and `drift` (the sway) in m, the `axial` force of the
            windward pier in kN, and the `moments` (2, heights) of the two piers in kN·m.
        """
        if not isinstance(segments, int | np.integer) or not 2 <= segments <= _MOST_SEGMENTS:
            raise ModelError(f"segments must be a whole number from 2 to {_MOST_SEGMENTS}.")
        x, step = np.linspace(0, self.height, segments + 1, retstep=True)
        moment, shear, bending = (
            self.load * x**2 / 2,
            self.load * self.height,
            self.E * sum(self.inertias),
        )
        # T″ = -(k M - s T), with T = 0 at the top and no slip at the base.
        k = self.seam * self.distance / bending
        s = k * self.distance + self.seam * sum(1 / (self.E * area) for area in self.areas)
        second, mean = _differences(segments, step)
        matrix, known = second - s * mean, -k * mean @ moment
        known[-1] += step**3 / 12 * k * shear
        axial = np.r_[0, np.linalg.solve(matrix[:, 1:], known)]
        # w″ = (M - T c) / EI, with w = w′ = 0 at the base.
        rest = moment - axial * self.distance
        known = mean @ rest / bending
        known[-1] -= step**3 / 12 * shear / bending
        drift = np.r_[np.linalg.solve(second[:, :-1], known), 0]
        moments = np.outer(self.inertias, rest) / sum(self.inertias)
        return RodResults(self.height - x[::-1], drift[::-1], axial[::-1], moments[:, ::-1])


def _differences(segments: int, step: float) -> tuple[Floats, Floats]:
    """Both sides of the paper's equation 4 at each inner point, and of equation 5 at the base."""
    shape = segments, segments + 1
    second = np.eye(*shape) - 2 * np.eye(*shape, 1) + np.eye(*shape, 2)
    mean = np.eye(*shape) + 10 * np.eye(*shape, 1) + np.eye(*shape, 2)
    second[-1, -1], mean[-1, -1] = -1, 5
    return second, mean * step**2 / 12
