"""Supports, springs, rigid links and diaphragms."""

from collections.abc import Mapping, Sequence
from itertools import count
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stanchion.api.load_case import edge_pairs
from stanchion.api.structure import Structure
from stanchion.arrays import Array, Ints
from stanchion.errors import ModelError, unknown_name
from stanchion.meshing.lines import edges_between
from stanchion.model import values
from stanchion.model.columns import EDGE_SUPPORTS, SUPPORTS, Columns, parsed
from stanchion.model.edits import check_level
from stanchion.model.snapshot import Link
from stanchion.model.supports import merged_supports
from stanchion.model.topology import edge_keys

_LINKS = {"rigid": "Link", "diaphragm": "Diaphragm", "section": "Section link"}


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
        new = _checked(SUPPORTS, {"node": ids}, fixed, springs, rotation, compression_only)
        self._change(supports=merged_supports(self.snapshot.supports.append(new)))

    def add_edge_supports(
        self,
        edges: ArrayLike,
        fixed: str | Sequence[str] | ArrayLike | None = None,
        *,
        springs: Mapping[str, float] | ArrayLike | None = None,
        rotation: ArrayLike = (0, 0, 0),
        compression_only: str | Sequence[str] = "",
    ) -> None:
        """Like `add_supports`, all along edges of panels, blocks, shells or solids.

        `edges` is a list of pairs of corners, or a flat list of nodes for every edge between them.
        Springs are per metre. A block's face is held wherever all four of its edges are.
        """
        pairs = edge_pairs(self.snapshot, edges, every_node=False)
        new = _checked(EDGE_SUPPORTS, {"nodes": pairs}, fixed, springs, rotation, compression_only)
        lines = self.snapshot.edge_supports.append(new)
        if np.ndim(edges) < 2 and new["fixed"].any():  # each block needs all the edges of its face
            own = edges_between(self.snapshot, np.unique(edges), self.elements("block"))
            own = own[~np.isin(edge_keys(own), edge_keys(pairs))]
            first = {key: np.repeat(column[:1], len(own), axis=0) for key, column in new.items()}
            first["compression_only"] *= first["fixed"][:, :3]
            lines = lines.append({**first, "nodes": own, "springs": 0 * first["springs"]})
        self._change(edge_supports=lines)

    def remove_supports(self, nodes: ArrayLike) -> None:
        """Free these nodes, and the edges between them."""
        ids = values.ids(nodes, "Nodes")
        self.snapshot.node_rows(ids)
        supports, lines = self.snapshot.supports, self.snapshot.edge_supports
        self._change(
            supports=supports.take(~np.isin(supports["node"], ids)),
            edge_supports=lines.take(~np.isin(lines["nodes"], ids).all(axis=1)),
        )

    def remove_edge_supports(self, edges: ArrayLike) -> None:
        """Free these edges, given as pairs of corners, but not their nodes."""
        lines = self.snapshot.edge_supports
        keys = edge_keys(edge_pairs(self.snapshot, edges, every_node=False))
        self._change(edge_supports=lines.take(~np.isin(edge_keys(lines["nodes"]), keys)))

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

    def add_section_link(self, nodes: ArrayLike, name: str | None = None) -> Link:
        """Join the nodes of a cross-section of shells to one further node, such as a bar's end.

        The section keeps its shape and is free to warp. A warping bar in line with it warps alike.
        """
        return self._add_link(name, "section", nodes)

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


def _checked(
    columns: Columns, where: dict[str, Ints], fixed: Any, springs: Any, rotation: Any, one_way: Any
) -> dict[str, Array]:
    fixed = ("fixed" if springs is None else "") if fixed is None else fixed
    given = {"fixed": fixed, "springs": springs, "rotation": rotation, "compression_only": one_way}
    (count,) = map(len, where.values())
    new = parsed(columns, count, where | given)
    acts = new["fixed"] | (new["springs"] > 0)
    if not count or not acts.any(axis=1).all():
        raise ModelError("A support needs a node or an edge, and a freedom to hold such as 'z'.")
    if ((new["compression_only"] != 0) & ~acts[:, :3]).any():
        raise ModelError("A compression-only direction must also be held, or have a spring.")
    return new
