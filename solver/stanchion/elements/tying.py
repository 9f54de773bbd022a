"""Assumed strains for quadratic shells, which would otherwise lock in shear and when curved.

A covariant strain is replaced by a polynomial of lower order that has the same tangential values
at two Gauss points of each edge, and the same moments over the interior. Neighbours then share
their edge conditions, as in the MITC elements.
"""

from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.elements.shapes import SHAPES, monomials
from stanchion.model.cells import Cell

Field = dict[int, tuple[float, int, int]]  # for some components: a factor and two exponents


@dataclass(frozen=True)
class Tying:
    """`samples` begin with the Gauss points.

    The matrices take (samples × components) to (Gauss points × components). Membrane components are
    ξξ, ηη and twice ξη.
    """

    samples: Floats
    shear: Floats
    membrane: Floats


def tying(cell: Cell) -> Tying:
    shape = SHAPES[cell]
    ends = shape.nodes[np.array(cell.edges)]
    along = np.repeat(ends[:, 1] - ends[:, 0], 2, axis=0)
    steps = np.tile([-1, 1], len(ends))[:, None] / np.sqrt(12)
    samples = np.r_[shape.points, np.repeat(ends.mean(axis=1), 2, axis=0) + steps * along]
    if cell.corner_count == 4:
        shear = [*_up_to(0, 1, 2), *_up_to(1, 2, 1)]
        shear_moments = [*_up_to(0, 1, 0), *_up_to(1, 0, 1)]
        membrane = [*shear, *_up_to(2, 1, 1)]
        membrane_moments = [*shear_moments, *_up_to(2, 1, 1)]
    else:
        membrane = [{part: (1, *power)} for part in range(3) for power in ((0, 0), (1, 0), (0, 1))]
        swirls: list[Field] = [{0: (-1, i, 2 - i), 1: (1, i + 1, 1 - i)} for i in (0, 1)]
        shear = [*membrane[:6], *swirls]
        shear_moments, membrane_moments = membrane[:6:3], membrane[::3]

    def operator(basis: list[Field], moments: list[Field], tangential: Floats) -> Floats:
        points, parts = len(shape.points), tangential.shape[1]
        conditions = np.zeros((len(basis), len(samples), parts))
        edge: Ints = np.arange(len(tangential))
        conditions[edge, points + edge] = tangential
        conditions[len(edge) :, :points] = shape.weights[:, None] * _at(
            moments, shape.points, parts
        )
        flat = conditions.reshape(len(basis), -1)
        values = _at(basis, samples, parts).reshape(len(basis), -1).T
        return values[: points * parts] @ np.linalg.solve(flat @ values, flat)

    stretch = np.c_[along**2, along.prod(axis=1)]
    return Tying(
        samples,
        operator(shear, shear_moments, along),
        operator(membrane, membrane_moments, stretch),
    )


def _up_to(part: int, first: int, second: int) -> list[Field]:
    return [{part: (1, i, j)} for i in range(first + 1) for j in range(second + 1)]


def _at(fields: list[Field], points: Floats, parts: int) -> Floats:
    values = np.zeros((len(fields), len(points), parts))
    for row, field in enumerate(fields):
        for part, (factor, *powers) in field.items():
            values[row, :, part] = factor * monomials(np.array([powers]), points)[:, 0]
    return values
