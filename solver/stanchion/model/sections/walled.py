"""An open section that is given by its walls, with the constants of their middle lines."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from stanchion.arrays import Floats, dot
from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.sections.base import BaseSection, SectionConstants
from stanchion.model.sections.sectorial import NotOpen, Sectorial, Walls

_MOST_WALLS, _STEPS = 100, 8


@dataclass(frozen=True)
class ThinWalled(BaseSection):
    """An open, thin-walled section, given by the middle lines of its walls.

    Args:
        walls: Two or more rows of y1, z1, y2, z2 and a thickness, in m. A wall may end anywhere on
            another, but they must close no cell.
        name: Its name in the model. Without one, it is named after its shape and size.
    """

    walls: tuple[tuple[float, ...], ...]

    def _checked(self, given: Any, what: str, default: object) -> Any:
        rows = values.numbers(given, what)
        if rows.ndim != 2 or rows.shape[1] != 5 or not 2 <= len(rows) <= _MOST_WALLS:
            raise ModelError(
                f"{what} must be from 2 to {_MOST_WALLS} rows of y1, z1, y2, z2 and a thickness."
            )
        return tuple(map(tuple, rows.tolist()))

    def _check_proportions(self) -> None:
        import shapely

        rows = np.array(self.walls)
        ways = rows[:, 2:4] - rows[:, :2]
        size, least = np.ptp(rows[:, :4]), np.minimum(np.hypot(*ways.T), rows[:, 4]).min()
        self._require(least > 1e-5 * size, "each wall needs a length and a thickness")
        self._require(
            (rows[:, 4] < 2 * np.hypot(*ways.T)).all(), "a wall is thicker than it is long"
        )
        self._require(np.linalg.matrix_rank(ways, rtol=1e-4) > 1, "the walls are all parallel")
        try:
            self._graph.principal()
        except NotOpen as reason:
            self._require(False, f"it {reason}, and must be one open section")
        lines = shapely.multilinestrings(self._graph.points[self._graph.edges])
        whole = np.isclose(self._graph.lengths.sum(), np.hypot(*ways.T).sum(), 1e-4, 0)
        self._require(lines.is_simple and whole, "walls may meet, but not cross or overlap")

    @cached_property
    def _graph(self) -> Walls:
        """About the centroid."""
        rows = np.array(self.walls)
        ends, near = rows[:, :4].reshape(-1, 2), 1e-6 * np.ptp(rows[:, :4])
        lines, thicknesses = [], []
        for start, way, thickness in zip(
            rows[:, :2], rows[:, 2:4] - rows[:, :2], rows[:, 4], strict=True
        ):
            shares = ((ends - start) @ way / (way @ way)).clip(0, 1)
            on = np.linalg.norm(start + shares[:, None] * way - ends, axis=1) <= near
            points = start + np.unique(shares[on])[:, None] * way
            lines.append(np.stack([points[:-1], points[1:]], axis=1))
            thicknesses += [thickness] * len(lines[-1])
        own = Walls.of(np.concatenate(lines), np.array(thicknesses), 2 * near)
        centroid = own.weighed(own.points).sum(axis=0) / own.areas.sum()
        return Walls(own.points - centroid, own.edges, own.thicknesses)

    def default_name(self) -> str:
        width, height = np.ptp(self._graph.points, axis=0)
        return f"Thin-walled {width:g} × {height:g}"

    def _sectorial(self) -> Sectorial:
        return self._graph.sectorial()

    def middle_lines(self) -> Floats:
        own = self._graph
        return np.c_[own.points[own.edges].reshape(-1, 4), own.thicknesses]

    @cached_property
    def constants(self) -> SectionConstants:
        own = self._graph
        (Iz, Iyz), (_, Iy) = (own.points.T @ own.weighed(own.points)).tolist()
        Iyz *= abs(Iyz) > 1e-9 * (Iy + Iz)
        plane = SectionConstants(
            float(own.areas.sum()), Iy, Iz, self.sectorial.J, None, None, Iyz + 0.0
        )
        along_y, along_z = _shear_areas(own, plane.principal[0]).tolist()
        return plane._replace(Ay=along_y, Az=along_z)

    def rings(self) -> list[Floats]:
        import shapely

        own = self._graph
        lines, half = own.points[own.edges], own.thicknesses / 2
        # Where walls meet, each goes on far enough to fill the corner.
        least = np.full(len(own.points), np.inf)
        np.minimum.at(least, own.edges, half[:, None])
        beyond = (least * (np.bincount(own.edges.ravel()) > 1))[own.edges] * (-1, 1)
        ways = np.diff(lines, axis=1) / own.lengths[:, None, None]
        strips = shapely.linestrings(lines + beyond[..., None] * ways)
        area = shapely.union_all(shapely.buffer(strips, half, cap_style="flat"))
        rings = shapely.get_rings(area.simplify(1e-3 * half.min()))
        return [shapely.get_coordinates(ring)[:-1] for ring in rings]


def _shear_areas(walls: Walls, turn: float) -> Floats:
    """Along the principal axes, from the energy of the shear flows."""
    ends = walls.points[walls.edges]
    marks = ends[:, :1] + np.linspace(0, 1, _STEPS + 1)[:, None] * np.diff(ends, axis=1)
    lines = np.stack([marks[:, :-1], marks[:, 1:]], axis=2).reshape(-1, 2, 2)
    fine = Walls.of(lines, np.repeat(walls.thicknesses, _STEPS), 1e-3 * walls.lengths.min())
    arms = fine.points @ np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    sources = fine.weighed(arms)
    sources /= dot(sources.T, arms.T)
    # In a tree, the flow in each wall follows from statics alone.
    meeting = np.zeros((len(arms), len(fine.edges)))
    meeting[fine.edges.T, np.arange(len(fine.edges))] = [[1], [-1]]
    flows = np.linalg.solve(meeting[1:], sources[1:])
    return 1 / (fine.lengths / fine.thicknesses @ flows**2)
