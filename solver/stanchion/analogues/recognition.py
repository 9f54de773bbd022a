"""Finding the piers, lintels, pylons, cores and solid members of a mesh, and naming them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stanchion.analogues.chains import Chain, Piece, between_levels, find_chains
from stanchion.analogues.floors import floors_of
from stanchion.analogues.from_nodes import point
from stanchion.analogues.runs import Run, find_runs
from stanchion.analogues.walls import NEAR, find_lintels, find_walls
from stanchion.arrays import Floats, Ints, united
from stanchion.model.axes import Z, roll
from stanchion.model.mesh import Mesh
from stanchion.model.recognised import storeys_text
from stanchion.model.snapshot import Analogue

_PYLON = 6  # a wall that stands alone, and is at most this many thicknesses long
_STEMS = {
    "core": "Core ",
    "pier": "P",
    "pylon": "Pylon ",
    "column": "Column ",
    "lintel": "L",
    "beam": "Beam ",
}
Found = tuple[str, list[Analogue]]  # a kind, and the parts of one member from the lowest up


def recognise(
    mesh: Mesh, elements: Ints | None, whole_cores: bool, by_storey: bool, smallest: float
) -> list[Analogue]:
    """On elements of the mesh, and limited to their regions or bounds."""
    walls, base = find_walls(mesh, elements, smallest), float(mesh.points[:, 2].min())
    given = np.array(list(floors_of(mesh).values()))
    known = given if mesh.snapshot.storeys or len(given) > 2 else given[:0]
    lintels = {wall: find_lintels(wall, known, base) for wall in walls}
    floors = floors_of(mesh, (each[3] for own in lintels.values() for each in own))
    levels = np.array(list(floors.values()))
    found: list[Found] = []
    for chain in find_chains(lintels, whole_cores) if walls else ():
        kind, facing = _kind(chain), _facing(chain.pieces)
        parts = between_levels(chain.pieces, levels) if by_storey else [chain.pieces]
        found.append((kind, [_upright(kind, part, facing) for part in parts]))
    found += [
        ("lintel", [_lintel(Piece(wall, each))]) for wall, own in lintels.items() for each in own
    ]
    found += map(_solid, find_runs(mesh, elements))
    return list(_named(found, floors))


def _kind(chain: Chain) -> str:
    longest = max((right - left) / wall.thickness for wall, (left, right, *_) in chain.pieces)
    return (
        "core"
        if chain.legs > 1
        else "pylon"
        if chain.alone and longest <= _PYLON + 1e-6
        else "pier"
    )


def _facing(pieces: list[Piece]) -> Floats:
    """Of the walls' directions, the nearest to X. A pier's z lies along it, in any orientation."""
    return np.r_[
        max(
            (piece.wall.along for piece in pieces),
            key=lambda along: (along + 0.0).round(6).tolist(),
        ),
        0,
    ]


def _over(kind: str, pieces: list[Piece], start: Floats, end: Floats, rotation: float) -> Analogue:
    elements = united(*(wall.elements_in(rectangle) for wall, rectangle in pieces))
    regions = tuple(
        tuple((np.r_[wall.place(a, c), wall.place(b, c), wall.place(a, d)].round(9) + 0.0).tolist())
        for wall, (a, b, c, d) in pieces
    )
    ends = point(start.round(9)), point(end.round(9))
    return Analogue(
        "", tuple(elements.tolist()), *ends, rotation=rotation, regions=regions, kind=kind
    )


def _upright(kind: str, pieces: list[Piece], facing: Floats) -> Analogue:
    bottom, top = min(p.rectangle[2] for p in pieces), max(p.rectangle[3] for p in pieces)
    lowest = [piece for piece in pieces if piece.rectangle[2] < bottom + NEAR]
    areas = [wall.thickness * (right - left) for wall, (left, right, *_) in lowest]
    middle = np.average([piece.plan.mean(axis=0) for piece in lowest], axis=0, weights=areas)
    return _over(kind, pieces, np.r_[middle, bottom], np.r_[middle, top], float(roll(Z, facing)))


def _lintel(piece: Piece) -> Analogue:
    wall, (left, right, low, high) = piece
    start, end = (wall.place(along, (low + high) / 2) for along in (left, right))
    return _over("lintel", [piece], start, end, 0.0)


def _solid(run: Run) -> Found:
    middle, half = (run.low + run.high) / 2, (run.high - run.low) / 2
    start, end = (
        point((np.r_[x, middle[1:]] @ run.axes).round(9)) for x in (run.low[0], run.high[0])
    )
    kind, bounds = "column" if run.axes[0, 2] > 0.95 else "beam", np.c_[-half, half][1:].round(9)
    rotation, elements = float(roll(run.axes[0], run.axes[2])), tuple(run.elements.tolist())
    return kind, [
        Analogue(
            "", elements, start, end, None, rotation, tuple(bounds.ravel().tolist()), kind=kind
        )
    ]


def _named(found: list[Found], floors: dict[str, float]) -> Iterator[Analogue]:
    """Members of a kind that stand over one another share a number, and differ in their storeys."""

    def place(each: Found) -> tuple[int, float, float]:
        x, y, _ = (np.add(each[1][0].start, each[1][0].end) / 2).round(2).tolist()
        return list(_STEMS).index(each[0]), x, y

    numbers: dict[str, dict[object, int]] = {kind: {} for kind in _STEMS}
    names: Counter[str] = Counter()
    for each in sorted(found, key=lambda each: (*place(each), each[1][0].start[2])):
        kind, parts = each
        number = numbers[kind].setdefault(place(each), len(numbers[kind]) + 1)
        for part in parts:
            name = f"{_STEMS[kind]}{number} {storeys_text(part, floors)}".strip()
            names[name] += 1
            yield replace(part, name=name if names[name] == 1 else f"{name} ({names[name]})")
