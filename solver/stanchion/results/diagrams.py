"""Forces and displacements along bars."""

import numpy as np

from stanchion.arrays import Bools, Floats, Ints, ranges
from stanchion.elements.bar import FORCE_SIGNS, Bar, turned
from stanchion.elements.state import State
from stanchion.model import bars
from stanchion.model.mesh import Block
from stanchion.results.quantities import BarForces

_EVEN, _EVEN_IF_BEDDED = 13, 49  # stations


def _along(state: State, ids: Ints, fractions: Floats, before: Bools) -> Floats:
    """(bars, points, 13): the movement in global axes, the six forces, and the distance."""
    at = np.broadcast_to(fractions, (len(ids), fractions.shape[-1]))
    sides = np.broadcast_to(before, at.shape)

    def compute(block: Block, places: Ints) -> Floats:
        local = Bar().along(
            block, state.of(block), state.loading.on(block), at[places], sides[places]
        )
        moves = turned(local[..., :6], bars.axes(block).transpose(0, 2, 1))
        distances = at[places] * bars.lengths(block)[:, None]
        return np.dstack([moves, local[..., 6:] * FORCE_SIGNS + 0.0, distances])

    return state.mesh.per_element(ids, "bar", (at.shape[1], 13), compute)


def displacements_at(state: State, ids: Ints, fractions: Floats) -> Floats:
    return _along(state, ids, fractions, False)[..., :6]


def forces_at(state: State, ids: Ints, fractions: Floats, before: Bools) -> BarForces:
    """`fractions` and `before` are the same for all bars, or have a row for each."""
    *forces, stations = np.moveaxis(_along(state, ids, fractions, before)[..., 6:], 2, 0)
    return BarForces(*forces, bars=ids, stations=stations)  # type: ignore[misc]


def whole_diagrams(state: State, ids: Ints) -> BarForces:
    """Between the places where loads start and stop each force is smooth, and at most a cubic
    unless there is a foundation. So four values in each interval find any peak within it.
    """
    if not len(ids):
        return forces_at(state, ids, np.zeros(1), False)
    (block,) = state.mesh.select(ids, "bar")
    spans = state.loading.on(block).spans
    owners, within = ranges(
        np.zeros(len(ids), dtype=int), np.bincount(spans["row"], minlength=len(ids))
    )
    breaks = np.ones((len(ids), within.max(initial=-1) + 1, 2))
    breaks[owners, within] = spans["ends"]
    even = np.linspace(0, 1, _EVEN_IF_BEDDED if block["foundation"].any() else _EVEN)
    coarse = even if block["foundation"].any() else even[[0, -1]]
    marks = _distinct(np.c_[breaks.reshape(len(ids), -1), np.tile(coarse, (len(ids), 1))])
    start, width = marks[:, :-1, None], np.diff(marks)[..., None]
    thirds = np.linspace(0, 1, 4)
    samples = (start + width * thirds).reshape(len(ids), -1).clip(0, 1)
    found = forces_at(state, ids, samples, np.tile(thirds == 1, width.shape[1])).values
    cubics = np.linalg.inv(np.vander(thirds)) @ found.reshape(len(ids), -1, 4, 6)
    noise = 1e-9 * np.abs(found).max(axis=(1, 2))[:, None, None]
    turning = _turning_points(cubics[:, :, 0], cubics[:, :, 1], cubics[:, :, 2], noise)
    peaks = np.where(turning < 1, start + width * turning, 1).reshape(len(ids), -1)
    after = _distinct(np.c_[marks, peaks, np.tile(even, (len(ids), 1))])
    jumps = _distinct(
        np.c_[np.where(breaks[..., 0] == breaks[..., 1], breaks[..., 0], 1), np.ones(len(ids))]
    )[:, :-1]
    stations = np.c_[jumps, after]
    order = np.argsort(stations, axis=1, kind="stable")
    return forces_at(
        state, ids, np.take_along_axis(stations, order, axis=1), order < jumps.shape[1]
    )


def _turning_points(a: Floats, b: Floats, c: Floats, noise: Floats) -> Floats:
    """Both t where a t³ + b t² + c t is level, side by side. Those outside 0 to 1 become 1."""
    discriminant = b**2 - 3 * a * c
    curved = (np.abs(a) + np.abs(b) > noise) & (discriminant >= 0)
    half = -(b + np.copysign(np.sqrt(np.abs(discriminant)), b))
    with np.errstate(divide="ignore", invalid="ignore"):
        roots = np.concatenate([half / (3 * a), c / half], axis=-1)
    return np.where(np.tile(curved, 2) & (roots > 1e-9) & (roots < 1 - 1e-9), roots, 1.0)


def _distinct(fractions: Floats) -> Floats:
    """Each row's different values in rising order. Shorter rows repeat their last, which is 1."""
    ordered = np.sort(fractions, axis=1)
    ordered[:, 1:][np.diff(ordered) < 1e-13] = 1
    ordered.sort(axis=1)
    return ordered[:, : (ordered < 1).sum(axis=1).max() + 1]
