"""What the check of steel bars is given."""

from dataclasses import dataclass

from stanchion.model import values
from stanchion.model.checked import Checked


@dataclass(frozen=True)
class SteelCode(Checked):
    """The partial factors of EN 1993-1-1, and the envelope or combination to check `over`."""

    over: str | None = None
    gamma_M0: float = 1.0
    gamma_M1: float = 1.0

    def __post_init__(self) -> None:
        self._numbers("gamma_M0", "gamma_M1", positive=True)
        if self.over is not None:
            values.name(self.over, "What to check over")
