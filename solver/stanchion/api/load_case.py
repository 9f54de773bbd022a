"""Adding loads to a load case."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from stanchion.arrays import Array, Bools, Ints
from stanchion.errors import ModelError, name_ids, unknown_name
from stanchion.model import values
from stanchion.model.edits import rests_on
from stanchion.model.snapshot import Loads, Snapshot
from stanchion.model.topology import edge_keys, outer_faces, surface_edges

NO_FORCE = (0.0, 0.0, 0.0)


class Owner(Protocol):
    snapshot: Snapshot


@dataclass(frozen=True)
class LoadCase:
    """A named set of loads in a model. Loads add to those already there."""

    _model: Owner
    name: str

    def add_nodal_loads(
        self, nodes: ArrayLike, force: ArrayLike = NO_FORCE, moment: ArrayLike = NO_FORCE
    ) -> None:
        """Forces in kN and moments in kN·m, in global axes."""
        ids = _some(values.ids(nodes, "Nodes"), "nodes")
        self._model.snapshot.node_rows(ids)
        self._append(
            "nodal",
            node=ids,
            force=values.vectors_for_each(force, len(ids), "force"),
            moment=values.vectors_for_each(moment, len(ids), "moment"),
        )

    def add_bar_loads(self, bars: ArrayLike, force: ArrayLike, *, axes: str = "global") -> None:
        """A uniform load in kN per metre of the bar's length, in "global" or "local" axes."""
        self._spread("bar", "bar", bars, force, axes)

    def add_pressure(self, shells: ArrayLike, force: ArrayLike, *, axes: str = "global") -> None:
        """A uniform load in kPa of the shell's own area, in "global" or "local" axes."""
        self._spread("pressure", "shell", shells, force, axes)

    def add_edge_loads(self, edges: ArrayLike, force: ArrayLike) -> None:
        """A uniform load in kN/m, in global axes, on edges of shells or solids.

        `edges` is a list of node pairs, or a flat list of nodes for every edge between them.
        """
        snapshot = self._model.snapshot
        pairs, known = values.id_array(edges, "Edges"), surface_edges(snapshot)
        snapshot.node_rows(pairs)
        if pairs.ndim < 2:
            nodes, pairs = pairs.ravel(), known[np.isin(known, pairs).all(axis=1)]
            stray = np.setdiff1d(_some(nodes, "edges"), pairs)
        elif pairs.shape[-1] == 2:
            pairs = _some(pairs.reshape(-1, 2), "edges")
            stray = pairs[~np.isin(edge_keys(pairs), edge_keys(known))].ravel()
        else:
            raise ModelError("Edges must be pairs of nodes, or one flat list of nodes.")
        if len(stray):
            raise ModelError(
                f"There is no shell or solid edge to load at {name_ids('node', stray)}: "
                "give neighbouring nodes along an edge.",
                nodes=stray,
            )
        self._append("edge", nodes=pairs, force=values.vectors_for_each(force, len(pairs), "force"))

    def add_face_loads(
        self, nodes: ArrayLike, force: ArrayLike = NO_FORCE, *, pressure: float = 0.0
    ) -> None:
        """Load each outer face of a solid whose nodes are all among `nodes`.

        `force` is in kPa and global axes. `pressure`, in kPa, pushes into the solid.
        """
        snapshot = self._model.snapshot
        ids = _some(values.ids(nodes, "Nodes"), "nodes")
        snapshot.node_rows(ids)
        elements, faces = [], []
        for cell, table in snapshot.elements.items():
            if cell.kind == "solid":
                chosen: Bools = np.isin(table["nodes"], ids)[:, cell.faces].all(axis=2)
                rows, face = np.nonzero(chosen & outer_faces(table["nodes"], cell.faces))
                elements += table["id"][rows].tolist()
                faces += face.tolist()
        if not elements:
            raise ModelError(
                f"No outer face of a solid lies on {name_ids('node', ids)}: "
                "give all the nodes of the faces.",
                nodes=ids,
            )
        self._add_faces(
            elements, faces, values.vector(force, "force"), values.number(pressure, "pressure")
        )

    def add_self_weight(self, factor: float = 1.0) -> None:
        """The weight of every element, downwards, including elements that are added later."""
        self._set(
            replace(self._loads, self_weight=self.self_weight + values.number(factor, "factor"))
        )

    @property
    def self_weight(self) -> float:
        """The factor on self-weight."""
        return self._loads.self_weight

    def remove_loads(self, *, nodes: ArrayLike = (), elements: ArrayLike = ()) -> None:
        """Remove the loads on these nodes, on edges between them, and on these elements."""
        node_ids, element_ids = values.ids(nodes, "Nodes"), values.ids(elements, "Elements")
        self._model.snapshot.node_rows(node_ids)
        self._model.snapshot.locate(element_ids)
        tables = self._loads.tables
        kept = {kind: t.take(~rests_on(t, node_ids, element_ids)) for kind, t in tables.items()}
        self._set(replace(self._loads, tables=kept))

    def _add_faces(
        self, solids: ArrayLike, faces: ArrayLike, force: ArrayLike, pressure: ArrayLike
    ) -> None:
        ids, numbers = values.ids(solids, "Solids"), values.id_array(faces, "Faces")
        if numbers.shape != ids.shape:
            raise ModelError("A face is given by one number.")
        for cell, _, places in self._model.snapshot.locate(ids, "solid"):
            if not np.isin(numbers[places], range(len(cell.faces))).all():
                raise ModelError(f"A solid's faces are numbered 0 to {len(cell.faces) - 1}.")
        self._append(
            "face",
            element=ids,
            face=numbers,
            force=values.vectors_for_each(force, len(ids), "force"),
            pressure=values.numbers_for_each(pressure, len(ids), "pressure"),
        )

    def _spread(
        self, table: str, kind: str, elements: ArrayLike, force: ArrayLike, axes: str
    ) -> None:
        if axes not in ("global", "local"):
            raise unknown_name("system of axes", axes, ("global", "local"))
        ids = _some(values.ids(elements, f"{kind.title()}s"), f"{kind}s")
        self._model.snapshot.locate(ids, kind)
        forces = values.vectors_for_each(force, len(ids), "force")
        self._append(table, element=ids, force=forces, local=np.full(len(ids), axes == "local"))

    @property
    def _loads(self) -> Loads:
        cases = self._model.snapshot.load_cases
        if self.name not in cases:
            raise unknown_name("load case", self.name, cases)
        return cases[self.name]

    def _set(self, loads: Loads) -> None:
        snapshot = self._model.snapshot
        self._model.snapshot = replace(
            snapshot, load_cases={**snapshot.load_cases, self.name: loads}
        )

    def _append(self, kind: str, **columns: Array) -> None:
        tables = self._loads.tables
        self._set(replace(self._loads, tables={**tables, kind: tables[kind].append(columns)}))


def _some(ids: Ints, noun: str) -> Ints:
    # An empty selection is nearly always a filter that missed, and would lose the load silently.
    if not len(ids):
        raise ModelError(f"The load was given no {noun} to act on.")
    return ids
