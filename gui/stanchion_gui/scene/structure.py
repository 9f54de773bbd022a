"""The structure itself, and what is selected."""

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion_gui.scene.geometry import Geometry, edges_and_outline
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Layer, Picture, dots, lines, polygons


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
            Layer(lines(geometry.axes), colours["bar"], 2.5),
            Layer(dots(points[~loose]), colours["outline"], 3, detail=geometry.spacing / 4),
            Layer(dots(points[loose]), colours["bar"], 5),
        ]
    )


def ghost(geometry: Geometry, colours: Palette) -> Picture:
    """The outline alone, as a background to results."""
    ends = np.r_[geometry.points[geometry.outline], geometry.axes]
    return Picture([Layer(lines(ends), colours["ghost"])])


def highlight(
    geometry: Geometry, colour: str, nodes: Ints, elements: Ints, tinted: bool
) -> Picture:
    """Outlined, and also `tinted` where no colours of results would be hidden."""
    points = geometry.points
    faces = geometry.faces[np.isin(geometry.face_ids, elements)]
    bars = geometry.axes[np.isin(geometry.bar_ids, elements)]
    chosen = dots(points[np.isin(geometry.node_ids, nodes)])
    # Among their own elements, many nodes would only blot out the view.
    detail = geometry.spacing / 2 if len(faces) > 50 else None
    return Picture(
        [
            Layer(polygons(points, faces if tinted else faces[:0]), colour, opacity=0.4),
            Layer(lines(points, edges_and_outline(points, faces)[1]), colour, 2, on_top=True),
            Layer(lines(bars), colour, 4, on_top=True),
            Layer(chosen, colour, 7, on_top=True, detail=detail),
        ]
    )
