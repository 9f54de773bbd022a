"""The bands of a mosaic. Both colour scales can be read with any colour blindness."""

import math
from collections.abc import Sequence

import numpy as np

from stanchion.arrays import Floats
from stanchion_gui.scene.number_format import round_up
from stanchion_gui.scene.picture import Legend

_MOST_BANDS, _MOST_EACH_SIDE = 12, 8
_BEYOND = {True: ("#00e0ff", "#ffd600"), False: ("#ffffff", "#9e9e9e")}  # for signed values or not


def legend_for(
    heading: str, case: str, values: Floats, signed: bool, limits: Sequence[float] | None = None
) -> Legend:
    """Signed values are red above zero and blue below, and with both signs zero is in the
    middle.
    """
    from matplotlib import colormaps, colors  # slow to load, and only mosaics need it

    least, most = float(values.min()), float(values.max())
    marks = _round_marks(least, most) if limits is None else _marks_between(*limits)
    middles = (marks[:-1] + marks[1:]) / 2
    if signed:
        shares = middles / np.abs(marks).max()
        shades = colormaps["RdBu_r"](0.5 + 0.03 * np.sign(shares) + 0.44 * shares)
    else:
        shades = colormaps["viridis_r"](np.linspace(0, 0.92, len(middles)))
    outside = limits is not None and least < marks[0], limits is not None and most > marks[-1]
    beyond = _BEYOND[signed][0] * bool(outside[0]), _BEYOND[signed][1] * bool(outside[1])
    colours = tuple(map(colors.to_hex, shades))
    return Legend(heading, tuple(marks.tolist()), colours, least, most, case, beyond)


def _round_marks(least: float, most: float) -> Floats:
    largest = max(-least, most) or 1.0
    below, above = least < -1e-4 * largest, most > 1e-4 * largest
    step = round_up(largest / (_MOST_EACH_SIDE if below and above else _MOST_BANDS))
    count = math.ceil(largest / step - 1e-6)
    return step * np.arange(-count * below, count * (above or not below) + 1)


def _marks_between(low: float, high: float) -> Floats:
    """Equal bands, as round as the limits allow."""
    for count in (10, 12, 8, 14, 16, 9, 11, 7, 6, 13, 15, 5):
        step = (high - low) / count
        if math.isclose(round_up(step), step) and abs(math.remainder(low, step)) < 1e-6 * step:
            return np.linspace(low, high, count + 1)
    return np.linspace(low, high, 11)
