"""One trial: a task in plain data, whose answer is a row of numbers. So it can run anywhere."""

from functools import cached_property
from typing import Any

import numpy as np

from stanchion.arrays import Floats
from stanchion.errors import Cancelled, ModelError, StanchionError
from stanchion.parallel import serially
from stanchion.results.static import Results
from stanchion.studies.constraints import sized
from stanchion.studies.influences import influences
from stanchion.studies.plan import Plan
from stanchion.studies.reading import Reader, Reading
from stanchion.studies.sampling import Sampler, Spread
from stanchion.studies.solving import Solver

_SMALL = 5000  # elements
Task = dict[str, Any]
Answer = Floats | str  # or why there is none


class Trials:
    """A task has a random "trial", the "values" of parameters, a "design", or "influences"."""

    def __init__(self, plan: Plan, quick: bool = True) -> None:
        self._plan, self._solver = plan, Solver(plan, quick)

    def answer(self, task: Task) -> Answer:
        with serially(self._solver.elements < _SMALL):
            return self._answer(task)

    def _answer(self, task: Task) -> Answer:
        try:
            if "influences" in task:
                return influences(self._plan, self._solver)
            if "design" in task:
                return sized(
                    self._plan,
                    self._solver,
                    task["design"],
                    task.get("sections", {}),
                    task.get("rows"),
                )
            return self._row(task)
        except Cancelled:
            raise
        except StanchionError as error:
            return str(error)

    def solved(self, task: Task) -> tuple[dict[str, float], dict[str, Spread], Results]:
        values, spreads = task.get("values", {}), {}
        if "trial" in task:
            values = self._sampler.single(task["trial"])
            spreads = self._sampler.spread(task["trial"], self._solver.meshed(values))
        return values, spreads, self._solver.solve(values, spreads)

    def readings(self, results: Results, spreads: dict[str, Spread]) -> dict[str, Reading]:
        reader, found = Reader(results, spreads), {}
        for name, response in self._plan.responses.items():
            try:
                found[name] = reader.read(response)
            except ModelError as error:
                raise ModelError(f"Response '{name}': {error}") from None
        return found

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self._plan)

    def _row(self, task: Task) -> Floats:
        """Each parameter's mean, each response's value and ratio, and then for each analogue that
        has a limit: its number of stations, and at each the distance and the margin.
        """
        values, spreads, results = self.solved(task)
        given = (
            self._plan.nominal | values | {name: own.values.mean() for name, own in spreads.items()}
        )
        readings = self.readings(results, spreads)
        row = [
            *given.values(),
            *(n for own in readings.values() for n in (own.value, own.ratios.max())),
        ]
        for name, response in self._plan.responses.items():
            if response.of == "analogue" and response.limit is not None and "trial" in task:
                stations, margins = (
                    readings[name].places.reshape(2, -1)[0],
                    readings[name].margins.reshape(2, -1),
                )
                row += [len(stations), *stations, *margins.min(axis=0)]
        return np.array(row, dtype=float)
