"""The part of a model that has stiffness: nodes and elements."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from stanchion.api import properties
from stanchion.arrays import Array, Floats, Ints
from stanchion.errors import ModelError, name_ids, unknown_name
from stanchion.meshing import drawing
from stanchion.model import edits, values
from stanchion.model.cells import cell_of
from stanchion.model.columns import PROPERTIES, defaults
from stanchion.model.materials import Material
from stanchion.model.reorienting import stretched
from stanchion.model.sections import BaseSection
from stanchion.model.snapshot import Snapshot, no_elements
from stanchion.model.study_references import refuse_if_used, retargeted, users_of

T = TypeVar("T")
Materials = Material | str | Sequence[Material | str]
Sections = BaseSection | str | Sequence[BaseSection | str]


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
        """Give nodes new positions. A column keeps its section's direction as it leans."""
        rows = self.snapshot.node_rows(values.ids(nodes, "Nodes"))
        xyz = values.vectors_for_each(points, len(rows), "A node's position")
        after = replace(self.snapshot, nodes=self.snapshot.nodes.assign(rows, {"xyz": xyz}))
        self.snapshot = edits.with_stretched_analogues(
            self.snapshot, stretched(self.snapshot, after)
        )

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
        if item is None:
            refuse_if_used(name, users_of(self.snapshot, noun, name))
        with self._all_or_nothing():
            self._change(**{f"{noun}s": {key: each for key, each in known.items() if key != name}})
            if item is not None:
                new_name = getattr(self, f"add_{noun}")(item)
                self.assign(users, **{noun: new_name})
                now = getattr(self.snapshot, f"{noun}s")
                order = [new_name if key == name else key for key in known]
                self._change(**{f"{noun}s": {key: now[key] for key in order}})
                self.snapshot = retargeted(self.snapshot, noun, name, new_name)

    # Elements

    def elements(self, kind: str | None = None) -> Ints:
        """Ids, ascending: all, or each "bar", "shell", "solid", "panel", "opening" or "block"."""
        return self.snapshot.element_ids(kind)

    def nodes_of(self, elements: ArrayLike) -> Ints:
        """The ids of the nodes that these elements use, ascending."""
        return self.snapshot.nodes_of(values.ids(elements, "Elements"))

    def add_bars(
        self, ends: ArrayLike, *, section: Sections, material: Materials, **given: Any
    ) -> Ints:
        """Add bars between pairs of nodes. These properties are optional:

        - `rotation` about the axis, and `shear_deformation`;
        - `truss`, for hinges at both ends, and `tension_only`, which implies it;
        - `release_start` and `release_end`: local freedoms, such as "ry rz";
        - `spring_start` and `spring_end`: partial releases, such as {"ry": 5000};
        - `rigid_start` and `rigid_end`: the lengths of rigid end zones;
        - `offset_start` and `offset_end`: from the node to the axis, in global axes;
        - `warping`, for Vlasov's torsion, with `warping_start` and `warping_end`;
        - `foundation`: kN/m per metre along local y and z, such as {"z": 20_000};
        - `buckling`: for steel checks, the buckling lengths about y and z over the bar's own;
        - `modifiers`: factors on A, Ay, Az, J, Iy and Iz, such as {"Iy": 0.35}.
        """
        return self._add_elements("bar", ends, section=section, material=material, **given)

    def add_shells(
        self, cells: ArrayLike, *, thickness: ArrayLike, material: Materials, **given: Any
    ) -> Ints:
        """Add shells of 3, 4, 6 or 8 nodes, in either winding. These properties are optional:

        - `formulation`: "standard", "jidr", "plane stress" or "plane strain";
        - `foundation`: kPa per metre of movement along the normal;
        - `modifiers`: factors on "membrane", "bending" and transverse "shear".
        """
        return self._add_elements("shell", cells, thickness=thickness, material=material, **given)

    def add_solids(self, cells: ArrayLike, *, material: Materials, **given: Any) -> Ints:
        """Add tetrahedra (4 or 10 nodes), wedges (6, 15) or bricks (8, 20), in VTK's node order.

        `modifiers` may give a factor on "E".
        """
        return self._add_elements("solid", cells, material=material, **given)

    def _add_elements(self, kind: str, cells: ArrayLike, **given: Any) -> Ints:
        nodes = values.id_array(cells, f"The nodes of {kind}s")
        if not nodes.size:
            return np.empty(0, dtype=np.int64)
        cell = cell_of(kind, nodes.shape[-1] if nodes.ndim else 1)
        nodes = nodes.reshape(-1, cell.node_count)
        self.snapshot.node_rows(nodes)
        snapshot, columns = properties.columns(self.snapshot, kind, len(nodes), given)
        columns = defaults(PROPERTIES[kind], len(nodes), columns)
        ids = snapshot.next_element + np.arange(len(nodes), dtype=np.int64)
        table = snapshot.elements.get(cell, no_elements(cell)).append(
            {"id": ids, "nodes": nodes, **columns}
        )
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

        Analogues and links lose what is deleted, and go when too little is left.
        """
        node_ids, element_ids = values.ids(nodes, "Nodes"), values.ids(elements, "Elements")
        self.snapshot.node_rows(node_ids)
        self.snapshot.locate(element_ids)
        self.snapshot = edits.delete(self.snapshot, node_ids, element_ids)

    def properties(self, elements: ArrayLike, name: str) -> Array:
        """One property of these elements, a row for each."""
        ids = values.ids(elements, "Elements")
        kinds = {PROPERTIES[cell.kind].get(name) for cell, *_ in self.snapshot.locate(ids)}
        if len(kinds) != 1 or None in kinds:
            raise ModelError(f"Give one or more elements that all have the same kind of {name}.")
        return self.snapshot.column(ids, name)


def renamed(items: Mapping[str, T], name: str, new_name: str) -> dict[str, T]:
    return {new_name if key == name else key: item for key, item in items.items()}


def without(items: Mapping[str, T], name: str) -> dict[str, T]:
    return {key: item for key, item in items.items() if key != name}
