"""The part of a model that has stiffness: nodes, elements and supports."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stanchion.api import properties
from stanchion.arrays import Bools, Floats, Ints
from stanchion.errors import ModelError, name_ids, unknown_name
from stanchion.meshing import drawing
from stanchion.model import edits, values
from stanchion.model.cells import BAR2, cell_of
from stanchion.model.materials import Material
from stanchion.model.sections import BaseSection
from stanchion.model.snapshot import Snapshot
from stanchion.model.table import Table

Materials = Material | str | Sequence[Material | str]
Sections = BaseSection | str | Sequence[BaseSection | str]
Freedoms = str | Sequence[str] | ArrayLike


class Structure:
    """Every edit either succeeds whole, or raises and changes nothing.

    `snapshot` is the whole model as an immutable value. Keep it, and assign it back, to undo.
    """

    def __init__(self, snapshot: Snapshot | None = None) -> None:
        self.snapshot = snapshot or Snapshot()

    @contextmanager
    def _all_or_nothing(self) -> Iterator[None]:
        before = self.snapshot
        try:
            yield
        except BaseException:
            self.snapshot = before
            raise

    def _change(self, **fields: Any) -> None:
        self.snapshot = replace(self.snapshot, **fields)

    # Nodes

    @property
    def nodes(self) -> Ints:
        """The ids of all nodes, ascending."""
        return self.snapshot.nodes["id"]

    def coordinates(self, nodes: ArrayLike | None = None) -> Floats:
        """(nodes, 3) positions."""
        return self.snapshot.coordinates(
            self.nodes if nodes is None else values.ids(nodes, "Nodes")
        )

    def find_nodes(
        self,
        x: float | None = None,
        y: float | None = None,
        z: float | None = None,
        *,
        tolerance: float = 1e-6,
    ) -> Ints:
        """The ids of the nodes that have the given coordinates."""
        found = np.ones(len(self.nodes), dtype=bool)
        for axis, value in enumerate((x, y, z)):
            if value is not None:
                offsets = self.snapshot.nodes["xyz"][:, axis] - values.number(value, "xyz"[axis])
                found &= np.abs(offsets) <= tolerance
        return self.nodes[found]

    def add_nodes(self, points: ArrayLike, *, merge: bool = False) -> Ints:
        """Add nodes and return their ids. With `merge`, a point that has a node reuses it."""
        xyz = values.vectors(points, "A node's position")
        if merge and len(xyz):
            ids = drawing.existing_nodes(self.snapshot, xyz)
            first = drawing.first_coincident(xyz)
            new = (ids == 0) & (first == np.arange(len(xyz)))
            ids[new] = self.add_nodes(xyz[new])
            return ids[first]
        ids = self.snapshot.next_node + np.arange(len(xyz), dtype=np.int64)
        nodes = self.snapshot.nodes.append({"id": ids, "xyz": xyz})
        self._change(nodes=nodes, next_node=self.snapshot.next_node + len(ids))
        return ids

    def move_nodes(self, nodes: ArrayLike, points: ArrayLike) -> None:
        """Give nodes new positions."""
        rows = self.snapshot.node_rows(values.ids(nodes, "Nodes"))
        xyz = values.vectors_for_each(points, len(rows), "A node's position")
        self._change(nodes=self.snapshot.nodes.assign(rows, {"xyz": xyz}))

    # Materials and sections

    @property
    def materials(self) -> Mapping[str, Material]:
        return MappingProxyType(self.snapshot.materials)

    @property
    def sections(self) -> Mapping[str, BaseSection]:
        return MappingProxyType(self.snapshot.sections)

    def add_material(self, material: Material) -> str:
        """Keep a material that no element uses yet. Returns its name."""
        self.snapshot, name = properties.with_material(self.snapshot, material)
        return name

    def add_section(self, section: BaseSection) -> str:
        """Keep a section that no bar uses yet. Returns its name."""
        self.snapshot, name = properties.with_section(self.snapshot, section)
        return name

    def replace_material(self, name: str, material: Material) -> None:
        """Change or rename a material, wherever it is used."""
        self._replace("material", name, material)

    def replace_section(self, name: str, section: BaseSection) -> None:
        """Change or rename a section, wherever it is used."""
        self._replace("section", name, section)

    def remove_material(self, name: str) -> None:
        """Remove a material that no element uses."""
        self._replace("material", name, None)

    def remove_section(self, name: str) -> None:
        """Remove a section that no bar uses."""
        self._replace("section", name, None)

    def _replace(self, noun: str, name: str, item: Material | BaseSection | None) -> None:
        known = getattr(self.snapshot, f"{noun}s")
        if name not in known:
            raise unknown_name(noun, name, known)
        tables = [t for t in self.snapshot.elements.values() if noun in t.columns]
        users = np.concatenate([table["id"][table[noun] == name] for table in tables])
        if item is None and len(users):
            raise ModelError(
                f"The {noun} '{name}' is used by {name_ids('element', users)}: "
                "give them another first.",
                elements=users,
            )
        with self._all_or_nothing():
            self._change(**{f"{noun}s": {key: each for key, each in known.items() if key != name}})
            if item is not None:
                new_name = getattr(self, f"add_{noun}")(item)
                self.assign(users, **{noun: new_name})
                now = getattr(self.snapshot, f"{noun}s")
                order = [new_name if key == name else key for key in known]
                self._change(**{f"{noun}s": {key: now[key] for key in order}})

    # Elements

    def elements(self, kind: str | None = None) -> Ints:
        """The ids of all elements, or of every "bar", "shell" or "solid", ascending."""
        return self.snapshot.element_ids(kind)

    def nodes_of(self, elements: ArrayLike) -> Ints:
        """The ids of the nodes that these elements use, ascending."""
        return self.snapshot.nodes_of(values.ids(elements, "Elements"))

    def add_bars(
        self,
        ends: ArrayLike,
        *,
        section: Sections,
        material: Materials,
        release_start: Freedoms = "",
        release_end: Freedoms = "",
        rotation: ArrayLike = 0.0,
        shear_deformation: ArrayLike = False,
    ) -> Ints:
        """Add bars between pairs of nodes. Releases name local freedoms, such as "ry rz"."""
        return self._add_elements(
            "bar",
            ends,
            section=section,
            material=material,
            release_start=release_start,
            release_end=release_end,
            rotation=rotation,
            shear_deformation=shear_deformation,
        )

    def add_shells(self, cells: ArrayLike, *, thickness: ArrayLike, material: Materials) -> Ints:
        """Add shells of 3 or 4 nodes, in either winding."""
        return self._add_elements("shell", cells, thickness=thickness, material=material)

    def add_solids(self, cells: ArrayLike, *, material: Materials) -> Ints:
        """Add bricks of 8 nodes: four around one face, then the four opposite them."""
        return self._add_elements("solid", cells, material=material)

    def _add_elements(self, kind: str, cells: ArrayLike, **given: Any) -> Ints:
        nodes = values.id_array(cells, f"The nodes of {kind}s")
        if not nodes.size:
            return np.empty(0, dtype=np.int64)
        cell = cell_of(kind, nodes.shape[-1] if nodes.ndim else 1)
        nodes = nodes.reshape(-1, cell.node_count)
        self.snapshot.node_rows(nodes)
        snapshot, columns = properties.columns(self.snapshot, kind, len(nodes), given)
        ids = snapshot.next_element + np.arange(len(nodes), dtype=np.int64)
        table = snapshot.elements[cell].append({"id": ids, "nodes": nodes, **columns})
        self.snapshot = replace(
            snapshot,
            elements={**snapshot.elements, cell: table},
            next_element=snapshot.next_element + len(ids),
        )
        return ids

    def assign(self, elements: ArrayLike, **given: Any) -> None:
        """Change properties of elements, by the names that `add_bars` and the others take."""
        snapshot = self.snapshot
        ids = values.ids(elements, "Elements")
        for cell, rows, places in snapshot.locate(ids):
            snapshot, columns = properties.columns(snapshot, cell.kind, len(ids), given)
            table = snapshot.elements[cell].assign(rows, {k: c[places] for k, c in columns.items()})
            snapshot = replace(snapshot, elements={**snapshot.elements, cell: table})
        self.snapshot = snapshot

    def delete(self, *, nodes: ArrayLike = (), elements: ArrayLike = ()) -> None:
        """Delete nodes and elements, with the elements, supports and loads that rest on them.

        An analogue loses those elements, and goes when it has none left.
        """
        node_ids, element_ids = values.ids(nodes, "Nodes"), values.ids(elements, "Elements")
        self.snapshot.node_rows(node_ids)
        self.snapshot.locate(element_ids)
        self.snapshot = edits.delete(self.snapshot, node_ids, element_ids)

    # Drawing

    def draw_bar(self, start: ArrayLike, end: ArrayLike, **given: Any) -> Ints:
        """Add bars from point to point, joined to every node and bar that the line touches.

        Takes the properties of `add_bars`. Releases go to the two ends of the whole line.
        """
        points = np.array([values.vector(start, "start"), values.vector(end, "end")])
        if np.linalg.norm(points[1] - points[0]) <= drawing.MERGE_DISTANCE:
            raise ModelError("A bar needs two different points.")
        with self._all_or_nothing():
            ends = self.add_nodes(points, merge=True)
            self._join_bars_at(ends)
            first = self.snapshot.next_element
            bar = self.add_bars(ends, **given)
            for inner in drawing.nodes_along(self.snapshot, points[None]).values():
                self.snapshot = edits.split_bar(self.snapshot, int(bar[0]), inner)
            return self._unless_doubled("bar", np.arange(first, self.snapshot.next_element))

    def draw_plate(
        self,
        corner: ArrayLike,
        first_side: ArrayLike,
        second_side: ArrayLike,
        *,
        size: float,
        thickness: float,
        material: Material | str,
    ) -> Ints:
        """Add a rectangle of shells no larger than `size`, joined to the nodes and bars on it.

        The sides are vectors from the corner.
        """
        sides = np.array([values.vector(side, "A side") for side in (first_side, second_side)])
        size = values.number(size, "The mesh size", positive=True)
        points = drawing.rectangle_grid(self.snapshot, values.vector(corner, "corner"), sides, size)
        with self._all_or_nothing():
            grid = self.add_nodes(points, merge=True).reshape(points.shape[:2])
            self._join_bars_at(grid.ravel())
            cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
            shells = self.add_shells(cells, thickness=thickness, material=material)
            return self._unless_doubled("shell", shells)

    def _join_bars_at(self, nodes: Ints) -> None:
        bars = self.snapshot.elements[BAR2]
        passed = drawing.nodes_along(self.snapshot, self.snapshot.coordinates(bars["nodes"]))
        for row, inner in passed.items():
            if len(joints := inner[np.isin(inner, nodes)]):
                self.snapshot = edits.split_bar(self.snapshot, int(bars["id"][row]), joints)

    def _unless_doubled(self, kind: str, new: Ints) -> Ints:
        if len(covered := drawing.covered_by(self.snapshot, new)):
            raise ModelError(
                f"That would lie on top of {name_ids(kind, covered)}: draw beside what is there, "
                "or delete it first.",
                elements=covered,
            )
        return new

    # Supports

    def add_supports(self, nodes: ArrayLike, fixed: Freedoms = "x y z rx ry rz") -> None:
        """Hold global freedoms of nodes, besides any that are held already."""
        ids = values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        flags = values.freedoms_for_each(fixed, len(ids), "A support")
        if not len(ids) or not flags.any(axis=1).all():
            raise ModelError("A support needs a node, and a freedom to hold such as 'z'.")
        old = self.snapshot.supports
        held, slot = np.unique(np.r_[old["node"], ids], return_inverse=True)
        merged = np.zeros((len(held), 6), dtype=bool)
        np.logical_or.at(merged, slot, np.r_[old["fixed"], flags])
        self._change(supports=Table({"node": held, "fixed": merged}))

    def remove_supports(self, nodes: ArrayLike) -> None:
        """Free these nodes."""
        ids = values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        supports = self.snapshot.supports
        self._change(supports=supports.take(~np.isin(supports["node"], ids)))

    def supports(self, nodes: ArrayLike | None = None) -> Bools:
        """(nodes, 6): which freedoms are held."""
        ids = self.nodes if nodes is None else values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        rows, found = self.snapshot.supports.find(ids, "node")
        fixed = np.zeros((len(ids), 6), dtype=bool)
        fixed[found] = self.snapshot.supports["fixed"][rows[found]]
        return fixed
