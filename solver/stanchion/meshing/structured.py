"""Any cell of shell or solid, laid over a grid of points."""

import numpy as np

from stanchion.arrays import Floats
from stanchion.model.cells import Cell

# How a square's or cube's corners make up cells with fewer. Neighbours agree on each diagonal.
_PIECES = {
    ("shell", 3): [[0, 1, 2], [0, 2, 3]],
    ("shell", 4): [[0, 1, 2, 3]],
    ("solid", 4): [[0, a, b, 6] for a, b in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))],
    ("solid", 6): [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
    ("solid", 8): [list(range(8))],
}


def fill_grid(cell: Cell, grid: Floats) -> Floats:
    """(elements, nodes, 3) from points (rows, columns, 3), or (layers, rows, columns, 3)."""
    low, high = slice(None, -1), slice(1, None)
    square = ((low, low), (low, high), (high, high), (high, low))
    boxes = np.stack([grid[..., row, column, :] for row, column in square], axis=-2)
    if cell.kind == "solid":
        boxes = np.concatenate([boxes[:-1], boxes[1:]], axis=-2)
    corners = boxes[..., _PIECES[cell.kind, cell.corner_count], :].reshape(-1, cell.corner_count, 3)
    middles = corners[:, cell.edges].mean(axis=2)
    return np.concatenate([corners, middles], axis=1)[:, : cell.node_count]
