"""Answers to tasks: from the journal, or else found here or on a cluster, and then kept."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from stanchion.analysis.monitor import Monitor
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.studies.cluster import Cluster
from stanchion.studies.journal import Journal
from stanchion.studies.plan import Plan
from stanchion.studies.trials import Answer, Task, Trials

_PAUSE = 0.5  # seconds between the results that are shown while it runs


class Runner:
    """`solved` counts the trials that the journal did not have. Unless it `runs`, there
    are none.
    """

    def __init__(
        self,
        plan: Plan,
        journal: Journal,
        scheduler: str | None,
        monitor: Monitor,
        watch: Callable[[Any], object] | None,
        runs: bool,
    ) -> None:
        self.plan, self.monitor, self.solved = plan, monitor, 0
        self._journal, self._scheduler, self._watch, self._runs = journal, scheduler, watch, runs
        self._cluster: Cluster | None = None
        self._shown = 0.0

    def close(self) -> None:
        if self._cluster is not None:
            self._cluster.close()

    def show(self, results: Callable[[], object]) -> None:
        """The results so far, now and then."""
        if self._watch is not None and time.monotonic() > self._shown:
            start = time.monotonic()
            self._watch(results())
            self._shown = time.monotonic() + max(_PAUSE, 10 * (time.monotonic() - start))

    def each(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Answer]]:
        """In any order."""
        missing = []
        for index, task in enumerate(tasks):
            if not index % 1000:
                self.monitor.check()
            if (known := self._journal.find(task)) is None:
                missing.append(index)
            else:
                yield index, known
        if missing and not self._runs:
            raise ModelError("It has not been run to its end.")
        own = [tasks[index] for index in missing]
        for rows, answers in self._run(own) if own else ():
            self._journal.keep([own[row] for row in rows], answers)
            self.solved += len(rows)
            yield from zip((missing[row] for row in rows), answers, strict=True)

    def all(self, tasks: Sequence[Task]) -> list[Answer]:
        found = dict(self.each(tasks))
        return [found[index] for index in range(len(tasks))]

    def one(self, task: Task) -> Floats:
        """Which must have an answer."""
        if isinstance(answer := self.all([task])[0], str):
            raise ModelError(answer)
        return answer

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self.plan)

    def _run(self, tasks: list[Task]) -> Iterator[tuple[range, list[Answer]]]:
        if self._scheduler is not None:
            self._cluster = self._cluster or Cluster(self._scheduler, self.plan)
            yield from self._cluster.run(
                tasks, lambda step: self.monitor.report(0.0, step) if step else self.monitor.check()
            )
            return
        for row, task in enumerate(tasks):
            self.monitor.check()
            yield range(row, row + 1), [self._trials.answer(task)]
