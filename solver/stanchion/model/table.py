"""An immutable table of named array columns.

An edit returns a new table that shares what it did not change. That makes a snapshot free, both
for the solver thread and for undo.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Array, Bools, Ints, frozen


@dataclass
class _Storage:
    """Columns with spare rows, so that adding one row at a time is not quadratic."""

    columns: dict[str, Array]
    used: int
    capacity: int


class Table:
    """Columns of equal length. Index it by column name."""

    def __init__(self, columns: Mapping[str, Array], storage: _Storage | None = None) -> None:
        self.columns: Mapping[str, Array] = {name: frozen(c) for name, c in columns.items()}
        self._storage = storage

    def __reduce__(self) -> tuple[object, ...]:
        return Table, (self.columns,)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def take(self, rows: Ints | Bools | slice) -> "Table":
        """The given rows."""
        return Table({name: column[rows] for name, column in self.columns.items()})

    def sorted_by(self, name: str) -> "Table":
        """The rows in ascending order of one column."""
        return self.take(np.argsort(self[name], kind="stable"))

    def assign(self, rows: Ints | Bools | slice, values: Mapping[str, Array]) -> "Table":
        """A table in which some columns have new values in the given rows."""
        columns = dict(self.columns)
        for name, value in values.items():
            columns[name] = columns[name].copy()
            columns[name][rows] = value
        return Table(columns)

    def append(self, values: Mapping[str, Array]) -> "Table":
        """A table with more rows at the end."""
        start = len(self)
        end = start + len(next(iter(values.values())))
        storage = self._storage
        # The spare rows are ours only while no other table has grown from this one.
        if storage is None or storage.used != start or storage.capacity < end:
            storage = _Storage({}, start, max(end, 2 * start))
            for name, column in self.columns.items():
                grown = np.empty((storage.capacity, *column.shape[1:]), column.dtype)
                grown[:start] = column
                storage.columns[name] = grown
        for name, column in storage.columns.items():
            column[start:end] = values[name]
        storage.used = end
        return Table({name: column[:end] for name, column in storage.columns.items()}, storage)

    def find(self, ids: Ints, column: str = "id") -> tuple[Ints, Bools]:
        """The rows of `ids` in an ascending column, and which of them were found."""
        keys = self[column]
        if not len(keys):
            return np.zeros(ids.shape, dtype=np.int64), np.zeros(ids.shape, dtype=bool)
        gapless = keys[-1] - keys[0] == len(keys) - 1  # as is usual, and then no search is needed
        rows = (ids - keys[0] if gapless else np.searchsorted(keys, ids)).clip(0, len(keys) - 1)
        return rows, keys[rows] == ids
