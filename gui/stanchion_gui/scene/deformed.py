"""The deformed shape."""

import numpy as np

from stanchion import CaseResults
from stanchion.arrays import Floats
from stanchion_gui.scene.figures import figure, round_up
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Picture, dots, lines
from stanchion_gui.scene.structure import ghost, surfaces
from stanchion_gui.scene.units import Units

_AT = np.linspace(0, 1, 17)


def along_bars(geometry: Geometry, case: CaseResults) -> tuple[Floats, Floats]:
    """Points (bars, points, 3) along the bars, and how far each moves."""
    ends, at = geometry.axes, _AT[:, None]
    moves = case.bar_displacements(geometry.bar_ids, _AT)[..., :3]
    return (1 - at) * ends[:, :1] + at * ends[:, 1:], moves


def deformed(
    geometry: Geometry, case: CaseResults, colours: Palette, units: Units, scale: float
) -> Picture:
    """At `scale` 1 the largest displacement is drawn as about a twentieth of the model's size."""
    moves = case.displacements()[:, :3]
    curves, curve_moves = along_bars(geometry, case)
    shown = geometry.node_shown
    all_points = np.r_[geometry.points[shown], curves.reshape(-1, 3)]
    all_moves = np.r_[moves[shown], curve_moves.reshape(-1, 3)]
    sizes = np.linalg.norm(all_moves, axis=1)
    peak = sizes.argmax()
    moved = sizes[peak] > 1e-15 * geometry.size
    factor = scale * round_up(0.04 * geometry.size / sizes[peak]) if moved else 1.0
    place = all_points[peak] + factor * all_moves[peak]
    largest = f"{figure(units.shown(sizes[peak] * moved, 'mm'))} {units.label('mm')}"
    return (
        ghost(geometry, colours)
        + surfaces(geometry, colours, geometry.points + factor * moves)
        + Picture(
            [
                Layer(lines(curves + factor * curve_moves), colours["bar"], 2.5),
                Layer(dots(place[None]), colours["positive"], 7, on_top=True),
            ],
            [Label(place, largest, colours["positive"], gap=6)],
            f"Deformed shape: {case.name}",
            f"Largest displacement {largest}, drawn × {figure(factor)}",
        )
    )
