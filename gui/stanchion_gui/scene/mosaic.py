"""Mosaics: a result as bands of colour."""

import math

import numpy as np

from stanchion import CaseResults
from stanchion.arrays import Floats
from stanchion_gui.scene.deformed import along_bars
from stanchion_gui.scene.figures import figure, round_up
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Legend, Picture, dots, lines, polygons
from stanchion_gui.scene.quantities import Quantity
from stanchion_gui.scene.structure import ghost

_MOST_BANDS = 12


def legend_for(quantity: Quantity, values: Floats) -> Legend:
    """Bands with round limits. Red is positive and blue negative, and zero is always a limit."""
    from matplotlib import colormaps, colors  # slow to load, and only mosaics need it

    least, most = float(values.min()), float(values.max())
    step = round_up((max(most, 0) - min(least, 0)) / _MOST_BANDS or 1.0)
    low, high = math.floor(min(least, 0) / step + 1e-6), math.ceil(max(most, 0) / step - 1e-6)
    high = max(high, low + 1)
    middles = (np.arange(low, high) + 0.5) / max(-low, high)
    shades = colormaps["RdBu_r"](0.5 + 0.03 * np.sign(middles) + 0.44 * middles)
    return Legend(
        f"{quantity.name} [{quantity.unit}]",
        tuple(step * index for index in range(low, high + 1)),
        tuple(colors.to_hex(shade) for shade in shades),
        least,
        most,
    )


def mosaic(geometry: Geometry, case: CaseResults, colours: Palette, quantity: Quantity) -> Picture:
    """Displacements vary across each element. Forces and stresses are those at its centre."""
    points, faces = geometry.points, geometry.faces
    if quantity.source == "node":
        curves, curve_moves = along_bars(geometry, case)
        places = np.r_[points, curves.reshape(-1, 3)]
        moves = 1000 * np.r_[case.displacements()[:, :3], curve_moves.reshape(-1, 3)]
        axis = "xyz".find(quantity.name[-1])
        values = _clean(moves[:, axis] if axis >= 0 else np.linalg.norm(moves, axis=1), moves)
        surface, bars = polygons(points, faces), lines(curves)
        for data, part in ((surface, values[: len(points)]), (bars, values[len(points) :])):
            if data.n_points:
                data.point_data["value"] = part
        legend, note = legend_for(quantity, values), "In global axes"
        layers = [
            Layer(bars, colours["bar"], 5, legend=legend),
            Layer(lines(geometry.axes), colours["edge"]),
        ]
    else:
        solids = quantity.source == "solid"
        own = geometry.face_of_solid == solids
        ids, slot = np.unique(geometry.face_ids[own], return_inverse=True)
        if quantity.source == "bedded shell":
            values = case.foundation_pressures(ids)[slot]
        else:
            fields = case.solid_stresses(ids) if solids else case.shell_forces(ids)
            values = _clean(getattr(fields, quantity.name), np.array([*vars(fields).values()]))[
                slot
            ]
        surface, places = polygons(points, faces[own]), points[faces[own]].mean(axis=1)
        surface.cell_data["value"] = values
        legend = legend_for(quantity, values)
        note = "At the centres of the outer solids" if solids else "At the centres of the shells"
        layers = [*ghost(geometry, colours).layers]
    largest = np.abs(values).max()
    peaks = {"min": values.argmin(), "max": values.argmax()}
    peaks = {word: row for word, row in peaks.items() if abs(values[row]) > 1e-4 * largest}
    layers += [
        Layer(surface, colours["shell"], legend=legend),
        Layer(lines(points, geometry.edges), "#303840", opacity=0.25, detail=geometry.spacing),
        Layer(lines(points, geometry.outline), colours["outline"], 1.2),
        Layer(dots(places[list(peaks.values())]), colours["text"], 6, on_top=True),
    ]
    labels = [
        Label(places[row], f"{word} {figure(values[row], largest)}", colours["text"], gap=6)
        for word, row in sorted(peaks.items(), key=lambda peak: -abs(values[peak[1]]))
    ]
    return Picture(layers, labels, f"{quantity.title}: {case.name}", note, legend)


def _clean(values: Floats, related: Floats) -> Floats:
    """Zero, where a value is only round-off beside the other components."""
    return np.where(np.abs(values) > 1e-8 * np.abs(related).max(), values, 0.0)
