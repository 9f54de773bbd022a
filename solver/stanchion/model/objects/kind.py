"""What every kind of object declares.

The model file, the mesher, forms, tables, the tree, the report and exports all go by this.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Protocol

import numpy as np

from stanchion.arrays import Array, Floats, Ints, Mask
from stanchion.model.cells import Cell, cell_of, polygon_cell
from stanchion.model.columns import AMOUNT, OFF, Column, Columns
from stanchion.model.concrete import Reinforcement
from stanchion.model.element_properties import ELEMENT_PROPERTIES, Property
from stanchion.model.outlines import ellipse, outline_fault
from stanchion.model.roles import AS_SUGGESTED
from stanchion.model.sections import BaseSection
from stanchion.model.table import Table

MESH_SIZE = Property("size", AMOUNT, "Mesh size", "m", if_zero="the model's", shaping=True)
ROUND = Property(
    "round", OFF, "Round", tip="The ellipse through its four nodes", in_form=False, shaping=True
)


def element_shapes(*shapes: str) -> Property:
    """The choice of the elements that a mesh is made of. The first is the default."""
    return Property("shape", Column("choice", shapes[0], shapes), "Element shape")


class Surroundings(Protocol):
    """What objects may ask of a `Snapshot`, which holds them. Add to it what a new kind needs."""

    @property
    def nodes(self) -> Table: ...

    @property
    def mesh_size(self) -> float: ...

    @property
    def sections(self) -> Mapping[str, BaseSection]: ...

    @property
    def reinforcements(self) -> Mapping[str, Reinforcement]: ...

    def coordinates(self, ids: Ints) -> Floats: ...

    def object_tables(
        self, geometry: str | None = None
    ) -> Iterator[tuple["ObjectKind", Table]]: ...
    def chord_length(self, quarters: Floats, size: float) -> float: ...


class Kind(ABC):
    """A kind of element or object. Those of a model are the rows of a table for each cell."""

    key: str  # in scripts and messages, and with an "s" in the model file
    title: str  # of its table
    meshed_as: str  # "bar", "shell" or "solid", or "" if it has no stiffness
    properties: tuple[Property, ...]

    @abstractmethod
    def cell(self, node_count: int) -> Cell:
        """Its edges and faces when it has this many nodes. A wrong count raises a `ModelError`."""

    @cached_property
    def columns(self) -> Columns:
        return {declared.name: declared.column for declared in self.properties}

    @cached_property
    def by_name(self) -> Mapping[str, Property]:
        return {declared.name: declared for declared in self.properties}

    @cached_property
    def own_properties(self) -> tuple[Property, ...]:
        """Those that its elements do not have."""
        shared = {declared.name for declared in ELEMENT_PROPERTIES.get(self.meshed_as, ())}
        return tuple(declared for declared in self.properties if declared.name not in shared)

    @property
    def roles(self) -> tuple[str, ...]:
        choices = self.columns["role"].names if "role" in self.columns else ()
        return tuple(role for role in choices if role != AS_SUGGESTED)


class PlainElement(Kind):
    """Shells or solids that are solved as they are."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.title = f"{key.capitalize()}s"
        self.meshed_as = key
        self.properties = ELEMENT_PROPERTIES[key]

    def cell(self, node_count: int) -> Cell:
        return cell_of(self.key, node_count)


class ObjectKind(Kind):
    """A kind of object, which is drawn and then meshed. Its methods take rows of one table."""

    # What the points of its outline stand for. The mesher knows a "line" between two nodes, a flat
    # "plate", a "hole" in the plates of its plane, and a "box".
    geometry: str
    table_order: tuple[str, ...] = ()  # the properties that come first in its table
    marked_by = ""  # the flag that tells it from plain elements, if it shares their table

    def __init_subclass__(cls) -> None:
        for name in ("key", "title", "meshed_as", "properties", "geometry"):
            if not hasattr(cls, name):
                raise TypeError(f"{cls.__name__} must declare its `{name}`.")
        if cls.meshed_as not in ("", *ELEMENT_PROPERTIES):
            raise TypeError(f'{cls.__name__} must be meshed as "bar", "shell", "solid" or "".')
        needed = list(cls.table_order)
        if cls.meshed_as:
            needed.append("role")
        if cls.geometry in ("plate", "box"):
            needed += ["size", "shape"]
        names = [declared.name for declared in cls.properties]
        for name in (*needed, *names):
            if names.count(name) != 1:
                raise TypeError(f"{cls.__name__} must have one property named '{name}'.")

    @abstractmethod
    def outlines(self, objects: Table, model: Surroundings) -> Iterable[Floats]:
        """The points (n, 3) of each one's `geometry`, which are meshed and drawn."""

    @abstractmethod
    def fault(self, outline: Floats, near: float) -> str:
        """Why this outline cannot be meshed, as the end of a sentence. It is empty if it can.

        Points within `near` of one another count as one.
        """

    @abstractmethod
    def on_elements(self, objects: Table, model: Surroundings) -> Mapping[str, Array]:
        """The properties that these give their elements, beyond sharing those of the same name."""

    @abstractmethod
    def turned(
        self, objects: Table, before: Surroundings, after: Surroundings, turn: Floats
    ) -> Table:
        """These, once their nodes have been turned or mirrored as one body by `turn` (3, 3)."""

    @property
    def noun(self) -> str:
        """Such as "member"."""
        return self.title.lower().removesuffix("s")

    def is_object(self, table: Table) -> Mask:
        """Which rows are not plain elements."""
        return table[self.marked_by] if self.marked_by else np.ones(len(table), dtype=bool)


class FlatPolygon:
    """The methods of an `ObjectKind` that is a flat polygon, with no property that has a direction.

    It comes before `ObjectKind` among the bases.
    """

    key: str
    meshed_as: str
    fewest_chords: int  # around one that is `ROUND`

    def cell(self, node_count: int) -> Cell:
        return polygon_cell(self.key, self.meshed_as, node_count)

    def outlines(self, objects: Table, model: Surroundings) -> Iterator[Floats]:
        """The corners of each. One that is `ROUND` has further points between them."""
        sizes = objects.columns.get("size", np.zeros(len(objects)))
        for row, corners in enumerate(model.coordinates(objects["nodes"])):
            if objects["round"][row] and len(corners) == 4:
                chord = model.chord_length(corners, sizes[row] or model.mesh_size)
                yield ellipse(corners, chord, self.fewest_chords, model.nodes["xyz"])
            else:
                yield corners

    def fault(self, outline: Floats, near: float) -> str:
        return outline_fault(outline, near)

    def on_elements(self, objects: Table, model: Surroundings) -> Mapping[str, Array]:
        return {}

    def turned(
        self, objects: Table, before: Surroundings, after: Surroundings, turn: Floats
    ) -> Table:
        return objects
