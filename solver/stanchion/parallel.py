"""Chunks of array work on several threads. numpy releases the GIL while it computes."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
R = TypeVar("R")
# Beyond a few threads, the Python between numpy's calls is what limits the speed.
_THREADS = min(4, os.cpu_count() or 1)
_SERIAL = ContextVar("serial", default=False)


def one_blas_thread() -> AbstractContextManager[object]:
    """For work that alternates between numpy and MKL, whose idle threads would fight for cores."""
    return ThreadpoolController().select(internal_api="openblas").limit(limits=1)


@contextmanager
def serially(wanted: bool = True) -> Iterator[None]:
    """For work in pieces so small that threads only fight for the GIL."""
    before = _SERIAL.set(wanted)
    try:
        yield
    finally:
        _SERIAL.reset(before)


def threaded(compute: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Like `map`. Only a few results wait at a time, so memory stays small."""
    rest = iter(items)
    first = list(islice(rest, 2))
    if len(first) < 2 or _SERIAL.get():
        yield from map(compute, chain(first, rest))
        return
    with ThreadPoolExecutor(_THREADS) as pool:
        waiting: deque[Future[R]] = deque()
        for item in chain(first, rest):
            waiting.append(pool.submit(compute, item))
            if len(waiting) > _THREADS:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
