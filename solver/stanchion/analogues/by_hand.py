"""Analogues from a line with a width, and from the nodes of one section."""

from dataclasses import replace

import numpy as np
import shapely

from stanchion.analogues.from_nodes import forwards, point
from stanchion.analogues.member import Member
from stanchion.analogues.zones import FLAT
from stanchion.arrays import Floats, Ints, dot, unit
from stanchion.errors import AnalogueError
from stanchion.model.axes import Z, area_vectors, member_axes, roll
from stanchion.model.mesh import Mesh
from stanchion.model.snapshot import Analogue

_NEAR = 1e-3


def along_line(
    mesh: Mesh, name: str, ends: Floats, width: float, normal: Floats | None, elements: Ints | None
) -> Analogue:
    """A strip of the shells that the line lies in. Failing those, a square prism of solids."""
    span = ends[1] - ends[0]
    if np.linalg.norm(span) <= _NEAR:
        raise AnalogueError(f"Analogue '{name}' has no length: its start is its end.")
    normals = _planes_of(mesh, ends, width)
    if normal is not None and len(normals) > 1:
        normals = normals[[np.abs(normals @ normal).argmax()]]
    if len(normals) > 1:
        raise AnalogueError(
            f"Analogue '{name}' lies where panels meet: give the normal of the one it is in."
        )
    kind = "shell" if len(normals) else "solid"
    ids = mesh.snapshot.element_ids(kind) if elements is None else elements
    if not len(ids):
        raise AnalogueError(f"Analogue '{name}' is empty: draw its line on a wall, slab or block.")
    draft = Analogue(name, tuple(ids.tolist()), point(ends[0]), point(ends[1]))
    if not len(normals):
        return replace(draft, bounds=(-width / 2, width / 2) * 2, kind="strip")
    across, in_wall = unit(np.cross(normals[0], span)), abs(normals[0][2]) < 0.03
    corner = ends[0] - across * width / 2
    region = np.r_[corner, corner + span, corner + across * width].round(9) + 0.0
    up = forwards(across if in_wall else normals[0])
    return replace(
        draft,
        regions=(tuple(region.tolist()),),
        rotation=float(roll(span, up)),
        kind="strip",
    )


def _planes_of(mesh: Mesh, ends: Floats, width: float) -> Floats:
    """The different normals of the nearby shells whose planes hold a line."""
    found: list[Floats] = []
    axis, length = unit(ends[1] - ends[0]), np.linalg.norm(ends[1] - ends[0])
    for cell, block in mesh.blocks.items():
        if cell.kind == "shell":
            arms, normals = block.corners - ends[0], unit(area_vectors(block.corners))
            along, aside = arms @ axis, dot(arms, np.cross(normals, axis)[:, None])
            holds = (np.abs(dot(arms[:, 0], normals)) <= FLAT) & (
                np.abs(normals @ axis) * length <= 2 * FLAT
            )
            holds &= (along.max(axis=1) > _NEAR) & (along.min(axis=1) < length - _NEAR)
            normals = normals[
                holds & (aside.min(axis=1) < width / 2) & (aside.max(axis=1) > -width / 2)
            ]
            while len(normals):
                alike = np.abs(normals @ normals[0]) > 0.999
                mean = unit(
                    (normals[alike] * np.sign(normals[alike] @ normals[0])[:, None]).sum(axis=0)
                )
                found += [mean] * all(abs(mean @ each) < 0.999 for each in found)
                normals = normals[~alike]
    return np.reshape(found, (-1, 3))


def from_section(mesh: Mesh, name: str, nodes: Ints, direction: Floats | None) -> Analogue:
    """What stands on one section, for as far as it goes on. It runs upwards where it can."""
    chosen, points = np.isin(mesh.node_ids, nodes), mesh.snapshot.coordinates(nodes)
    facets: dict[str, list[Floats]] = {"bar": [], "shell": [], "solid": []}
    headings: list[Floats] = [np.empty((0, 3))]
    for cell, block in mesh.blocks.items():
        corners = (
            cell.facets
            if cell.kind == "bar"
            else cell.faces
            if cell.kind == "solid"
            else cell.edges
        )
        for facet in corners:
            own = block.take(chosen[block.node_rows[:, facet]].all(axis=1))
            xyz = own.xyz[:, facet]
            facets[cell.kind] += list(xyz)
            inwards = own.corners.mean(axis=1) - xyz.mean(axis=1)
            if cell.kind == "shell":
                square = np.cross(area_vectors(own.corners), xyz[:, 1] - xyz[:, 0])
            else:
                square = inwards if cell.kind == "bar" else area_vectors(xyz)
            headings.append(unit(square) * np.sign(dot(square, inwards))[:, None])
    options = np.concatenate(headings)
    options = options[
        np.ptp(points @ options.T, axis=0) <= max(2 * _NEAR, 0.01 * np.ptp(points, axis=0).max())
    ]
    if direction is not None:
        options = options[np.abs(options @ unit(direction)) > 0.99]
    if not len(options):
        raise AnalogueError(
            f"Analogue '{name}': the nodes do not mark out a member. Select all of its nodes, or "
            "those of a plane section.",
            nodes=nodes,
        )
    heading = options[
        np.lexsort(np.c_[options[:, 1::-1], options[:, 2], np.abs(options @ Z)].round(3).T)[-1]
    ]
    heading = (
        unit(options[options @ heading > 0.99].sum(axis=0))
        if direction is None
        else unit(direction) * np.sign(heading @ direction)
    )
    kind = next(kind for kind in ("solid", "shell", "bar") if facets[kind])

    def reaching(length: float) -> Analogue:
        middle, step = points.mean(axis=0), length * heading
        start, end = (middle, middle + step)[
            :: 1 if heading @ (forwards(heading) if direction is None else direction) > 0 else -1
        ]
        draft = Analogue(
            name,
            tuple(mesh.snapshot.element_ids(kind).tolist()),
            point(start.round(9)),
            point(end.round(9)),
        )
        axes = member_axes(end - start)
        if kind != "shell":
            local = (points - middle) @ axes[1:].T
            return replace(
                draft, bounds=tuple(np.c_[local.min(axis=0), local.max(axis=0)].ravel().tolist())
            )
        legs = _legs((np.array(facets[kind]) - middle) @ axes[1:].T) @ axes[1:] + middle
        return replace(
            draft,
            regions=tuple(tuple((np.r_[a, b, a + step].round(9) + 0.0).tolist()) for a, b in legs),
        )

    blocks = Member(mesh, reaching(2 * mesh.size)).blocks
    spans = np.concatenate(
        [np.sort((b.corners - points.mean(axis=0)) @ heading, axis=1)[:, [0, -1]] for b in blocks]
    )
    starts, ends = spans[np.argsort(spans[:, 0])].T
    reach = np.maximum.accumulate(ends)
    return reaching(reach[np.r_[starts[1:] > reach[:-1] + _NEAR, True].argmax()])


def _legs(segments: Floats) -> Floats:
    """Segments (n, 2, 2) that continue one another, as one."""
    merged = shapely.line_merge(shapely.union_all(shapely.linestrings(segments.round(9))))
    chains = map(shapely.get_coordinates, shapely.get_parts(merged.simplify(3 * _NEAR)))
    return np.concatenate([np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains])
