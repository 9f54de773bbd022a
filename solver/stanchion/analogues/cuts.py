"""Where an analogue's sections lie, which elements abut them, and their centroids."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Bools, Floats, Ints, dot, ranges, scatter
from stanchion.elements.shapes import length_shares, surface_shares
from stanchion.errors import AnalogueError, name_ids
from stanchion.model import bars
from stanchion.model.axes import member_axes
from stanchion.model.mesh import Block, Mesh
from stanchion.model.snapshot import Analogue

SIDES = {"before": -1, "after": 1}


@dataclass(frozen=True)
class Abutment:
    """Pairs of a section and an element or load that lies just to one side of it."""

    sections: Ints
    rows: Ints
    in_plane: Bools  # (pairs, nodes)


@dataclass(frozen=True)
class Cuts:
    """One side of several sections. A sign is +1 for the elements after one and -1 for before."""

    stations: Floats
    signs: Ints
    centroids: Floats
    areas: Floats
    # Sections, and for each the corners (facets, corners, 3) of a facet that lies in it.
    facets: list[tuple[Ints, Floats]]


class Member:
    """An analogue's elements, measured along its axis."""

    def __init__(self, mesh: Mesh, analogue: Analogue) -> None:
        self.name = analogue.name
        self.blocks = mesh.select(np.array(analogue.elements, dtype=np.int64))
        self.start = np.array(analogue.start)
        span = np.array(analogue.end) - self.start
        self.length = float(np.linalg.norm(span))
        self.axes = member_axes(span, analogue.rotation)
        self.tolerance = plane_tolerance(self.blocks)

    def along(self, points: Floats) -> Floats:
        return (points - self.start) @ self.axes[0]

    def abutting(self, xyz: Floats, stations: Floats, signs: Ints) -> Abutment:
        """For elements or loads (items, nodes, 3)."""
        distances, tolerance = self.along(xyz), self.tolerance
        parts = []
        for sign, reach in ((1, distances.min(axis=1)), (-1, distances.max(axis=1))):
            rows, sections = ranges(
                *np.searchsorted(stations, [reach - tolerance, reach + tolerance])
            )
            parts.append(np.c_[sections, rows][signs[sections] == sign])
        sections, rows = np.concatenate(parts).T
        in_plane = np.abs(distances[rows] - stations[sections, None]) <= tolerance
        beside: Bools = ~in_plane.all(axis=1)
        return Abutment(sections[beside], rows[beside], in_plane[beside])

    def crossing(self, block: Block, stations: Floats) -> tuple[Ints, Ints]:
        """Pairs of a row and a section that has the element's nodes on both sides."""
        distances = self.along(block.xyz)
        inner = [distances.min(axis=1) + self.tolerance, distances.max(axis=1) - self.tolerance]
        return ranges(*np.searchsorted(stations, inner))

    def bar_fractions(self, block: Block, stations: Floats) -> Floats:
        """(bars, 1): where each bar's axis meets the plane at its own station."""
        start, end = self.along(bars.axis_ends(block)).T
        slope = np.where(start == end, np.inf, end - start)
        return ((stations - start) / slope).clip(0, 1)[:, None]

    def rows_of_nodes(self) -> Floats:
        """Both ends, and each plane of nodes between them that splits no shell or solid."""
        distances = np.unique(np.concatenate([self.along(b.xyz).ravel() for b in self.blocks]))
        firsts = np.flatnonzero(np.diff(distances, prepend=-np.inf) > self.tolerance)
        levels = distances[(firsts + np.append(firsts[1:], len(distances)) - 1) // 2].round(12)
        clear = (levels > self.tolerance) & (levels < self.length - self.tolerance)
        for block in self.blocks:
            if block.cell.faces:
                clear[self.crossing(block, levels)[1]] = False
        return np.r_[0.0, levels[clear], self.length]

    def cuts(self, stations: Floats, side: int) -> Cuts:
        """At either end of the axis there is only the inner side."""
        at_end = stations >= self.length - self.tolerance
        signs = np.where(stations <= self.tolerance, 1, np.where(at_end, -1, side))
        facets = []
        weighed, touching = np.zeros((2, len(stations), 4))  # amounts, and their first moments
        for block in self.blocks:
            self._refuse_split(block, stations)
            near = self.abutting(block.xyz, stations, signs)
            pair, node = np.nonzero(near.in_plane)
            points = np.c_[np.ones(len(pair)), block.xyz[near.rows[pair], node]]
            touching += scatter(near.sections[pair], points, len(stations))
            for sections, xyz, areas, corners in self._facets(block, near, stations):
                sums = np.c_[areas.sum(axis=1), dot(areas[:, None], xyz.transpose(0, 2, 1))]
                weighed += scatter(sections, sums, len(stations))
                facets.append((sections, xyz[:, :corners]))
        # Elements that only touch the plane at corners, as at an apex, have no area to weigh by.
        sums = np.where(weighed[:, :1] > 0, weighed, touching)
        for empty in np.flatnonzero(sums[:, 0] == 0):
            raise AnalogueError(
                f"{self._place(stations[empty])} is empty: none of its elements lies just "
                f"{'after' if signs[empty] > 0 else 'before'} it. "
                "Move the axis, or add the missing elements."
            )
        return Cuts(stations, signs, sums[:, 1:] / sums[:, :1], weighed[:, 0], facets)

    def _place(self, station: float) -> str:
        return f"Analogue '{self.name}': the section {station:g} m from its start"

    def _refuse_split(self, block: Block, stations: Floats) -> None:
        rows, sections = self.crossing(block, stations)
        if block.cell.faces and len(rows):
            split = block.ids[rows[sections == sections.min()]]
            raise AnalogueError(
                f"{self._place(stations[sections.min()])} is not a plane of nodes: it passes "
                f"through {name_ids('element', split)}. Put the section on a row of nodes, "
                "square to the axis.",
                elements=split,
            )

    def _facets(
        self, block: Block, near: Abutment, stations: Floats
    ) -> Iterator[tuple[Ints, Floats, Floats, int]]:
        """Facets in the planes: their sections, nodes, each node's area, and number of corners."""
        if block.cell.kind == "bar":
            rows, sections = self.crossing(block, stations)
            own, sections = block.take(np.r_[near.rows, rows]), np.r_[near.sections, sections]
            points = bars.points_at(own, self.bar_fractions(own, stations[sections]))
            yield sections, points, own["A"][:, None], 1
            return
        for facet in block.cell.facets:
            if (whole := near.in_plane[:, facet].all(axis=1)).any():
                rows = near.rows[whole]
                xyz = block.xyz[rows][:, facet]
                if block.cell.kind == "shell":
                    areas = length_shares(xyz) * block["thickness"][rows, None]
                else:
                    areas = surface_shares(xyz)[0]
                corners = sum(node < block.cell.corner_count for node in facet)
                yield near.sections[whole], xyz, areas, corners


@dataclass(frozen=True, eq=False)
class Sections:
    """An analogue's cuts on each side."""

    member: Member
    cuts: dict[str, Cuts]


def cut_analogue(mesh: Mesh, analogue: Analogue) -> Sections:
    """Find every section, or refuse by name one that is empty or not plane."""
    member = Member(mesh, analogue)
    if member.length <= 2 * member.tolerance:
        raise AnalogueError(f"Analogue '{analogue.name}' has no length: its start is its end.")
    stations = member.rows_of_nodes() if analogue.stations is None else np.array(analogue.stations)
    outside = stations[
        (stations < -member.tolerance) | (stations > member.length + member.tolerance)
    ]
    if len(outside):
        raise AnalogueError(
            f"Analogue '{analogue.name}': station {outside[0]:g} is outside its axis, "
            f"which is {member.length:g} m long."
        )
    return Sections(member, {name: member.cuts(stations, side) for name, side in SIDES.items()})


def plane_tolerance(blocks: list[Block]) -> float:
    """How far off a plane a node may be: enough for coordinates that were rounded to 1 mm."""
    shortest = np.inf
    for block in blocks:
        sides = np.diff(block.xyz[:, block.cell.edges], axis=2)
        shortest = min(shortest, np.sqrt(dot(sides, sides).min()))
    return float(np.clip(0.01 * shortest, 1e-9, 0.002))
