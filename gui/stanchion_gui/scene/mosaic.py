"""Mosaics: a result as bands of colour."""

import math

import numpy as np

from stanchion import CaseResults
from stanchion.arrays import Bools, Floats
from stanchion.errors import counted
from stanchion.meshing.quality import element_quality
from stanchion.model.snapshot import Snapshot
from stanchion_gui.scene.deformed import along_bars
from stanchion_gui.scene.figures import figure, round_up
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Legend, Picture, dots, lines, polygons
from stanchion_gui.scene.quantities import Quantity
from stanchion_gui.scene.structure import ghost
from stanchion_gui.scene.units import Units

_MOST_BANDS = 12


def legend_for(heading: str, values: Floats) -> Legend:
    """Bands with round limits. Red is positive and blue negative, and zero is always a limit."""
    from matplotlib import colormaps, colors  # slow to load, and only mosaics need it

    least, most = float(values.min()), float(values.max())
    step = round_up((max(most, 0) - min(least, 0)) / _MOST_BANDS or 1.0)
    low, high = math.floor(min(least, 0) / step + 1e-6), math.ceil(max(most, 0) / step - 1e-6)
    high = max(high, low + 1)
    middles = (np.arange(low, high) + 0.5) / max(-low, high)
    shades = colormaps["RdBu_r"](0.5 + 0.03 * np.sign(middles) + 0.44 * middles)
    return Legend(
        heading,
        tuple(step * index for index in range(low, high + 1)),
        tuple(colors.to_hex(shade) for shade in shades),
        least,
        most,
    )


def mosaic(
    geometry: Geometry, case: CaseResults, colours: Palette, units: Units, quantity: Quantity
) -> Picture:
    """Displacements vary across each element. Forces and stresses are those at its centre."""
    title, heading = f"{quantity.title}: {case.name}", units.titled(quantity.name, quantity.unit)
    if quantity.source == "node":
        return _displacements(geometry, case, colours, units, quantity.name, title, heading)
    solids = quantity.source == "solid"
    own = geometry.face_of_solid == solids
    if not own.any():
        return ghost(geometry, colours) + Picture(
            title=title, subtitle="Nothing in this view has it"
        )
    ids, slot = np.unique(geometry.face_ids[own], return_inverse=True)
    if quantity.source == "bedded shell":
        values = case.foundation_pressures(ids)
    else:
        fields = case.solid_stresses(ids) if solids else case.shell_forces(ids)
        values = _clean(getattr(fields, quantity.name), np.array([*vars(fields).values()]))
    values = units.shown(values, quantity.unit)[slot]
    note = "At the centres of the outer solids" if solids else "At the centres of the shells"
    return _by_element(geometry, own, values, colours, legend_for(heading, values), title, note)


def quality_mosaic(mesh: Snapshot, geometry: Geometry, colours: Palette) -> Picture:
    if not len(geometry.faces):
        return ghost(geometry, colours) + Picture(
            title="Mesh quality", subtitle="No shells or solids"
        )
    values = element_quality(mesh, geometry.face_ids)
    shades = "#b2182b", "#ef8a62", "#fddbc7", "#d1e5f0", "#92c5de"
    legend = Legend("Quality", (0, 0.2, 0.4, 0.6, 0.8, 1), shades, values.min(), values.max())
    note = f"{counted(len(mesh.element_ids()), 'element')}. 1 is a square, and 0 is flat"
    return _by_element(geometry, slice(None), values, colours, legend, "Mesh quality", note)


def _by_element(
    geometry: Geometry,
    own: Bools,
    values: Floats,
    colours: Palette,
    legend: Legend,
    title: str,
    note: str,
) -> Picture:
    surface = polygons(geometry.points, geometry.faces[own])
    surface.cell_data["value"] = values
    extremes = geometry.points[geometry.faces[own][[values.argmin(), values.argmax()]]].mean(axis=1)
    layers = [*ghost(geometry, colours).layers, Layer(surface, colours["shell"], legend=legend)]
    return Picture(layers, [], title, note, legend) + _finish(geometry, colours, legend, extremes)


def _displacements(
    geometry: Geometry,
    case: CaseResults,
    colours: Palette,
    units: Units,
    name: str,
    title: str,
    heading: str,
) -> Picture:
    points, (curves, curve_moves) = geometry.points, along_bars(geometry, case)
    moves = units.shown(np.r_[case.displacements()[:, :3], curve_moves.reshape(-1, 3)], "mm")
    axis = "xyz".find(name[-1])
    values = _clean(moves[:, axis] if axis >= 0 else np.linalg.norm(moves, axis=1), moves)
    surface, bars = polygons(points, geometry.faces), lines(curves)
    for data, part in ((surface, values[: len(points)]), (bars, values[len(points) :])):
        if data.n_points:
            data.point_data["value"] = part
    shown = np.r_[geometry.node_shown, np.ones(curves.size // 3, dtype=bool)]
    places, values = np.r_[points, curves.reshape(-1, 3)][shown], values[shown]
    legend = legend_for(heading, values)
    layers = [
        Layer(bars, colours["bar"], 5, legend=legend),
        Layer(lines(geometry.axes), colours["edge"]),
        Layer(surface, colours["shell"], legend=legend),
    ]
    finish = _finish(geometry, colours, legend, places[[values.argmin(), values.argmax()]])
    return Picture(layers, [], title, "In global axes", legend) + finish


def _finish(geometry: Geometry, colours: Palette, legend: Legend, extremes: Floats) -> Picture:
    """The edges, and marks at the least and greatest values."""
    largest = max(abs(legend.least), abs(legend.most))
    peaks = zip(("min", "max"), (legend.least, legend.most), extremes, strict=True)
    marked = sorted(
        (p for p in peaks if abs(p[1]) > 1e-4 * largest), key=lambda peak: -abs(peak[1])
    )
    layers = [
        Layer(
            lines(geometry.points, geometry.edges), "#303840", opacity=0.25, detail=geometry.spacing
        ),
        Layer(lines(geometry.points, geometry.outline), colours["outline"], 1.2),
        Layer(
            dots(np.reshape([place for *_, place in marked], (-1, 3))),
            colours["text"],
            6,
            on_top=True,
        ),
    ]
    labels = [
        Label(place, f"{word} {figure(value, largest)}", colours["text"], gap=6)
        for word, value, place in marked
    ]
    return Picture(layers, labels)


def _clean(values: Floats, related: Floats) -> Floats:
    """Zero, where a value is only round-off beside the other components."""
    return np.where(np.abs(values) > 1e-8 * np.abs(related).max(), values, 0.0)
