"""The materials and profiles of IFC products."""

from typing import Any

import ifcopenshell.geom
import numpy as np
import shapely
from ifcopenshell.util.element import get_material

from stanchion.arrays import Floats
from stanchion.exchange.draft import Draft, clean
from stanchion.exchange.ifc.units import Units, size_of
from stanchion.exchange.properties import add_material, listed_section, outlined, shaped, stacked
from stanchion.model import sections
from stanchion.model.sections import BaseSection, UnknownSection

_FLANGED = "WebThickness FlangeThickness FilletRadius"
# Subtypes stand before their supertypes.
_SHAPES: dict[str, tuple[type[BaseSection], str]] = {
    "IfcRectangleHollowProfileDef": (
        sections.Box,
        "XDim YDim WallThickness OuterFilletRadius InnerFilletRadius",
    ),
    "IfcRectangleProfileDef": (sections.Rectangle, "XDim YDim"),
    "IfcCircleHollowProfileDef": (sections.Tube, "Radius WallThickness"),
    "IfcCircleProfileDef": (sections.Circle, "Radius"),
    "IfcIShapeProfileDef": (sections.ISection, f"OverallWidth OverallDepth {_FLANGED}"),
    "IfcTShapeProfileDef": (sections.Tee, f"FlangeWidth Depth {_FLANGED}"),
    "IfcUShapeProfileDef": (sections.Channel, f"FlangeWidth Depth {_FLANGED}"),
    "IfcLShapeProfileDef": (sections.Angle, "Width Depth Thickness FilletRadius EdgeRadius"),
}
_OF_MATERIALS = {
    "YoungModulus": ("modulus", "MODULUSOFELASTICITY"),
    "PoissonRatio": ("nu", ""),
    "ShearModulus": ("shear", "SHEARMODULUS"),
    "MassDensity": ("density", "MASSDENSITY"),
    "ThermalExpansionCoefficient": ("alpha", "THERMALEXPANSIONCOEFFICIENT"),
}
_OF_PROFILES = {
    "CrossSectionArea": ("A", "AREA"),
    "MomentOfInertiaY": ("Iy", "MOMENTOFINERTIA"),
    "MomentOfInertiaZ": ("Iz", "MOMENTOFINERTIA"),
    "TorsionalConstantX": ("J", "MOMENTOFINERTIA"),
}


