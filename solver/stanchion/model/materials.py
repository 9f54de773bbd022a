"""Materials."""

from dataclasses import dataclass

from stanchion.errors import ModelError
from stanchion.model import values

GRAVITY = 9.80665  # m/s², so that t/m³ becomes kN/m³


@dataclass(frozen=True)
class Material:
    """A linear elastic, isotropic material: `E` in kPa and `density` in t/m³.

    `alpha` is the thermal expansion per kelvin. `E` or `nu` is None where a file did not give it,
    and a model that uses such a material is not solved. Bars of a material with a yield strength
    `fy` are checked as steel.
    """

    name: str
    E: float | None
    nu: float | None
    density: float = 0.0
    alpha: float = 0.0
    fy: float | None = None

    def __post_init__(self) -> None:
        values.name(self.name, "A material")
        for field in ("E", "nu", "density", "alpha", "fy"):
            if field in ("E", "nu", "fy") and getattr(self, field) is None:
                continue
            what = f"Material '{self.name}': {field}"
            checked = values.number(getattr(self, field), what, positive=field in ("E", "fy"))
            object.__setattr__(self, field, checked)
        if self.nu is not None and not -1 < self.nu < 0.5:
            raise ModelError(
                f"Material '{self.name}': nu must be above -1 and below 0.5, not {self.nu:g}."
            )
        if self.density < 0:
            raise ModelError(f"Material '{self.name}': density cannot be negative.")
