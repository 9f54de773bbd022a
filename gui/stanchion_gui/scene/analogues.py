"""Bar analogues: each one's axis, sections and name."""

import math

import numpy as np

from stanchion.analogues.cuts import Member
from stanchion.arrays import Floats
from stanchion.errors import AnalogueError
from stanchion.model.mesh import Mesh
from stanchion.model.snapshot import Snapshot
from stanchion.model.topology import unshared
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Picture, dots, lines, segments

_MOST_SECTIONS = 17


def analogues(snapshot: Snapshot, colours: Palette) -> Picture:
    """The axis joins the sections' centroids. Of many sections, only some are shown."""
    mesh = Mesh(snapshot)
    nothing: Floats = np.empty((0, 2, 3))
    axes, ends, inner, broken = [nothing], [nothing], [nothing], [nothing]
    centroids, labels = [np.empty((0, 3))], []
    for name, analogue in snapshot.analogues.items():
        member = Member(mesh, analogue)
        stations = np.array(analogue.stations or member.rows_of_nodes())
        most = _MOST_SECTIONS if len(snapshot.analogues) <= 8 else 2
        last = len(stations) - 1
        rows = [*range(0, last, math.ceil(last / (most - 1)) or 1), last]
        try:
            cuts = [member.cut(station, 1) for station in stations[rows]]
        except AnalogueError:
            axis = np.array([analogue.start, analogue.end])
            broken.append(axis[None])
            labels.append(Label(axis.mean(axis=0), f"{name}: check its sections", colours["error"]))
            continue
        axis = np.array([cut.centroid for cut in cuts])
        axes.append(segments(axis))
        centroids.append(axis[[0, -1]])
        for cut in cuts:
            rims = [_rim(facets) for facets in cut.facets]
            (ends if cut is cuts[0] or cut is cuts[-1] else inner).extend(rims)
        middle = (axis[0] + axis[-1]) / 2
        labels.append(Label(middle, name, colours["analogue"], member.axes[2], 5, member.length))
    colour = colours["analogue"]
    return Picture(
        [
            Layer(lines(np.concatenate(inner)), colour, 1.2, opacity=0.55, on_top=True),
            Layer(lines(np.concatenate(ends)), colour, 3, on_top=True),
            Layer(lines(np.concatenate(axes)), colour, 2.2, on_top=True),
            Layer(dots(np.concatenate(centroids)), colour, 7, on_top=True),
            Layer(lines(np.concatenate(broken)), colours["error"], 2.2, on_top=True),
        ],
        labels,
    )


def _rim(facets: Floats) -> Floats:
    """Segments that outline a section: shells' edges, or the border of solids' faces."""
    if facets.shape[1] <= 2:
        return segments(facets)
    sides = segments(np.concatenate([facets, facets[:, :1]], axis=1))
    _, nodes = np.unique(sides.reshape(-1, 3), axis=0, return_inverse=True)
    return sides[unshared(nodes.reshape(-1, 2))]
