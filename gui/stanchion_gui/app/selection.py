"""What is selected: nodes and elements, or one named item of the model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stanchion.model.snapshot import Snapshot
from stanchion_gui.scene.picking import Picked


class Item(NamedTuple):
    """`group` is the field of the snapshot that holds it, such as "materials"."""

    group: str
    name: str


@dataclass(frozen=True, eq=False)
class Selection(Picked):
    item: Item | None = None

    def plus(self, other: Picked) -> "Selection":
        return Selection(
            np.union1d(self.nodes, other.nodes), np.union1d(self.elements, other.elements)
        )

    def minus(self, other: Picked) -> "Selection":
        nodes = np.setdiff1d(self.nodes, other.nodes)
        return Selection(nodes, np.setdiff1d(self.elements, other.elements))

    def toggled(self, other: Picked) -> "Selection":
        """Without the others if they are all selected already, and otherwise with them."""
        more = self.plus(other)
        grew = len(more.nodes) + len(more.elements) > len(self.nodes) + len(self.elements)
        return more if grew else self.minus(other)

    def surviving(self, snapshot: Snapshot) -> "Selection":
        """Less what the model no longer has."""
        if self.item is not None:
            return self if self.item.name in getattr(snapshot, self.item.group) else Selection()
        nodes = np.isin(self.nodes, snapshot.nodes["id"])
        elements = np.isin(self.elements, snapshot.element_ids())
        if nodes.all() and elements.all():
            return self
        return Selection(self.nodes[nodes], self.elements[elements])
