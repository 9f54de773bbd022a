"""Values against time: a ground acceleration in m/s², or a factor on a load case."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from stanchion.arrays import Floats, frozen
from stanchion.errors import ModelError
from stanchion.model import values as checked

MOST_SAMPLES = 2_000_000


@dataclass(frozen=True, eq=False)
class Record:
    """A function of time for a time history: a ground acceleration (accelerogram), or a factor on a
    load case.

    It is linear between its times, and zero before the first and after the last.

    Args:
        times: Two or more rising times from zero or later, in s.
        values: The acceleration in m/s², or the factor, at each time.
    """

    times: Floats = field(repr=False)
    values: Floats = field(repr=False)

    def __init__(self, times: ArrayLike, values: ArrayLike) -> None:
        own, sizes = (
            checked.numbers(times, "A record's times"),
            checked.numbers(values, "A record's values"),
        )
        if own.ndim != 1 or own.shape != sizes.shape or not 2 <= len(own) <= MOST_SAMPLES:
            raise ModelError(
                f"A record needs from 2 to {MOST_SAMPLES:,} times, and a value for each."
            )
        if own[0] < 0 or (np.diff(own) <= 0).any():
            raise ModelError("A record's times must rise, from zero or later.")
        object.__setattr__(self, "times", frozen(own))
        object.__setattr__(self, "values", frozen(sizes))

    @classmethod
    def from_spectrum(
        cls,
        frequencies: ArrayLike,
        amplitudes: ArrayLike,
        duration: float,
        *,
        velocities: bool = False,
        seed: int = 0,
    ) -> "Record":
        """Make a record from a sum of sines with random phases. It fades in and out.

        Args:
            frequencies: The frequency of each sine, in Hz.
            amplitudes: The amplitude of each: an acceleration in m/s², or a factor.
            duration: The record's length, in s.
            velocities: If true, the amplitudes are velocities in m/s, and the record is the
                acceleration that goes with them.
            seed: The seed of the random phases. The same seed gives the same record.

        Returns:
            The `st.Record`.
        """
        rates = 2 * np.pi * checked.numbers(frequencies, "The frequencies", positive=True).ravel()
        sizes = checked.numbers(amplitudes, "The amplitudes").ravel()
        duration = checked.number(duration, "The duration", positive=True)
        if not len(rates) or len(rates) != len(sizes):
            raise ModelError("Give one or more frequencies, and an amplitude for each.")
        if (count := int(np.ceil(20 * duration * rates.max() / (2 * np.pi))) + 2) > MOST_SAMPLES:
            raise ModelError("That record would be too long: shorten it, or lower its frequencies.")
        times, phases = (
            np.linspace(0, duration, count),
            np.random.default_rng(abs(int(checked.number(seed, "seed")))).random(len(rates)),
        )
        fade = (
            np.sin(np.pi / 2 * (np.minimum(times, duration - times) / (0.1 * duration)).clip(0, 1))
            ** 2
        )
        waves = zip(sizes * (rates if velocities else 1), rates, 2 * np.pi * phases, strict=True)
        return cls(
            times, fade * sum(size * np.sin(rate * times + phase) for size, rate, phase in waves)
        )

    def at(self, times: Floats) -> Floats:
        """Read the record.

        Args:
            times: An array of times, in s.

        Returns:
            Its value at each time: an acceleration in m/s², or a factor.
        """
        inside = np.where(np.isclose(times, self.times[-1], 1e-9, 0), self.times[-1], times)
        return np.interp(inside, self.times, self.values, 0.0, 0.0)
