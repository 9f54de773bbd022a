"""Piers and cores: what is left of walls without their lintels, followed from level to level."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy
import shapely

from stanchion.analogues.walls import NEAR, Rectangle, Wall, snapped
from stanchion.analogues.zones import FLAT
from stanchion.arrays import Floats, Ints

_LEAST = 0.1  # m: anything narrower or lower is a sliver


class Piece(NamedTuple):
    wall: Wall
    rectangle: Rectangle

    @property
    def plan(self) -> Floats:
        return np.array([self.wall.place(along, 0)[:2] for along in self.rectangle[:2]])


@dataclass(frozen=True)
class Chain:
    """It ends where it branches or joins another. `alone` is whether no lintel or wall meets it."""

    pieces: list[Piece]
    legs: int
    alone: bool


def find_chains(lintels: Mapping[Wall, list[Rectangle]], whole_cores: bool) -> list[Chain]:
    """With `whole_cores`, walls that meet in plan make one chain, with the lintels within it."""
    pieces, bands = _slices(lintels)
    if not pieces:
        return []
    lines = shapely.linestrings([piece.plan for piece in pieces])
    walls = np.array([list(lintels).index(piece.wall) for piece in pieces])
    # Only slices of one band, or of the next, can meet.
    beside, stacked = [], []
    for band in np.unique(bands):
        own, upper = np.flatnonzero(bands == band), np.flatnonzero(bands == band + 1)
        one, other = own[shapely.STRtree(lines[own]).query(lines[own], "dwithin", FLAT)]
        beside.append(np.c_[one, other][walls[one] != walls[other]])
        spans = np.array([pieces[row].rectangle[:2] for row in np.r_[own, upper]])
        below, above = spans[: len(own), None], spans[len(own) :]
        common = np.minimum(below[..., 1], above[:, 1]) - np.maximum(below[..., 0], above[:, 0])
        one, other = np.nonzero((common > 2 * NEAR) & (walls[own, None] == walls[upper]))
        stacked.append(np.c_[own[one], upper[other]])
    touching = np.concatenate(beside)
    sections = _joined(touching if whole_cores else touching[:0], len(pieces))
    steps = np.unique(sections[np.concatenate(stacked)], axis=0)
    single = np.all([np.bincount(ends)[ends] == 1 for ends in steps.T], axis=0)
    labels = _joined(steps[single], sections.max() + 1)[sections]
    bridges = [Piece(wall, each) for wall, own in lintels.items() for each in own]
    ends = [_ends_of(span, pieces, lines, labels) for span in bridges]
    chains = []
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label)
        mine, legs = [pieces[row] for row in rows], len(set(walls[rows].tolist()))
        inner = [s for s, at in zip(bridges, ends, strict=True) if legs > 1 and at == [{label}] * 2]
        alone = not np.isin(touching, rows).any() and not any(label in e for at in ends for e in at)
        if (
            max(piece.rectangle[3] for piece in mine) - min(piece.rectangle[2] for piece in mine)
            >= _LEAST
        ):
            chains.append(Chain(_merged(mine) + inner, legs, alone))
    return chains


def _slices(lintels: Mapping[Wall, list[Rectangle]]) -> tuple[list[Piece], Ints]:
    """Each wall cut at every level where any wall changes, and the band of each slice."""
    rests = [
        shapely.difference(
            wall.outline, shapely.union_all([shapely.box(a, c, b, d) for a, b, c, d in own])
        )
        for wall, own in lintels.items()
    ]
    levels = np.unique(snapped(shapely.get_coordinates(rests)[:, 1]))
    pieces, bands = [], []
    for wall, rest in zip(lintels, rests, strict=True):
        left, _, right, _ = wall.outline.bounds
        boxes = shapely.box(left - 1, levels[:-1] + NEAR / 2, right + 1, levels[1:] - NEAR / 2)
        parts, own = shapely.get_parts(shapely.intersection(rest, boxes), return_index=True)
        for (start, low, end, high), band in zip(
            shapely.bounds(parts).tolist(), own.tolist(), strict=True
        ):
            if (
                end - start >= _LEAST / 2
                and high - low > (levels[band + 1] - levels[band] - NEAR) / 2
            ):
                pieces.append(Piece(wall, (start, end, levels[band], levels[band + 1])))
                bands.append(band)
    return pieces, np.array(bands)


def _joined(pairs: Ints, count: int) -> Ints:
    links = scipy.sparse.coo_array((np.ones(len(pairs)), pairs.T), (count, count))
    return scipy.sparse.csgraph.connected_components(links, directed=False)[1]


def _ends_of(lintel: Piece, pieces: list[Piece], lines: Floats, labels: Ints) -> list[set[int]]:
    """The chains at each end of a lintel."""
    middle = sum(lintel.rectangle[2:]) / 2
    rows = np.array(
        [n for n, p in enumerate(pieces) if p.rectangle[2] <= middle < p.rectangle[3]], dtype=int
    )
    return [
        set(labels[rows[shapely.dwithin(lines[rows], shapely.Point(end), FLAT)]].tolist())
        for end in lintel.plan
    ]


def _merged(pieces: list[Piece]) -> list[Piece]:
    """Slices of one width that stand on one another, as one."""
    merged: list[Piece] = []
    for wall, (left, right, low, high) in sorted(pieces, key=lambda piece: piece.rectangle[2]):
        for index, (other, below) in enumerate(merged):
            if other is wall and np.allclose((left, right, low), (*below[:2], below[3]), 0, 1e-6):
                merged[index] = Piece(wall, (*below[:3], high))
                break
        else:
            merged.append(Piece(wall, (left, right, low, high)))
    return merged


def between_levels(pieces: list[Piece], levels: Floats) -> list[list[Piece]]:
    """The parts of a chain in each storey."""
    marks = [-np.inf, *levels[1:-1], np.inf]
    storeys = (
        [
            Piece(w, (a, b, max(c, low), min(d, high)))
            for w, (a, b, c, d) in pieces
            if min(d, high) - max(c, low) > NEAR
        ]
        for low, high in pairwise(marks)
    )
    return list(filter(None, storeys))
