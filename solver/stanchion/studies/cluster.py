"""Trials on the workers of a Dask scheduler."""

import json
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from threadpoolctl import threadpool_limits

from stanchion.analysis import pardiso
from stanchion.api.reading import model_from
from stanchion.errors import SolveError
from stanchion.io.writing import model_text
from stanchion.studies.plan import Plan
from stanchion.studies.trials import Answer, Task, Trials

_CONNECT, _POLL = 10, 0.2  # seconds
_BATCHES, _LARGEST_BATCH = 200, 25
_worker = threading.local()


def _answers(model: tuple[str, str, str, str], tasks: list[Task]) -> list[Answer] | str:
    """On a worker, which keeps its set-up for as long as the study is the same."""
    release, fingerprint, text, name = model
    if release != version("stanchion"):
        return f"A worker has Stanchion {version('stanchion')}, and this is {release}."
    if getattr(_worker, "fingerprint", "") != fingerprint:
        pardiso.library()
        threadpool_limits(1)
        _worker.trials = Trials(Plan(model_from(json.loads(text)).snapshot, name))
        _worker.fingerprint = fingerprint
    return list(map(_worker.trials.answer, tasks))


class Cluster:
    def __init__(self, address: str, plan: Plan) -> None:
        try:
            import distributed
        except ImportError:
            raise SolveError("A scheduler needs Dask: pip install 'stanchion[cluster]'.") from None
        self._dask: Any = distributed
        self._address = address
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise SolveError(f"No Dask scheduler answers at '{address}'.") from error
        # As a task and not as scattered data, so that it outlives any worker.
        model = version("stanchion"), plan.fingerprint, model_text(plan.snapshot), plan.name
        self._model = self._client.submit(json.loads, json.dumps(model), pure=False)

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=2)

    def run(
        self, tasks: Sequence[Task], waiting: Callable[[str], None]
    ) -> Iterator[tuple[range, list[Answer]]]:
        """Batches as they finish. The scheduler gives a lost worker's batches to the others."""
        size = min(max(len(tasks) // _BATCHES, 1), _LARGEST_BATCH)
        batches = (
            range(first, min(first + size, len(tasks))) for first in range(0, len(tasks), size)
        )
        pending: dict[Any, range] = {}
        while True:
            while len(pending) < 2 * _BATCHES and (rows := next(batches, None)):
                own = [tasks[row] for row in rows]
                pending[self._client.submit(_answers, self._model, own, pure=False)] = rows
            if not pending:
                return
            try:
                with suppress(TimeoutError), self._client.as_current():
                    self._dask.wait(list(pending), _POLL, "FIRST_COMPLETED")
                done = [(pending.pop(each), each.result()) for each in list(pending) if each.done()]
                idle = not done and not self._client.nthreads()
            except Exception as error:
                raise SolveError(
                    f"The workers of '{self._address}' failed: "
                    f"{str(error) or type(error).__name__}. Finished trials are kept."
                ) from error
            for rows, answers in done:
                if isinstance(answers, str):
                    raise SolveError(answers)
                yield rows, answers
            waiting("Waiting for workers" if idle else "")
