"""One section of an analogue: its outline, constants and shape, and the stress across it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely

from stanchion.analogues import simplices
from stanchion.analogues.cuts import Cuts, Part
from stanchion.analogues.forces import bars_at
from stanchion.analogues.member import Member
from stanchion.analogues.shapes import name_of_area, name_of_lines
from stanchion.arrays import Floats, dot, scatter, unit
from stanchion.elements import FAMILIES, bar
from stanchion.elements.family import Continuum
from stanchion.elements.state import State
from stanchion.model import bars
from stanchion.model.axes import shell_axes
from stanchion.model.mesh import Block
from stanchion.model.sections import polygons
from stanchion.model.sections.base import SectionConstants

_DEEP = 3  # EN 1992-1-1, 5.3.1: a member shorter than this many depths is a deep beam
_HALVES = [[0, 1, 2], [0, 2, 3]]


@dataclass(frozen=True, eq=False)
class Profile:
    """Points are (y, z) in the analogue's axes, from the `centroid`.

    `outline` has a list of rings for each separate part: its rim, and then any holes. The principal
    axes are turned by `angle` about x. Weighted by modulus, the constants are those of `modulus`.
    """

    station: float
    centroid: Floats
    area: float
    Iy: float
    Iz: float
    Iyz: float
    angle: float
    principal: tuple[float, float]
    modulus: float
    shape: str
    outline: list[list[Floats]]
    warning: str


@dataclass(frozen=True, eq=False)
class Stresses:
    """Normal stresses in kPa at the corners of `triangles` (n, 3, 2), which cover the section.

    `plane` is what beam theory gives for the same forces. `departure` is the root mean square of
    the difference, over that of `plane`.
    """

    triangles: Floats
    actual: Floats
    plane: Floats
    departure: float


@dataclass(frozen=True)
class _Pieces:
    """Triangles (n, 3, 2) that cover a part's trace, each with the piece of the trace it is in."""

    triangles: Floats
    owners: np.ndarray
    spreads: Floats  # for each piece of the trace, ∫ r rᵀ dA about the centroid


def profile(member: Member, cuts: Cuts) -> Profile:
    """Of the first of the sections."""
    pieces = [_pieces(member, cuts, part) for part in cuts.parts]
    areas = np.concatenate([part.trace.areas for part in cuts.parts])
    moduli = np.concatenate([part.block["E"][part.trace.rows] for part in cuts.parts])
    modulus = float(areas @ moduli / areas.sum()) if areas.any() else 0.0
    factors = moduli / (modulus or 1) if member.analogue.weighted else np.ones(len(areas))
    (Iz, Iyz), (_, Iy) = np.tensordot(
        factors, np.concatenate([p.spreads for p in pieces]), 1
    ).tolist()
    Iyz *= abs(Iyz) > 1e-9 * (Iy + Iz)
    angle, *principal = SectionConstants(areas.sum(), Iy, Iz, 0, None, None, Iyz).principal
    triangles = np.concatenate([each.triangles for each in pieces])
    slack = 1e-5 * float(np.sqrt(areas.sum()))
    covered = shapely.union_all(
        shapely.buffer(shapely.polygons(triangles), slack, join_style="mitre")
    )
    covered = covered.buffer(-slack, join_style="mitre").simplify(50 * slack)
    outline = [
        [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)]
        for part in shapely.get_parts(covered)
        if not part.is_empty
    ]
    cut_parts = [part for part in cuts.parts if len(part.trace.rows)]
    if thin := bool(cut_parts) and all(part.block.cell.kind == "shell" for part in cut_parts):
        shape = name_of_lines(np.concatenate([_flat(member, cuts, p.trace.xyz) for p in cut_parts]))
    if not thin or shape == "rectangle":  # whose ends may be thicker
        shape = name_of_area(covered)
    return Profile(
        float(cuts.stations[0]),
        cuts.centroids[0].copy(),
        float(areas.sum()),
        Iy,
        Iz,
        Iyz + 0.0,
        angle,
        (principal[0], principal[1]),
        modulus,
        shape,
        outline,
        _too_deep(member, triangles, angle),
    )


