"""Adding loads to a load case."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from stanchion.arrays import Array, Ints
from stanchion.errors import ModelError, name_ids, unknown_name
from stanchion.meshing.drawing import points_along
from stanchion.meshing.lines import edges_between, on_panels, without_overlaps
from stanchion.model import values
from stanchion.model.columns import LOADS, parsed
from stanchion.model.combining import ONE_AT_A_TIME, Nature
from stanchion.model.edits import rests_on
from stanchion.model.snapshot import NO_LOADS, Loads, Snapshot
from stanchion.model.topology import edge_keys, outer_faces, surface_edges

NO_FORCE = (0.0, 0.0, 0.0)
_ACTS_ON = {
    "bar": "bar",
    "point": "bar",
    "pretension": "bar",
    "pressure": "shell",
    "face": "solid",
    "temperature": None,
}
_NO_GRADIENTS = {
    "bar": (),
    **dict.fromkeys(("shell", "panel"), ("gradient_y",)),
    **dict.fromkeys(("solid", "block"), ("gradient_y", "gradient_z")),
    "opening": ("change", "gradient_y", "gradient_z"),
}


class Owner(Protocol):
    snapshot: Snapshot


@dataclass(frozen=True)
class LoadCase:
    """A named set of loads in a model. Loads add to those already there."""

    _model: Owner
    name: str

    @property
    def nature(self) -> Nature | None:
        return self._model.snapshot.natures.get(self.name)

    def classify(
        self, kind: str, *, group: str | None = None, reversible: bool = False, psi: Any = None
    ) -> None:
        """Say how the case combines under a code's rule.

        Only one case of a `group` acts at a time. Wind, seismic and accidental cases are in a group
        of their kind, unless they are given another or "". `psi` replaces EN 1990's ψ0, ψ1 and ψ2.
        """
        snapshot, _ = self._model.snapshot, self._loads
        usual = kind if kind in list(ONE_AT_A_TIME) else ""
        nature = Nature(kind, usual if group is None else group, reversible, psi)
        self._model.snapshot = replace(snapshot, natures={**snapshot.natures, self.name: nature})

    def add_nodal_loads(
        self, nodes: ArrayLike, force: ArrayLike = NO_FORCE, moment: ArrayLike = NO_FORCE
    ) -> None:
        """Forces in kN and moments in kN·m, in global axes."""
        self._add("nodal", node=values.ids(nodes, "Nodes"), force=force, moment=moment)

    def add_displacements(
        self, nodes: ArrayLike, move: ArrayLike = NO_FORCE, turn: ArrayLike = NO_FORCE
    ) -> None:
        """Move freedoms that supports hold, in m and radians, along the supports' own axes."""
        self._add("displacement", node=values.ids(nodes, "Nodes"), move=move, turn=turn)

    def add_bar_loads(
        self,
        bars: ArrayLike,
        force: ArrayLike = NO_FORCE,
        moment: ArrayLike = NO_FORCE,
        *,
        end_force: ArrayLike | None = None,
        end_moment: ArrayLike | None = None,
        start: ArrayLike = 0.0,
        end: ArrayLike = 1.0,
        axes: str = "global",
        eccentricity: ArrayLike = (0, 0),
    ) -> None:
        """Forces and couples per metre, from `start` to `end` as fractions of each bar's length.

        With `end_force` or `end_moment` they vary linearly. `axes` is "global", "local", or
        "projected": global, and per metre of the bar as seen along each component. The forces
        act at the `eccentricity`: local y and z from the centroid.
        """
        self._add(
            "bar",
            eccentricity=eccentricity,
            element=values.ids(bars, "Bars"),
            force=force,
            moment=moment,
            end_force=force if end_force is None else end_force,
            end_moment=moment if end_moment is None else end_moment,
            start=start,
            end=end,
            axes=axes,
        )

    def add_point_loads(
        self,
        bars: ArrayLike,
        at: ArrayLike,
        force: ArrayLike = NO_FORCE,
        moment: ArrayLike = NO_FORCE,
        *,
        axes: str = "global",
        eccentricity: ArrayLike = (0, 0),
        bimoment: ArrayLike = 0.0,
    ) -> None:
        """A force and couple at the fraction `at` of each bar's length, "global" or "local".

        The force acts at the `eccentricity`: local y and z from the centroid. A `bimoment` in
        kN·m², for warping bars, is the sum of forces along x times their sectorial coordinates.
        """
        given = {
            "force": force,
            "moment": moment,
            "eccentricity": eccentricity,
            "bimoment": bimoment,
        }
        self._add("point", element=values.ids(bars, "Bars"), at=at, axes=axes, **given)

    def add_pretension(self, bars: ArrayLike, tension: ArrayLike) -> None:
        """Shorten bars by as much as would give them this force in kN, if their ends stayed put."""
        self._add("pretension", element=values.ids(bars, "Bars"), tension=tension)

    def add_pressure(self, shells: ArrayLike, force: ArrayLike, *, axes: str = "global") -> None:
        """A uniform load in kPa of the shell's own area, in "global" or "local" axes.

        With "projected" axes it is global, and per area of the shell as seen along each component.
        """
        self._add("pressure", element=values.ids(shells, "Shells"), force=force, axes=axes)

    def add_temperature(
        self,
        elements: ArrayLike,
        change: ArrayLike = 0.0,
        *,
        gradient_y: ArrayLike = 0.0,
        gradient_z: ArrayLike = 0.0,
    ) -> None:
        """A `change` in K, and gradients in K/m along a bar's y and z, or along a shell's z."""
        ids = values.ids(elements, "Elements")
        self._add(
            "temperature", element=ids, change=change, gradient_y=gradient_y, gradient_z=gradient_z
        )

    def add_edge_loads(self, edges: ArrayLike, force: ArrayLike) -> None:
        """A uniform load in kN/m, in global axes, on edges of shells or solids.

        `edges` is a list of pairs of nodes, or a flat list of nodes for every edge between them,
        each stretch once. On a panel, two nodes may give any line.
        """
        self._add(
            "edge", nodes=edge_pairs(self._model.snapshot, edges, every_node=True), force=force
        )

    def add_face_loads(
        self, nodes: ArrayLike, force: ArrayLike = NO_FORCE, *, pressure: float = 0.0
    ) -> None:
        """Load each outer face of a solid whose corners are all among `nodes`.

        `force` is in kPa and global axes. `pressure`, in kPa, pushes into the solid.
        """
        snapshot, ids = self._model.snapshot, values.ids(nodes, "Nodes")
        snapshot.node_rows(ids)
        found = []
        for cell, outer in outer_faces(snapshot).items():
            table = snapshot.elements[cell]
            given = np.isin(table["nodes"], ids)
            rows, faces = np.nonzero(
                outer & np.transpose([given[:, f].all(axis=1) for f in cell.faces])
            )
            found.append(np.c_[table["id"][rows], faces])
        solids, faces = np.concatenate(found).T
        if len(ids) and not len(solids):
            raise ModelError(
                f"No outer face of a solid lies on {name_ids('node', ids)}: "
                "give all the nodes of the faces.",
                nodes=ids,
            )
        sizes = {
            "force": values.vector(force, "force"),
            "pressure": values.number(pressure, "pressure"),
        }
        self._add("face", element=solids, face=faces, **sizes)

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

    def loads(self, kind: str) -> Mapping[str, Array]:
        """The loads of one kind as columns. The kinds and columns are those of the model file."""
        if kind not in list(LOADS):
            raise unknown_name("kind of load", kind, LOADS)
        return self._loads.tables[kind].columns

    def replace_loads(self, kind: str, columns: Mapping[str, ArrayLike]) -> None:
        """Replace all the loads of one kind by these columns."""
        self.loads(kind)
        before, target = self._model.snapshot, next(iter(LOADS[kind]))
        if target not in columns or not columns.keys() <= LOADS[kind].keys():
            raise ModelError(f"Loads of this kind have the columns {', '.join(LOADS[kind])}.")
        self._set(replace(self._loads, tables={**self._loads.tables, kind: NO_LOADS[kind]}))
        try:
            if np.size(columns[target]):
                self._add(kind, **columns)
        except ModelError:
            self._model.snapshot = before
            raise

    def _add(self, kind: str, **given: Any) -> None:
        """Check and append loads, given by the columns of their kind."""
        snapshot, target = self._model.snapshot, next(iter(LOADS[kind]))
        # An empty selection is nearly always a filter that missed, and would lose the load.
        if not len(given[target]):
            raise ModelError(f"The load was given no {target.removesuffix('s')}s to act on.")
        loads = parsed(LOADS[kind], len(given[target]), given)
        if target == "element":
            _check_elements(snapshot, kind, loads)
        else:
            snapshot.node_rows(loads[target])
        if kind == "edge":
            edge_pairs(snapshot, loads["nodes"], every_node=True)
        tables = self._loads.tables
        self._set(replace(self._loads, tables={**tables, kind: tables[kind].append(loads)}))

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


