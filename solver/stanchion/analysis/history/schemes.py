"""Stepping through time. Both schemes are implicit, and stable at any step."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from stanchion.analysis.history.equations import Equations, Step
from stanchion.analysis.history.soil import Soil
from stanchion.analysis.reduced import Solve, diagonal
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model.analyses import TimeHistory


class Integrator:
    """`loads` (steps, patterns) and `ground` (steps, 3) are the factors and accelerations.

    It starts at rest, so what acts at the very start is applied over the first step.
    """

    def __init__(
        self,
        analysis: TimeHistory,
        equations: Equations,
        step: float,
        loads: Floats,
        ground: Floats,
    ) -> None:
        context, self._analysis, self._equations = equations.context, analysis, equations
        self.step, self._loads, self.ground = step, loads, ground
        self._soil = soil = (
            None if analysis.boundary == "fixed" else Soil(context, analysis.boundary, step)
        )
        self._reduced = reduced = context.reduced if soil is None else soil.reduced
        self._mass, self._damping = (
            reduced.of(diagonal(context.mass.total)),
            reduced.of(equations.damping_matrix()),
        )
        self._stiffness = reduced.stiffness
        if soil is not None:
            self._damping, self._stiffness = (
                self._damping + soil.damping,
                self._stiffness + soil.stiffness,
            )
        self._geometric = [reduced.of(each.matrix) for each in equations.geometric]
        patterns = [reduced.from_nodes(each.totals()[0]) for each in equations.loadings]
        for index, each in enumerate(equations.geometric):
            patterns[index] -= reduced.from_nodes(each.matrix @ equations.imperfection)
        patterns += [-reduced.from_nodes(context.mass.total * along) for along in np.eye(3, 6)]
        self._patterns, self._factors = np.array(patterns), np.c_[loads, ground]
        self._solves: dict[bytes, tuple[Any, Solve | None]] = {}
        self.stopped = False
        self.overloaded: int | None = None  # the first step whose loads use up the stiffness

    def steps(self, check: Callable[[float], None]) -> Iterator[Step]:
        stiffness, still = self._stiffness_at(0), np.zeros(self._reduced.size)
        start = still
        if self._analysis.initial:
            if (solve := self._reduced.factorised(stiffness)) is None:
                raise ModelError(f"'{self._analysis.initial}' is above the critical load.")
            start = solve(self._factors[0] @ self._patterns)
        scheme = self._newmark if self._analysis.scheme == "newmark" else self._central
        basis, delayed = self._reduced.basis, self._soil.delayed() if self._soil else None
        yield Step(basis @ start, basis @ still, basis @ still, self._loads[0])
        for index, (u, v, a) in enumerate(scheme(start, delayed or (lambda _: 0.0)), 1):
            if not index % (1 + len(self._loads) // 500):
                check(index / len(self._loads))
            total = (basis @ a).reshape(-1, 6)
            total[:, :3] += self.ground[index]
            yield Step(basis @ u, basis @ v, total.ravel(), self._loads[index])

    def _stiffness_at(self, index: int) -> Any:
        return sum(
            (f * each for f, each in zip(self._loads[index], self._geometric, strict=False)),
            self._stiffness,
        )

    def _effective(
        self, index: int, mass: float, damping: float, stiffness: float
    ) -> tuple[Any, Solve | None]:
        """The stiffness at a step, and the inverse of this sum. Only the last is kept."""
        if (key := self._loads[index, : len(self._geometric)].tobytes()) not in self._solves:
            own = self._stiffness_at(index)
            if key and self.overloaded is None and self._reduced.factorised(own) is None:
                self.overloaded = index
            matrix = mass * self._mass + damping * self._damping + stiffness * own
            self._solves = {key: (own, self._reduced.factorised(matrix))}
        self.stopped |= self._solves[key][1] is None
        return self._solves[key]

    def _newmark(
        self, u: Floats, delayed: Callable[[Floats], Any]
    ) -> Iterator[tuple[Floats, Floats, Floats]]:
        """The average acceleration."""
        dt, v, a = self.step, 0 * u, 0 * u
        heavy = self._mass.diagonal() > 0
        for index in range(1, len(self._loads)):
            stiffness, solve = self._effective(index, 4 / dt**2, 2 / dt, 1)
            if solve is None:
                return
            force = self._factors[index] @ self._patterns - delayed(u) - stiffness @ u
            change = solve(force + self._mass @ (4 / dt * v + a) + self._damping @ v)
            # Where there is no mass an acceleration means nothing, and would only grow.
            u, v, a = u + change, 2 / dt * change - v, heavy * (4 / dt**2 * change - 4 / dt * v - a)
            yield u, v, a

    def _central(
        self, u: Floats, delayed: Callable[[Floats], Any]
    ) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Barabash and Pysarevskiy's equation 6, whose displacement is the mean of its
        neighbours.
        """
        dt, before, mean = self.step, u, u
        for index in range(1, len(self._loads)):
            stiffness, solve = self._effective(index, 1 / dt**2, 1 / (2 * dt), 0.5)
            if solve is None:
                return
            force = self._factors[index] @ self._patterns - delayed(mean) - stiffness @ before
            after = before + solve(force + self._mass @ (2 / dt**2 * (u - before)))
            mean = (after + before) / 2
            yield mean, (after - before) / (2 * dt), (after - 2 * u + before) / dt**2
            before, u = u, after
