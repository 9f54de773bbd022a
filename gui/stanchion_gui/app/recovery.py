"""Unsaved work, kept on disk so that it outlives a crash or a kill."""

import json
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

import stanchion as st
from stanchion.io.files import write_atomically
from stanchion.model.snapshot import Snapshot
from stanchion_gui.app.document import Document

_DELAY = 2000  # ms from an edit to its copy
_PER_NODE = 0.5  # ms more, since writing a large model slows the window


@dataclass(frozen=True)
class Leftover:
    """The copy that a window left when it did not close properly."""

    copy: Path
    name: str
    path: Path | None
    written: datetime

    def discard(self) -> None:
        _remove(self.copy)


class Autosave(QObject):
    """Each window holds a lock on its own copy. One whose process has gone is a leftover."""

    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self.copy = folder / f"{uuid.uuid4().hex}.stanchion"
        self._lock = _lock_of(self.copy)
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._saved: Snapshot | None = None
        self._complained = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.write)
        document.changed.connect(self._follow)

    def leftovers(self) -> list[Leftover]:
        """The newest first."""
        found = []
        for copy in self._folder.glob("*.stanchion"):
            if copy != self.copy and (lock := _lock_of(copy)).tryLock(0):
                lock.unlock()
                found.append(_leftover(copy))
        return sorted(found, key=lambda each: each.written, reverse=True)

    def write(self) -> Future[bool]:
        """Bring the copy up to date, in the background. The result is whether that worked."""
        self._timer.stop()
        document = self._document
        self._saved = document.snapshot if document.modified else None
        about = {"name": document.name, "path": document.path and str(document.path)}
        return self._writer.submit(self._write, self._saved, json.dumps(about))

    def shut_down(self) -> None:
        self._document.changed.disconnect(self._follow)
        self._timer.stop()
        self._writer.submit(self._write, None, "")
        self._writer.shutdown()
        self._lock.unlock()

    def _follow(self) -> None:
        if not self._document.modified:
            if self._saved is not None:
                self.write()
        elif self._saved is not self._document.snapshot and not self._timer.isActive():
            self._timer.start(round(_DELAY + _PER_NODE * len(self._document.snapshot.nodes)))

    def _write(self, snapshot: Snapshot | None, about: str) -> bool:
        try:
            if snapshot is None:
                _remove(self.copy)
                return True
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self.copy.with_suffix(".json"), about.encode())
            st.Model(snapshot).save(self.copy)
        except (OSError, st.FileError) as error:
            if snapshot is not None and not self._complained:
                self._complained = True
                self.failed.emit(f"Autosave is not working, so save often. {error}")
            return False
        return True


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only the death of its process frees it, and not its age
    return lock


def _leftover(copy: Path) -> Leftover:
    written = datetime.fromtimestamp(copy.stat().st_mtime)
    try:
        about = json.loads(copy.with_suffix(".json").read_text("utf-8"))
        return Leftover(copy, str(about["name"]), about["path"] and Path(about["path"]), written)
    except (OSError, ValueError, KeyError, TypeError):
        return Leftover(copy, "Untitled", None, written)


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        path.unlink(missing_ok=True)
