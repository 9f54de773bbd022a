"""Where an analogue's sections meet its elements, and the sections' centroids."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stanchion.analogues import simplices
from stanchion.analogues.member import Meeting, Member
from stanchion.arrays import Floats, Ints, scatter
from stanchion.errors import AnalogueError
from stanchion.model import bars
from stanchion.model.mesh import Block, Mesh
from stanchion.model.snapshot import Analogue

SIDES = {"before": -1, "after": 1}


@dataclass(frozen=True)
class Trace:
    """Pieces of the sections within one block: points of bars, segments of shells, or triangles.

    `weights` (pieces, corners, nodes) place them in the elements `rows`.
    """

    rows: Ints
    sections: Ints
    weights: Floats
    xyz: Floats
    areas: Floats


@dataclass(frozen=True)
class Part:
    """One block's elements at the sections.

    Each pair has a `share` of its trace within the analogue's limits, whose middle lies `shift`
    from that of the whole trace.
    """

    block: Block
    meeting: Meeting
    share: Floats
    shift: Floats
    trace: Trace


@dataclass(frozen=True)
class Cuts:
    """One side of several sections. A sign is +1 for the elements after one and -1 for before."""

    stations: Floats
    signs: Ints
    centroids: Floats
    areas: Floats
    parts: list[Part]


@dataclass(frozen=True, eq=False)
class Sections:
    """An analogue's cuts on each side."""

    member: Member
    cuts: dict[str, Cuts]


def cut_analogue(mesh: Mesh, analogue: Analogue) -> Sections:
    """Find every section, or refuse by name one that is empty."""
    member = Member(mesh, analogue)
    stations = member.stations()
    return Sections(member, {name: cut(member, stations, side) for name, side in SIDES.items()})


def cut(member: Member, stations: Floats, side: int) -> Cuts:
    """At rising stations. At either end of the axis there is only the inner side."""
    at_end = stations >= member.length - member.tolerance
    signs = np.where(stations <= member.tolerance, 1, np.where(at_end, -1, side))
    parts = [_part(member, block, stations, signs) for block in member.blocks]
    weighed, touching = np.zeros((2, len(stations), 5))  # amounts, their first moments, and areas
    for part in parts:
        block, trace, near = part.block, part.trace, part.meeting
        amounts = trace.areas * (block["E"][trace.rows] if member.analogue.weighted else 1)
        sums = np.c_[amounts, amounts[:, None] * trace.xyz.mean(axis=1), trace.areas]
        weighed += scatter(trace.sections, sums, len(stations))
        pair, node = np.nonzero((near.heights == 0) & (part.share[:, None] > 0))
        points = np.c_[np.ones(len(pair)), block.xyz[near.rows[pair], node], 0 * pair]
        touching += scatter(near.sections[pair], points, len(stations))
    # Elements that only touch the plane at corners, as at an apex, have no area to weigh by.
    sums = np.where(weighed[:, :1] > 0, weighed, touching)
    for empty in np.flatnonzero(sums[:, 0] == 0):
        raise AnalogueError(
            f"Analogue '{member.name}': the section {stations[empty]:g} m from its start is empty: "
            f"none of its elements lies just {'after' if signs[empty] > 0 else 'before'} it. "
            "Move the axis, or add the missing elements."
        )
    return Cuts(stations, signs, sums[:, 1:4] / sums[:, :1], weighed[:, 4], parts)


def _part(member: Member, block: Block, stations: Floats, signs: Ints) -> Part:
    near = member.meeting(block.xyz, stations, signs)
    xyz, places, sides = block.xyz[near.rows], stations[near.sections], signs[near.sections]
    shift = np.zeros((len(xyz), 3))
    if block.cell.kind == "bar":
        at = member.bar_fractions(block.take(near.rows), places)
        weights = np.stack([1 - at, at], axis=2)
        inside = member.holds((weights @ xyz)[:, 0], places, sides)
        rows, points = near.rows[inside], bars.points_at(block.take(near.rows), at)[inside]
        trace = Trace(rows, near.sections[inside], weights[inside], points, block["A"][rows])
        return Part(block, near, 1.0 * inside, shift, trace)
    pairs, weights = map(np.concatenate, zip(*_pieces(block, near), strict=True))
    share = 1.0 * member.holds(xyz.mean(axis=1), places, sides, centres=True)
    if member.zones:
        whole = _moments(pairs, weights @ xyz[pairs], len(xyz))
        # Just beside the section, where its limits may differ from those on the other side.
        beside = (
            weights @ xyz[pairs]
            + (3 * member.tolerance * sides[pairs, None] * member.axes[0])[:, None]
        )
        found = []
        for zone in member.zones:
            own = np.flatnonzero(zone.reaches(xyz, member.tolerance)[pairs])
            clipped, origins = zone.clip(beside[own], weights[own], member.tolerance)
            found.append((pairs[own[origins]], clipped))
        pairs, weights = map(np.concatenate, zip(*found, strict=True))
        inner, traced = _moments(pairs, weights @ xyz[pairs], len(xyz)), whole[:, 0] > 0
        share[traced] = (inner[traced, 0] / whole[traced, 0]).round(12)
        partial = (share > 0) & (share < 1)
        shift[partial] = (
            inner[partial, 1:] / inner[partial, :1] - whole[partial, 1:] / whole[partial, :1]
        )
    corners, rows = weights @ xyz[pairs], near.rows[pairs]
    areas = simplices.sizes(corners) * (
        block["thickness"][rows] if block.cell.kind == "shell" else 1
    )
    return Part(
        block, near, share, shift, Trace(rows, near.sections[pairs], weights, corners, areas)
    )


def _moments(pairs: Ints, corners: Floats, count: int) -> Floats:
    """(count, 4): each pair's size, and its first moments."""
    sizes = simplices.sizes(corners)[:, None]
    return scatter(pairs, np.c_[sizes, sizes * corners.mean(axis=1)], count)


def _pieces(block: Block, near: Meeting) -> Iterator[tuple[Ints, Floats]]:
    """Simplices in the sections' planes, after the pair of each."""
    cell, crossed = block.cell, near.crossed
    solid = cell.kind == "solid"
    for facet in cell.faces if solid else cell.edges:
        pairs = np.flatnonzero(~crossed & ~near.heights[:, facet].any(axis=1))
        template = simplices.of_facet(cell.around(facet), cell.node_count, solid)
        yield np.repeat(pairs, len(template)), np.tile(template, (len(pairs), 1, 1))
    pairs = np.flatnonzero(crossed)
    weights, heights, owners = simplices.parts_above(simplices.of_cell(cell), near.heights[pairs])
    standing = (heights > 0).sum(axis=1) == 1
    base = weights[standing][heights[standing] == 0]
    yield pairs[owners[standing]], base.reshape(-1, weights.shape[1] - 1, cell.node_count)
