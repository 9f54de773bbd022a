"""Force diagrams on bars and analogues."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stanchion import CaseResults, Results
from stanchion.arrays import Floats
from stanchion.model.axes import member_axes
from stanchion.results.envelopes import EnvelopeResults, Governing
from stanchion.results.quantities import MEMBER_FORCES, MemberForces
from stanchion_gui.scene.figures import figure
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Picture, lines, polygons, segments
from stanchion_gui.scene.quantities import Quantity
from stanchion_gui.scene.structure import ghost
from stanchion_gui.scene.units import Units

# The local axis along which a positive value is drawn. Moments go on the stretched side.
_SIDES = {"Vy": (1, 1), "Vz": (2, 1), "My": (2, -1), "Mz": (1, -1)}


@dataclass(frozen=True)
class _Members:
    points: Floats  # (members, stations, 3)
    forces: Floats  # (members, stations, 6)
    axes: Floats  # (members, 3, 3)


def diagram(
    geometry: Geometry,
    drawn: Geometry,
    results: Results,
    case: CaseResults | EnvelopeResults,
    colours: Palette,
    quantity: Quantity,
    scale: float,
) -> Picture:
    """At `scale` 1 the largest ordinate is under a tenth of the model's size."""
    units, groups = Units(results.snapshot.display_units), list(_members(drawn, results, case))
    title = f"{units.titled(quantity.title, quantity.unit)}: {case.name}"
    if not groups:
        return ghost(geometry, colours) + Picture(
            title=title, subtitle="No bar or analogue is in this view"
        )
    column = MEMBER_FORCES.index(quantity.name)
    noise = 1e-8 * max(np.abs(group.forces).max() for group in groups)
    values = [
        np.where(abs(g.forces[..., column]) > noise, g.forces[..., column], 0) for g in groups
    ]
    values = [units.shown(each, quantity.unit) for each in values]
    least, most = min(each.min() for each in values), max(each.max() for each in values)
    largest = max(-least, most)
    longest = max(np.linalg.norm(g.points[:, -1] - g.points[:, 0], axis=1).max() for g in groups)
    ordinate = min(geometry.size / 11, longest / 3)
    if sum(map(len, values)) > 3:  # in a slender building, keep clear of the neighbours
        breadth = np.median(np.ptp(geometry.points, axis=0))
        ordinate = min(ordinate, max(0.4 * breadth, geometry.size / 25))
    stretch = scale * ordinate / (largest or 1)
    strips = []
    peaks: list[tuple[float, Label]] = []
    for group, own in zip(groups, values, strict=True):
        sides = _sides(geometry, group.axes, quantity.name)
        tips = group.points + stretch * own[..., None] * sides[:, None]
        strips.append(
            (segments(group.points), segments(tips), np.c_[own[:, :-1].flat, own[:, 1:].flat])
        )
        lengths = np.linalg.norm(group.points[:, -1] - group.points[:, 0], axis=1)
        for sign, role, extreme in ((-1, "negative", least), (1, "positive", most)):
            for member, row in enumerate((sign * own).argmax(axis=1)):
                if sign * (value := own[member, row]) > 1e-3 * largest:
                    room = math.inf if value == extreme else lengths[member]
                    place, text = tips[member, row], figure(value, largest)
                    # At an end it leans towards the middle, clear of supports and neighbours.
                    ends = group.points[member, [0, -1]] == group.points[member, row]
                    lean = ends.all(axis=1) @ (1, -1)
                    away = sign * sides[member] + lean * group.axes[member, 0]
                    label = Label(place, text, colours[role], away, room=room)
                    peaks.append((abs(value), label))
    labels = [label for _, label in sorted(peaks, key=lambda peak: -peak[0])]
    bases, tips, ends = (np.concatenate(part) for part in zip(*strips, strict=True))
    layers = [
        Layer(polygons(geometry.points, geometry.faces), colours["shell"], opacity=0.18),
        *ghost(geometry, colours).layers,
        *_filled(bases, tips, ends, colours),
        Layer(lines(bases), colours["bar"], 1.8, on_top=True),
    ]
    extremes = f"min {figure(least, largest)}, max {figure(most, largest)}"
    note = ", drawn on the stretched side" if quantity.name in ("My", "Mz") else ""
    return Picture(layers, labels, title, extremes + note if largest else "Zero everywhere")


def _members(
    drawn: Geometry, results: Results, case: CaseResults | EnvelopeResults
) -> Iterator[_Members]:
    """For an envelope each member comes twice: with its least values, and with its greatest."""
    if len(drawn.bar_ids):
        forces = case.bar_diagrams(drawn.bar_ids)
        axes = member_axes(
            drawn.axes[:, 1] - drawn.axes[:, 0], results.snapshot.column(drawn.bar_ids, "rotation")
        )
        points = drawn.axes[:, :1] + np.asarray(forces.stations)[..., None] * axes[:, :1]
        yield from (_Members(points, values, axes) for values in _bounds(forces))
    for name, analogue in results.snapshot.analogues.items():
        if not np.isin(analogue.elements, drawn.element_ids).any():
            continue
        sections, sides = results.sections(name), ("before", "after")
        points = np.stack([sections.cuts[side].centroids for side in sides], axis=1).reshape(
            1, -1, 3
        )
        for values in zip(
            *(_bounds(case.analogue_forces(name, side)) for side in sides), strict=True
        ):
            yield _Members(
                points, np.stack(values, axis=1).reshape(1, -1, 6), sections.member.axes[None]
            )


def _bounds(forces: MemberForces | Governing) -> list[Floats]:
    return [forces.least, forces.most] if isinstance(forces, Governing) else [forces.values]


def _sides(geometry: Geometry, axes: Floats, name: str) -> Floats:
    if name in _SIDES:
        axis, sign = _SIDES[name]
        return sign * axes[:, axis]
    # N and T have no plane of their own, so in a plane model they stay in its plane.
    flat = np.ptp(geometry.points, axis=0)[:2] <= 1e-6 * geometry.size
    leaves = np.abs(axes[:, 2, :2] @ flat) > 0.7
    return np.where(leaves[:, None], axes[:, 1], axes[:, 2])


def _filled(bases: Floats, tips: Floats, values: Floats, colours: Palette) -> Iterator[Layer]:
    """Strips (strips, 2, 3) coloured by sign. One that changes sign is divided at its zero."""
    crosses = values.prod(axis=1) < 0
    share = np.divide(
        values[:, 0], values[:, 0] - values[:, 1], np.zeros(len(values)), where=crosses
    )
    zeros = bases[:, :1] + share[:, None, None] * np.diff(bases, axis=1)
    for sign, role in ((1, "positive"), (-1, "negative")):
        shown = (sign * values > 0).any(axis=1)
        cut = (sign * values < 0)[..., None]
        low, high = np.where(cut, zeros, bases)[shown], np.where(cut, zeros, tips)[shown]
        quads = np.concatenate([low, high[:, ::-1]], axis=1)
        yield Layer(polygons(quads), colours[role], opacity=0.35, on_top=True)
        yield Layer(lines(high), colours[role], 1.6, on_top=True)
