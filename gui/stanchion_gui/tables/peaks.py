"""Which stations of a bar a table lists: its quarter points, and wherever a force peaks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from stanchion import Results
from stanchion.arrays import Array, Bools, Floats, Ints

QUARTERS = np.linspace(0, 1, 5)
_SLIGHT = 0.01  # of a bar's largest value: a peak under that gets no row


@dataclass(frozen=True, eq=False)
class Listed:
    """Rows in order along each bar. `_columns` count the quarter points, and then the others."""

    _bars: Ints
    _columns: Ints
    places: dict[str, Array]  # "owner", "x" and "xyz" for a sheet

    def take(self, at_quarters: Floats, closely: Floats) -> Floats:
        """(rows, ...) from two arrays (bars, stations, ...)."""
        return np.concatenate([at_quarters, closely], axis=1)[self._bars, self._columns]


def listed(
    results: Results, ids: Ints, stations: Floats, least: Floats, most: Floats, smooth: Bools
) -> Listed:
    """From the `least` and `most` (bars, stations, quantities) at close `stations`.

    A quantity has a row for its extreme in each stretch over which its sign stays the same. One
    that is `smooth`, as a moment is, also has one at every turning point, and so in every span.
    """
    lengths = stations[:, -1:]
    sizes = np.maximum(most, -least).max(axis=1, keepdims=True)
    floor = np.maximum(_SLIGHT * sizes, 1e-9 * sizes.max(initial=0))
    peaks = (_peaks(most, floor, smooth) | _peaks(-least, floor, smooth)).any(axis=2)
    # A quarter point has the value just after it, so a peak there is new only before a jump.
    quarters = np.abs(stations[..., None] - lengths[..., None] * QUARTERS).min(axis=2) < 1e-9
    both = np.concatenate([least, most], axis=2)
    after = np.take_along_axis(both, _last_at_each_place(stations)[..., None], axis=1)
    peaks &= ~quarters | (np.abs(after - both) > 1e-6 * np.tile(floor, 2)).any(axis=2)

    every = np.c_[lengths * QUARTERS, stations]
    bars, columns = np.nonzero(np.c_[np.ones((len(ids), len(QUARTERS)), dtype=bool), peaks])
    order = np.lexsort([columns < len(QUARTERS), every[bars, columns].round(8), bars])
    bars, columns = bars[order], columns[order]
    x = every[bars, columns]
    ends = results.snapshot.coordinates(results.snapshot.column(ids, "nodes"))[bars]
    xyz = ends[:, 0] + x[:, None] / lengths[bars] * (ends[:, 1] - ends[:, 0])
    return Listed(bars, columns, {"owner": ids[bars], "x": x, "xyz": xyz})


def _last_at_each_place(stations: Floats) -> Ints:
    """For each station, the column of the last one at its place. A joint may have several."""
    count = stations.shape[1]
    lasts = np.where(np.diff(stations, append=np.inf) > 1e-9, np.arange(count), count)
    return np.minimum.accumulate(lasts[:, ::-1], axis=1)[:, ::-1]


def _peaks(values: Floats, floor: Floats, smooth: Bools) -> Bools:
    """Where values (bars, stations, quantities) peak above the `floor`. Of equals, the first."""
    rounded = (values / (floor + 1e-300)).round(6)
    steps = np.sign(np.diff(rounded, axis=1, prepend=-np.inf, append=-np.inf))
    # Across a level stretch, the next step that goes anywhere counts.
    following = np.where(steps != 0, np.arange(steps.shape[1])[:, None], steps.shape[1] - 1)
    following = np.minimum.accumulate(following[:, ::-1], axis=1)[:, ::-1]
    above = rounded > 1
    turning = above & (steps[:, :-1] > 0) & (np.take_along_axis(steps, following, 1)[:, 1:] < 0)

    stretches = np.cumsum(~above, axis=1)
    bar, quantity = np.arange(len(values))[:, None, None], np.arange(values.shape[2])
    highest = np.zeros((len(values), values.shape[1] + 1, values.shape[2]))
    np.maximum.at(highest, (bar, stretches, quantity), rounded)
    return turning & (smooth | (rounded == highest[bar, stretches, quantity]))
