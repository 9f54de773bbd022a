"""Flat charts, drawn by matplotlib with no window."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stanchion.analogues.normal_stress import Stresses
from stanchion.analogues.profile import Profile
from stanchion.arrays import Array, unit
from stanchion.model.rods import RodResults
from stanchion_gui.scene.number_format import figure as written
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.sprites import AXIS_COLOURS
from stanchion_gui.scene.units import Units


@dataclass(frozen=True, eq=False)
class Plot:
    draw: Callable[[Figure], object]
    height: int  # pixels
    colours: Palette

    def pixels(self, width: int, scale: float) -> Array:
        """RGBA, with `scale` of them for each pixel of the width and height."""
        with self._figure(width, scale) as figure:
            canvas = FigureCanvasAgg(figure)
            canvas.draw()  # type: ignore[no-untyped-call]
        return np.array(canvas.buffer_rgba())  # type: ignore[no-untyped-call]

    def encoded(self, kind: str, width: float, scale: float = 3) -> bytes:
        """As a "png", "svg" or "pdf" file."""
        data = io.BytesIO()
        with self._figure(width, scale) as figure:
            figure.savefig(data, format=kind, facecolor=self.colours["background"])
        return data.getvalue()

    @contextmanager
    def _figure(self, width: float, scale: float) -> Iterator[Figure]:
        ink, faint = self.colours["text"], self.colours["border"]
        style: dict[Any, Any] = dict.fromkeys(
            ("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), ink
        )
        style |= {
            "axes.facecolor": self.colours["background"],
            "axes.edgecolor": faint,
            "grid.color": faint,
        }
        style |= {
            "font.size": 8,
            "axes.titlesize": 8,
            "text.parse_math": False,
            "legend.frameon": False,
            "svg.fonttype": "none",
            "pdf.fonttype": 42,
        }
        with matplotlib.rc_context(style), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box
            figure = Figure((width / 96, self.height / 96), 96 * scale, facecolor="none")
            self.draw(figure)
            yield figure


def section_plot(section: Profile, stresses: Stresses, units: Units, colours: Palette) -> Plot:
    """The section under both stresses, and both along the way that beam theory's rises."""
    corners = units.shown(stresses.triangles.reshape(-1, 2), "m")
    actual, plane = (
        units.shown(each.ravel(), "stress") for each in (stresses.actual, stresses.plane)
    )
    sizes = np.ptp(corners, axis=0)
    order = [1, 0] if sizes[1] > sizes[0] else [0, 1]  # the longer side lies across the page
    turn, limit = (
        np.eye(2)[order] * [[-1], [1]] if order[0] == 0 else np.eye(2)[order],
        np.abs(np.r_[actual, plane]).max() or 1,
    )
    slope = np.linalg.lstsq(np.c_[corners, np.ones(len(corners))], plane, rcond=None)[0][:2]
    rising = unit(slope) if np.abs(slope) @ sizes > 0.02 * limit else np.eye(2)[order[0]]
    rising = rising * np.sign(rising[np.abs(rising).argmax()])
    name = (
        "yz"[np.abs(rising).argmax()] if np.abs(rising).max() > 0.999 else "Across the neutral axis"
    )

    def draw(figure: Figure) -> None:
        slender = sizes.min() < 0.3 * sizes.max()
        boxes = (
            [(0.03, 0.81, 0.94, 0.13), (0.03, 0.6, 0.94, 0.13)]
            if slender
            else [(0.02, 0.58, 0.46, 0.36), (0.52, 0.58, 0.46, 0.36)]
        )
        for box, title, values in zip(
            boxes, ("Actual", "Plane section"), (actual, plane), strict=True
        ):
            axes: Any = figure.add_axes(box, aspect="equal", title=title)
            axes.set_axis_off()
            x, y = (corners @ turn.T).T
            axes.tripcolor(
                x,
                y,
                np.arange(len(x)).reshape(-1, 3),
                values,
                shading="gouraud",
                cmap="coolwarm",
                vmin=-limit,
                vmax=limit,
            )
            for ring in (ring for part in section.outline for ring in part):
                axes.plot(
                    *(units.shown(np.r_[ring, ring[:1]], "m") @ turn.T).T,
                    color=colours["outline"],
                    lw=0.6,
                )
            for axis, colour in enumerate(AXIS_COLOURS[1:]):
                angle = section.angle + axis * np.pi / 2
                tip = 16 * turn @ (np.cos(angle), np.sin(angle))
                label = "yz"[axis] + "′" * (abs(section.angle) > 1e-3)
                arrow = {"arrowstyle": "-", "color": colour, "shrinkA": 0, "shrinkB": 0}
                axes.annotate(
                    label,
                    (0, 0),
                    tuple(tip),
                    textcoords="offset points",
                    color=colour,
                    arrowprops=arrow,
                    ha="center",
                    va="center",
                )
        chart = figure.add_axes((0.21, 0.11, 0.76, 0.37))
        places = corners @ rising
        chart.plot(places, plane, ".", ms=2, color=colours["muted"], label="Plane section")
        chart.plot(
            places[[places.argmin(), places.argmax()]],
            plane[[places.argmin(), places.argmax()]],
            lw=0.8,
            color=colours["muted"],
        )
        chart.plot(places, actual, ".", ms=3, color=colours["analogue"], label="Actual")
        chart.set_xlabel(units.titled(name, "m"))
        chart.set_title(units.titled("Normal stress", "stress"), loc="left")
        _finish(chart)
        chart.legend(handletextpad=0, markerscale=2)

    return Plot(draw, 380, colours)


