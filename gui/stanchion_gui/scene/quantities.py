"""The results that can be shown, with their names and units."""

from collections.abc import Mapping
from dataclasses import dataclass

from stanchion.errors import unknown_name
from stanchion.model.snapshot import Snapshot
from stanchion.results.quantities import SHELL_FORCES, SOLID_STRESSES

_KINDS = {"shell": ("shell", "panel"), "solid": ("solid", "block")}


@dataclass(frozen=True)
class Quantity:
    """`source` is "node", "member", "shell", "bedded shell" or "solid"."""

    name: str
    description: str
    unit: str
    source: str

    @property
    def title(self) -> str:
        return f"{self.description} {self.name}"

    def applies_to(self, snapshot: Snapshot) -> bool:
        if self.source == "member":
            return bool(snapshot.analogues) or bool(len(snapshot.element_ids("bar")))
        if self.source == "bedded shell":
            shells = (
                table for cell, table in snapshot.elements.items() if cell.kind in _KINDS["shell"]
            )
            return any(table["foundation"].any() for table in shells)
        return self.source == "node" or any(
            len(snapshot.element_ids(k)) for k in _KINDS[self.source]
        )


def _named(description: str, unit: str, source: str, *names: str) -> dict[str, Quantity]:
    return {name: Quantity(name, description, unit, source) for name in names}


MOSAICS = {
    **_named("Displacement", "mm", "node", "u", "ux", "uy", "uz"),
    **_named("Membrane force", "kN/m", "shell", *SHELL_FORCES[:3]),
    **_named("Plate moment", "kN·m/m", "shell", *SHELL_FORCES[3:6]),
    **_named("Plate shear", "kN/m", "shell", *SHELL_FORCES[6:]),
    **_named("Foundation pressure", "kPa", "bedded shell", "p"),
    **_named("Solid stress", "stress", "solid", *SOLID_STRESSES, "mises"),
}
DIAGRAMS = {
    **_named("Axial force", "kN", "member", "N"),
    **_named("Shear force", "kN", "member", "Vy", "Vz"),
    **_named("Torque", "kN·m", "member", "T"),
    **_named("Bending moment", "kN·m", "member", "My", "Mz"),
}
QUANTITIES: Mapping[str, Mapping[str, Quantity]] = {"mosaic": MOSAICS, "diagram": DIAGRAMS}


def find_quantity(mode: str, name: str) -> Quantity:
    """By name, in any letter case."""
    for quantity in QUANTITIES[mode].values():
        if quantity.name.lower() == name.lower():
            return quantity
    raise unknown_name(f"{mode} quantity", name, QUANTITIES[mode])
