"""SAF's materials and cross-sections, both ways."""

from dataclasses import replace

import numpy as np
import shapely

from stanchion.api.reading import Record
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.exchange.draft import clean
from stanchion.exchange.properties import add_material, listed_section, outlined, shaped, stacked
from stanchion.exchange.saf.book import Book, Row, key_of
from stanchion.model import sections
from stanchion.model.sections import BaseSection, UnknownSection
from stanchion.model.sections.polygons import moments

# Each shape's parameters in their order, by our names.
_SHAPES: dict[str, tuple[type[BaseSection], str]] = {
    "Rectangle": (sections.Rectangle, "height width"),
    "Circle": (sections.Circle, "diameter"),
    "Pipe": (sections.Tube, "diameter thickness"),
    "I rolled": (sections.ISection, "height width flange web radius"),
    "Tube": (sections.Box, "height width thickness outer_radius inner_radius"),
    "Angle": (sections.Angle, "height width thickness radius toe_radius"),
    "Channel": (sections.Channel, "height width flange web radius"),
    "T tee": (sections.Tee, "height width flange web radius"),
    "T section": (sections.Tee, "height width flange web"),
}
_BY_KEY = {key_of(name): shape for name, shape in _SHAPES.items()}


def read_materials(book: Book) -> dict[str, str]:
    return {
        name: add_material(
            book.draft,
            name,
            row.given("E modulus", "MPa"),
            row.given("Poisson coefficient"),
            row.given("G modulus", "MPa"),
            row.given("Unit mass", "kg/m3"),
            row.given("Thermal expansion", "1/K"),
            row["Quality"],
        )
        for name, row in book.named("StructuralMaterial")
    }


def read_sections(
    book: Book, materials: dict[str, str]
) -> dict[str, tuple[BaseSection, str | None]]:
    """Each with its material."""
    areas = {name: _area(row, book) for name, row in book.named("CompositeShapeDef")}
    if (axes := book.model.get("lcsofcrosssection") or "ZYX").upper() != "ZYX":
        book.draft.assume(f"Sections are read with z up and y across, though the file says {axes}.")
    found = {}
    for name, row in book.named("StructuralCrossSection"):
        own, title = row.own, clean(row.own.get("name", name))
        section = _section(row, title, areas, book)
        if isinstance(section, sections.Section):
            section = replace(section, Ay=own.get("Ay"), Az=own.get("Az"))
        found[name] = section, row.find("Material", materials) if row["Material"] else None
    return found


def _area(row: Row, book: Book) -> shapely.Geometry:
    """A polygon within another is a hole."""
    area, index = shapely.Polygon(), 1
    while row[f"Polygon contour {index}"]:
        points = row.numbers(f"Polygon contour {index}", "mm")
        if len(points) < 6 or len(points) % 2:
            raise ModelError(f"Polygon contour {index} must be three or more points y;z.")
        area = area.symmetric_difference(shapely.make_valid(shapely.Polygon(points.reshape(-1, 2))))
        if row[f"Material name {index}"] != row["Material name 1"]:
            book.draft.assume("A section of several materials is taken to be of its main one.")
        index += 1
    return shapely.union_all(shapely.get_parts(area), grid_size=1e-9) if index > 2 else area


def _section(row: Row, name: str, areas: dict[str, shapely.Geometry], book: Book) -> BaseSection:
    draft, kind, section = book.draft, row.word("Cross-section type"), None
    units = {"A": "m2", "Iy": "m4", "Iz": "m4", "It": "m4"}
    constants = [row.number(column, unit, 0) for column, unit in units.items()]
    if kind == "parametric":
        section = _parametric(row, name, book)
    elif kind == "general":
        section = outlined(name, row.find("Profile", areas))
    elif kind == "manufactured" and (listed := listed_section(row["Profile"])) is not None:
        fits = abs((constants[0] or listed.constants.A) / listed.constants.A - 1) < 0.05
        section = replace(listed, name=name) if fits else None
    if section is not None and not isinstance(section, UnknownSection):
        return section
    if all(constants):
        if kind != "numerical":
            draft.assume("Sections whose shapes are not known have the constants that are given.")
        return sections.Section(*constants, name=name)
    return UnknownSection(name=name)


