"""One verification case."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

import stanchion as st
from stanchion.arrays import Floats, Ints
from stanchion_resources import gallery


@dataclass(frozen=True)
class Case:
    """`tolerance` is a fraction of the reference."""

    id: str
    description: str
    reference: float
    tolerance: float
    compute: Callable[[], float]

    def error(self, computed: float) -> float:
        return computed / self.reference - 1

    def passes(self, computed: float) -> bool:
        return abs(self.error(computed)) <= self.tolerance


@cache
def solved_example(name: str) -> st.Results:
    return st.solve(gallery.build(name))


def shell_grid(
    model: st.Model,
    points: Floats,
    thickness: float,
    material: st.Material,
    triangles: bool = False,
) -> tuple[Ints, Ints]:
    """Mesh points (rows, columns, 3). Returns the nodes in that shape, and the shells."""
    grid = model.add_nodes(points).reshape(points.shape[:2])
    cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    if triangles:
        cells = cells[..., [[0, 1, 2], [0, 2, 3]]]
    return grid, model.add_shells(cells, thickness=thickness, material=material)


def unit_grid(first: int, second: int) -> tuple[Floats, Floats]:
    """Two coordinates from 0 to 1, over a grid with these numbers of elements."""
    u, v = np.meshgrid(np.linspace(0, 1, first + 1), np.linspace(0, 1, second + 1), indexing="ij")
    return u, v
