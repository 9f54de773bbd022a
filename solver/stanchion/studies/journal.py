"""Every finished trial, kept at once in a database, so that an interrupted study goes on."""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from stanchion.errors import FileError
from stanchion.studies.plan import Plan
from stanchion.studies.trials import Answer, Task

_MARK = 0x53544E43  # SQLite's application id, which tells this file from another's


def journal_path(model_file: str | os.PathLike[str]) -> Path:
    """Where the window and the command line keep a model's trials."""
    return Path(f"{os.fspath(model_file)}-trials")


class Journal:
    """With no path it is in memory. A study's trials of an earlier model go once it has
    new ones.
    """

    def __init__(self, path: str | os.PathLike[str] | None, plan: Plan) -> None:
        self._path, self._keys, self._purged = path, (plan.name, plan.fingerprint), False
        with self._reported():
            self._base = base = sqlite3.connect(
                ":memory:" if path is None else Path(path).absolute()
            )
            try:
                tables = base.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
                if tables and base.execute("PRAGMA application_id").fetchone()[0] != _MARK:
                    raise sqlite3.DatabaseError("it is another program's")
                if not tables:
                    base.execute(f"PRAGMA application_id = {_MARK}")
                    base.execute(
                        "CREATE TABLE trials (study, model, task, answer, PRIMARY KEY (model, "
                        "task))"
                    )
                # A killed program loses nothing; only a power cut might.
                base.execute("PRAGMA synchronous = OFF")
            except sqlite3.Error:
                base.close()
                raise

    def close(self) -> None:
        self._base.close()

    def find(self, task: Task) -> Answer | None:
        with self._reported():
            query = "SELECT answer FROM trials WHERE model = ? AND task = ?"
            if (row := self._base.execute(query, (self._keys[1], _key(task))).fetchone()) is None:
                return None
            return row[0] if isinstance(row[0], str) else np.frombuffer(row[0], "<f8")

    def keep(self, tasks: Sequence[Task], answers: Sequence[Answer]) -> None:
        rows = [
            (
                *self._keys,
                _key(task),
                answer if isinstance(answer, str) else answer.astype("<f8").tobytes(),
            )
            for task, answer in zip(tasks, answers, strict=True)
        ]
        with self._reported(), self._base:
            if not self._purged:
                self._base.execute("DELETE FROM trials WHERE study = ? AND model != ?", self._keys)
            self._base.executemany("INSERT OR REPLACE INTO trials VALUES (?, ?, ?, ?)", rows)
        self._purged = True

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValueError, TypeError) as error:
            raise FileError(
                f"Cannot keep trials in {self._path}: {error}. Move that file away, or choose "
                f"another."
            ) from error


def _key(task: Task) -> bytes:
    return hashlib.sha256(json.dumps(task).encode()).digest()[:16]