class Properties:
    def __init__(self, file: Any, draft: Draft, units: Units) -> None:
        self._file, self._draft, self._units = file, draft, units
        self._materials: dict[int, str] = {}
        self._sections: dict[int, tuple[BaseSection, float]] = {}
        self._sets: dict[int, list[Any]] = {}
        for kind, owner in (
            ("IfcMaterialProperties", "Material"),
            ("IfcProfileProperties", "ProfileDefinition"),
        ):
            for each in file.by_type(kind):
                if getattr(each, owner) is not None:
                    self._sets.setdefault(getattr(each, owner).id(), []).append(each)

    def material(self, product: Any) -> str | None:
        found = get_material(product, should_skip_usage=True)
        if found is not None and not found.is_a("IfcMaterial"):
            found = self._main_material(found)
        if found is None:
            return None
        if found.id() not in self._materials:
            given = self._values(found, _OF_MATERIALS)
            self._materials[found.id()] = add_material(self._draft, found.Name, grade="", **given)
        return self._materials[found.id()]

    def _main_material(self, several: Any) -> Any:
        lists = "MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials"
        parts = next(filter(None, (getattr(several, name, None) for name in lists)), [several])
        if len(parts) > 1:
            self._draft.assume(
                "Of several materials, the thickest layer's or else the first is taken."
            )
        main = max(parts, key=lambda part: getattr(part, "LayerThickness", 0))
        return main if main.is_a("IfcMaterial") else getattr(main, "Material", None)

    def _values(self, owner: Any, wanted: dict[str, tuple[str, str]]) -> dict[str, float]:
        """IFC 2x3 has them as attributes, and later versions as properties."""
        found = {}
        for each in self._sets.get(owner.id(), ()):
            listed = getattr(each, "Properties", None) or getattr(each, "ExtendedProperties", ())
            singles = {p.Name: p for p in listed if getattr(p, "NominalValue", None) is not None}
            for name, (key, kind) in wanted.items():
                if name in singles:
                    value, unit = singles[name].NominalValue.wrappedValue, singles[name].Unit
                    found[key] = float(value) * (size_of(unit) if unit else self._units[kind])
                elif getattr(each, name, None) is not None:
                    found[key] = getattr(each, name) * self._units[kind]
        return found

    def profile_of(self, member: Any) -> tuple[Any, int]:
        """With its cardinal point."""
        for relation in member.HasAssociations:
            if relation.is_a() == "IfcRelAssociatesProfileProperties":
                return relation.RelatingProfileProperties.ProfileDefinition, 10
        found = get_material(member)
        cardinal = getattr(found, "CardinalPoint", None) or 10
        self._draft.skip("Tapers of members", hasattr(found, "ForProfileEndSet"))
        found = getattr(found, "ForProfileSet", found)
        parts = getattr(found, "MaterialProfiles", [found])
        if len(parts) > 1:
            return found.CompositeProfile, cardinal
        return getattr(parts[0], "Profile", None), cardinal

    def section(self, profile: Any) -> tuple[BaseSection, float]:
        """With how far the profile's own position turns it."""
        if profile.id() not in self._sections:
            name = clean(profile.ProfileName, f"Profile {profile.id()}")
            section, turn = self._parametric(profile, name), 0.0
            way = getattr(getattr(profile, "Position", None), "RefDirection", None)
            place = getattr(getattr(profile, "Position", None), "Location", None)
            self._draft.skip("Shifts of profiles", place is not None and any(place.Coordinates))
            if section is not None and way is not None:
                turn = float(np.arctan2(*way.DirectionRatios[1::-1]))
            self._sections[profile.id()] = section or self._other(profile, name), turn
        return self._sections[profile.id()]

    def _parametric(self, profile: Any, name: str) -> BaseSection | None:
        def sizes(names: str) -> list[float]:
            return [(getattr(profile, each) or 0) * self._units.length for each in names.split()]

        if profile.is_a("IfcAsymmetricIShapeProfileDef"):
            bottom = "BottomFlangeWidth BottomFlangeThickness"
            bottom = (
                bottom if hasattr(profile, "BottomFlangeWidth") else "OverallWidth FlangeThickness"
            )
            width, under, depth, web, top, over = sizes(
                f"{bottom} OverallDepth WebThickness TopFlangeWidth TopFlangeThickness"
            )
            over = over or under
            return stacked(name, [(width, under), (web, depth - under - over), (top, over)])
        for kind, (shape, names) in _SHAPES.items():
            if profile.is_a(kind) and not profile.is_a("IfcRoundedRectangleProfileDef"):
                given = sizes(names)
                given[0] = 2 * given[0] if names.startswith("Radius") else given[0] or given[1]
                if getattr(profile, "FlangeSlope", None):
                    self._draft.assume("Sloping flanges are taken as parallel.")
                return shaped(self._draft, shape, name, *given)
        return None

    def _other(self, profile: Any, name: str) -> BaseSection:
        section = outlined(name, self._area(profile))
        if not isinstance(section, UnknownSection):
            return section
        if len(given := self._values(profile, _OF_PROFILES)) == 4 and all(given.values()):
            return sections.Section(given["A"], given["Iy"], given["Iz"], given["J"], name=name)
        if (listed := listed_section(name)) is not None:
            self._draft.assume(f"The profile '{name}' is the catalogue's {listed.name}.")
        return listed or section

    def _area(self, profile: Any) -> shapely.Geometry:
        """The end of a short extrusion of it, so that IfcOpenShell works out any kind of curve."""
        file = self._file
        origin = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint((0.0, 0.0, 0.0)))
        up = file.createIfcDirection((0.0, 0.0, 1.0))
        solid = file.createIfcExtrudedAreaSolid(profile, origin, up, 1 / self._units.length)
        try:
            shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), solid)
        except RuntimeError:
            return shapely.Polygon()
        return covered(np.reshape(shape.verts, (-1, 3))[np.reshape(shape.faces, (-1, 3))][..., :2])


def covered(triangles: Floats) -> shapely.Geometry:
    """The area under flat triangles (n, 3, 2)."""
    pieces = shapely.polygons(triangles)
    return shapely.union_all(pieces[shapely.area(pieces) > 1e-12], grid_size=1e-6).simplify(1e-5)
