"""Plots of curves against one axis: for records, spectra, paths and histories."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from stanchion.arrays import Floats
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.plots import Plot

_ROLES = "negative", "positive", "support", "analogue", "selection"
LEFT, RIGHT = 62, 14  # pixels beside the chart


@dataclass(frozen=True, eq=False)
class Curve:
    """`style` is matplotlib's. Curves with one label have one colour."""

    x: Floats
    y: Floats
    label: str = ""
    style: str = "-"


@dataclass(frozen=True, eq=False)
class Curves:
    """In the units that are shown. If `counted`, x is a whole number."""

    title: str
    x_title: str
    y_title: str
    curves: Sequence[Curve]
    counted: bool = False
    margin: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        places = np.concatenate([each.x for each in self.curves])
        low, high = float(places.min()), float(places.max())
        return (
            (low - 0.5, high + 0.5)
            if self.counted or low == high
            else (low - (room := self.margin * (high - low)), high + room)
        )

    def plot(self, height: int, colours: Palette) -> Plot:
        labels = list(dict.fromkeys(each.label for each in self.curves))

        def draw(page: Figure) -> None:
            width = page.get_figwidth() * 96
            box = LEFT / width, 36 / height, 1 - (LEFT + RIGHT) / width, max(1 - 58 / height, 0.05)
            chart: Any = page.add_axes(box, xlim=self.span, xlabel=self.x_title)
            lines = {}
            for each in self.curves:
                colour = colours[_ROLES[labels.index(each.label) % len(_ROLES)]]
                look = {"color": colour, "lw": 1, "ms": 3.5, "clip_on": "o" not in each.style}
                (lines[each.label],) = chart.plot(each.x, each.y, each.style, **look)
            chart.axhline(0, color=colours["muted"], lw=0.6)
            chart.set_title(self.y_title, loc="left", pad=5)
            for axis, pixels in ((chart.xaxis, width / 90), (chart.yaxis, height / 40)):
                whole = self.counted and axis is chart.xaxis
                axis.set_major_locator(
                    MaxNLocator(
                        int(np.clip(pixels, 3, 10)),
                        steps=[1, 2, 5, 10],
                        integer=whole,
                        min_n_ticks=1 if whole else 3,
                    )
                )
                axis.set_major_formatter(FuncFormatter(lambda value, _: figure(round(value, 14))))
            chart.grid(linewidth=0.4)
            if len(labels) > 1:
                letters = len(self.y_title) + sum(len(each) + 6 for each in labels)
                beside = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": len(lines)}
                within = {"frameon": True, "edgecolor": "none", "framealpha": 0.7}
                where = beside if 6.2 * letters < width - LEFT else within
                chart.legend(lines.values(), lines, borderpad=0.1, handlelength=1.4, **where)

        return Plot(draw, height, colours)
