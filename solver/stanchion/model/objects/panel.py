"""Walls, slabs and roofs: flat polygons that are meshed with shells."""

from stanchion.model.element_properties import SHELL_PROPERTIES
from stanchion.model.objects.kind import MESH_SIZE, ROUND, FlatPolygon, ObjectKind, element_shapes


class Panel(FlatPolygon, ObjectKind):
    key = "panel"
    title = "Panels"
    meshed_as = "shell"
    geometry = "plate"
    properties = (*SHELL_PROPERTIES, MESH_SIZE, element_shapes("quads", "triangles"), ROUND)
    table_order = ("thickness", "material", "size", "formulation", "foundation")
    fewest_chords = 32


KINDS = (Panel(),)
