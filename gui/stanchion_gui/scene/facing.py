"""What a plan or an elevation shows of the results, so that its extremes are those of that."""

from __future__ import annotations

import numpy as np

from stanchion import Model
from stanchion.arrays import Bools, Floats, Ints, unit
from stanchion.model.axes import area_vectors
from stanchion.model.snapshot import Snapshot
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.views import View

_NEAR = 1e-3
_EDGE_ON = 0.1  # the cosine between a face's normal and the line of sight
# The cosine between a member and the line of sight from which it is left out of an elevation
# along X or Y, and out of a plan.
_END_ON = 0.94, 0.94, 0.35


def cut_to(view: View, mesh: Snapshot, geometry: Geometry) -> Geometry:
    """The part of the mesh in a view's storey or on its grid line. Objects may reach beyond."""
    if view.normal == 2 and view.name != next(iter(mesh.storeys)):
        kept = Model(mesh).on_storey(view.name)
    else:
        kept = _touching(mesh, view)
    kept = np.intersect1d(geometry.element_ids, kept, True)
    return geometry.only(kept, mesh.nodes_of(kept))


def _touching(mesh: Snapshot, view: View) -> Ints:
    """The base has all that is below it too."""
    found = []
    for table in mesh.elements.values():
        offsets = mesh.coordinates(table["nodes"])[..., view.normal] - view.level
        reaches = (offsets.max(axis=1) >= -_NEAR) | (view.normal == 2)
        found.append(table["id"][(offsets.min(axis=1) <= _NEAR) & reaches])
    return np.concatenate(found)


def faces_seen(geometry: Geometry, sight: int | None) -> Bools:
    """Those that are not edge on, along the axis of `sight`; or all, if every one is."""
    if sight is not None:
        seen = np.abs(unit(area_vectors(geometry.points[geometry.faces]))[:, sight]) > _EDGE_ON
        if seen.any():
            return seen
    return np.ones(len(geometry.faces), dtype=bool)


def members_seen(directions: Floats, sight: int | None) -> Bools:
    """Of members (n, 3): those that are not end on."""
    if sight is None:
        return np.ones(len(directions), dtype=bool)
    return np.abs(unit(directions)[:, sight]) < _END_ON[sight]
