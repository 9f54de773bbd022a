"""The structure itself, its supports and hinges, and what is selected."""

from functools import cache

import numpy as np
import pyvista as pv

from stanchion.arrays import Floats, Ints, unit
from stanchion.model.cells import BAR2
from stanchion.model.snapshot import Snapshot
from stanchion_gui.scene.geometry import Geometry, edges_and_outline
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Layer, Picture, dots, lines, polygons, symbols


def surfaces(geometry: Geometry, colours: Palette, points: Floats) -> Picture:
    """Shells and solids with their edges, with the nodes at `points`."""
    faces, solid = geometry.faces, geometry.face_of_solid
    return Picture(
        [
            Layer(polygons(points, faces[~solid]), colours["shell"], shaded=True),
            Layer(polygons(points, faces[solid]), colours["solid"], shaded=True),
            Layer(lines(points, geometry.edges), colours["edge"], detail=geometry.spacing),
            Layer(lines(points, geometry.outline), colours["outline"], 1.2),
        ]
    )


def structure(geometry: Geometry, colours: Palette) -> Picture:
    points = geometry.points
    # Nodes of bars, and loose ones, stay visible when a mesh is too fine to show its own.
    meshed = np.zeros(len(points), dtype=bool)
    meshed[geometry.faces] = True
    loose = ~meshed & (not geometry.face_of_solid.any())
    loose[geometry.bars] = True
    return surfaces(geometry, colours, points) + Picture(
        [
            Layer(lines(points, geometry.bars), colours["bar"], 2.5),
            Layer(dots(points[~loose]), colours["outline"], 3, detail=geometry.spacing / 4),
            Layer(dots(points[loose]), colours["bar"], 5),
        ]
    )


def ghost(geometry: Geometry, colours: Palette) -> Picture:
    """The outline alone, as a background to results."""
    pairs = np.r_[geometry.outline, geometry.bars]
    return Picture([Layer(lines(geometry.points, pairs), colours["ghost"])])


@cache
def _support_symbols() -> tuple[pv.PolyData, pv.PolyData, pv.PolyData]:
    """A block for a fixed node, a pyramid for a pinned one, and a ball for any other."""
    return (
        pv.Cube(center=(0, 0, -4), x_length=13, y_length=13, z_length=8),
        pv.Cone(center=(0, 0, -6), direction=(0, 0, 1), height=12, radius=8, resolution=4),
        pv.Sphere(radius=5.5, center=(0, 0, -5.5), theta_resolution=12, phi_resolution=8),
    )


@cache
def _hinge_symbol() -> pv.PolyData:
    return pv.Sphere(radius=4.5, center=(13, 0, 0), theta_resolution=12, phi_resolution=8)


def restraints(snapshot: Snapshot, colours: Palette) -> Picture:
    """Supports, and the released ends of bars."""
    points, fixed = snapshot.coordinates(snapshot.supports["node"]), snapshot.supports["fixed"]
    held = fixed.all(axis=1)
    pinned = fixed[:, :3].all(axis=1) & ~held
    layers = [
        Layer(symbols(points[chosen]), colours["support"], shaded=True, symbol=symbol)
        for chosen, symbol in zip((held, pinned, ~held & ~pinned), _support_symbols(), strict=True)
    ]
    bars = snapshot.elements[BAR2]
    ends = snapshot.coordinates(bars["nodes"])
    released = np.stack([bars["release_start"], bars["release_end"]], axis=1).any(axis=2)
    hinges = symbols(ends[released], unit(ends[:, ::-1] - ends)[released])
    return Picture([*layers, Layer(hinges, colours["accent"], shaded=True, symbol=_hinge_symbol())])


def highlight(
    geometry: Geometry, colour: str, nodes: Ints, elements: Ints, tinted: bool
) -> Picture:
    """Outlined, and also `tinted` where no colours of results would be hidden."""
    points = geometry.points
    faces = geometry.faces[np.isin(geometry.face_ids, elements)]
    bars = geometry.bars[np.isin(geometry.bar_ids, elements)]
    chosen = dots(points[np.isin(geometry.node_ids, nodes)])
    # Among their own elements, many nodes would only blot out the view.
    detail = geometry.spacing / 2 if len(faces) > 50 else None
    return Picture(
        [
            Layer(polygons(points, faces if tinted else faces[:0]), colour, opacity=0.4),
            Layer(lines(points, edges_and_outline(points, faces)[1]), colour, 2, on_top=True),
            Layer(lines(points, bars), colour, 4, on_top=True),
            Layer(chosen, colour, 7, on_top=True, detail=detail),
        ]
    )