def _check_elements(snapshot: Snapshot, kind: str, loads: Mapping[str, Array]) -> None:
    if kind == "bar" and (loads["start"] >= loads["end"]).any():
        raise ModelError("A load along a bar must start before it ends.")
    for cell, _, places in snapshot.locate(loads["element"], _ACTS_ON[kind]):
        if kind == "face" and not np.isin(loads["face"][places], range(len(cell.faces))).all():
            raise ModelError(f"This solid's faces are numbered 0 to {len(cell.faces) - 1}.")
        for name in _NO_GRADIENTS[cell.kind] if kind == "temperature" else ():
            if loads[name][places].any():
                raise ModelError(
                    f"No {cell.kind} takes a temperature's {name}.",
                    elements=loads["element"][places],
                )


def edge_pairs(snapshot: Snapshot, edges: ArrayLike, every_node: bool) -> Ints:
    """(edges, 2) from pairs of nodes, or from a flat list. On objects a pair may be any line.

    With `every_node`, each in a flat list must be on one of the edges.
    """
    given = values.id_array(edges, "Edges")
    snapshot.node_rows(given)
    if given.ndim >= 2:
        if given.shape[-1] != 2:
            raise ModelError("Edges must be pairs of nodes, or one flat list of nodes.")
        pairs = given.reshape(-1, 2)
        unknown = ~np.isin(edge_keys(pairs), edge_keys(surface_edges(snapshot)))
        # A line that has lost its panel is for the solve to refuse, so that its file still opens.
        drawn = snapshot.has_objects and (pairs[:, 0] != pairs[:, 1])
        _refuse_stray(pairs[unknown & ~np.asarray(drawn)].ravel())
        return pairs
    given = np.unique(given)
    chosen = without_overlaps(snapshot, edges_between(snapshot, given))
    if not len(chosen) and len(given) == 2 and on_panels(snapshot, given[None]).all():
        return given[None]
    known = surface_edges(snapshot)
    stray = np.setdiff1d(
        given, np.r_[chosen.ravel(), known[np.isin(edge_keys(known), edge_keys(chosen)), 2]]
    )
    if len(chosen) and len(stray):
        between = points_along(snapshot.coordinates(stray), snapshot.coordinates(chosen), 1e-3)
        stray = np.delete(stray, np.concatenate([stray[:0], *between.values()]))
    _refuse_stray(stray if every_node or not len(chosen) else stray[:0])
    return chosen


def _refuse_stray(nodes: Ints) -> None:
    if len(nodes):
        raise ModelError(
            f"There is no edge of a panel, block, shell or solid at {name_ids('node', nodes)}: "
            "give the nodes at both ends of an edge.",
            nodes=nodes,
        )
