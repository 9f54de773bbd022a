"""The load cases, combinations and actions of a structural analysis model."""

from collections.abc import Container, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from ifcopenshell.util.placement import get_local_placement

from stanchion.api.reading import Record
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.exchange import objects
from stanchion.exchange.draft import clean, free_name
from stanchion.exchange.ifc.analysis import Analysis
from stanchion.exchange.ifc.topology import Placed, axes_of, place_of
from stanchion.exchange.sources import DEEPEST
from stanchion.model.axes import area_vectors
from stanchion.model.combining import ONE_AT_A_TIME

_KINDS = {
    "DEAD_LOAD_G": "permanent", "COMPLETION_G1": "permanent", "LIVE_LOAD_Q": "imposed",
    "SNOW_S": "snow", "WIND_W": "wind", "TEMPERATURE_T": "temperature", "EARTHQUAKE_E": "seismic",
    "FIRE": "accidental", "IMPACT": "accidental", "PERMANENT_G": "permanent",
}  # fmt: skip
# The kinds of unit of each load's components, three at a time.
_UNITS = {
    "IfcStructuralLoadSingleForce": ("FORCE", "TORQUE"),
    "IfcStructuralLoadLinearForce": ("LINEARFORCE", "LINEARMOMENT"),
    "IfcStructuralLoadPlanarForce": ("PLANARFORCE",),
    "IfcStructuralLoadSingleDisplacement": ("LENGTH", "PLANEANGLE"),
    "IfcStructuralLoadTemperature": ("THERMODYNAMICTEMPERATURE",),
}


