"""Where the items of a structural analysis model are, and how stiffly they are held."""

from typing import Any

import numpy as np
from ifcopenshell.util.placement import get_axis2placement, get_local_placement

from stanchion.arrays import Floats, unit
from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.ifc.units import Units
from stanchion.exchange.objects import arc

# The kinds of unit of each condition's stiffnesses, along and about its axes.
_STIFFNESSES = {
    "IfcBoundaryNodeCondition": ("LINEARSTIFFNESS", "ROTATIONALSTIFFNESS"),
    "IfcBoundaryEdgeCondition": (
        "MODULUSOFLINEARSUBGRADEREACTION",
        "MODULUSOFROTATIONALSUBGRADEREACTION",
    ),
    "IfcBoundaryFaceCondition": ("MODULUSOFSUBGRADEREACTION",),
}


def place_of(entity: Any) -> str:
    return f"At #{entity.id()} ({entity.is_a()})"


def axes_of(placement: Any) -> Floats:
    """Rows x, y and z."""
    return np.eye(3) if placement is None else get_axis2placement(placement)[:3, :3].T


def stiffnesses(condition: Any, units: Units, unsaid: float) -> Floats:
    """Six, of which a rigid one is infinite."""
    kinds = next(own for kind, own in _STIFFNESSES.items() if condition.is_a(kind))
    found = np.zeros(6)
    for index in range(3 * len(kinds)):
        value = getattr(given := condition[index + 1], "wrappedValue", given)
        if value is None or isinstance(value, bool) or value == -1:  # IFC 2x3 has -1 for rigid
            found[index] = unsaid if value is None else np.inf if value else 0
        elif value < 0:
            raise ModelError(f"{place_of(condition)}: a stiffness cannot be negative.")
        elif value:
            found[index] = value * units[kinds[index // 3]]
    return found


class Placed:
    """A product's topology, in global axes and metres."""

    def __init__(self, product: Any, units: Units, draft: Draft) -> None:
        self._draft, self._length = draft, units.length
        placement = product.ObjectPlacement
        self._matrix = np.eye(4) if placement is None else get_local_placement(placement)
        shapes = product.Representation.Representations if product.Representation else ()
        self.items = [item for shape in shapes for item in shape.Items]

    def turned(self, vectors: Any) -> Floats:
        return np.asarray(vectors, dtype=float) @ self._matrix[:3, :3].T

    def point(self, item: Any) -> Floats:
        given = getattr(item, "VertexGeometry", item).Coordinates
        return (self.turned([*given, 0][:3]) + self._matrix[:3, 3]) * self._length

    def vertex(self) -> Floats | None:
        return next((self.point(each) for each in self.items if each.is_a("IfcVertexPoint")), None)

    def chains(self) -> list[Floats]:
        return [self._chain(each) for each in self.items if each.is_a("IfcEdge")]

    def faces(self) -> list[tuple[Floats, list[Floats], Floats | None]]:
        """Each one's outline and holes, and its axes if it says them."""
        found = []
        for face in (face for item in self.items for face in getattr(item, "CfsFaces", [item])):
            if face.is_a("IfcFace"):
                rings = [self._ring(bound.Bound) for bound in face.Bounds]
                rings.sort(key=lambda ring: -float(np.linalg.norm(np.ptp(ring, axis=0))))
                surface, axes = getattr(face, "FaceSurface", None), None
                if surface is not None and surface.is_a("IfcPlane"):
                    axes = self.turned(axes_of(surface.Position))
                    axes[1:] *= 1 if face.SameSense else -1
                found.append((rings[0], rings[1:], axes))
        return found

    def _ring(self, loop: Any) -> Floats:
        if loop.is_a("IfcPolyLoop"):
            return np.array([self.point(each) for each in loop.Polygon])
        chains = [self._chain(edge) for edge in loop.EdgeList]
        for index, chain in enumerate(chains):  # whatever their orientations say
            ends = chains[index - 1][-1:] if index else chains[1 % len(chains)][[0, -1]]
            first, last = (np.abs(ends - chain[end]).sum(axis=1).min() for end in (0, -1))
            if (last < first) if index else (first < last):
                chains[index] = chain[::-1]
        return np.concatenate([chain[:-1] for chain in chains])

    def _chain(self, edge: Any) -> Floats:
        if edge.is_a("IfcOrientedEdge"):
            return self._chain(edge.EdgeElement)[:: 1 if edge.Orientation else -1]
        start, end = self.point(edge.EdgeStart), self.point(edge.EdgeEnd)
        curve, sense = (
            getattr(edge, "EdgeGeometry", None),
            1 if getattr(edge, "SameSense", 1) else -1,
        )
        if curve is not None and curve.is_a("IfcTrimmedCurve"):
            curve, sense = curve.BasisCurve, sense * (1 if curve.SenseAgreement else -1)
        if curve is None or curve.is_a("IfcLine"):
            return np.array([start, end])
        if curve.is_a("IfcPolyline"):
            return np.array([start, *map(self.point, curve.Points[1:-1][::sense]), end])
        if curve.is_a("IfcCircle"):
            centre = self.point(curve.Position.Location)
            normal = sense * self.turned(axes_of(curve.Position)[2])
            way = unit(np.cross(end - start, normal))
            way = way if way.any() else unit(np.cross(normal, start - centre))
            self._draft.assume("Arcs are divided into chords of 10° or less.")
            if np.abs(end - start).max() < 1e-6:
                radius = np.linalg.norm(start - centre)
                return arc(start, centre + radius * way, 2 * centre - start, closed=True)
            return arc(start, centre + way * np.linalg.norm(start - centre), end)
        self._draft.assume(f"Edges along an {curve.is_a()} are taken as straight.")
        return np.array([start, end])
