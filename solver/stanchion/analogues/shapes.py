"""The names of sections' shapes, from the turns that their outlines make."""

import numpy as np
import shapely

from stanchion.arrays import Floats

# The corners around an outline, + convex and - re-entrant, from any corner and in either sense.
_SHAPES = {
    "++++": "rectangle",
    "+++++-": "L",
    "++++-++-": "T",
    "++++++--": "C",
    "++++++++----": "C",
    "+++++++---": "C",
    "+++-+++-": "Z",
    "++++--++++--": "I",
    "++-++-++-++-": "cross",
}


def name_of_lines(segments: Floats) -> str:
    """The name of a thin-walled section, from its middle lines (n, 2, 2)."""
    half_width = 0.002 * float(np.ptp(segments.reshape(-1, 2), axis=0).max())
    strips = shapely.buffer(shapely.linestrings(segments), half_width, cap_style="square")
    return _name(shapely.union_all(strips), 0.8 * half_width)


def name_of_area(area: shapely.Geometry) -> str:
    """The name of a section, from its polygons."""
    if area.is_empty:
        return "point"
    return _name(area, 0.01 * np.sqrt(area.area))


def _name(area: shapely.Geometry, slack: float) -> str:
    """The name of a shape. Steps in its outline that are smaller than `slack` are passed over."""
    parts = shapely.get_parts(area)
    if len(parts) > 1:
        return "separate parts"
    if parts[0].interiors:
        return "closed"
    if 4 * np.pi * area.area > 0.93 * area.length**2:  # for a true circle, 4π A = perimeter²
        return "circle"

    turns = _turns(parts[0].simplify(slack))
    twice_around = turns + turns  # holds the turns from every starting corner
    for pattern, name in _SHAPES.items():
        matches = pattern in twice_around or pattern[::-1] in twice_around
        if matches and len(pattern) == len(turns):
            if name == "rectangle" and area.area <= 0.9 * shapely.oriented_envelope(area).area:
                return "other"  # four corners, but not square ones
            return name
    return "other"


def _turns(polygon: shapely.Geometry) -> str:
    """A + or - for each corner of a polygon, going anticlockwise."""
    ring = shapely.orient_polygons(polygon).exterior
    sides = np.diff(shapely.get_coordinates(ring), axis=0) @ (1, 1j)  # as complex numbers
    angles = np.angle(np.roll(sides, -1) / sides)
    return "".join("+" if angle > 0 else "-" for angle in angles if abs(angle) > 0.1)
