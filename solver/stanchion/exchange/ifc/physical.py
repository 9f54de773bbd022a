"""The columns, beams, walls and slabs of an architect's model, as members and panels."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import ifcopenshell.geom
import numpy as np
import shapely
from ifcopenshell.util.element import get_aggregate, get_psets

from stanchion.arrays import Floats, unit
from stanchion.exchange import objects
from stanchion.exchange.draft import Draft, clean
from stanchion.exchange.ifc.joining import Stick, join
from stanchion.exchange.ifc.plates import Plate
from stanchion.exchange.ifc.properties import Properties, covered
from stanchion.exchange.ifc.topology import place_of
from stanchion.exchange.ifc.units import Units
from stanchion.exchange.properties import listed_section, outlined
from stanchion.model.axes import area_vectors, member_axes
from stanchion.model.sections import BaseSection, Circle, Rectangle, UnknownSection
from stanchion.model.sections.polygons import moments

_STICKS = {"IfcColumn": "Columns", "IfcBeam": "Beams", "IfcMember": "Braces"}
_PLATES = {"IfcWall": "Walls", "IfcSlab": "Slabs", "IfcRoof": "Slabs"}
_MISFIT = 0.25  # of the volume, between a body and the prism that stands for it


def read_physical(file: Any, draft: Draft, units: Units) -> None:
    properties, groups = Properties(file, draft, units), dict[str, list[int]]()
    sticks: list[Stick] = []
    plates: list[Plate] = []
    for element, group in _bearing(file, draft):
        draft.place = place_of(element)
        slender = group in _STICKS.values()
        if (triangles := _body(element, with_openings=not slender)) is None:
            draft.skip(f"{group} without a shape that can be made")
            continue
        given = {"material": properties.material(element)}
        found = _stick(triangles, group, _names(element), draft) if slender else _plates(triangles)
        draft.skip(f"{group} that are curved, tapered, stepped or too thick", not found)
        for each in found:
            each.group, each.values = group, each.values | given
            (sticks if isinstance(each, Stick) else plates).append(each)  # type: ignore[arg-type]
    draft.place = ""
    links = join(sticks, plates, draft.options.tolerance)
    for plate in plates:
        outer, *holes = ([draft.node(point) for point in ring] for ring in plate.rings)
        made = objects.add_outline(draft, "panel", outer, thickness=plate.thickness, **plate.values)
        groups.setdefault(plate.group, []).extend(each["id"] for each in made)
        for hole in holes if made else ():
            objects.add_outline(draft, "opening", hole)
    for stick in sticks:
        nodes = [draft.node(point) for point in stick.ends]
        if bar := objects.add_member(draft, nodes, stick.axes[2], stick.offsets, **stick.values):
            groups.setdefault(stick.group, []).append(bar["id"])
    for points in links:
        draft.link("Joint", map(draft.node, points))
    for name, elements in groups.items():
        draft.group(name, elements=elements)
    draft.assume(
        "Members and panels are the centre lines and middle surfaces of the solids, with all their "
        f"layers. Those within {draft.options.tolerance:g} m of each other are joined rigidly, and "
        "offsets keep the members in their true places. Look them over, and use Check model."
    )


def _bearing(file: Any, draft: Draft) -> Iterator[tuple[Any, str]]:
    found = []
    for element in file.by_type("IfcElement"):
        draft.place = place_of(element)
        group = next((g for kind, g in (_STICKS | _PLATES).items() if element.is_a(kind)), None)
        whole = get_aggregate(element)
        if group is None or (whole is not None and whole.is_a() in ("IfcCurtainWall", "IfcStair")):
            draft.skip(
                f"Elements of the kind {element.is_a()}", not element.is_a("IfcOpeningElement")
            )
        elif element.Representation or not element.IsDecomposedBy:
            flags = (each.get("LoadBearing") for each in get_psets(element).values())
            found.append((element, group, next((each for each in flags if each is not None), None)))
    marked = any(flag for *_, flag in found)
    if found and not marked:
        draft.assume("Nothing is marked as load-bearing, so all is taken to be.")
    for element, group, flag in found:
        if marked and flag is False:
            draft.skip(f"{group} that are marked as not load-bearing")
        else:
            yield element, group


def _body(element: Any, with_openings: bool) -> Floats | None:
    """(triangles, 3, 3) in metres."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", not with_openings)
    try:
        shape = ifcopenshell.geom.create_shape(settings, element)
    except RuntimeError:
        return None
    points, faces = (
        np.reshape(shape.geometry.verts, (-1, 3)),
        np.reshape(shape.geometry.faces, (-1, 3)),
    )
    return points[faces] if len(faces) > 3 and np.isfinite(points).all() else None


def _volume(triangles: Floats) -> float:
    return abs(float(np.linalg.det(triangles - triangles[0, 0]).sum())) / 6


def _commonest(vectors: Floats) -> Floats:
    """The direction, either way, along which their lengths add up to most."""
    sizes, ways = np.linalg.norm(vectors, axis=1), unit(vectors)
    options = ways[np.argsort(-sizes)[:200]]
    alike = np.abs(options @ ways.T) > 0.99999
    best = options[(alike @ sizes).argmax()]
    best = unit(np.where(np.abs(best) < 1e-5, 0, best))
    return best * np.sign(best[np.abs(best).argmax()])


