"""One verification case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

import stanchion as st
from stanchion.arrays import Floats, Ints
from stanchion.meshing.structured import fill_grid
from stanchion.model.cells import cell_of
from stanchion_resources import gallery


@dataclass(frozen=True)
class Case:
    """`tolerance` is a fraction of the reference.

    A case with a `spread` compares one of Stanchion's methods with another, and so proves less. Its
    computed value is one point of a range, and `spread` gives all of that range.
    """

    id: str
    description: str
    reference: float
    tolerance: float
    compute: Callable[[], float]
    spread: Callable[[], dict[str, float]] | None = None

    def error(self, computed: float) -> float:
        return computed / self.reference - 1

    def passes(self, computed: float) -> bool:
        return abs(self.error(computed)) <= self.tolerance


@cache
def solved_example(name: str) -> st.Results:
    return st.solve(gallery.build(name))


class Patch:
    """A mesh over the unit square or cube, which `place` maps into the model.

    Mid-side nodes are mapped too, so they lie on a curved surface.
    """

    def __init__(
        self,
        model: st.Model,
        place: Callable[..., Sequence[Floats]],
        divisions: Sequence[int],
        nodes: int,
        **given: Any,
    ) -> None:
        count = len(divisions)
        marks = np.meshgrid(*(np.linspace(0, 1, each + 1) for each in divisions), indexing="ij")
        grid = np.stack([*marks, 0 * marks[0]][:3], axis=-1)
        unit = fill_grid(cell_of("shell" if count == 2 else "solid", nodes), grid)[..., :count]
        points = np.stack(np.broadcast_arrays(*place(*np.moveaxis(unit, -1, 0))), axis=-1)
        cells = model.add_nodes(points, merge=True).reshape(-1, nodes)
        self.elements = (model.add_shells if count == 2 else model.add_solids)(cells, **given)
        self._nodes, self._unit = cells.ravel(), unit.reshape(-1, count)

    def at(self, u: float | None = None, v: float | None = None, w: float | None = None) -> Ints:
        """The nodes with these unit coordinates."""
        found = np.ones(len(self._nodes), dtype=bool)
        for coordinates, value in zip(self._unit.T, (u, v, w), strict=False):
            found &= value is None or np.abs(coordinates - value) < 1e-9
        return np.unique(self._nodes[found])

    def mean_at(self, node: Ints, values: Floats) -> float:
        """Of values (elements, nodes), the mean over the elements that meet at a node."""
        return float(values.ravel()[self._nodes == node].mean())
