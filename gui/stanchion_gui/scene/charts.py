"""All the diagrams of one bar, analogue or result line, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from stanchion.arrays import Floats
from stanchion.model.quantities import DIAGRAMS, Quantity
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.plots import Plot
from stanchion_gui.scene.result_context import cleaned
from stanchion_gui.scene.traces import Traces
from stanchion_gui.scene.units import Units

# Okabe and Ito's, without the red and blue that the signs have.
_OTHERS = ("#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000", "#7f7f7f")
MOST_OTHERS = len(_OTHERS)
_LEFT, _TOP, _RIGHT, _BOTTOM = 50, 22, 10, 22  # pixels around each chart
Box = tuple[float, float, float, float]  # left, top, width, height


@dataclass(frozen=True, eq=False)
class Charts:
    """`others` are thin lines for further cases. If `upright`, the member runs up the page."""

    traces: Traces
    case: str
    units: Units
    columns: Sequence[int] = range(6)
    others: Mapping[str, Traces] = field(default_factory=dict)
    upright: bool = False
    titled: bool = False

    @property
    def stations(self) -> Floats:
        return self.traces.stations[0]

    def quantity(self, column: int) -> Quantity:
        prefix = "line." * (self.traces.members[0].kind == "line")
        return DIAGRAMS[prefix + self.traces.names[column]]

    def curves(self, column: int, traces: Traces | None = None) -> Floats:
        """(1 or 2, stations), in the units that are shown."""
        values = (traces or self.traces).values[:, 0]
        return self.units.shown(cleaned(values[..., column], values), self.quantity(column).unit)

    def reading(self, column: int, station: float) -> str:
        curves = self.curves(column)
        found = (np.interp(station, self.stations, curve) for curve in curves)
        return " to ".join(figure(each, np.abs(curves).max()) for each in found)

    def boxes(self, width: float, height: float) -> list[Box]:
        """In one row if the room is low, and otherwise in rows of three."""
        count, top = len(self.columns), 22 * self.titled
        across = count if self.upright or height < 270 else min(count, 3)
        bottom = 20 * bool(self.others) + 14 * (not self.upright)
        cell = width / across, (height - top - bottom) / -(-count // across)
        if self.upright:  # they share one axis of height
            step = (width - _LEFT) / count
            tall = cell[1] - _TOP - _BOTTOM
            return [(_LEFT + n * step, top + _TOP, step - 14, tall) for n in range(count)]
        return [
            (
                column * cell[0] + _LEFT,
                top + row * cell[1] + _TOP,
                max(cell[0] - _LEFT - _RIGHT, 5),
                max(cell[1] - _TOP - _BOTTOM, 5),
            )
            for row, column in (divmod(n, across) for n in range(count))
        ]

    def plot(self, height: int, colours: Palette) -> Plot:
        def draw(page: Figure) -> None:
            width, along = page.get_figwidth() * 96, self.units.titled("x", "m")
            for column, (x, y, w, h) in zip(self.columns, self.boxes(width, height), strict=True):
                chart = page.add_axes((x / width, 1 - (y + h) / height, w / width, h / height))
                self._chart(chart, column, colours, (w, h))
                if self.upright and column == self.columns[0]:
                    chart.set_ylabel(along)
                elif self.upright:
                    chart.tick_params(labelleft=False)
                elif y + h > height - 62:
                    chart.set_xlabel(along, labelpad=1)
            if self.titled:
                title = f"{self.traces.members[0]}: {self.case}"
                page.text(8 / width, 1 - 16 / height, title, weight="bold", size=10)
            if self.others:
                # The labels are given apart, or one that starts with _ would be dropped.
                lines = [each for each in chart.lines if each.get_gid() == "other"]
                page.legend(lines, self.others, loc="lower center", ncols=len(lines), borderpad=0)

        return Plot(draw, height, colours)

    def _chart(self, chart: Any, column: int, colours: Palette, size: tuple[float, float]) -> None:
        quantity, curves = self.quantity(column), self.curves(column)
        order = slice(None, None, -1 if self.upright else 1)
        fill = chart.fill_betweenx if self.upright else chart.fill_between
        along, own = _through_zeros(
            self.units.shown(self.stations, "m"), curves, self.traces.seen[0]
        )
        low, high = [0 * own[0], *own][-2:]
        for role, clip in (("positive", np.maximum), ("negative", np.minimum)):
            fill(along, clip(low, 0), clip(high, 0), color=colours[role], alpha=0.35, lw=0)
        for curve in own:
            chart.plot(*(along, curve)[order], color=colours["outline"], lw=0.9)
        for traces, colour in zip(self.others.values(), _OTHERS, strict=False):
            places = self.units.shown(traces.stations[0], "m")
            chart.plot(
                *(places, self.curves(column, traces)[0])[order], color=colour, lw=0.8, gid="other"
            )
        across = chart.xaxis if self.upright else chart.yaxis
        (chart.axvline if self.upright else chart.axhline)(0, color=colours["bar"], lw=0.9)
        ends = self.units.shown(self.stations[[0, -1]], "m")
        largest = np.abs([curves.min(), curves.max()]).max()
        chart.margins(0.2)
        (chart.set_ylim if self.upright else chart.set_xlim)(ends[0], ends[1] + 1e-9)
        if not largest and not self.others:
            (chart.set_xlim if self.upright else chart.set_ylim)(-1, 1)
        # Moments go on the stretched side, as in the view.
        across.set_inverted(quantity.name[0] == "M")
        for axis, pixels in zip(
            (chart.xaxis, chart.yaxis), (size[0] / 55, size[1] / 30), strict=True
        ):
            axis.set_major_locator(
                MaxNLocator(int(np.clip(pixels, 2, 8)), steps=[1, 2, 2.5, 5, 10])
            )
            axis.set_major_formatter(FuncFormatter(lambda value, _: figure(round(value, 12))))
        chart.set_title(self.units.titled(quantity.name, quantity.unit), loc="left", pad=4)
        chart.tick_params(length=2, pad=2, labelsize=7)
        chart.grid(linewidth=0.4)
        chart.set_axisbelow(True)
        for curve, sign, role in ((curves[0], -1, "negative"), (curves[-1], 1, "positive")):
            row = (sign * curve).argmax()
            if sign * curve[row] > 1e-3 * largest:
                station = self.units.shown(self.stations[row], "m")
                self._label(
                    chart,
                    (station, curve[row]),
                    ends,
                    figure(curve[row], largest),
                    colours,
                    role,
                    across.get_inverted(),
                )

    def _label(
        self,
        chart: Any,
        place: tuple[float, float],
        ends: Floats,
        text: str,
        colours: Palette,
        role: str,
        inverted: bool,
    ) -> None:
        """Just beyond a peak, or in an upright chart just inside it, and within the
        member's ends.
        """
        third = int(np.clip(3 * (place[0] - ends[0]) / (np.ptp(ends) or 1), 0, 2))
        outwards = (place[1] > 0) != inverted
        if self.upright:
            aligned = {
                "ha": "right" if outwards else "left",
                "va": "top" if third == 2 else "bottom",
            }
            offset = (6 if outwards else -6, -3 if third == 2 else 3)
        else:
            aligned = {
                "ha": ("left", "center", "right")[third],
                "va": "bottom" if outwards else "top",
            }
            offset = (2 - 2 * third, 1 if outwards else -2)
        card = {"fc": colours["background"], "ec": "none", "pad": 0.6, "alpha": 0.8}
        point = place[:: -1 if self.upright else 1]
        chart.annotate(
            text,
            point,
            offset,
            textcoords="offset points",
            color=colours[role],
            bbox=card,
            size=7,
            **aligned,
        )


def _through_zeros(stations: Floats, curves: Floats, seen: np.ndarray) -> tuple[Floats, Floats]:
    """With a point wherever a curve changes sign, and a break at each step that is not seen."""
    steps = np.arange(len(stations))
    first, second = curves[:, :-1], curves[:, 1:]
    crossing = first * second < 0
    zeros = np.nonzero(crossing)[1] + first[crossing] / (first - second)[crossing]
    gaps = np.flatnonzero(~seen) + 0.5
    places = np.sort(np.r_[steps, zeros, gaps])
    found = np.array([np.interp(places, steps, each) for each in (stations, *curves)])
    found[1:, np.isin(places, gaps)] = np.nan
    return found[0], found[1:]
