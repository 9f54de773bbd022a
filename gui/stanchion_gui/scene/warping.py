"""Open sections, coloured by their sectorial coordinates or by their normal stress."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from stanchion.arrays import Floats
from stanchion.model.sections import polygons
from stanchion.model.sections.sectorial import Sectorial
from stanchion.results.torsion import NormalStresses
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.plots import Plot
from stanchion_gui.scene.units import Units

Panel = tuple[str, Floats]  # a title, and values at the corners of the triangles


def sectorial_plot(
    rings: Sequence[Floats], sectorial: Sectorial, unit: str, units: Units, colours: Palette
) -> Plot:
    """`rings` are about the centroid. C is the centroid, and S the shear centre."""
    points = (
        polygons.triangles(rings, np.ptp(rings[0], axis=0).max() / 24) + polygons.moments(rings)[1]
    )
    panel = units.titled("Sectorial coordinate ω", unit), units.shown(sectorial.at(points), unit)
    apart = np.linalg.norm(sectorial.shear_centre) > 0.03 * np.ptp(rings[0], axis=0).max()
    marks: dict[str, Floats] = (
        {"C": np.zeros(2), "S": sectorial.shear_centre} if apart else {"C, S": np.zeros(2)}
    )
    return _plot(points, [panel], marks, 210, colours)


def stress_plot(
    stresses: NormalStresses, units: Units, colours: Palette, height: int = 230
) -> Plot:
    parts = ("Normal stress", stresses.total), ("Of it, warping", stresses.warping)
    panels = [(units.titled(title, "MPa"), units.shown(values, "MPa")) for title, values in parts]
    return _plot(stresses.points, panels, {}, height, colours)


def _plot(
    points: Floats, panels: Sequence[Panel], marks: dict[str, Floats], height: int, colours: Palette
) -> Plot:
    """Seen with y to the right and z upwards. The least and the greatest are written."""
    corners = points.reshape(-1, 2)
    limit = max(np.abs(values).max() for _, values in panels) or 1.0
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2

    def draw(page: Figure) -> None:
        width, cells = 1 / len(panels), np.arange(len(corners)).reshape(-1, 3)
        for index, (title, values) in enumerate(panels):
            box = (index + 0.14) * width, 22 / height, 0.72 * width, 1 - 64 / height
            axes: Any = page.add_axes(box, aspect="equal")
            page.text((index + 0.5) * width, 1 - 14 / height, title, ha="center")
            axes.set_axis_off()
            flat, look = values.ravel(), {"cmap": "coolwarm", "vmin": -limit, "vmax": limit}
            axes.tripcolor(*corners.T, cells, flat, shading="gouraud", **look)
            for row in {flat.argmin(), flat.argmax()} if np.abs(flat).max() > 1e-6 * limit else ():
                up = 1 if corners[row, 1] >= middle[1] else -1
                spot = corners[row, 0], up * (up * corners[:, 1]).max()
                # Two on one side lean apart.
                side = "left" if corners[row, 0] > middle[0] else "right"
                away = -12 if side == "left" else 12, 8 * up
                where = {"ha": side, "va": "center", "textcoords": "offset points"}
                axes.annotate(figure(flat[row], limit), spot, away, annotation_clip=False, **where)
            for name, place in marks.items():
                axes.plot(*place, "x" if name == "S" else "+", color=colours["text"], clip_on=False)
                shift, side = ((-6, -3), "right") if name == "S" else ((6, -3), "left")
                axes.annotate(name, place, shift, textcoords="offset points", ha=side)

    return Plot(draw, height, colours)
