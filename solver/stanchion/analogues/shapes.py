"""The names of sections' shapes."""

import numpy as np
import shapely

from stanchion.arrays import Floats

# By the turns around an outline, + outwards and - inwards, from any corner and in either sense.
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
    """Of a thin-walled section, from its middle lines (n, 2, 2)."""
    slack = 0.002 * float(np.ptp(segments.reshape(-1, 2), axis=0).max())
    lines = shapely.buffer(shapely.linestrings(segments), slack, cap_style="square")
    return _name(shapely.union_all(lines), 0.8 * slack)


def name_of_area(area: shapely.Geometry) -> str:
    return "point" if area.is_empty else _name(area, 0.01 * np.sqrt(area.area))


def _name(area: shapely.Geometry, slack: float) -> str:
    parts = shapely.get_parts(area)
    if len(parts) > 1:
        return "separate parts"
    if parts[0].interiors:
        return "closed"
    if 4 * np.pi * area.area > 0.93 * area.length**2:
        return "circle"
    ring = shapely.orient_polygons(parts[0].simplify(slack)).exterior
    sides = np.diff(shapely.get_coordinates(ring), axis=0) @ (1, 1j)
    angles = np.angle(np.roll(sides, -1) / sides)
    turns = "".join("+" if angle > 0 else "-" for angle in angles if abs(angle) > 0.1)
    for pattern, name in _SHAPES.items():
        if len(pattern) == len(turns) and (pattern in 2 * turns or pattern[::-1] in 2 * turns):
            square = name != "rectangle" or area.area > 0.9 * shapely.oriented_envelope(area).area
            return name if square else "other"
    return "other"
