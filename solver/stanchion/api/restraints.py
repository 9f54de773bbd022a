"""Supports, springs, rigid links and diaphragms."""

from collections.abc import Mapping, Sequence
from itertools import count
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from stanchion.api.structure import Structure
from stanchion.arrays import Array, Bools
from stanchion.errors import ModelError, name_ids, unknown_name
from stanchion.model import values
from stanchion.model.columns import SUPPORTS, parsed
from stanchion.model.edits import check_level
from stanchion.model.snapshot import Link
from stanchion.model.table import Table

_LINKS = {"rigid": "Link", "diaphragm": "Diaphragm"}


class Restraints(Structure):
    def add_supports(
        self,
        nodes: ArrayLike,
        fixed: str | Sequence[str] | ArrayLike | None = None,
        *,
        springs: Mapping[str, float] | ArrayLike | None = None,
        rotation: ArrayLike = (0, 0, 0),
        compression_only: str | Sequence[str] = "",
    ) -> None:
        """Hold freedoms of nodes, besides any that are held already. By default, all six.

        `springs`, such as {"z": 5000}, are in kN/m and kN·m/rad. A skew support's `rotation` turns
        its axes about global X, then Y, then Z. `compression_only`, such as "z" or "-x", names
        directions in which the support can push but not pull.
        """
        ids = values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        fixed = ("fixed" if springs is None else "") if fixed is None else fixed
        given = {"fixed": fixed, "springs": springs, "rotation": rotation}
        new = parsed(
            SUPPORTS, len(ids), {"node": ids, "compression_only": compression_only, **given}
        )
        acts = new["fixed"] | (new["springs"] > 0)
        if not len(ids) or not acts.any(axis=1).all():
            raise ModelError("A support needs a node, and a freedom to hold such as 'z'.")
        if ((new["compression_only"] != 0) & ~acts[:, :3]).any():
            raise ModelError("A compression-only direction must also be held, or have a spring.")
        self._change(supports=_merged(self.snapshot.supports.append(new)))

    def remove_supports(self, nodes: ArrayLike) -> None:
        """Free these nodes."""
        ids = values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        supports = self.snapshot.supports
        self._change(supports=supports.take(~np.isin(supports["node"], ids)))

    def supports(self, nodes: ArrayLike | None = None, name: str = "fixed") -> Array:
        """A row for each node, of one of the arguments of `add_supports`."""
        ids = self.nodes if nodes is None else values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        if name not in list(SUPPORTS)[1:]:
            raise unknown_name("property of a support", name, list(SUPPORTS)[1:])
        rows, found = self.snapshot.supports.find(ids, "node")
        column = SUPPORTS[name].filled(len(ids))
        column[found] = self.snapshot.supports[name][rows[found]]
        return column

    @property
    def links(self) -> Mapping[str, Link]:
        """Rigid links and diaphragms, by name."""
        return MappingProxyType(self.snapshot.links)

    def add_rigid_link(self, nodes: ArrayLike, name: str | None = None) -> Link:
        """Make nodes move as one rigid body. A node may be in several links, and be supported."""
        return self._add_link(name, "rigid", nodes)

    def add_diaphragm(self, nodes: ArrayLike, name: str | None = None) -> Link:
        """Make the nodes of a level floor move as one body in plan: along X and Y, and about Z."""
        return self._add_link(name, "diaphragm", nodes)

    def remove_link(self, link: Link | str) -> None:
        name = link.name if isinstance(link, Link) else link
        if name not in self.links:
            raise unknown_name("rigid link or diaphragm", name, self.links)
        self._change(links={key: each for key, each in self.links.items() if key != name})

    def _add_link(self, name: str | None, kind: str, nodes: ArrayLike, level: bool = True) -> Link:
        if kind not in list(_LINKS):
            raise unknown_name("kind of link", kind, _LINKS)
        if name is None:
            name = next(each for n in count(1) if (each := f"{_LINKS[kind]} {n}") not in self.links)
        if values.name(name, "A link") in self.links:
            raise ModelError(f"There is already a rigid link or diaphragm named '{name}'.")
        ids = np.unique(values.ids(nodes, "Nodes"))
        link, points = Link(name, kind, tuple(ids.tolist())), self.snapshot.coordinates(ids)
        if len(ids) < 2:
            raise ModelError("A rigid link or diaphragm needs two or more nodes.")
        if kind == "diaphragm" and level:
            check_level(link, points[:, 2])
        self._change(links={**self.links, name: link})
        return link


def _merged(supports: Table) -> Table:
    """One row for each node, in order. Held freedoms unite and springs add up."""
    nodes, first, slot = np.unique(supports["node"], return_index=True, return_inverse=True)
    merged = {name: np.zeros_like(supports[name][first]) for name in SUPPORTS}
    np.logical_or.at(merged["fixed"], slot, supports["fixed"])
    np.add.at(merged["springs"], slot, supports["springs"])
    senses = np.zeros((len(nodes), 3), dtype=np.int64)
    np.add.at(senses, slot, supports["compression_only"])
    merged["compression_only"][:] = np.sign(senses)
    merged |= {"node": nodes, "rotation": supports["rotation"][first]}
    acts: Bools = (supports["fixed"] | (supports["springs"] > 0))[:, :3]
    clash = acts & (supports["compression_only"] != merged["compression_only"][slot])
    clash |= supports["rotation"] != merged["rotation"][slot]
    if clash.any():
        twice = np.unique(supports["node"][clash.any(axis=1)])
        raise ModelError(
            f"The support at {name_ids('node', twice)} has other axes, or another compression-only "
            "direction: remove it first.",
            nodes=twice,
        )
    return Table(merged)
