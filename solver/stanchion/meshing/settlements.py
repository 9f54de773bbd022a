"""A support movement that is given at the nodes of a supported edge moves all of that edge."""

from __future__ import annotations

import numpy as np

from stanchion.arrays import Bools, Floats, Ints, dot
from stanchion.model.table import Table


class Settlements:
    """The movements of one load case, which grow as they are spread over the mesh."""

    def __init__(self, loads: Table) -> None:
        self._loads = loads
        self._known: dict[int, Floats] = {}
        for node, values in zip(
            loads["node"].tolist(), np.c_[loads["move"], loads["turn"]], strict=True
        ):
            self._known[node] = self._known.get(node, 0) + values
        self._given = set(self._known)

    def at(self, nodes: Ints) -> Floats:
        """(nodes, 6), and zero where nothing is known."""
        return np.array([self._known.get(node, np.zeros(6)) for node in nodes.tolist()])

    def spread_along(self, nodes: Ints, places: Floats, held: Bools) -> None:
        """Linearly between the edge's ends and those of its `nodes` whose movement is known.

        An end that is given no movement stays where it is. `places` rise along the edge.
        """
        marks = np.array([node in self._known for node in nodes.tolist()])
        if marks.any():
            marks[[0, -1]] = True
            values = [np.interp(places, places[marks], own) for own in self.at(nodes[marks]).T]
            self.set(nodes[1:-1], np.transpose(values)[1:-1], held)

    def spread_on_arc(
        self, nodes: Ints, points: Floats, rim: Ints, corners: Floats, held: Bools
    ) -> None:
        """On a quarter of the ellipse through the four nodes `rim`, so that a tilt stays plane."""
        values = self.at(rim)
        ends = [rim.tolist().index(node) for node in nodes[[0, -1]].tolist()]
        centre = corners.mean(axis=0)
        shares = (points - centre) @ np.linalg.pinv(corners[ends] - centre)
        mean = values.mean(axis=0)
        self.set(nodes[1:-1], (mean + shares @ (values[ends] - mean))[1:-1], held)

    def spread_over(
        self, nodes: Ints, points: Floats, face: Ints, corners: Floats, held: Bools
    ) -> None:
        """Bilinearly between the four corners of a block's face."""
        sides = corners[[1, 3]] - corners[0]
        a, b = ((points - corners[0]) @ sides.T / dot(sides, sides)).T
        shares = np.c_[(1 - a) * (1 - b), a * (1 - b), a * b, (1 - a) * b]
        self.set(nodes, shares @ self.at(face), held)

    def set(self, nodes: Ints, values: Floats, held: Bools) -> None:
        """Only what is `held` can be moved, and a movement that is known already stays."""
        for node, own in zip(nodes.tolist(), values * held, strict=True):
            if own.any():
                self._known.setdefault(node, own)

    def table(self) -> Table:
        added = np.array([node for node in self._known if node not in self._given], dtype=np.int64)
        if not len(added):
            return self._loads
        values = self.at(added)
        return self._loads.append({"node": added, "move": values[:, :3], "turn": values[:, 3:]})
