"""A snapshot's elements as blocks of plain numbers, ready for array arithmetic."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stanchion.arrays import Array, Bools, Floats, Ints
from stanchion.model.cells import Cell
from stanchion.model.sections import SectionConstants
from stanchion.model.snapshot import Snapshot
from stanchion.model.table import Table

CHUNK = 1000  # elements at a time: their matrices stay within a few megabytes


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one cell. Columns hold their properties, with `E`, `A` and the like resolved."""

    cell: Cell
    table: Table
    points: Floats  # of the whole model

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, name: str) -> Array:
        return self.table[name]

    @property
    def ids(self) -> Ints:
        return self.table["id"]

    @property
    def node_rows(self) -> Ints:
        """(elements, nodes) rows of the model's node table."""
        return self.table["node_rows"]

    @cached_property
    def xyz(self) -> Floats:
        """(elements, nodes, 3) positions."""
        return self.points[self.node_rows]

    def take(self, rows: Ints | Bools | slice) -> "Block":
        return replace(self, table=self.table.take(rows))

    def with_columns(self, **columns: Array) -> "Block":
        return replace(self, table=Table({**self.table.columns, **columns}))

    def chunks(self) -> Iterator[tuple[slice, "Block"]]:
        for start in range(0, len(self), CHUNK):
            rows = slice(start, start + CHUNK)
            yield rows, self.take(rows)


class Mesh:
    """The blocks of a snapshot. Each is built when it is first asked for."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.node_ids: Ints = snapshot.nodes["id"]
        self.points: Floats = snapshot.nodes["xyz"]

    @cached_property
    def blocks(self) -> Mapping[Cell, Block]:
        tables = self.snapshot.elements
        return {cell: self._block(cell, table) for cell, table in tables.items() if len(table)}

    @cached_property
    def size(self) -> float:
        """The diagonal of the bounding box."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0))) if len(self.points) else 0.0

    @cached_property
    def fixed(self) -> Bools:
        """(nodes, 6): which freedoms the supports hold."""
        fixed = np.zeros((len(self.points), 6), dtype=bool)
        supports = self.snapshot.supports
        fixed[self.snapshot.node_rows(supports["node"])] = supports["fixed"]
        return fixed

    def select(self, ids: Ints) -> list[Block]:
        """The given elements, a block for each cell."""
        return [self.blocks[cell].take(rows) for cell, rows, _ in self.snapshot.locate(ids)]

    def _block(self, cell: Cell, table: Table) -> Block:
        snapshot = self.snapshot
        columns = {"node_rows": snapshot.node_rows(table["nodes"])}
        materials = {name: (m.E, m.nu, m.density) for name, m in snapshot.materials.items()}
        columns |= _look_up(table["material"], materials, ("E", "nu", "density"))
        if "section" in table.columns:
            sections = {
                name: tuple(value or 0.0 for value in section.constants)
                for name, section in snapshot.sections.items()
            }
            columns |= _look_up(table["section"], sections, SectionConstants._fields)
        return Block(cell, table, self.points).with_columns(**columns)


def _look_up(
    names: Array, known: Mapping[str, tuple[float, ...]], fields: tuple[str, ...]
) -> dict[str, Array]:
    index = {name: row for row, name in enumerate(known)}
    rows = np.array(list(known.values()))[[index[name] for name in names]]
    return dict(zip(fields, rows.T, strict=True))