def _names(element: Any) -> list[str]:
    """Those that might be a catalogue's."""
    texts = (clean(each, "") for each in (element.ObjectType, element.Name))
    return [word for text in texts for word in text.split(":") if word]


def _stick(triangles: Floats, group: str, names: list[str], draft: Draft) -> list[Stick]:
    # The axis is square to most of the surface, and along many edges.
    edges, normals = (
        (triangles - np.roll(triangles, 1, axis=1)).reshape(-1, 3),
        area_vectors(triangles),
    )
    options = unit(edges[np.argsort(-np.linalg.norm(edges, axis=1))[:300]])
    facing = np.abs(options @ normals.T).sum(axis=1)
    axis = _commonest(options[facing.argmin()][None])
    if group == "Columns" and np.abs(normals[:, 2]).sum() < 3 * facing.min() and abs(axis[2]) < 0.1:
        axis = np.array([0.0, 0, 1])  # a stub
    side = _commonest(normals - np.outer(normals @ axis, axis))
    axes = member_axes(axis)
    axes = member_axes(
        axis, (np.arctan2(side @ axes[2], side @ axes[1]) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    )
    origin = triangles[0, 0]
    local = (triangles - origin) @ axes.T
    low, high = local[..., 0].min(), local[..., 0].max()
    cuts = [_cut(local, low + share * (high - low)) for share in (0.301, 0.503, 0.702)]
    area = sorted(cuts, key=lambda each: each.area)[1]
    if area.is_empty or abs(area.area * (high - low) / _volume(triangles) - 1) > _MISFIT:
        return []
    centre, size = (
        np.array(area.centroid.coords[0]),
        np.ptp(np.reshape(area.bounds, (2, 2)), axis=0),
    )
    if any(
        each.is_empty or each.centroid.distance(area.centroid) > size.max() / 4 for each in cuts
    ):
        return []
    section = _section(shapely.affinity.translate(area, *-centre), size.round(4), names)
    ends = origin + np.array([[low, *centre], [high, *centre]]) @ axes
    values = {"section": draft.section(section)}
    return [Stick(ends.round(6), axes, size / 2, values)]


def _cut(local: Floats, station: float) -> shapely.Geometry:
    """The body's section, square to x."""
    start, end = local, np.roll(local, 1, axis=1)
    crosses = (start[..., 0] < station) != (end[..., 0] < station)
    start, end = start[crosses], end[crosses]
    points = start + (station - start[:, :1]) / (end - start)[:, :1] * (end - start)
    lines = shapely.linestrings(points[:, 1:].round(6).reshape(-1, 2, 2))
    return shapely.build_area(shapely.union_all(lines, grid_size=1e-5)).simplify(1e-4)


def _section(area: shapely.Geometry, size: Floats, names: list[str]) -> BaseSection:
    width, height = size.tolist()
    if area.area > 0.995 * width * height:
        return Rectangle(width, height)
    if (
        abs(width / height - 1) < 0.02
        and area.area > 0.95 * shapely.minimum_bounding_circle(area).area
    ):
        return Circle(round(2 * shapely.minimum_bounding_radius(area), 3))
    for listed in filter(None, map(listed_section, names)):
        rings = listed.rings()
        if (
            np.allclose(np.ptp(rings[0], axis=0), size, 0.02)
            and abs(moments(rings)[0].A / area.area - 1) < 0.1
        ):
            return listed
    section = outlined("Of several parts", shapely.set_precision(area, 1e-4).normalize())
    return section if isinstance(section, UnknownSection) else replace(section, name="")


def _plates(triangles: Floats) -> list[Plate]:
    normals = area_vectors(triangles)
    axes = member_axes(_commonest(normals))[[1, 2, 0]]
    origin = triangles[0, 0]
    local, facing = (triangles - origin) @ axes.T, normals @ axes[2]
    faces = np.abs(unit(normals) @ axes[2]) > 0.999
    heights = local[faces, 0, 2]
    # Each side is where most of its area lies, so that a recess or a rib does not move it.
    sides = []
    for own in (
        heights <= heights.min() + np.ptp(heights) / 2,
        heights >= heights.max() - np.ptp(heights) / 2,
    ):
        levels, slots = np.unique(heights[own].round(5), return_inverse=True)
        sides.append(levels[np.bincount(slots, np.abs(facing[faces][own])).argmax()])
    thickness, area = sides[1] - sides[0], covered(local[..., :2]).simplify(1e-3)
    volume = _volume(triangles)
    if thickness < 1e-3 or not volume or abs(area.area * thickness / volume - 1) > _MISFIT:
        return []
    if thickness > 0.7 * np.ptp(np.reshape(area.bounds, (2, 2)), axis=0).min():
        return []
    middle = origin + np.mean(sides) * axes[2]
    return [
        Plate(
            [
                middle + shapely.get_coordinates(ring)[:-1] @ axes[:2]
                for ring in shapely.get_rings(part)
            ],
            axes[2],
            round(float(thickness), 4),
        )
        for part in shapely.get_parts(area)
        if part.area > 1e-3
    ]
