"""What happens when Stanchion itself goes wrong: a log, a dialog, and a copy of the model."""

import platform
import traceback
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

import stanchion as st

_LONGEST_LOG = 1_000_000  # bytes


class Faults(QObject):
    """`report` serves as `sys.excepthook`."""

    _raised = Signal(str, str)

    def __init__(self, window: QWidget, log: Path, protect: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self.log, self._protect = window, log, protect
        self._box: QMessageBox | None = None
        self._seen: set[str] = set()
        # Queued, since the fault may be in another thread or in the middle of painting.
        self._raised.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        self._raised.emit(f"{kind.__name__}: {error}", "".join(traceback.format_exception(error)))

    def _tell(self, summary: str, details: str) -> None:
        self._protect()
        if self._box is not None and self._box.isVisible() and details in self._seen:
            return
        self._seen.add(details)
        text = (
            f"Stanchion met a fault of its own, and the last action may not have been done.\n\n"
            f"{summary[:300]}\n\nYour model is intact, and you can save it. {self._write(details)}"
        )
        if self._box is None:
            self._box = QMessageBox(QMessageBox.Icon.Critical, "Stanchion", "", parent=self._window)
            self._box.setTextFormat(Qt.TextFormat.PlainText)
            self._box.setStandardButtons(QMessageBox.StandardButton.Ok)
            self._box.setModal(False)  # a fault at every repaint must not keep the user from saving
        self._box.setText(text)
        self._box.setDetailedText(details)
        self._box.show()

    def _write(self, details: str) -> str:
        heading = (
            f"{datetime.now():%Y-%m-%d %H:%M:%S}  Stanchion {st.__version__}, {platform.platform()}"
        )
        try:
            self.log.parent.mkdir(parents=True, exist_ok=True)
            if self.log.exists() and self.log.stat().st_size > _LONGEST_LOG:
                self.log.replace(self.log.with_suffix(".old"))
            with self.log.open("a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(f"{heading}\n{details}\n")
        except OSError as error:
            return f"The log could not be written: {error.strerror}."
        return f"The details are in {self.log}"
