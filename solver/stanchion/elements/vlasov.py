"""The exact solution of Vlasov's torsion along a prismatic span.

The rate of twist θ obeys E Cw θ'' − G J θ = −S, and the bimoment is B = −E Cw θ'. The source S is
the torque about the shear centre, plus the loads that do work on θ. Every term decays away from
its cause, so that neither very long nor very short spans lose accuracy.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from stanchion.arrays import Bools, Floats, Ints

_LONGEST = 1e7  # k L, which stands in where there is no warping constant


@dataclass(frozen=True)
class Sources:
    """`sizes` (n, 4) are an impulse in S, and jumps in S, its slope and its curvature."""

    rows: Ints
    places: Floats  # from the span's start
    sizes: Floats

    def __add__(self, other: "Sources") -> "Sources":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Sources(*map(np.concatenate, pairs))


class Vlasov:
    """`pure` is G J and `warping` is E Cw.

    The span twists by `flexibility` per unit of length and torque while both its ends are held
    against warping, and by `reach` for a unit θ at either.
    """

    def __init__(self, length: Floats, pure: Floats, warping: Floats) -> None:
        self.length, self.pure = length, pure
        self._warping = np.maximum(warping, pure * (length / _LONGEST) ** 2)
        self._k = np.sqrt(pure / self._warping)
        half = self._k * length / 2
        series = half**2 / 3 * np.polyval([-62 / 945, 17 / 105, -2 / 5, 1], half**2)
        self.flexibility = np.where(half < 0.03, series, 1 - np.tanh(half) / half) / pure
        self.reach = np.tanh(half) / self._k

    @property
    def stiffness(self) -> Floats:
        """(bars, 2, 2) on θ at the ends, with no torque."""
        slopes = self._shapes(np.c_[0 * self.length, self.length])[1]
        return self._warping[:, None, None] * slopes * [[-1], [1]]

    def state(self, sources: Sources, ends: Floats, x: Floats, before: Bools) -> Floats:
        """(bars, points, 3): the twist since the start, θ and B, given θ at the `ends`
        (bars, 2).
        """
        at = np.c_[0 * self.length, self.length, x]
        sides = np.c_[self.length > 0, self.length < 0, np.broadcast_to(before, x.shape)]
        behind, ahead, total = self._sums(sources, at, sides)
        rate = (behind + ahead) / (2 * self._k * self._warping)[:, None]
        shapes, slopes = self._shapes(at)
        amounts = (ends - rate[:, :2])[..., None]
        rate += (shapes @ amounts)[..., 0]
        bimoment = (behind - ahead) / 2 - self._warping[:, None] * (slopes @ amounts)[..., 0]
        twist = (total - bimoment + bimoment[:, :1]) / self.pure[:, None]
        return np.dstack([twist, rate, bimoment])[:, 2:]

    def integral(self, sources: Sources) -> Floats:
        """Of S over the span."""
        return self._sums(sources, self.length[:, None], self.length[:, None] < 0)[2][:, 0]

    def _shapes(self, x: Floats) -> tuple[Floats, Floats]:
        """(bars, points, 2) each: θ and θ', for a unit θ at one end."""
        k, length = self._k[:, None, None], self.length[:, None, None]
        away = np.dstack([x, length[..., 0] - x])
        decay = np.exp(-k * away) / -np.expm1(-2 * k * length)
        rest = np.expm1(-2 * k * (length - away))
        return -decay * rest, k * decay * (2 + rest) * (-1, 1)

    def _sums(self, sources: Sources, x: Floats, before: Bools) -> Floats:
        """(3, bars, points): ∫ S exp(−k |x − ξ|) behind and ahead of x, and ∫ S behind it."""
        rows, (impulse, *jumps) = sources.rows, sources.sizes.T[..., None]
        k, length = self._k[rows, None], self.length[rows, None]
        distances = x[rows] - sources.places[:, None]
        passed = np.where(np.abs(distances) <= 1e-12 * length, ~before[rows], distances > 0)
        past = distances.clip(0)
        step, slope, curve = jumps
        values = step + past * (slope + past * curve / 2), slope + past * curve, curve
        decay, left = (
            np.exp(-k * np.abs(distances)),
            (length - sources.places[:, None] - past).clip(0),
        )
        behind, ahead = impulse * decay * passed, impulse * decay * ~passed
        for order, value in enumerate(values):
            weighed = value / k ** (order + 1)
            behind += (-1) ** order * weighed * scipy.special.gammainc(order + 1, k * past)
            ahead += (
                np.where(passed, 1, decay) * weighed * scipy.special.gammainc(order + 1, k * left)
            )
        total = impulse * passed + past * (step + past * (slope / 2 + past * curve / 6))
        found = np.zeros((len(x), 3, x.shape[1]))
        np.add.at(found, rows, np.stack([behind, ahead, total], axis=1))
        return found.swapaxes(0, 1)
