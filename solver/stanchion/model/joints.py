"""The joints at which bars act on shells and solids over their sections, in the mesh of a solve."""

from dataclasses import dataclass, field

import numpy as np

from stanchion.arrays import Floats, Ints, united


def _no_ids() -> Ints:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Footprints:
    """Where bars bear on shells and solids. It has a row for each node of each such element.

    joints: (rows,), the joint whose footprint it is.
    elements, nodes: (rows,), their ids.
    fits: (rows, 6, 6), the matrices B of `coupling.py`.
    """

    joints: Ints = field(default_factory=_no_ids)
    elements: Ints = field(default_factory=_no_ids)
    nodes: Ints = field(default_factory=_no_ids)
    fits: Floats = field(default_factory=lambda: np.empty((0, 6, 6)))


@dataclass(frozen=True, eq=False)
class Joints:
    """Each joint has two nodes in one place.

    nodes: (joints,), the ids of those that the plates keep, with any supports and links.
    hubs: (joints,), the ids of those that the bars end at, with any point loads and masses.
    """

    nodes: Ints = field(default_factory=_no_ids)
    hubs: Ints = field(default_factory=_no_ids)
    footprints: Footprints = field(default_factory=Footprints)

    def __len__(self) -> int:
        return len(self.nodes)

    def on_hubs(self, nodes: Ints) -> Ints:
        """These ids, with the hub in place of each node that has one."""
        return _swapped(nodes, self.nodes, self.hubs)

    def without_hubs(self, nodes: Ints) -> Ints:
        """These ids, with each hub as the node that the user and the links know at its place."""
        return _swapped(nodes, self.hubs, self.nodes)

    def with_partners(self, nodes: Ints) -> Ints:
        """These ids, and the other node of each joint that has one of them."""
        touched = np.isin(self.nodes, nodes) | np.isin(self.hubs, nodes)
        return united(nodes, self.nodes[touched], self.hubs[touched])


def _swapped(ids: Ints, old: Ints, new: Ints) -> Ints:
    """`ids`, with each of `old`, which ascend, replaced by the one beside it in `new`."""
    if not len(old):
        return ids
    places = np.searchsorted(old, ids).clip(0, len(old) - 1)
    return np.where(old[places] == ids, new[places], ids)
