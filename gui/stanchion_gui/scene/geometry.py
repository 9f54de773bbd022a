"""What can be seen of a mesh: its bars, outer faces and edges."""

from functools import cached_property

import numpy as np

from stanchion.arrays import Bools, Floats, Ints, dot, unit
from stanchion.model.axes import area_vectors
from stanchion.model.bars import axis_ends
from stanchion.model.mesh import Block
from stanchion.model.snapshot import Snapshot
from stanchion.model.topology import edge_keys, outer_faces


class Geometry:
    """`bars`, `faces` and edges hold rows of `points`. Short faces repeat their last node."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.points: Floats = snapshot.nodes["xyz"]
        self.node_ids: Ints = snapshot.nodes["id"]
        faces, owners, solid, outer = [], [], [], outer_faces(snapshot)
        for cell, table in snapshot.elements.items():
            rows = snapshot.node_rows(table["nodes"])
            if cell.kind == "bar":
                self.bars, self.bar_ids = rows, table["id"]
                # (bars, 2, 3): their own axes, which may be offset from the nodes.
                self.axes: Floats = axis_ends(
                    Block(cell, table, self.points).with_columns(node_rows=rows)
                )
            elif len(table):
                shown = outer.get(cell, np.ones((len(rows), 1), dtype=bool))
                for face, seen in zip(cell.faces, shown.T, strict=True):
                    faces.append(rows[seen][:, cell.around(face)])
                    owners.append(table["id"][seen])
                    solid.append(np.full(len(owners[-1]), cell.kind == "solid"))
        width = max((part.shape[1] for part in faces), default=3)
        padded = [part[:, np.minimum(np.arange(width), part.shape[1] - 1)] for part in faces]
        self.faces: Ints = np.concatenate([np.empty((0, width), dtype=np.int64), *padded])
        self.face_ids: Ints = np.concatenate([np.empty(0, dtype=np.int64), *owners])
        self.face_of_solid = np.concatenate([np.empty(0, dtype=bool), *solid])

    def elements_within(self, chosen: Bools) -> Ints:
        """Ids of the elements, hidden solids included, whose nodes are all chosen."""
        return self._snapshot.elements_within(self.node_ids[chosen])

    @cached_property
    def size(self) -> float:
        """The diagonal of the bounding box, or 1 if there is none."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)) if len(self.points) else 0) or 1.0

    @cached_property
    def spacing(self) -> float:
        """The typical length of an element's edge."""
        ends = self.points[self.edges if len(self.edges) else self.bars]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        return float(np.median(lengths)) if len(lengths) else self.size

    @property
    def edges(self) -> Ints:
        return self._edges[0]

    @property
    def outline(self) -> Ints:
        """Free edges and folds."""
        return self._edges[1]

    @cached_property
    def _edges(self) -> tuple[Ints, Ints]:
        return edges_and_outline(self.points, self.faces)


def edges_and_outline(points: Floats, faces: Ints) -> tuple[Ints, Ints]:
    """Every edge of the faces once, and those that do not lie within one smooth surface."""
    pairs = np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2)
    real = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
    keys = edge_keys(pairs[real])
    order = np.argsort(keys)
    keys, real = keys[order], real[order]
    first = np.flatnonzero(np.diff(keys, prepend=-1))
    users = np.diff(first, append=len(keys))
    normals = unit(area_vectors(points[faces]))
    one, other = (normals[real[each] // faces.shape[1]] for each in (first, first + users - 1))
    edges = pairs[real[first]]
    return edges, edges[(users != 2) | (np.abs(dot(one, other)) < 0.85)]
