"""An IFC file's units."""

from typing import Any

from ifcopenshell.util.unit import get_prefix_multiplier

from stanchion.exchange.draft import Draft
from stanchion.exchange.options import Scale

_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
# Of each unit that is not m, or the like, in kN, m and t.
_SIZES = {"NEWTON": 1e-3, "PASCAL": 1e-3, "GRAM": 1e-6}
# By their powers of force and length, for a file that does not give them.
_DERIVED = {
    "LENGTH": (0, 1), "AREA": (0, 2), "MOMENTOFINERTIA": (0, 4), "FORCE": (1, 0), "TORQUE": (1, 1),
    "LINEARFORCE": (1, -1), "LINEARMOMENT": (1, 0), "PLANARFORCE": (1, -2), "PRESSURE": (1, -2),
    "MODULUSOFELASTICITY": (1, -2), "SHEARMODULUS": (1, -2), "MASSDENSITY": (1, -4),
    "LINEARSTIFFNESS": (1, -1), "ROTATIONALSTIFFNESS": (1, 1), "MODULUSOFSUBGRADEREACTION": (1, -3),
    "MODULUSOFLINEARSUBGRADEREACTION": (1, -2), "MODULUSOFROTATIONALSUBGRADEREACTION": (1, 0),
}  # fmt: skip
_STRESSES = "MODULUSOFELASTICITY", "SHEARMODULUS"


def size_of(unit: Any) -> float:
    """In the library's units."""
    if unit.is_a("IfcDerivedUnit"):
        size = 1.0
        for part in unit.Elements:
            size *= size_of(part.Unit) ** part.Exponent
        return size
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return factor.ValueComponent.wrappedValue * size_of(factor.UnitComponent)
    power = _POWERS.get(unit.Name, 1)
    # Some programs write mm² as a millionth of a square metre, which the standard would square.
    if (unit.Prefix, power) in (("MICRO", 2), ("NANO", 3)):
        power = 1
    return get_prefix_multiplier(unit.Prefix) ** power * _SIZES.get(unit.Name, 1.0)


class Units:
    def __init__(self, file: Any, draft: Draft) -> None:
        self._draft, given = draft, draft.options.given_units()
        project = next(iter(file.by_type("IfcProject")), None)
        listed = project.UnitsInContext.Units if project and project.UnitsInContext else ()
        units = {u.UnitType.removesuffix("UNIT"): u for u in listed if hasattr(u, "UnitType")}
        self._sizes = {
            kind: size_of(unit)
            for kind, unit in units.items()
            if kind
            in (*_DERIVED, "PLANEANGLE", "THERMALEXPANSIONCOEFFICIENT", "THERMODYNAMICTEMPERATURE")
        }
        names = {kind: _name(units[kind]) for kind in ("FORCE", "LENGTH") if kind in units}
        chosen = Scale(**given)
        for kind, key, size in (
            ("FORCE", "force_name", chosen.force),
            ("LENGTH", "length_name", chosen.length),
        ):
            if key in given and kind not in units:
                self._sizes[kind], names[kind] = size, f"{given[key]} (as chosen)"
            elif key in given:
                draft.assume(f"The file's own unit of {kind.lower()} holds, and not {given[key]}.")
        draft.units = " and ".join(names.values()) or "m"
        self.length = self["LENGTH"]

    def __getitem__(self, kind: str) -> float:
        if kind in self._sizes or kind not in _DERIVED:
            return self._sizes.get(kind, 1.0)
        if kind in ("FORCE", "LENGTH"):
            name = {"FORCE": "N", "LENGTH": "m"}[kind]
            self._draft.assume(f"The file has no unit of {kind.lower()}, so {name} is taken.")
            return 1e-3 if kind == "FORCE" else 1.0
        if kind in _STRESSES and "PRESSURE" in self._sizes:
            return self._sizes["PRESSURE"]
        force, length = _DERIVED[kind]
        size = (self["FORCE"] if force else 1) * self["LENGTH"] ** length
        if force and self["LENGTH"] != 1:
            self._draft.assume("Units that the file leaves out follow from its force and length.")
        return size


def _name(unit: Any) -> str:
    return f"{getattr(unit, 'Prefix', None) or ''}{unit.Name}".lower()
