"""The tower of examples/tower.py as plain arrays, so that every program gets the same mesh."""

from typing import NamedTuple

import numpy as np

E, NU, SLAB, WALL, COLUMN = 3.0e7, 0.2, 0.2, 0.3, 0.5
PRESSURE, WIND = 8.0, 60.0  # kPa on each slab, and kN on each floor's edge


class Tower(NamedTuple):
    """Cells and node sets hold rows of `points`. `loads` has (nodes, 3) forces for each case."""

    points: np.ndarray
    slabs: np.ndarray
    walls: np.ndarray
    columns: np.ndarray
    base: np.ndarray
    roof: int
    loads: dict[str, np.ndarray]


def tower(storeys: int, size: float, jitter: float = 0.0) -> Tower:
    """`jitter` shifts nodes at random by that share of `size`, so that no two elements are alike.

    The core's nodes keep their heights, so that its sections stay plane.
    """
    per = round(1 / size)

    def panel(
        corner: tuple[int, ...], first: tuple[int, ...], second: tuple[int, ...]
    ) -> np.ndarray:
        steps = np.sign([first, second])
        cells = np.argwhere(np.ones((sum(first) * per, sum(second) * per)))
        return (
            np.multiply(corner, per) + (cells[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]) @ steps
        )

    rise = 0, 0, 3
    core = [
        *(panel((x, 6, 0), (0, 6, 0), rise) for x in (6, 12)),
        *(panel((x, 6, 0), (2, 0, 0), rise) for x in (6, 10)),
        panel((6, 12, 0), (6, 0, 0), rise),
        panel((8, 6, 2), (2, 0, 0), (0, 0, 1)),
    ]
    plan = [(x, y) for x in range(0, 25, 6) for y in range(0, 19, 6) if not {x, y} <= {6, 12}]
    columns = per * np.array([[(x, y, 0), (x, y, 3)] for x, y in plan])
    storey = panel(rise, (24, 0, 0), (0, 18, 0)), np.concatenate(core), columns
    parts = [
        np.concatenate([each + per * np.multiply(rise, n) for n in range(storeys)])
        for each in storey
    ]
    weights = np.array([1, 1 << 20, 1 << 40])
    keys = np.unique(np.concatenate([(part @ weights).ravel() for part in parts]))
    slabs, walls, columns = (np.searchsorted(keys, part @ weights) for part in parts)
    points = keys[:, None] // weights % (1 << 20) / per

    gravity, wind = np.zeros((2, len(points), 3))
    gravity[:, 2] = -PRESSURE * size**2 / 4 * np.bincount(slabs.ravel(), minlength=len(points))
    wind[(points[:, 0] == 0) & (points[:, 2] > 0), 0] = WIND / (18 * per + 1)
    base, roof = np.flatnonzero(points[:, 2] == 0), len(points) - 1
    shifts = np.random.default_rng(0).uniform(-1, 1, points.shape) * jitter * size
    shifts[walls, 2] = shifts[base] = 0
    loads = {"gravity": gravity, "wind": wind}
    return Tower(points + shifts, slabs, walls, columns, base, roof, loads)
