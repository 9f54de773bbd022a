"""Materials."""

from dataclasses import dataclass

from stanchion.errors import ModelError
from stanchion.model import values

GRAVITY = 9.80665  # m/s², so that t/m³ becomes kN/m³


@dataclass(frozen=True)
class Material:
    """A linear elastic, isotropic material. `st.catalogue.material` has the standard grades.

    `E` or `nu` is None where an imported file did not give it. A model that uses such a material is
    not solved.

    Args:
        name: Its name in the model.
        E: Young's modulus, in kPa: 30 GPa is 3e7.
        nu: Poisson's ratio, above −1 and below 0.5.
        density: The mass density, in t/m³. With 0 it has no weight and no mass.
        alpha: The coefficient of thermal expansion, in 1/K.
        fy: The yield strength, in kPa. Bars of a material that has one are checked as steel.

    Example:
        concrete = st.Material("My concrete", E=3.0e7, nu=0.2, density=2.5)
        model.add_material(concrete)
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