def _parametric(row: Row, name: str, book: Book) -> BaseSection | None:
    shape, sizes = row.word("Shape"), row.numbers("Parameters", "mm").tolist()
    counts = {"isection": 6, "trapezoid": 3, "oval": 2, "lsection": 4, "usection": 4}
    if shape in _BY_KEY:
        made, names = _BY_KEY[shape]
        given = dict(zip(names.split(), sizes, strict=False))
        order = list(made.__dataclass_fields__)[1:]
        return shaped(book.draft, made, name, *(given.get(each, 0.0) for each in order))
    if shape not in counts:
        return None
    if len(sizes) != counts[shape] or min(sizes) <= 0:
        raise ModelError(f"Parameters must be {counts[shape]} sizes for this shape.")
    height, width, *rest = sizes
    if shape == "isection":
        bottom, under, over, web = rest
        return stacked(name, [(bottom, under), (web, height - under - over), (width, over)])
    if shape == "trapezoid":
        corners = [(-rest[0], 0), (rest[0], 0), (width, 2 * height), (-width, 2 * height)]
        return outlined(name, shapely.Polygon(np.divide(corners, 2)))
    if shape == "oval":
        return outlined(
            name, shapely.affinity.scale(shapely.Point(0, 0).buffer(0.5), width, height)
        )
    flange, web = rest
    gap = shapely.box(web, flange, width - web * (shape == "usection"), height)
    return outlined(name, shapely.box(0, 0, width, height).difference(gap))


def section_row(section: BaseSection, name: str, material: str) -> tuple[Record, Record | None]:
    """For StructuralCrossSection, and for CompositeShapeDef if it needs that."""
    row: Record = {"Name": name, "Material": material}
    sizes, rings = section.dimensions(), section.rings()
    if isinstance(section, UnknownSection):
        return row | {"Cross-section Type": "Numerical"}, None
    known = section.constants if not rings else moments(rings)[0]
    row |= {"A [m2]": known.A, "Iy [m4]": known.Iy, "Iz [m4]": known.Iz}
    if not rings:
        return row | {"Cross-section Type": "Numerical", "It [m4]": known.J}, None
    if (listed := listed_section(section.name)) == section:
        row |= {"Cross-section Type": "Manufactured", "Profile": section.name.replace(" ", "")}
        codes = {sections.ISection: 1, sections.Box: 2, sections.Tube: 3, sections.Channel: 5}
        return row | {"Form code": codes[type(listed)], "It [m4]": section.constants.J}, None
    for shape, (made, names) in _SHAPES.items():
        if type(section) is made and not any(v for k, v in sizes.items() if k not in names.split()):
            parameters = ";".join(f"{1000 * sizes[each]:.12g}" for each in names.split())
            return row | {
                "Cross-section Type": "Parametric",
                "Shape": shape,
                "Parameters [mm]": parameters,
            }, None
    return row | {"Cross-section Type": "General", "Profile": name}, contours(
        name, material, [rings]
    )


def contours(name: str, material: str, parts: list[list[Floats]]) -> Record:
    """Each part's rim runs anticlockwise, and its holes clockwise."""
    row: Record = {"Name": name}
    rings = [(ring, index == 0) for part in parts for index, ring in enumerate(part)]
    for index, (ring, rim) in enumerate(rings, 1):
        ring = ring if shapely.LinearRing(ring).is_ccw == rim else ring[::-1]
        row[f"Material name {index}"] = material
        row[f"Polygon contour {index}"] = "|".join(f"{y:z.6f};{z:z.6f}" for y, z in 1000 * ring)
    return row