class Loads:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._draft, self._units = analysis, analysis.draft, analysis.units
        self._names: dict[int, str] = {}
        self._done: set[int] = set()
        # The standard's global axes are those of the analysis model, which may be turned.
        models = analysis.file.by_type("IfcStructuralAnalysisModel")
        shared = next(
            filter(None, (getattr(each, "SharedPlacement", None) for each in models)), None
        )
        self._axes: Floats = np.eye(3) if shared is None else get_local_placement(shared)[:3, :3].T

    def read(self) -> None:
        file, draft = self._analysis.file, self._draft
        groups = file.by_type("IfcStructuralLoadGroup")
        combinations = [each for each in groups if each.PredefinedType == "LOAD_COMBINATION"]
        cases = [each for each in groups if each.PredefinedType == "LOAD_CASE"]
        inner = {part.id() for case in cases for part, _ in _parts(case)}
        others = (g for g in groups if g.PredefinedType not in ("LOAD_CASE", "LOAD_COMBINATION"))
        for case in cases + [
            each for each in others if each.id() not in inner and self._has_actions(each)
        ]:
            self._case(case)
        for combination in combinations:
            draft.place, factors = place_of(combination), dict[str, float]()
            for part, factor in _parts(combination, self._names):
                if name := self._names.get(part.id()):
                    factors[name] = factors.get(name, 0) + factor
            if factors:
                draft.combination(combination.Name, factors)
            draft.skip("Combinations of no load", not factors)
        for action in file.by_type("IfcStructuralAction"):
            if action.id() not in self._done:
                draft.assume("Loads that are in no case are put in one of their own.")
                self._action("Loads without a case", action, 1.0)
        draft.skip("Stored reactions and results", len(file.by_type("IfcStructuralReaction")), True)

    def _has_actions(self, group: Any) -> bool:
        return any(part.is_a("IfcStructuralAction") for part, _ in _parts(group))

    def _case(self, group: Any) -> None:
        draft = self._draft
        draft.place = place_of(group)
        weight = np.array(getattr(group, "SelfWeightCoefficients", None) or (0.0, 0.0, 0.0))
        draft.skip("Self-weight that acts sideways", bool(weight[:2].any()))
        name = free_name(clean(group.Name, "Load case"), set(self._names.values()))
        self._names[group.id()] = name
        draft.case(name, self_weight=float(-weight[2] * _coefficient(group)) + 0.0)
        if kind := _KINDS.get(group.ActionSource) or _KINDS.get(group.ActionType):
            draft.case(name, kind=kind, group=kind if kind in ONE_AT_A_TIME else "")
        for part, factor in _parts(group):
            if part.is_a("IfcStructuralAction"):
                self._action(name, part, factor)

    def _action(self, case: str, action: Any, factor: float) -> None:
        self._done.add(action.id())
        placed, load = self._analysis.placed(action), action.AppliedLoad
        target = next(
            (each.RelatingElement for each in _listed(action.AssignedToStructuralItem)), None
        )
        made = self._analysis.made.get(target.id(), []) if target else []
        samples = list(getattr(load, "Values", [load]))
        samples += getattr(action, "SubsequentAppliedLoads", ())
        kind = next((each for each in _UNITS if samples[0].is_a(each)), None)
        if kind is not None:
            values = factor * np.array([self._values(each, _UNITS[kind]) for each in samples])
            if not placed.items and target is not None and not made:
                placed = self._analysis.placed(target)
                self._draft.place = place_of(action)
            handle = {
                "SingleForce": self._point,
                "LinearForce": self._line,
                "PlanarForce": self._pressure,
                "SingleDisplacement": self._displacement,
                "Temperature": self._temperature,
            }[kind.removeprefix("IfcStructuralLoad")]
            if handle(_Action(case, action, target, made, placed, values)):
                return
        self._draft.skip(f"Loads by {samples[0].is_a()} in a place or form that is not read")

    def _values(self, load: Any, kinds: tuple[str, ...]) -> Floats:
        given = [load[n + 1] or 0.0 for n in range(3 * len(kinds))]
        sized = [each and each * self._units[kinds[n // 3]] for n, each in enumerate(given)]
        return np.array([*sized, 0, 0, 0][:6])

    def _turned(self, load: "_Action", values: Floats, bar: Record | None = None) -> Floats:
        """Into global axes."""
        axes = self._axes
        if load.entity.GlobalOrLocal == "LOCAL_COORDS":
            if bar is not None:
                axes = objects.bar_axes(self._draft, bar)
            elif load.made:
                axes = self._analysis.axes[load.target.id()]
            else:
                axes = load.placed.turned(
                    axes_of(getattr(load.target, "ConditionCoordinateSystem", None))
                )
        return (values.reshape(-1, 3) @ axes).reshape(values.shape)

    def _places(self, load: "_Action") -> list[float]:
        given = getattr(load.entity.AppliedLoad, "Locations", None) or ()
        return [each[0] * self._units.length for each in given]

    def _point(self, load: "_Action") -> bool:
        draft, point = self._draft, load.placed.vertex()
        if load.on_bars:
            spots = [objects.along_bars(draft, load.made, each) for each in self._places(load)]
            spots = spots if point is None else [objects.nearest_on(draft, load.made, point)[:2]]
            if not spots or None in spots:
                return False
            for (bar, at), values in zip(filter(None, spots), load.values, strict=True):
                own = self._turned(load, values, bar)
                draft.load(
                    load.case, "point", element=bar["id"], at=at, force=own[:3], moment=own[3:]
                )
        elif point is not None:
            own = self._turned(load, load.values[0])
            draft.load(load.case, "nodal", node=draft.node(point), force=own[:3], moment=own[3:])
        return load.on_bars or point is not None

    def _line(self, load: "_Action") -> bool:
        draft, chains, places = self._draft, load.placed.chains(), self._places(load)
        if getattr(load.entity, "PredefinedType", "") in ("SINUS", "PARABOLA", "DISCRETE"):
            return False
        values = load.values.repeat(2, axis=0) if len(load.values) == 1 else load.values
        if len(places) != len(values) and len(values) > 2:
            return False
        if load.on_bars:
            span = [0.0, sum(objects.bar_length(draft, bar) for bar in load.made)]
            if chains:
                span = [self._station(load.made, chains[end][end]) for end in (0, -1)]
            if len(places) == len(values):
                span = [span[0] + each * np.sign(span[1] - span[0]) for each in places]
            axes = "projected" if load.projected else "global"
            axes = "local" if load.entity.GlobalOrLocal == "LOCAL_COORDS" else axes
            values = values if axes == "local" else self._turned(load, values)
            for index, pair in enumerate(pairwise(span)):
                if pair[0] != pair[1]:
                    own = values[index : index + 2]
                    objects.add_span_load(draft, load.case, load.made, np.array(pair), own, axes)
            return True
        if len(chains) != 1 or values[:, 3:].any() or load.projected:
            return False
        chain, values = chains[0], self._turned(load, values)[:, :3]
        if len(places) != len(values):
            objects.add_line_load(draft, load.case, chain, values)
        for index, pair in enumerate(pairwise(places if len(places) == len(values) else ())):
            objects.add_line_load(
                draft, load.case, objects.part_of(chain, pair), values[index : index + 2]
            )
        return True

    def _station(self, bars: list[Record], point: Floats) -> float:
        bar, at, _ = objects.nearest_on(self._draft, bars, point)
        lengths = [objects.bar_length(self._draft, each) for each in bars[: bars.index(bar) + 1]]
        return sum(lengths[:-1]) + at * lengths[-1]

    def _pressure(self, load: "_Action") -> bool:
        draft = self._draft
        if not load.made or load.on_bars or np.ptp(load.values, axis=0).any():
            return False
        panels, faces = load.made, load.placed.faces()
        whole = sum(np.linalg.norm(area_vectors(draft.xyz(each["nodes"]))) for each in panels)
        if faces and sum(np.linalg.norm(area_vectors(face[0])) for face in faces) < 0.999 * whole:
            # A patch becomes a panel of its own, which is then cut out of the one around it.
            alike = {k: v for k, v in panels[0].items() if k not in ("id", "nodes")}
            panels = [
                panel
                for face in faces
                for panel in objects.add_patch(draft, list(map(draft.node, face[0])), alike)
            ]
        force, axes = (
            self._turned(load, load.values[0])[:3],
            "projected" if load.projected else "global",
        )
        for panel in panels:
            draft.load(load.case, "pressure", element=panel["id"], force=force, axes=axes)
        return True

    def _displacement(self, load: "_Action") -> bool:
        if (point := load.placed.vertex()) is not None:
            own = self._turned(load, load.values[0])
            self._draft.load(
                load.case, "displacement", node=self._draft.node(point), move=own[:3], turn=own[3:]
            )
        return point is not None

    def _temperature(self, load: "_Action") -> bool:
        self._draft.skip(
            "Differences of temperature across members", bool(load.values[0, 1:].any())
        )
        for each in load.made:
            self._draft.load(load.case, "temperature", element=each["id"], change=load.values[0, 0])
        return bool(load.made)


class _Action(NamedTuple):
    case: str
    entity: Any
    target: Any
    made: list[Record]
    placed: Placed
    values: Floats  # (samples, 6)

    @property
    def on_bars(self) -> bool:
        return bool(self.made) and "thickness" not in self.made[0]

    @property
    def projected(self) -> bool:
        return getattr(self.entity, "ProjectedOrTrue", None) == "PROJECTED_LENGTH"


def _listed(inverse: Any) -> list[Any]:
    return list(inverse) if isinstance(inverse, tuple | list) else [inverse] * (inverse is not None)


def _coefficient(group: Any) -> float:
    return 1.0 if group.Coefficient is None else group.Coefficient


def _parts(group: Any, whole: Container[int] = (), depth: int = 0) -> Iterator[tuple[Any, float]]:
    """All that is in a group, with its factor. Groups that are `whole` are not entered."""
    if depth > DEEPEST:
        raise ModelError(f"{place_of(group)}: this group holds itself.")
    for relation in _listed(group.IsGroupedBy):
        factor = getattr(relation, "Factor", 1.0) * _coefficient(group)
        for part in relation.RelatedObjects:
            yield part, factor
            if part.is_a("IfcStructuralLoadGroup") and part.id() not in whole:
                yield from ((each, factor * own) for each, own in _parts(part, whole, depth + 1))
