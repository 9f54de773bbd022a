"""Random values. Each trial's come from the seed and its own number, wherever and
whenever it runs.
"""

from typing import NamedTuple

import numpy as np
import scipy

from stanchion.arrays import Floats, Ints
from stanchion.errors import ModelError
from stanchion.model.mesh import Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.studies import Parameter, Reliability
from stanchion.studies.plan import Plan

_MOST_POINTS, _MOST_STRATA = 2_000_000, 100_000_000
_MARGIN = 4  # points of noise beyond the elements


class Spread(NamedTuple):
    """A value for each of the mesh's elements `ids`, which are ascending."""

    ids: Ints
    values: Floats

    def at(self, ids: Ints, elsewhere: float) -> Floats:
        rows = np.searchsorted(self.ids, ids).clip(0, len(self.ids) - 1)
        return np.where(self.ids[rows] == ids, self.values[rows], elsewhere)


class Field:
    """Standard normal values at points, whose correlation is exp(−(distance / length)²).

    It is white noise on a grid of half the length, smoothed along each axis in turn.
    """

    def __init__(self, points: Floats, length: float) -> None:
        places = 2 * (points - points.min(axis=0)) / length
        counts = np.where(
            np.ptp(places, axis=0) > 1e-6, np.ceil(places.max(axis=0)) + 2 * _MARGIN + 1, 1
        )
        if counts.prod() > _MOST_POINTS or counts.max() * len(points) > 25 * _MOST_POINTS:
            raise ModelError(
                "Its correlation length is so short beside the model that one value per element "
                "will do."
            )
        self._weights = []
        for own, count in zip(places.T, counts.astype(int), strict=True):
            weights = np.exp(-((own[:, None] + _MARGIN - np.arange(count)) ** 2) / 2)
            self._weights.append(weights / np.linalg.norm(weights, axis=1, keepdims=True))
        self._weights.sort(key=lambda each: -each.shape[1])

    def draw(self, generator: np.random.Generator) -> Floats:
        first, second, third = self._weights
        noise = generator.standard_normal((third.shape[1], first.shape[1], second.shape[1]))
        return np.sum(
            [
                ((first @ layer) * second).sum(axis=1) * own
                for layer, own in zip(noise, third.T, strict=True)
            ],
            axis=0,
        )


class Sampler:
    """A Latin hypercube stratifies single values and those of members. Finer ones are
    plain random.
    """

    def __init__(self, plan: Plan) -> None:
        assert isinstance(plan.study, Reliability)
        self._plan, self._study = plan, plan.study
        self._strata: dict[str, Ints] = {}
        self._places: dict[str, tuple[object, Ints, Ints, Field | None]] = {}

    def single(self, trial: int) -> dict[str, float]:
        own = (name for name, each in self._plan.parameters.items() if each.spread == "one")
        return {name: float(self._values(name, self._normals(name, trial, 1))[0]) for name in own}

    def spread(self, trial: int, meshed: Meshed) -> dict[str, Spread]:
        found = {}
        for name, each in self._plan.parameters.items():
            if each.spread != "one":
                ids, owners, field = self._elements(name, each, meshed)
                if each.spread == "member":
                    normals = self._normals(name, trial, int(owners.max()) + 1)[owners]
                else:
                    generator = self._generator(name, trial)
                    normals = (
                        field.draw(generator) if field else generator.standard_normal(len(ids))
                    )
                found[name] = Spread(ids, self._values(name, normals))
        return found

    def _generator(self, name: str, trial: int) -> np.random.Generator:
        place = list(self._plan.parameters).index(name)
        return np.random.default_rng(
            np.random.SeedSequence(self._study.seed, spawn_key=(place, trial + 1))
        )

    def _normals(self, name: str, trial: int, count: int) -> Floats:
        generator, trials = self._generator(name, trial), self._study.trials
        if self._study.sampling == "monte carlo":
            return generator.standard_normal(count)
        if name not in self._strata:
            if count * trials > _MOST_STRATA:
                raise ModelError(
                    f"'{name}' has too many members for a Latin hypercube of so many trials."
                )
            steps = np.tile(np.arange(trials, dtype=np.int32), (count, 1))
            self._strata[name] = self._generator(name, -1).permuted(steps, axis=1)
        return scipy.special.ndtri(
            ((self._strata[name][:, trial] + generator.random(count)) / trials).clip(
                1e-16, 1 - 1e-16
            )
        )

    def _values(self, name: str, normals: Floats) -> Floats:
        parameter, mean = self._plan.parameters[name], self._plan.nominal[name]
        if parameter.distribution == "lognormal":
            deviation = np.sqrt(np.log1p(parameter.variation**2))
            return mean * np.exp(deviation * normals - deviation**2 / 2)
        found = mean * (1 + parameter.variation * normals)
        if parameter.of != "load" and found.min() <= 0:
            raise ModelError(f"'{name}' came out negative: a lognormal distribution would not.")
        return found

    def _elements(
        self, name: str, parameter: Parameter, meshed: Meshed
    ) -> tuple[Ints, Ints, Field | None]:
        """Those of its material, with the number of each one's member."""
        snapshot = meshed.snapshot
        if name not in self._places or self._places[name][0] is not snapshot.nodes:
            blocks = [
                b.take(b["material"] == parameter.target) for b in Mesh(snapshot).blocks.values()
            ]
            ids, centres = (
                np.concatenate([b.ids for b in blocks]),
                np.concatenate([b.corners.mean(axis=1) for b in blocks]),
            )
            if not len(ids):
                raise ModelError(f"No element is of '{parameter.target}'.")
            order = np.argsort(ids)
            field = Field(centres[order], parameter.length) if parameter.spread == "field" else None
            owners = np.unique(meshed.owners(ids[order]), return_inverse=True)[1]
            self._places[name] = snapshot.nodes, ids[order], owners, field
        return self._places[name][1:]
