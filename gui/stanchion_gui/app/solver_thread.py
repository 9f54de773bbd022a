"""Solving away from the window's thread."""

import traceback

from PySide6.QtCore import QObject, QThread, Signal

import stanchion as st
from stanchion.model.snapshot import Snapshot


class _Job(QThread):
    progressed = Signal(float, str)

    def __init__(self, snapshot: Snapshot, parent: QObject) -> None:
        super().__init__(parent)
        self._snapshot = snapshot
        self.outcome: st.Results | st.StanchionError | None = None

    def run(self) -> None:
        try:
            self.outcome = st.solve(
                st.Model(self._snapshot),
                progress=self.progressed.emit,
                cancelled=self.isInterruptionRequested,
            )
        except st.StanchionError as error:
            self.outcome = error.with_traceback(None)  # the frames hold the whole matrix
        except MemoryError:
            self.outcome = st.SolveError("The memory ran out: use a coarser mesh.")
        except Exception as error:
            traceback.print_exc()
            self.outcome = st.SolveError(f"A fault in Stanchion stopped the solve: {error!r}.")


class Solver(QObject):
    """Runs one solve at a time. Its signals arrive on the window's thread."""

    progressed = Signal(float, str)
    ended = Signal(object)  # results, or the error

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: _Job | None = None

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(self, snapshot: Snapshot) -> None:
        self.cancel()
        self._current = job = _Job(snapshot, self)
        job.progressed.connect(self._pass_on)
        job.finished.connect(self._finish)
        job.start()
        self.progressed.emit(0.0, "Starting")

    def cancel(self) -> None:
        """Takes effect at once. The job itself stops at its next step, unheard."""
        if (job := self._current) is not None:
            self._current = None
            job.requestInterruption()
            self.ended.emit(st.Cancelled("The solve was cancelled."))

    def shut_down(self) -> None:
        self.cancel()
        for job in self.findChildren(_Job):
            job.wait()

    def _pass_on(self, fraction: float, step: str) -> None:
        if self.sender() is self._current:
            self.progressed.emit(fraction, step)

    def _finish(self) -> None:
        job = self.sender()
        if isinstance(job, _Job):
            outcome, job.outcome = job.outcome, None
            job.deleteLater()
            if job is self._current:
                self._current = None
                self.ended.emit(outcome)