def _too_deep(member: Member, triangles: Floats, angle: float) -> str:
    if not len(triangles) or member.analogue.kind == "strip":
        return ""
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    depth = float(np.ptp(triangles.reshape(-1, 2) @ turn.T, axis=0).max())
    if member.length >= _DEEP * depth * (1 - 1e-9):
        return ""
    return (
        f"Analogue '{member.name}' is only {member.length / depth:.2g} times as long as it is "
        "deep. Its forces hold, but its sections do not stay plane, so beam formulas may not."
    )


def stresses(member: Member, cuts: Cuts, state: State, forces: Floats) -> Stresses:
    """Of the first of the sections, which carries these `forces`."""
    pieces = [_pieces(member, cuts, part) for part in cuts.parts]
    actual, moduli, stiffness = [], [], np.zeros((3, 3))
    for part, own in zip(cuts.parts, pieces, strict=True):
        trace, modulus = part.trace, part.block["E"][part.trace.rows]
        actual.append(
            _actual(member, cuts, part, own, state) if len(trace.rows) else np.empty((0, 3))
        )
        moduli.append(modulus[own.owners])
        first = (modulus * trace.areas) @ np.c_[
            np.ones(len(modulus)), _flat(member, cuts, trace.xyz).mean(axis=1)
        ]
        stiffness[0] += first
        stiffness[1:] += np.c_[first[1:], np.tensordot(modulus, own.spreads, 1)]
    strain = np.linalg.lstsq(stiffness, forces[[0, 5, 4]] * (1, -1, -1), rcond=None)[0]
    triangles, found = np.concatenate([each.triangles for each in pieces]), np.concatenate(actual)
    plane = np.concatenate(moduli)[:, None] * (strain[0] + triangles @ strain[1:])
    sizes = simplices.sizes(np.pad(triangles, ((0, 0), (0, 0), (0, 1))))
    miss, size = (
        sizes @ simplices.products(v[..., None], v[..., None]).ravel()
        for v in (found - plane, plane)
    )
    # Where beam theory gives next to nothing, the actual stress is the measure.
    return Stresses(triangles, found, plane, float(np.sqrt(miss / np.max([size, miss, 1e-18]))))


def movements(member: Member, cuts: Cuts, state: State) -> Floats:
    """(sections, 6) in global axes: the rigid motion that fits each section best."""
    inertia, momentum = np.zeros((len(cuts.stations), 36)), np.zeros((len(cuts.stations), 6))
    for part in cuts.parts:
        trace = part.trace
        if not len(trace.rows):
            continue
        block, arms = part.block.take(trace.rows), trace.xyz - cuts.centroids[trace.sections, None]
        if block.cell.kind == "bar":
            local = bars_at(member, block, cuts, trace.sections, state).displacements
            moves = bar.turned(local, bars.axes(block).transpose(0, 2, 1))[:, None]
            rotary = block["Iy"] + block["Iz"]
        else:
            moves = trace.weights @ state.displacements[block.node_rows]
            rotary = trace.areas * (
                block["thickness"] ** 2 / 12 if block.cell.kind == "shell" else 0
            )
        weight = block["E"] if member.analogue.weighted else np.ones(len(block))
        spread, middle = simplices.products(arms, arms), simplices.skew(arms.mean(axis=1))
        own = np.tile(np.eye(6), (len(block), 1, 1))
        own[:, 3:, :3], own[:, :3, 3:] = middle, -middle
        own[:, 3:, 3:] = np.einsum("nii->n", spread)[:, None, None] * np.eye(3) - spread
        own *= trace.areas[:, None, None]
        own[:, 3:, 3:] += rotary[:, None, None] * np.eye(3)
        mixed = simplices.products(arms, moves[..., :3])
        turning = (mixed - mixed.swapaxes(1, 2))[:, [1, 2, 0], [2, 0, 1]]
        sums = np.c_[moves[..., :3].mean(axis=1), turning] * trace.areas[:, None]
        sums[:, 3:] += rotary[:, None] * moves[..., 3:].mean(axis=1)
        inertia += scatter(trace.sections, own.reshape(-1, 36) * weight[:, None], len(inertia))
        momentum += scatter(trace.sections, sums * weight[:, None], len(inertia))
    found = (np.linalg.pinv(inertia.reshape(-1, 6, 6), hermitian=True) @ momentum[..., None])[
        ..., 0
    ]
    for section in np.flatnonzero(cuts.areas == 0):  # an apex moves with its node
        nearest = np.linalg.norm(member.mesh.points - cuts.centroids[section], axis=1).argmin()
        found[section] = state.displacements[nearest]
    return found


