"""Response spectra: accelerations in m/s² against periods."""

import math
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import ModelError, unknown_name
from stanchion.model import values
from stanchion.model.materials import GRAVITY

# S, TB, TC and TD as EN 1998-1 recommends them in Tables 3.2 and 3.3.
GROUNDS = {
    1: {"A": (1.0, 0.15, 0.4, 2.0), "B": (1.2, 0.15, 0.5, 2.0), "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0), "E": (1.4, 0.15, 0.5, 2.0)},
    2: {"A": (1.0, 0.05, 0.25, 1.2), "B": (1.35, 0.05, 0.25, 1.2), "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2), "E": (1.6, 0.05, 0.25, 1.2)},
}  # fmt: skip


def _positive(spectrum: object, *names: str) -> None:
    for name in names:
        object.__setattr__(
            spectrum, name, values.number(getattr(spectrum, name), name, positive=True)
        )


@dataclass(frozen=True)
class EN1998:
    """The response spectrum of EN 1998-1 (Eurocode 8), with its recommended values.

    Along Z it is the code's vertical spectrum.

    Args:
        ag: The design ground acceleration in g, with the importance factor.
        ground: The ground type, "A" to "E".
        type: The type of spectrum, 1 or 2.
        q: The behaviour factor, for the design spectrum of 3.2.2.5. None gives the elastic spectrum
            of 3.2.2.2.
    """

    ag: float = 0.2
    ground: str = "B"
    type: int = 1
    q: float | None = 1.5

    def __post_init__(self) -> None:
        _positive(self, "ag", *["q"] * (self.q is not None))
        if self.type not in (1, 2) or (self.q or 1) < 1:
            raise ModelError("The spectrum's type must be 1 or 2, and q at least 1.")
        if self.ground not in list(GROUNDS[1]):
            raise unknown_name("ground type", self.ground, GROUNDS[1])

    def at(self, periods: Floats, damping: float = 0.05, vertical: bool = False) -> Floats:
        """Read the spectrum.

        Args:
            periods: An array of periods, in s.
            damping: The ratio to critical damping. It changes the elastic spectrum only.
            vertical: If true, the vertical spectrum is read.

        Returns:
            The acceleration at each period, in m/s².
        """
        ground, (soil, rise, knee, tail) = self.ag * GRAVITY, GROUNDS[self.type][self.ground]
        if vertical:
            ground, soil, rise, knee, tail = ground * (0.9, 0.45)[self.type - 1], 1, 0.05, 0.15, 1
        if self.q is None:
            start, plateau = (
                1.0,
                (3 if vertical else 2.5) * max(math.sqrt(10 / (5 + 100 * damping)), 0.55),
            )
        else:
            start, plateau = 2 / 3, 2.5 / (min(self.q, 1.5) if vertical else self.q)
        shape = np.interp(periods, (0, rise), (start, plateau))
        found = (
            ground
            * soil
            * shape
            * knee
            / np.maximum(periods, knee)
            * tail
            / np.maximum(periods, tail)
        )
        return np.where(
            (periods > knee) & (self.q is not None), np.maximum(found, 0.2 * ground), found
        )


@dataclass(frozen=True)
class ASCE7:
    """The two-period design spectrum of ASCE 7-22, 11.4.5.2, for 5% damping, times Ie / R.

    Args:
        SDS: The design acceleration at short periods, in g.
        SD1: The design acceleration at a period of 1 s, in g.
        TL: The long-period transition period, in s.
        R: The response modification coefficient.
        Ie: The importance factor.
    """

    SDS: float = 1.0
    SD1: float = 0.6
    TL: float = 8.0
    R: float = 1.0
    Ie: float = 1.0

    def __post_init__(self) -> None:
        _positive(self, "SDS", "SD1", "TL", "R", "Ie")

    def at(self, periods: Floats, damping: float = 0.05, vertical: bool = False) -> Floats:
        """Read the spectrum.

        Args:
            periods: An array of periods, in s.
            damping: It has no effect on this spectrum.
            vertical: It has no effect on this spectrum.

        Returns:
            The acceleration at each period, in m/s².
        """
        knee = self.SD1 / self.SDS
        shape = np.interp(periods, (0, 0.2 * knee), (0.4, 1))
        shape = shape * knee / np.maximum(periods, knee) * self.TL / np.maximum(periods, self.TL)
        return shape * self.SDS * GRAVITY * self.Ie / self.R


@dataclass(frozen=True)
class Tabulated:
    """A response spectrum given by points. It is linear between them, and level beyond them.

    Args:
        periods: Two or more rising periods, in s.
        accelerations: The acceleration at each period, in g.
    """

    periods: tuple[float, ...] = (0.0, 0.15, 0.5, 1.0, 4.0)
    accelerations: tuple[float, ...] = (0.2, 0.5, 0.5, 0.25, 0.06)

    def __post_init__(self) -> None:
        periods, sizes = (
            values.numbers(each, "A spectrum").ravel() for each in vars(self).values()
        )
        if len(periods) != len(sizes) or len(periods) < 2 or (np.diff(periods) <= 0).any():
            raise ModelError("A spectrum needs two or more rising periods, and a value for each.")
        if min(periods.min(), sizes.min()) < 0:
            raise ModelError("A spectrum's periods and accelerations cannot be negative.")
        object.__setattr__(self, "periods", tuple(periods.tolist()))
        object.__setattr__(self, "accelerations", tuple(sizes.tolist()))

    def at(self, periods: Floats, damping: float = 0.05, vertical: bool = False) -> Floats:
        """Read the spectrum.

        Args:
            periods: An array of periods, in s.
            damping: It has no effect on this spectrum.
            vertical: It has no effect on this spectrum.

        Returns:
            The acceleration at each period, in m/s².
        """
        return GRAVITY * np.interp(periods, self.periods, self.accelerations)


Spectrum = EN1998 | ASCE7 | Tabulated


def drift_factor(spectrum: Spectrum) -> str:
    """What a reduced spectrum's displacements must be multiplied by, or "" if it is not reduced."""
    if isinstance(spectrum, EN1998) and (spectrum.q or 1) > 1:
        return f"q = {spectrum.q:g}"
    return "Cd / Ie" if isinstance(spectrum, ASCE7) and spectrum.R > 1 else ""


SPECTRA: dict[str, type[Spectrum]] = {"EN 1998-1": EN1998, "ASCE 7": ASCE7, "Tabulated": Tabulated}
