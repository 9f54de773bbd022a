"""Progress and cancellation, as plain callbacks."""

from collections.abc import Callable
from dataclasses import dataclass

from stanchion.errors import Cancelled

Progress = Callable[[float, str], None]


@dataclass(frozen=True)
class Monitor:
    progress: Progress | None = None
    cancelled: Callable[[], bool] | None = None

    def report(self, fraction: float, step: str) -> None:
        """Pass on the progress, or raise `Cancelled` if the caller has asked to stop."""
        self.check()
        if self.progress is not None:
            self.progress(fraction, step)

    def check(self) -> None:
        if self.cancelled is not None and self.cancelled():
            raise Cancelled("The analysis was cancelled.")

    def part(self, index: int, count: int, title: str = "") -> "Monitor":
        """For one of several equal parts of the work."""

        def progress(fraction: float, step: str) -> None:
            self.report((index + fraction) / count, f"{title}: {step}" if title else step)

        return Monitor(progress, self.cancelled)
