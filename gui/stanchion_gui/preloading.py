"""Reading a large model in another process, while this one loads Qt and VTK."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import stanchion as st

_LARGE = 3_000_000  # bytes


def start_reading(file: Path | None) -> Callable[[Path], st.Model]:
    """Returns what to call in place of `st.read`."""
    try:
        if file is None or file.suffix.lower() != ".stanchion" or file.stat().st_size < _LARGE:
            return st.read
        pool = ProcessPoolExecutor(1, get_context("spawn"))
        reading = pool.submit(st.read, file)
    except OSError:
        return st.read
    pool.shutdown(wait=False)

    def finish(path: Path) -> st.Model:
        try:
            return reading.result()
        except BrokenExecutor:
            return st.read(path)

    return finish
