"""Adding elements by their outline, joined to what is already there."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from stanchion.api.keywords import BarProperties, ShellProperties, SolidProperties
from stanchion.api.structure import Structure
from stanchion.arrays import Ints
from stanchion.errors import ModelError, name_ids
from stanchion.meshing import drawing
from stanchion.meshing.structured import fill_grid
from stanchion.model import values
from stanchion.model.bars import split_bars
from stanchion.model.cells import BAR2, cell_of


class Drawing(Structure):
    def draw_bar(self, start: ArrayLike, end: ArrayLike, **given: Unpack[BarProperties]) -> Ints:
        """Add bars from point to point, joined at once to every node and bar that the line touches.

        Releases go to the two ends of the whole line. A truss bar is joined at its ends only. A bar
        on top of another is refused.

        Args:
            start: The first point (X, Y, Z), in m.
            end: The last point, in m.
            **given: `section` and `material`, and any other properties of `add_bars`.

        Returns:
            The ids of the new bars along the line.
        """
        points = np.array([values.vector(start, "start"), values.vector(end, "end")])
        if np.linalg.norm(points[1] - points[0]) <= drawing.MERGE_DISTANCE:
            raise ModelError("A bar needs two different points.")
        with self._all_or_nothing():
            ends = self.add_nodes(points, merge=True)
            self._join_bars_at(ends)
            first = self.snapshot.next_element
            self.add_bars(ends, **given)
            bars = self.snapshot.elements[BAR2]
            if not bars["truss"][-1] and not bars["tension_only"][-1]:
                for rows in drawing.points_along(self.coordinates(), points[None]).values():
                    self.snapshot, _ = split_bars(self.snapshot, {first: self.nodes[rows]})
            return self._unless_doubled("bar", np.arange(first, self.snapshot.next_element))

    def draw_plate(
        self,
        corner: ArrayLike,
        first_side: ArrayLike,
        second_side: ArrayLike,
        *,
        size: float,
        nodes: int = 4,
        **given: Unpack[ShellProperties],
    ) -> Ints:
        """Add a rectangle of shell elements, joined to the nodes and bars on it.

        It is meshed at once, and never again. `add_panel` adds one that is meshed at each solve.

        Args:
            corner: One corner (X, Y, Z), in m.
            first_side: The vector from that corner along one side, in m.
            second_side: The vector along the second side, in m, at a right angle to the first.
            size: The greatest length of an element's side, in m.
            nodes: The number of nodes of each shell: 3, 4, 6 or 8.
            **given: `thickness` in m and `material`, and any other properties of `add_shells`.

        Returns:
            The ids of the new shells.
        """
        return self._draw_grid("shell", corner, (first_side, second_side), size, nodes, given)

    def draw_block(
        self,
        corner: ArrayLike,
        first_side: ArrayLike,
        second_side: ArrayLike,
        third_side: ArrayLike,
        *,
        size: float,
        nodes: int = 8,
        **given: Unpack[SolidProperties],
    ) -> Ints:
        """Add a box of solid elements, joined to the nodes and bars on it.

        It is meshed at once, and never again. The axes of wedges run along the third side.

        Args:
            corner: One corner (X, Y, Z), in m.
            first_side: The vector from that corner along one side, in m.
            second_side: The vector along the second side, in m, at a right angle to the first.
            third_side: The vector along the third side, in m, at a right angle to the other two.
            size: The greatest spacing of the mesh along each side, in m.
            nodes: The number of nodes of each solid: 4, 6, 8, 10, 15 or 20.
            **given: `material`, and any other properties of `add_solids`.

        Returns:
            The ids of the new solids.
        """
        sides = first_side, second_side, third_side
        return self._draw_grid("solid", corner, sides, size, nodes, given)

    def _draw_grid(
        self, kind: str, corner: ArrayLike, sides: Any, size: float, nodes: int, given: Any
    ) -> Ints:
        cell = cell_of(kind, nodes)
        grid = drawing.box_grid(
            self.snapshot,
            values.vector(corner, "corner"),
            np.array([values.vector(side, "A side") for side in sides]),
            values.number(size, "The mesh size", positive=True),
            cell.quadratic,
        )
        points = fill_grid(cell, grid)
        with self._all_or_nothing():
            self.add_nodes(grid, merge=True)  # so that the corners are numbered row by row
            cells = self.add_nodes(points, merge=True).reshape(points.shape[:2])
            self._join_bars_at(np.unique(cells))
            return self._unless_doubled(kind, self._add_elements(kind, cells, **given))

    def _join_bars_at(self, nodes: Ints) -> None:
        bars = self.snapshot.elements[BAR2]
        bars = bars.take(~bars["truss"] & ~bars["tension_only"] & ~bars["member"])
        passed = drawing.points_along(
            self.coordinates(nodes), self.snapshot.coordinates(bars["nodes"])
        )
        joints = {int(bars["id"][row]): nodes[rows] for row, rows in passed.items()}
        self.snapshot, _ = split_bars(self.snapshot, joints)

    def _unless_doubled(self, kind: str, new: Ints) -> Ints:
        if len(covered := drawing.covered_by(self.snapshot, kind, new)):
            raise ModelError(
                f"That would lie on top of {name_ids(kind, covered)}: draw beside what is there, "
                "or delete it first.",
                elements=covered,
            )
        return new
