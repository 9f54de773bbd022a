"""What acts on each stretch of the reinforced bars and analogues."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.design.bracing import unbraced_height
from stanchion.design.combinations import Combinations
from stanchion.design.rules import Actions
from stanchion.design.section import shape_of
from stanchion.design.shape import Shape
from stanchion.errors import ModelError
from stanchion.model import bars
from stanchion.model.cells import BAR2
from stanchion.model.concrete import Reinforcement
from stanchion.model.mesh import Mesh
from stanchion.model.snapshot import Analogue
from stanchion.results.static import Results

_STRETCHES = 10  # of a bar; and of an analogue, or one for each metre
_UPRIGHT = 0.7
_SIGNS = np.array([(n, 0, 0, 0, y, z) for n, y, z in product((1, -1), repeat=3)])


@dataclass(frozen=True, eq=False)
class Demand:
    """One stretch of a `member`, which is a bar's id or an analogue's name.

    Each row of its `actions` is at one of the `stations`, in one of the `combinations`.
    """

    member: int | str
    reinforcement: str
    span: tuple[float, float]
    ends: Floats  # (2, 3)
    shape: Shape
    layout: str
    actions: Actions
    stations: Floats
    combinations: Ints
    remark: str = ""


def layout_of(given: Reinforcement, shape: Shape, upright: bool) -> str:
    if given.layout != "auto":
        return given.layout
    if upright and (
        shape.sizes.max() > 4 * shape.sizes.min() or shape.area < 0.4 * shape.sizes.prod()
    ):
        return "wall"
    return "column" if upright or shape.round else "beam"


def member_name(member: int | str) -> str:
    return f"Analogue '{member}'" if isinstance(member, str) else f"Bar {member}"


def of_bars(results: Results, combinations: Combinations) -> Iterator[Demand]:
    """Forces within rigid end zones are left out."""
    snapshot = results.snapshot
    table, gone = snapshot.elements[BAR2], results.meshed.owners(results.absent())
    if not len(ids := table["id"][(table["reinforcement"] != "") & ~np.isin(table["id"], gone)]):
        return
    (block,), places = Mesh(snapshot).select(ids, "bar"), combinations.envelope.places(ids)
    signed, peaks = combinations.read(lambda case: case._bars(ids).diagrams(places).values)
    stations = combinations.cases[0]._bars(ids).diagrams(places).stations
    ends, axes = bars.axis_ends(block), bars.axes(block)
    shapes = cache(lambda name: shape_of(snapshot.sections[name]))
    for row, bar in enumerate(ids.tolist()):
        name, x = block["reinforcement"][row], stations[row]
        given, faces = (
            snapshot.reinforcements[name],
            (block["rigid_start"][row], x[-1] - block["rigid_end"][row]),
        )
        try:
            shape = shapes(block["section"][row])
        except ModelError as error:
            raise ModelError(f"Bar {bar}: {error}", elements=[bar]) from None
        forces, which = combinations.combined(signed[:, row], peaks[:, row], _SIGNS)
        forces, x = _between(forces, x, *faces)
        factors = np.multiply(given.buckling, 1 if given.length else block["buckling"][row])
        lengths = factors * (given.length or np.ptp(faces))
        moments, share = forces[..., 4:], ((x - x[0]) / np.ptp(x))[:, None]
        first, last, largest = (
            moments[:, :1],
            moments[:, -1:],
            np.abs(moments).max(axis=1, keepdims=True),
        )
        straight = (
            np.abs(moments - first - share * (last - first)).max(axis=1, keepdims=True)
            < 0.05 * largest
        )
        braced = straight & (factors <= 1) & (given.length is None)
        ratio = np.where(braced, first * last / np.maximum(largest**2, 1e-30), 1.0)
        whole = _actions(forces, ratio, largest, lengths)
        layout, marks = (
            layout_of(given, shape, abs(axes[row, 0, 2]) > _UPRIGHT),
            np.linspace(*faces, _STRETCHES + 1),
        )
        for span in zip(marks[:-1].tolist(), marks[1:].tolist(), strict=True):
            line = ends[row, 0] + np.array(span)[:, None] * axes[row, 0]
            # With the stations on either side, unless there is one at its very end.
            low = x[x <= span[0] + 1e-9].max()
            own = (x >= low - 1e-9) & (x <= x[x >= span[1] - 1e-9].min() + 1e-9)
            yield Demand(bar, name, span, line, shape, layout, *_rows(whole, which, x, own))


def _between(forces: Floats, x: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    places: Floats = np.r_[
        np.interp(low, x, range(len(x))),
        np.flatnonzero((x > low) & (x < high)),
        np.interp(high, x, range(len(x))),
    ]
    rows = np.minimum(places.astype(int), len(x) - 2)
    share = (places - rows)[:, None]
    return (1 - share) * forces[:, rows] + share * forces[:, rows + 1], np.interp(
        places, range(len(x)), x
    )


def _for_design(results: Results, name: str) -> tuple[Analogue, str]:
    """With a section at every row of elements, and an upright one with its axes along its walls.
    Also a remark if they were turned.
    """
    analogue = replace(results.snapshot.analogues[name], stations=None)
    given, sections = (
        results.snapshot.reinforcements[analogue.reinforcement],
        results.sections(analogue),
    )
    if abs(sections.member.axes[0, 2]) <= _UPRIGHT or given.bars or given.top or given.bottom:
        return analogue, ""
    cuts = sections.cuts["after"]
    if not (turn := shape_of(results.section(analogue, cuts.stations[cuts.areas.argmax()])).skew):
        return analogue, ""
    remark = f"Its axes are turned by {np.degrees(turn):.1f}° here, to lie along its walls."
    return replace(analogue, rotation=analogue.rotation + turn), remark


def of_analogue(results: Results, combinations: Combinations, name: str) -> Iterator[Demand]:
    analogue, turned = _for_design(results, name)
    sections = results.sections(analogue)
    given, member, sides = (
        results.snapshot.reinforcements[analogue.reinforcement],
        sections.member,
        list(sections.cuts),
    )
    x, areas, centroids = (
        np.concatenate([getattr(sections.cuts[s], key) for s in sides])
        for key in ("stations", "areas", "centroids")
    )
    signed, peaks = combinations.read(
        lambda case: np.concatenate([case.analogue_forces(analogue, side).values for side in sides])
    )
    forces, which = combinations.combined(signed, peaks, _SIGNS)
    upright, length = abs(member.axes[0, 2]) > _UPRIGHT, member.length
    if upright and not given.length:
        length = unbraced_height(results, member) / abs(member.axes[0, 2])
    lengths, moments = np.multiply(given.buckling, given.length or length), np.abs(forces[..., 4:])
    whole = _actions(forces, np.ones(1), moments, lengths)
    keys = np.c_[areas, centroids @ member.axes[1:].T].round(4)
    _, firsts, kinds = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    count = len(x) // len(sides)
    profiles = [results.section(analogue, x[n], sides[n // count]) for n in firsts]
    shapes = list(map(shape_of, profiles))
    order = np.lexsort([np.repeat(np.array(sides) == "after", count), x])
    bins = (x[order] / member.length * max(_STRETCHES, round(member.length)) * (1 - 1e-9)).astype(
        int
    )
    halves = np.r_[x[order[0]], (x[order][1:] + x[order][:-1]) / 2, x[order[-1]]]
    breaks = np.flatnonzero((np.diff(bins) != 0) | (np.diff(kinds[order]) != 0)) + 1
    for own in np.split(np.arange(len(x)), breaks):
        rows, span = order[own], (float(halves[own[0]]), float(halves[own[-1] + 1]))
        shape, line = (
            shapes[kinds[rows[0]]],
            centroids[rows[0]] + (np.array(span) - x[rows[0]])[:, None] * member.axes[0],
        )
        layout, remark = layout_of(given, shape, upright), profiles[kinds[rows[0]]].warning
        yield Demand(
            name,
            analogue.reinforcement,
            span,
            line,
            shape,
            layout,
            *_rows(whole, which, x, rows),
            f"{remark} {turned}".strip(),
        )


def _actions(forces: Floats, *of_member: Floats) -> Actions:
    """(combinations, stations, ...)."""
    return Actions(forces, *(np.broadcast_to(each, (*forces.shape[:2], 2)) for each in of_member))


def _rows(whole: Actions, which: Ints, x: Floats, own: np.ndarray) -> tuple[Actions, Floats, Ints]:
    flat = Actions(*(each[:, own].reshape(-1, each.shape[-1]) for each in vars(whole).values()))
    return flat, np.tile(x[own], len(which)), np.repeat(which, len(x[own]))
