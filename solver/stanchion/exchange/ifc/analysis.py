"""The members, connections and supports of a structural analysis model."""

from itertools import pairwise
from typing import Any

import numpy as np

from stanchion.api.reading import Record
from stanchion.arrays import Floats, unit
from stanchion.errors import ModelError
from stanchion.exchange import objects
from stanchion.exchange.draft import Draft
from stanchion.exchange.ifc.properties import Properties
from stanchion.exchange.ifc.topology import Placed, axes_of, place_of, stiffnesses
from stanchion.exchange.ifc.units import Units
from stanchion.model.axes import member_axes, roll, shell_axes
from stanchion.model.sections.polygons import moments

# Cardinal points 1 to 14, by their sides along y and z. Left is +y, and None is the centroid.
_SIDES = [
    *((y, z) for z in (-1, 0, 1) for y in (1, 0, -1)),
    *((None, None), (None, -1), (1, None), (-1, None), (None, 1)),
]
_BEHAVIOURS: dict[str, Record] = {
    "PIN_JOINED_MEMBER": {"truss": True},
    "TENSION_MEMBER": {"tension_only": True},
    "CABLE": {"tension_only": True},
    "COMPRESSION_MEMBER": {"truss": True},
    "MEMBRANE_ELEMENT": {"formulation": "plane stress"},
}