def outline_plot(section: Profile, units: Units, height: int, colours: Palette) -> Plot:
    """Seen with z upwards, and with its overall sizes."""
    rings = [units.shown(ring, "m") * (-1, 1) for part in section.outline for ring in part]
    holes = [index > 0 for part in section.outline for index in range(len(part))]

    def draw(figure: Figure) -> None:
        axes: Any = figure.add_axes((0.2, 0.2, 0.68, 0.66), aspect="equal")
        axes.set_axis_off()
        for ring, hole in zip(rings, holes, strict=True):
            fill = colours["background" if hole else "wall"]
            axes.fill(*ring.T, fc=fill, ec=colours["wall_edge"], lw=0.7, clip_on=False)
        for label, way, colour in zip("yz", ((-20, 0), (0, 20)), AXIS_COLOURS[1:], strict=True):
            arrow = {"arrowstyle": "<-", "color": colour, "shrinkA": 0, "shrinkB": 0}
            look = {"color": colour, "ha": "center", "va": "center", "annotation_clip": False}
            axes.annotate(label, (0, 0), way, textcoords="offset points", arrowprops=arrow, **look)
        if rings:
            corners = np.concatenate(rings)
            sizes = " × ".join(map(written, np.ptp(corners, axis=0)))
            under = corners[:, 0].min() + np.ptp(corners[:, 0]) / 2, corners[:, 1].min()
            text = f"{sizes} {units.label('m')}"
            axes.annotate(text, under, (0, -14), textcoords="offset points", ha="center")

    return Plot(draw, height, colours)


def rod_plot(theory: RodResults, found: RodResults | None, units: Units, colours: Palette) -> Plot:
    def draw(figure: Figure) -> None:
        titles = ("Drift", "mm"), ("N", "kN"), ("M₁ + M₂", "kN·m")
        charts = figure.subplots(
            1,
            3,
            sharey=True,
            gridspec_kw={"left": 0.14, "right": 0.98, "top": 0.84, "bottom": 0.08, "wspace": 0.1},
        )
        for results, label, role in (
            (found, "Analogues", "analogue"),
            (theory, "Composite rod", "text"),
        ):
            for chart, (title, kind), values in zip(charts, titles, _curves(results), strict=False):
                assert results is not None
                chart.plot(
                    units.shown(values, kind),
                    units.shown(results.heights, "m"),
                    color=colours[role],
                    lw=1,
                    label=label,
                )
                chart.set_title(units.titled(title, kind))
                _finish(chart, 2)
        charts[0].set_ylabel(units.titled("Height", "m"))
        figure.legend(*charts[0].get_legend_handles_labels(), loc="upper center", ncols=2)

    return Plot(draw, 300, colours)


def _curves(results: RodResults | None) -> list[Array]:
    return [] if results is None else [results.drift, results.axial, results.moments.sum(axis=0)]


def _finish(chart: Any, ticks: int = 4) -> None:
    chart.xaxis.set_major_locator(MaxNLocator(ticks))
    chart.yaxis.set_major_locator(MaxNLocator(5))
    chart.ticklabel_format(style="plain", useOffset=False)
    chart.grid(linewidth=0.4)
