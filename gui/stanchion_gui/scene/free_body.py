"""The part of an analogue beyond a cut, with the forces that hold it."""

import numpy as np

from stanchion import CaseResults, Results
from stanchion.analogues import simplices
from stanchion.analogues.cuts import cut
from stanchion.analogues.member import MeshedAnalogue
from stanchion.arrays import Floats
from stanchion.elements.bar import FORCE_SIGNS
from stanchion.model.bars import axis_ends
from stanchion.model.quantities import MEMBER_FORCES
from stanchion.model.topology import unshared
from stanchion_gui.scene.analogues import rims_of
from stanchion_gui.scene.geometry import geometry_of
from stanchion_gui.scene.loads import ARROW, arrow
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Picture, dots, lines, polygons, symbols
from stanchion_gui.scene.units import Units


def skin(member: MeshedAnalogue) -> tuple[Floats, Floats]:
    """The triangles of its surface within its limits, and its bars."""
    triangles: list[Floats] = [np.empty((0, 3, 3))]
    bars: list[Floats] = [np.empty((0, 2, 3))]
    for block in member.blocks:
        if block.cell.kind == "bar":
            bars.append(axis_ends(block))
            continue
        faces = np.array([(*face, face[-1])[:4] for face in block.cell.faces])
        # A triangle's repeated corner depends on its order, so it is not compared.
        keys = np.where(np.diff(faces, prepend=-1) == 0, 0, block["nodes"][:, faces])
        outer = block.xyz[:, faces].reshape(-1, 4, 3)[unshared(keys.reshape(-1, 4))]
        triangles.append(outer[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3))
    whole = np.concatenate(triangles)
    parts = [
        zone.clip(own, own, member.tolerance)[0]
        for zone in member.zones
        for own in [whole[zone.reaches(whole, member.tolerance)]]
    ]
    return np.concatenate(parts) if parts else whole, np.concatenate(bars)


def free_body(
    results: Results, case: CaseResults, name: str, station: float, colours: Palette
) -> Picture:
    member, units = results.sections(name).member, Units(results.snapshot.display_units)
    cuts = cut(member, np.array([station]), 1)
    forces, centre = case.analogue_forces(name, stations=[station]).values[0], cuts.centroids[0]
    side = cuts.signs[0]  # at the far end, the body is all that lies before it
    surface, bars = (
        simplices.above(own, side * (member.along(own) - station))[0] for own in skin(member)
    )
    caps = [part.trace.xyz for part in cuts.parts if part.block.cell.kind == "solid"]
    geometry = geometry_of(results.meshed.snapshot)
    own = np.isin(geometry.node_ids, results.meshed.snapshot.nodes_of(member.ids))
    folds = geometry.points[geometry.outline[own[geometry.outline].all(axis=1)]]
    layers = [
        Layer(
            lines(np.r_[geometry.points[geometry.outline], geometry.axes]),
            colours["ghost"],
            opacity=0.6,
        ),
        Layer(polygons(np.concatenate([surface, *caps])), colours["wall"], shaded=True),
        Layer(
            lines(simplices.above(folds, side * (member.along(folds) - station))[0]),
            colours["wall_edge"],
            1.2,
        ),
        Layer(lines(bars), colours["bar"], 3),
        Layer(lines(rims_of(cuts)[1]), colours["analogue"], 3.5, on_top=True),
        Layer(dots(centre[None]), colours["analogue"], 8, on_top=True),
    ]
    labels, sizes = [], np.abs(forces) / np.repeat([1, member.length], 3)
    for index in np.flatnonzero(sizes > max(1e-3 * sizes.max(), 1e-9)):
        kind, heads = (("kN", 1), ("kN·m", 2))[index // 3]
        way = -side * np.sign(forces[index] * FORCE_SIGNS[index]) * member.axes[index % 3]
        # A moment's arrow stands behind the force's along the same axis.
        behind = (heads - 1) * (ARROW + 4)
        layers.append(
            Layer(
                symbols(centre[None], way * 1.2),
                colours["load"],
                symbol=arrow(heads, behind),
                on_top=True,
            )
        )
        value = figure(units.shown(forces[index], kind))
        text = f"{MEMBER_FORCES[index]} = {value} {units.label(kind)}"
        labels.append(Label(centre, text, colours["load"], -way, 1.2 * (ARROW + behind) + 2))
    place = f"{figure(units.shown(station, 'm'))} {units.label('m')}"
    return Picture(
        layers,
        labels,
        f"{name} at {place}: {case.name}",
        "The arrows act on the part that is shown",
    )