class Analysis:
    """`made` has the bars or panels of each member, and `axes` a surface member's own."""

    def __init__(self, file: Any, draft: Draft, units: Units) -> None:
        self.file, self.draft, self.units = file, draft, units
        self._properties = Properties(file, draft, units)
        self.made: dict[int, list[Record]] = {}
        self.axes: dict[int, Floats] = {}
        self._used_up: set[int] = set()  # relations whose conditions are part of a support

    def placed(self, product: Any) -> Placed:
        self.draft.place = place_of(product)
        return Placed(product, self.units, self.draft)

    def read(self) -> None:
        draft, members = self.draft, self.file.by_type("IfcStructuralMember")
        draft.assume(objects.JOINED)
        for member in members:
            curved = member.is_a("IfcStructuralCurveMember")
            self.made[member.id()] = (self._curve if curved else self._surface)(member)
            if member.PredefinedType == "COMPRESSION_MEMBER":
                draft.assume("Compression members take tension too.")
        for connection in self.file.by_type("IfcStructuralConnection"):
            self._connection(connection)
        for relation in self.file.by_type("IfcRelConnectsStructuralMember"):
            draft.place = place_of(relation)
            if relation.AppliedCondition and relation.id() not in self._used_up:
                rigid = np.isinf(stiffnesses(relation.AppliedCondition, self.units, np.inf))
                count = 3 if relation.AppliedCondition.is_a("IfcBoundaryFaceCondition") else 6
                draft.skip("Releases other than at the ends of bars", not rigid[:count].all())

    def _curve(self, member: Any) -> list[Record]:
        draft, placed, found = self.draft, self.placed(member), []
        given: Record = {"material": self._properties.material(member)}
        given |= _BEHAVIOURS.get(member.PredefinedType, {})
        profile, cardinal = self._properties.profile_of(member)
        shift: Floats = np.zeros(2)
        turn = 0.0
        if profile is not None:
            section, turn = self._properties.section(profile)
            given["section"] = draft.section(section)
            if 0 < cardinal <= len(_SIDES) and (rings := section.rings()):
                shift = objects.offset_to(rings, moments(rings)[1], _SIDES[cardinal - 1])
            else:
                draft.skip("Cardinal points that the section does not fix", cardinal != 10)
        draft.place = place_of(member)
        if not (chains := placed.chains()):
            draft.skip("Members without an edge")
            return []
        joints = [
            (relation, point)
            for relation in member.ConnectedBy
            if (point := self.placed(relation.RelatedStructuralConnection).vertex()) is not None
        ]
        draft.place, edges = place_of(member), np.array([e for c in chains for e in pairwise(c)])
        nodes, at_ends = edges.copy(), _at_ends(joints, edges[0, 0], edges[-1, 1])
        for end, (_, point) in at_ends.items():
            nodes[-end, end] = point
        for edge, points in zip(edges, nodes, strict=True):
            up = self._up(member, placed, edge[1] - edge[0])
            axes = member_axes(edge[1] - edge[0], roll(edge[1] - edge[0], up) + turn)
            offsets = edge - points + shift @ axes[1:]
            offsets[np.linalg.norm(offsets, axis=1) < 1e-6] = 0
            ids = [draft.node(point) for point in points]
            if bar := objects.add_member(draft, ids, axes[2], offsets, **given):
                found.append(bar)
        for end, (relation, _) in at_ends.items() if found else ():
            self._release(relation, found[-end], end)
        for relation, point in joints if found else ():
            if all(relation != other for other, _ in at_ends.values()):
                _, _, nearest = objects.nearest_on(draft, found, point)
                draft.link("Eccentricity", [draft.node(point), draft.node(nearest)])
        return found

    def _up(self, member: Any, placed: Placed, span: Floats) -> Floats:
        axis = getattr(member, "Axis", None)
        up = placed.turned(axis.DirectionRatios if axis else (0, 0, 1))
        if np.linalg.norm(np.cross(unit(span), up)) > 1e-3:
            return up
        self.draft.assume("Members whose axes are not given have z upwards, or along X if upright.")
        return member_axes(span)[2]

    def _release(self, relation: Any, bar: Record, end: int) -> None:
        if relation.AppliedCondition is None:
            return
        own = stiffnesses(relation.AppliedCondition, self.units, np.inf)
        frame, axes = axes_of(relation.ConditionCoordinateSystem), objects.bar_axes(self.draft, bar)
        # The standard gives it within the member's axes, but some programs give it globally.
        if abs(frame[0] @ axes[0]) > 0.9999 > abs(frame[0, 0]):
            frame = frame @ axes.T
        if (local := objects.along_axes(own, frame)) is not None:
            objects.set_end(bar, ("start", "end")[end], local)
            self._used_up.add(relation.id())

    def _surface(self, member: Any) -> list[Record]:
        draft, placed, found = self.draft, self.placed(member), []
        thickness = member.Thickness * self.units.length if member.Thickness else None
        given = {"material": self._properties.material(member), "thickness": thickness}
        given |= _BEHAVIOURS.get(member.PredefinedType, {})
        draft.skip("Members without a face", not (faces := placed.faces()))
        for outline, holes, axes in faces:
            found += objects.add_outline(draft, "panel", list(map(draft.node, outline)), **given)
            self.axes[member.id()] = shell_axes(outline[None])[0] if axes is None else axes
            for hole in holes:
                objects.add_outline(draft, "opening", list(map(draft.node, hole)))
        return found

    def _connection(self, connection: Any) -> None:
        draft, placed, condition = self.draft, self.placed(connection), connection.AppliedCondition
        relations = connection.ConnectsStructuralMembers
        point, chains = placed.vertex(), placed.chains()
        if point is not None and (condition or len(relations) > 1):
            draft.node(point)
        if condition is None or not (held := stiffnesses(condition, self.units, 0)).any():
            return
        made = [
            each for r in relations for each in self.made.get(r.RelatingStructuralMember.id(), ())
        ]
        if point is not None:
            axes = placed.turned(axes_of(getattr(connection, "ConditionCoordinateSystem", None)))
            draft.add("supports", node=draft.node(point), **objects.restraint(held, axes) or {})
        elif chains and (not made or any("thickness" in each for each in made)):
            for edge in (edge for chain in chains for edge in pairwise(chain)):
                span = edge[1] - edge[0]
                axes = member_axes(span, roll(span, self._up(connection, placed, span)))
                own = self._in_series(held, axes, relations[0]) if len(relations) == 1 else held
                if support := objects.restraint(own, axes):
                    draft.add("edge_supports", nodes=list(map(draft.node, edge)), **support)
        elif made and np.isfinite(held).all() and held[1:3].any():
            for each in made:
                each["foundation"] = (
                    float(held[2])
                    if "thickness" in each
                    else {"y": float(held[1]), "z": float(held[2])}
                )
            draft.assume(
                "Foundations lie under the whole of their members, and act only across them."
            )
        else:
            draft.skip("Rigid supports along bars or over panels")

    def _in_series(self, held: Floats, axes: Floats, relation: Any) -> Floats:
        """A supported edge that is released from its only member is held by what both hold."""
        if relation.AppliedCondition is None:
            return held
        frame = axes_of(relation.ConditionCoordinateSystem)
        frame = frame @ self.axes.get(relation.RelatingStructuralMember.id(), np.eye(3))
        own = stiffnesses(relation.AppliedCondition, self.units, np.inf)
        if (joint := objects.along_axes(own, frame @ axes.T)) is None:
            return held
        self._used_up.add(relation.id())
        return 1 / (1 / held + 1 / joint)


def _at_ends(
    joints: list[tuple[Any, Floats]], start: Floats, end: Floats
) -> dict[int, tuple[Any, Floats]]:
    """The connection of the start (0) and of the end (1): the nearest at or beyond it."""
    length, found = float(np.linalg.norm(end - start)), {}
    if not np.isfinite(length):
        raise ModelError("Its points are not finite.")
    for side, (own, other) in enumerate(((start, end), (end, start))):
        beyond = [each for each in joints if (each[1] - own) @ unit(other - own) <= objects.NEAR]
        nearest = min(beyond, key=lambda each: np.linalg.norm(each[1] - own), default=None)
        if nearest is not None:
            found[side] = nearest
    return found