def _flat(member: Member, cuts: Cuts, points: Floats) -> Floats:
    return (points - cuts.centroids[0]) @ member.axes[1:].T


def _pieces(member: Member, cuts: Cuts, part: Part) -> _Pieces:
    trace, block = part.trace, part.block.take(part.trace.rows)
    corners, count = _flat(member, cuts, trace.xyz), len(trace.rows)
    spreads = trace.areas[:, None, None] * simplices.products(corners, corners)
    if block.cell.kind == "solid":
        return _Pieces(corners, np.arange(count), spreads)
    if block.cell.kind == "shell":
        across = _across(member, block, corners) * block["thickness"][:, None]
        spreads += trace.areas[:, None, None] * across[:, :, None] * across[:, None] / 12
        quads = (
            corners[:, [0, 1, 1, 0]] + across[:, None] * np.array([-0.5, -0.5, 0.5, 0.5])[:, None]
        )
        return _Pieces(quads[:, _HALVES].reshape(-1, 3, 2), np.repeat(np.arange(count), 2), spreads)
    found = [np.empty((0, 3, 2))]
    for row, (turn, triangles, spread) in enumerate(_bar_sections(member, block)):
        found.append(corners[row] + triangles @ turn)
        spreads[row] += turn.T @ spread @ turn
    return _Pieces(
        np.concatenate(found), np.repeat(np.arange(count), list(map(len, found[1:]))), spreads
    )


def _across(member: Member, block: Block, segments: Floats) -> Floats:
    """(n, 2): square to each segment, on the side of its shell's own z."""
    across = unit(np.diff(segments, axis=1)[:, 0, ::-1] * (1, -1))
    normals = shell_axes(block.corners)[:, 2] @ member.axes[1:].T
    return across * np.where(dot(across, normals) < 0, -1, 1)[:, None]


def _bar_sections(member: Member, block: Block) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For each bar: its y and z in the analogue's, and in its own its triangles and ∫ r rᵀ dA."""
    for name, axes in zip(block["section"], bars.axes(block), strict=True):
        section = member.mesh.snapshot.sections[name]
        area, about_y, about_z, *_, mixed = section.constants
        ratio = (about_y / about_z) ** 0.25
        rings = section.rings() or [polygons.rectangle(area**0.5 / ratio, area**0.5 * ratio)]
        corners = polygons.triangles(rings)
        yield axes[1:] @ member.axes[1:].T, corners, np.array([[about_z, mixed], [mixed, about_y]])


def _actual(member: Member, cuts: Cuts, part: Part, pieces: _Pieces, state: State) -> Floats:
    trace, block = part.trace, part.block.take(part.trace.rows)
    if block.cell.kind == "bar":
        forces = bars_at(member, block, cuts, trace.sections, state).forces * bar.FORCE_SIGNS
        return np.concatenate(
            [
                own[0] / area - triangles @ np.linalg.solve(spread, own[[5, 4]])
                for own, area, (_, triangles, spread) in zip(
                    forces, trace.areas, _bar_sections(member, block), strict=True
                )
            ]
        )
    family = cast(Continuum, FAMILIES[block.cell])
    fields = trace.weights @ family.fields(block, state.of(block), state.loading.on(block))
    if block.cell.kind == "solid":
        x, y, z = member.axes[0]
        return fields @ (x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * z * x)
    x, y = (shell_axes(block.corners)[:, :2] @ member.axes[0]).T
    turn, thickness = np.c_[x * x, y * y, 2 * x * y][:, None], block["thickness"][:, None]
    direct, bending = (
        dot(fields[..., :3], turn) / thickness,
        6 * dot(fields[..., 3:6], turn) / thickness**2,
    )
    return np.c_[direct + bending, (direct - bending)[:, ::-1]][:, _HALVES].reshape(-1, 3)
