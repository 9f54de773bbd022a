"""The model: a structure with its load cases, combinations and analogues."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from stanchion.analogues import from_nodes
from stanchion.analogues.cuts import cut_analogue
from stanchion.analogues.on_objects import lifted, mesh_ids
from stanchion.api.drawing import Drawing
from stanchion.api.load_case import LoadCase
from stanchion.api.restraints import Restraints
from stanchion.api.transforms import Transforms
from stanchion.arrays import Ints
from stanchion.errors import AnalogueError, ModelError, counted, join_words, unknown_name
from stanchion.io.writing import write_model
from stanchion.meshing.expansion import mesh_model, with_analogues
from stanchion.meshing.review import Finding, review
from stanchion.model import values
from stanchion.model.mesh import Mesh
from stanchion.model.snapshot import Analogue, Loads, Snapshot

T = TypeVar("T")
_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


class Model(Drawing, Restraints, Transforms):
    """A building, in kN, m, t and radians, with Z up.

    Arguments that take ids take one or many. A value may be one for all, or one row for each.
    """

    def __repr__(self) -> str:
        nodes, elements = counted(len(self.nodes), "node"), counted(len(self.elements()), "element")
        return f"<Model: {nodes}, {elements}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file. If that fails, the file that was there stays whole."""
        write_model(self.snapshot, Path(path))

    def mesh(self) -> "Model":
        """The nodes and elements that are solved, as a model. Ids agree with the results'."""
        return Model(with_analogues(mesh_model(self.snapshot), self.snapshot))

    def check(self) -> list[Finding]:
        """Duplicates, overlaps, near misses, free ends and missing properties."""
        return review(self.snapshot)

    # Load cases and combinations

    @property
    def load_cases(self) -> Mapping[str, LoadCase]:
        return {name: LoadCase(self, name) for name in self.snapshot.load_cases}

    @property
    def combinations(self) -> Mapping[str, Mapping[str, float]]:
        return {name: dict(factors) for name, factors in self.snapshot.combinations.items()}

    def add_load_case(self, name: str) -> LoadCase:
        """Add an empty load case, and return it to put loads in."""
        self._check_new_case(name)
        self._change(load_cases={**self.snapshot.load_cases, name: Loads()})
        return LoadCase(self, name)

    def add_combination(self, name: str, factors: Mapping[str, float]) -> None:
        """Add a sum of load cases, each times its factor."""
        self._check_new_case(name)
        self._set_combination(name, factors)

    def replace_combination(self, name: str, factors: Mapping[str, float]) -> None:
        """Give a combination new factors."""
        if name not in self.snapshot.combinations:
            raise unknown_name("combination", name, self.snapshot.combinations)
        self._set_combination(name, factors)

    def rename_case(self, name: str, new_name: str) -> None:
        """Rename a load case or combination."""
        self.snapshot.factors(name)
        if new_name != name:
            self._check_new_case(new_name)
            combinations = {k: _renamed(f, name, new_name) for k, f in self.combinations.items()}
            self._change(
                load_cases=_renamed(self.snapshot.load_cases, name, new_name),
                combinations=_renamed(combinations, name, new_name),
            )

    def remove_case(self, name: str) -> None:
        """Remove a combination, or a load case that no combination uses."""
        self.snapshot.factors(name)
        if users := [f"'{key}'" for key, factors in self.combinations.items() if name in factors]:
            raise ModelError(
                f"Load case '{name}' is used in {join_words(users)}: remove it there first."
            )
        self._change(
            load_cases=_without(self.snapshot.load_cases, name),
            combinations=_without(self.snapshot.combinations, name),
        )

    def _check_new_case(self, name: str) -> None:
        if values.name(name, "A load case or combination") in self.snapshot.case_names():
            raise ModelError(f"There is already a load case or combination named '{name}'.")

    def _set_combination(self, name: str, factors: Mapping[str, float]) -> None:
        if not isinstance(factors, Mapping) or not factors:
            raise ModelError(f"Combination '{name}' needs a factor for at least one load case.")
        checked = {}
        for key, factor in factors.items():
            case = key.name if isinstance(key, LoadCase) else key
            if case not in self.snapshot.load_cases:
                raise unknown_name("load case", case, self.snapshot.load_cases)
            checked[case] = values.number(factor, f"Combination '{name}': the factor on '{case}'")
        self._change(combinations={**self.snapshot.combinations, name: checked})

    # Bar analogues

    @property
    def analogues(self) -> Mapping[str, Analogue]:
        return MappingProxyType(self.snapshot.analogues)

    def add_analogue(
        self,
        name: str,
        *,
        elements: ArrayLike | None = None,
        start: ArrayLike | None = None,
        end: ArrayLike | None = None,
        start_nodes: ArrayLike | None = None,
        end_nodes: ArrayLike | None = None,
        nodes: ArrayLike | None = None,
        direction: ArrayLike | None = None,
        stations: ArrayLike | None = None,
        rotation: float = 0.0,
        bounds: ArrayLike | None = None,
    ) -> Analogue:
        """Add a bar analogue, in one of three ways:

        - `elements`, with the points `start` and `end` of an axis;
        - `start_nodes` and `end_nodes`, the two end sections, with or without `elements`;
        - `elements` alone, or `nodes`, all those of the member or of both its ends; with or without
          a `direction`, which is a vector or "x", "y" or "z".

        `stations` are distances from the start; by default there is one at every row of nodes.
        Elements may be objects, and nodes may be their corners or those of `mesh()`. `bounds`, the
        least and greatest y and then z from the axis, take only a part of the objects.
        """
        self._check_new_analogue(name)
        arguments = {
            "elements": elements,
            "start": start,
            "end": end,
            "start_nodes": start_nodes,
            "end_nodes": end_nodes,
            "nodes": nodes,
            "direction": direction,
        }
        given = {key for key, value in arguments.items() if value is not None}
        ids = {
            key: np.unique(values.ids(arguments[key], f"Analogue '{name}': {key}"))
            for key in given & {"elements", "start_nodes", "end_nodes", "nodes"}
        }
        on_axis = given == {"elements", "start", "end"}
        whole = given - {"direction"} in ({"nodes"}, {"elements"})
        if on_axis:
            analogue = self._checked_analogue(name, elements, start, end, None, rotation, bounds)
        elif given - {"elements"} == {"start_nodes", "end_nodes"} or whole:
            analogue = self._found_analogue(
                name, ids, direction, values.number(rotation, "rotation")
            )
        else:
            raise AnalogueError(
                f"Analogue '{name}' needs elements, start and end; or start_nodes and end_nodes; "
                "or nodes or elements alone."
            )
        fields: dict[str, Any] = {**vars(analogue), "stations": stations}
        fields["bounds"] = analogue.bounds if bounds is None else bounds
        analogue = self._checked_analogue(**fields)
        if not (on_axis and self.snapshot.has_objects):  # or a script would remesh at every step
            self._check_sections(analogue)
        self._change(analogues={**self.snapshot.analogues, name: analogue})
        return analogue

    def _found_analogue(
        self, name: str, ids: dict[str, Ints], direction: ArrayLike | None, rotation: float
    ) -> Analogue:
        meshed = mesh_model(self.snapshot)
        mesh, ids = Mesh(meshed.snapshot), mesh_ids(self.snapshot, meshed, ids)
        if "start_nodes" not in ids:
            named = (
                _AXES.get(direction.lower(), direction) if isinstance(direction, str) else direction
            )
            heading = None if named is None else values.vector(named, "direction")
            if "elements" in ids:
                mesh = Mesh(_only(meshed.snapshot, ids["elements"]))
            nodes = ids["nodes"] if "nodes" in ids else mesh.snapshot.nodes_of(ids["elements"])
            found = from_nodes.over_nodes(mesh, name, nodes, heading)
        else:
            ends = ids["start_nodes"], ids["end_nodes"]
            found = from_nodes.between_sections(mesh, name, *ends, ids.get("elements"))
        return lifted(meshed, replace(found, rotation=rotation))

    def _check_sections(self, analogue: Analogue) -> None:
        meshed = mesh_model(self.snapshot)
        cut_analogue(Mesh(meshed.snapshot), meshed.analogue(analogue))

    def edit_analogue(self, analogue: Analogue | str, /, **changes: object) -> Analogue:
        """Change an analogue's name, elements, start, end, stations, rotation or bounds."""
        old = self._analogue(analogue)
        if unknown := changes.keys() - vars(old).keys():
            raise unknown_name("property of an analogue", min(unknown), vars(old))
        new = self._checked_analogue(**{**vars(old), **changes})
        if new.name != old.name:
            self._check_new_analogue(new.name)
        self._check_sections(new)
        renamed = _renamed(self.snapshot.analogues, old.name, new.name)
        self._change(analogues={**renamed, new.name: new})
        return new

    def remove_analogue(self, analogue: Analogue | str) -> None:
        self._change(analogues=_without(self.snapshot.analogues, self._analogue(analogue).name))

    def _analogue(self, analogue: Analogue | str) -> Analogue:
        name = analogue.name if isinstance(analogue, Analogue) else analogue
        if name not in self.snapshot.analogues:
            raise unknown_name("analogue", name, self.snapshot.analogues)
        return self.snapshot.analogues[name]

    def _check_new_analogue(self, name: str) -> None:
        if values.name(name, "An analogue") in self.snapshot.analogues:
            raise AnalogueError(f"There is already an analogue named '{name}'.")

    def _checked_analogue(
        self,
        name: str,
        elements: object,
        start: object,
        end: object,
        stations: object = None,
        rotation: object = 0.0,
        bounds: object = None,
    ) -> Analogue:
        """An analogue with sound values. Whether its sections are sound is not checked here."""
        what = f"Analogue '{values.name(name, 'An analogue')}'"
        ids = np.unique(values.ids(elements, f"{what}: elements"))
        self.snapshot.locate(ids)
        ids = np.setdiff1d(ids, self.elements("opening"))
        if not len(ids):
            raise AnalogueError(f"{what} is empty: it has no elements.")
        analogue = Analogue(
            name,
            tuple(ids.tolist()),
            from_nodes.point(values.vector(start, f"{what}: start")),
            from_nodes.point(values.vector(end, f"{what}: end")),
            rotation=values.number(rotation, f"{what}: rotation"),
        )
        if bounds is not None:
            limits = values.numbers(bounds, f"{what}: bounds").ravel()
            if len(limits) != 4 or (limits[::2] > limits[1::2]).any():
                raise AnalogueError(f"{what}: bounds are the least and greatest y, and then z.")
            analogue = replace(analogue, bounds=tuple(limits.tolist()))
        if stations is None:
            return analogue
        distances = values.numbers(stations, f"{what}: stations").ravel()
        if not len(distances) or (np.diff(distances) <= 0).any():
            raise AnalogueError(f"{what}: stations must be one or more distances, in rising order.")
        return replace(analogue, stations=tuple(distances.tolist()))


def _only(snapshot: Snapshot, elements: Ints) -> Snapshot:
    tables = {cell: t.take(np.isin(t["id"], elements)) for cell, t in snapshot.elements.items()}
    return replace(snapshot, elements=tables)


def _renamed(items: Mapping[str, T], name: str, new_name: str) -> dict[str, T]:
    return {new_name if key == name else key: item for key, item in items.items()}


def _without(items: Mapping[str, T], name: str) -> dict[str, T]:
    return {key: item for key, item in items.items() if key != name}
