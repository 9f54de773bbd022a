"""Running a reader, here or in a process of its own.

Other people's parsers may crash, print or never return on a damaged file, so they run apart.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from stanchion.errors import Cancelled, FileError, ModelError, StanchionError
from stanchion.exchange.draft import Draft
from stanchion.exchange.options import Options
from stanchion.io.files import no_collection
from stanchion.model.snapshot import Snapshot

Job = tuple[str, Path, Snapshot, Options]
_PATIENCE = 60, 60e-6  # seconds, and more for each byte


def imported(reader: str, path: Path, base: Snapshot, options: Options) -> Snapshot:
    draft = Draft(base, options)
    try:
        module = import_module(f"stanchion.exchange.{reader}")
        with no_collection(), np.errstate(all="ignore"):  # what is not finite is refused by name
            module.read(path, draft)
            return draft.finish(path.name)
    except ModuleNotFoundError as error:
        raise FileError(f"Cannot open {path}: it needs the package '{error.name}'.") from None
    except ModelError as error:
        placed = not draft.place or str(error).startswith("At ")
        raise FileError(
            f"Cannot open {path}. {'' if placed else f'{draft.place}: '}{error}"
        ) from None


def imported_apart(job: Job, cancelled: Callable[[], bool]) -> Snapshot:
    path = job[1]
    limit = _PATIENCE[0] + _PATIENCE[1] * path.stat().st_size * (1 + 9 * path.match("*zip"))
    with tempfile.TemporaryDirectory() as folder:
        question, answer, log = (Path(folder) / name for name in ("question", "answer", "log"))
        question.write_bytes(pickle.dumps(job))
        command = [sys.executable, "-P", "-m", __name__, str(question), str(answer)]
        paths = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with (
            log.open("wb") as output,
            subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=paths
            ) as child,
        ):
            try:
                start = time.monotonic()
                while child.poll() is None:
                    if cancelled():
                        raise Cancelled("The import was cancelled.")
                    if time.monotonic() - start > limit:
                        raise FileError(f"Cannot open {path}: {limit:.0f} s were not enough.")
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(0.05)
            finally:
                child.kill()
        if child.returncode:
            reason = (log.read_text(errors="replace").strip().splitlines() or ["it stopped"])[-1]
            raise FileError(f"Cannot open {path}: its reader failed on it ({reason[:200]}).")
        outcome = pickle.loads(answer.read_bytes())
    if isinstance(outcome, StanchionError):
        raise outcome
    return outcome


def _answer(question: Path, answer: Path) -> None:
    outcome: object
    try:
        outcome = imported(*pickle.loads(question.read_bytes()))
    except StanchionError as error:
        outcome = error
    answer.write_bytes(pickle.dumps(outcome))


if __name__ == "__main__":
    _answer(*map(Path, sys.argv[1:]))
