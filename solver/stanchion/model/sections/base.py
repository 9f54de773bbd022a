"""What every section provides."""

import math
from abc import ABC, abstractmethod
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.sections.sectorial import NotOpen, Sectorial


class SectionConstants(NamedTuple):
    """Area, second moments about y and z, torsion constant, shear areas, and ∫ y z dA.

    Where `Iyz` is not zero, the shear areas lie along the principal axes nearest to y and z.
    """

    A: float
    Iy: float
    Iz: float
    J: float
    Ay: float | None
    Az: float | None
    Iyz: float = 0.0

    @property
    def principal(self) -> tuple[float, float, float]:
        """The least turn about x that makes the axes principal, and then Iy and Iz."""
        if not self.Iyz:
            return 0.0, self.Iy, self.Iz
        gap = self.Iz - self.Iy
        even = abs(gap) < 1e-9 * self.Iy
        turn = math.copysign(math.pi / 4, self.Iyz) if even else math.atan(2 * self.Iyz / gap) / 2
        shift = self.Iyz * math.tan(turn)
        return turn, self.Iy - shift, self.Iz + shift


@dataclass(frozen=True)
class BaseSection(ABC):
    """Dimensions without a default must be positive. Without a name, the model gives it one."""

    name: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        if self.name != "":
            values.name(self.name, "A section")
        for each in fields(self)[1:]:
            given, what = getattr(self, each.name), f"{type(self).__name__}: {each.name}"
            object.__setattr__(self, each.name, self._checked(given, what, each.default))
        self._check_proportions()

    def _checked(self, given: Any, what: str, default: object) -> Any:
        if given is None and default is None:
            return None
        value = values.number(given, what, positive=default in (MISSING, None))
        self._require(value >= 0, f"{what.split()[-1]} cannot be negative")
        return value

    def _check_proportions(self) -> None:  # noqa: B027
        """Refuse dimensions that do not fit together."""

    def _require(self, condition: object, rule: str) -> None:
        if not condition:
            raise ModelError(f"{type(self).__name__}: {rule}.")

    def dimensions(self) -> dict[str, Any]:
        """The arguments that define the shape."""
        return {each.name: getattr(self, each.name) for each in fields(self)[1:]}

    def default_name(self) -> str:
        """Such as 'Rectangle 0.3 × 0.5'."""
        sizes = " × ".join(f"{value:g}" for value in self.dimensions().values() if value)
        return f"{type(self).__name__} {sizes}"

    @property
    @abstractmethod
    def constants(self) -> SectionConstants:
        """The area `A` and shear areas `Ay` and `Az` in m², and `Iy`, `Iz`, `Iyz` and `J` in m⁴."""

    @property
    def sectorial(self) -> Sectorial:
        """The shear centre, the warping constant and the sectorial coordinates of an open one."""
        try:
            return self._sectorial()
        except NotOpen as reason:
            raise ModelError(
                f"Section '{self.name or self.default_name()}' {reason}, so the theory of open, "
                "thin-walled bars does not apply to it."
            ) from None

    def _sectorial(self) -> Sectorial:
        raise NotOpen("is closed" if len(self.rings()) > 1 else "is solid")

    def middle_lines(self) -> Floats | None:
        """Rows y1, z1, y2, z2 and thickness, from the centroid, if it is open and made of walls."""
        return None

    @abstractmethod
    def rings(self) -> list[Floats]:
        """The outline and then any holes, as points (y, z) about any origin. Empty if unknown."""
