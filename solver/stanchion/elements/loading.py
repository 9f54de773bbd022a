"""A load case or combination, resolved onto the mesh."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats, Ints, dot
from stanchion.elements import FAMILIES
from stanchion.elements.shapes import surface_shares
from stanchion.model.axes import member_axes, shell_axes
from stanchion.model.cells import Cell
from stanchion.model.materials import GRAVITY
from stanchion.model.mesh import Block, Mesh
from stanchion.model.table import Table


@dataclass(frozen=True)
class Patch:
    """Loaded edges or faces, as forces (patches, nodes, 3) on their nodes.

    They are kept apart from the elements, since several may share one, and since a load that lies
    in an analogue's section belongs to neither side of it.
    """

    node_rows: Ints
    forces: Floats


class Loading:
    """The sum of load cases times their factors."""

    def __init__(self, mesh: Mesh, factors: Mapping[str, float]) -> None:
        self.mesh = mesh
        self.nodal = np.zeros((len(mesh.points), 6))
        self.patches: list[Patch] = []
        self._spread = {cell: np.zeros((len(block), 3)) for cell, block in mesh.blocks.items()}
        for name, factor in factors.items():
            case = mesh.snapshot.load_cases[name]
            self._add_nodal(case.tables["nodal"], factor)
            self._add_spread(case.tables["bar"], factor)
            self._add_spread(case.tables["pressure"], factor)
            self._add_edges(case.tables["edge"], factor)
            self._add_faces(case.tables["face"], factor)
            for cell, block in mesh.blocks.items():
                weight = GRAVITY * FAMILIES[cell].mass_per_unit(block)
                self._spread[cell][:, 2] -= factor * case.self_weight * weight

    def on(self, block: Block) -> Floats:
        """The `load` argument of a family, for these elements."""
        rows, _ = self.mesh.blocks[block.cell].table.find(block.ids)
        return self._spread[block.cell][rows]

    def outside_elements(self) -> Floats:
        """(nodes, 6): the loads that no element counts among its own."""
        loads = self.nodal.copy()
        for patch in self.patches:
            np.add.at(loads[:, :3], patch.node_rows, patch.forces)
        return loads

    def total(self) -> Floats:
        """(nodes, 6): every load, as forces and moments on the nodes."""
        loads = self.outside_elements()
        for cell, block in self.mesh.blocks.items():
            family = FAMILIES[cell]
            for _, chunk in block.take(self._spread[cell].any(axis=1)).chunks():
                shares = family.consistent_loads(chunk, self.on(chunk))
                np.add.at(loads[:, : family.freedoms], chunk.node_rows, shares)
        return loads

    def _loaded(self, table: Table) -> Iterator[tuple[Cell, Ints, Block, Table]]:
        for cell, rows, places in self.mesh.snapshot.locate(table["element"]):
            yield cell, rows, self.mesh.blocks[cell].take(rows), table.take(places)

    def _add_nodal(self, table: Table, factor: float) -> None:
        rows = self.mesh.snapshot.node_rows(table["node"])
        np.add.at(self.nodal, rows, factor * np.c_[table["force"], table["moment"]])

    def _add_spread(self, table: Table, factor: float) -> None:
        for cell, rows, block, loads in self._loaded(table):
            np.add.at(self._spread[cell], rows, factor * spread_in_global_axes(block, loads))

    def _add_edges(self, table: Table, factor: float) -> None:
        if len(table):
            rows = self.mesh.snapshot.node_rows(table["nodes"])
            start, end = self.mesh.points[rows.T]
            half = factor * table["force"] * np.linalg.norm(end - start, axis=1)[:, None] / 2
            self.patches.append(Patch(rows, np.stack([half, half], axis=1)))

    def _add_faces(self, table: Table, factor: float) -> None:
        for cell, _, block, loads in self._loaded(table):
            rows = np.take_along_axis(block.node_rows, np.array(cell.faces)[loads["face"]], axis=1)
            corners = self.mesh.points[rows]
            areas, normals = surface_shares(corners)
            inward = np.sign(
                dot(normals.sum(axis=1), block.xyz.mean(axis=1) - corners.mean(axis=1))
            )
            pushing = normals * (inward * loads["pressure"])[:, None, None]
            forces = areas[..., None] * loads["force"][:, None] + pushing
            self.patches.append(Patch(rows, factor * forces))


def spread_in_global_axes(block: Block, loads: Table) -> Floats:
    """Bar loads or pressures (loads, 3), given a block with one element for each."""
    if not loads["local"].any():
        return loads["force"]
    if block.cell.kind == "bar":
        axes = member_axes(block.xyz[:, 1] - block.xyz[:, 0], block["rotation"])
    else:
        axes = shell_axes(block.xyz)
    return np.where(loads["local"][:, None], (loads["force"][:, None] @ axes)[:, 0], loads["force"])
