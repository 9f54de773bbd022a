"""Gradient projection with the correction of violations, after Peleshko and Yurchenko.

A step is the paper's equation 2.13, less the constraints that its inequality 2.17 drops. That is
the nearest point to a step down the gradient that meets the linearised constraints, and Lawson and
Hanson's method finds it by the paper's own Householder and Givens transformations.

The first step has the paper's length. Later ones measure distance by the curvature that the steps
so far have shown: with one length in all directions, the search zigzags along flat valleys.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from stanchion.arrays import Floats, Ints

_MOST_ITERATIONS, _MOST_ROWS = 150, 4000
_NEAR = 0.4  # the ratio from which a constraint counts as active
_DECREMENT = 0.25  # of the objective, that the first step aims for
_LONGEST = 0.5  # step in any variable
_INSIDE, _SETTLED, _FLATTEST, _ROUND_OFF = 1e-4, 2e-5, 1e-3, 1e-7


class Point(NamedTuple):
    """The objective is positive, and each constraint is met while its ratio is at most 1."""

    x: Floats
    objective: float
    ratios: Floats

    @property
    def excess(self) -> float:
        return max(float(np.log(self.ratios.max(initial=1))) - _ROUND_OFF, 0.0)


Evaluate = Callable[[Floats], Point | None]
# For some rows: the gradients of the objective and of those ratios.
Differentiate = Callable[[Point, Ints], tuple[Floats, Floats]]


def active_rows(point: Point) -> Ints:
    rows = np.argsort(-point.ratios, kind="stable")[:_MOST_ROWS]
    return np.sort(rows[point.ratios[rows] > _NEAR])


def least_distance(matrix: Floats, bounds: Floats) -> tuple[Floats, Floats] | None:
    """The shortest y with matrix y ≤ bounds, and the multipliers; or None if there is none."""
    system, unit = -np.r_[matrix.T, bounds[None]], np.eye(matrix.shape[1] + 1)[-1]
    amounts, miss = scipy.optimize.nnls(system, unit, maxiter=50 * len(bounds))
    rest = system @ amounts - unit
    return None if miss < 1e-5 else (-rest[:-1] / rest[-1], -amounts / rest[-1])


def _step(
    metric: Floats, slope: Floats, rates: Floats, values: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """And the constraints' multipliers. It corrects as much of the violations as it can."""
    sizes, ways = np.linalg.eigh(metric)
    scale = ways / np.sqrt(sizes.clip(_FLATTEST * max(float(slope @ slope), 1e-12)))
    pull, count = -slope @ scale, len(slope)
    matrix = np.r_[rates, np.eye(count), -np.eye(count)] @ scale
    for share in (1, 0.7, 0.4, 0.2, 0.05, 0):
        bounds = np.r_[(1 - share) * values.max(initial=0) - values, high, -low] - matrix @ pull
        if (found := least_distance(matrix, bounds)) is not None:
            return (scale @ (pull + found[0])).clip(low, high), found[1][: len(values)]
    return 0 * slope, 0 * values


def _updated(metric: Floats, step: Floats, change: Floats) -> Floats:
    """BFGS with Powell's damping, for this change of the Lagrangian's gradient."""
    pushed = metric @ step
    if (known := step @ pushed) <= 0:
        return metric
    if step @ change < 0.2 * known:
        change = pushed + 0.8 * known / (known - step @ change) * (change - pushed)
    return metric - np.outer(pushed, pushed) / known + np.outer(change, change) / (step @ change)


def project(
    start: Point,
    low: Floats,
    high: Floats,
    evaluate: Evaluate,
    differentiate: Differentiate,
    reached: Callable[[Point], None],
) -> tuple[Point, bool]:
    """The last point, and whether it converged. It works on the logarithms of all its functions."""
    point, reach, penalty = start, _LONGEST, 2.0
    metric: Floats = np.empty((0, 0))
    learn = None
    for _ in range(_MOST_ITERATIONS):
        rows = active_rows(point)
        slope, rates = differentiate(point, rows)
        slope, rates = slope / point.objective, rates / point.ratios[rows, None]
        # It aims a little inside each limit, unless the bounds leave no room there.
        most = np.maximum(rates * (point.x - low), rates * (point.x - high)).sum(axis=1)
        values = np.log(point.ratios[rows])
        inside = np.where(most - values > 2 * _INSIDE, _INSIDE, -_ROUND_OFF / 2)
        values += inside
        if learn is None:  # equation 2.11
            metric = np.eye(len(slope)) * max(float(slope @ slope), 1e-12) / _DECREMENT
        else:
            moved, old_slope, old_rows, old_rates, amounts = learn
            _, new, old = np.intersect1d(rows, old_rows, return_indices=True)
            metric = _updated(
                metric, moved, slope - old_slope + amounts[old] @ (rates[new] - old_rates[old])
            )
        while True:
            box = np.maximum(low - point.x, -reach), np.minimum(high - point.x, reach)
            step, multipliers = _step(metric, slope, rates, values, *box)
            penalty = max(1.5, min(1.3 * multipliers.sum(), 20.0), 0.7 * penalty)
            left = (values - inside - _ROUND_OFF + rates @ step).max(initial=0)
            expected = penalty * (point.excess - left) - slope @ step
            if (not point.excess and expected < _SETTLED) or reach < 1e-5:
                return point, not point.excess
            trial = evaluate(point.x + step)
            if trial is not None and _gain(point, trial, penalty) < 0.75 * expected:
                # The constraints have curved away: correct what that has violated.
                curved = np.log(trial.ratios[rows].clip(1e-9)) + inside - rates @ step
                other = evaluate(point.x + _step(metric, slope, rates, curved, *box)[0])
                if other is not None and _gain(point, other, penalty) > _gain(
                    point, trial, penalty
                ):
                    trial = other
            gain = -np.inf if trial is None else _gain(point, trial, penalty)
            if gain <= max(0.1 * expected, 0):
                reach = 0.4 * min(reach, np.abs(step).max())
            elif gain > 0.5 * expected:
                reach = min(2 * reach, _LONGEST)
            if trial is not None and gain > 0:
                break
        learn = trial.x - point.x, slope, rows, rates, multipliers
        reached(point := trial)
    return point, False


def _gain(old: Point, new: Point, penalty: float) -> float:
    return float(np.log(old.objective / new.objective)) + penalty * (old.excess - new.excess)
