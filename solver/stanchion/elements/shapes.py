"""Linear interpolation and Gauss rules on the reference triangle, square and cube."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.arrays import Floats


@dataclass(frozen=True, eq=False)
class Shape:
    """`evaluate` maps points (p, d) to values (p, nodes) and derivatives (p, d, nodes)."""

    corners: Floats
    points: Floats
    weights: Floats
    evaluate: Callable[[Floats], tuple[Floats, Floats]]

    @cached_property
    def values(self) -> Floats:
        """At the Gauss points."""
        return self.evaluate(self.points)[0]

    @cached_property
    def derivatives(self) -> Floats:
        """At the Gauss points."""
        return self.evaluate(self.points)[1]

    @cached_property
    def to_nodes(self) -> Floats:
        """Extrapolates from the Gauss points to the nodes."""
        return np.linalg.pinv(self.values)

    def jacobians(self, coordinates: Floats, points: Floats | None = None) -> Floats:
        """(elements, points, d, space): rows are the tangents along the natural axes."""
        derivatives = self.derivatives if points is None else self.evaluate(points)[1]
        return derivatives @ (coordinates - coordinates[:, :1])[:, None]


def _box(corners: Floats) -> Shape:
    def evaluate(points: Floats) -> tuple[Floats, Floats]:
        factors = (1 + points[:, None] * corners) / 2
        slopes = [
            corners[:, axis] / 2 * np.delete(factors, axis, axis=2).prod(axis=2)
            for axis in range(corners.shape[1])
        ]
        return factors.prod(axis=2), np.stack(slopes, axis=1)

    return Shape(corners, corners / np.sqrt(3), np.ones(len(corners)), evaluate)


def _triangle(points: Floats) -> tuple[Floats, Floats]:
    slopes = np.array([[-1.0, 1, 0], [-1, 0, 1]])
    return np.c_[1 - points.sum(axis=1), points], np.tile(slopes, (len(points), 1, 1))


_RIGHT_ANGLE = np.array([[0.0, 0], [1, 0], [0, 1]])
TRIANGLE = Shape(_RIGHT_ANGLE, _RIGHT_ANGLE / 2 + 1 / 6, np.full(3, 1 / 6), _triangle)
SQUARE = _box(np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]))
CUBE = _box(np.array([[*corner, z] for z in (-1.0, 1.0) for corner in SQUARE.corners]))
FACE_SHAPES = {3: TRIANGLE, 4: SQUARE}


def surface_shares(corners: Floats) -> tuple[Floats, Floats]:
    """Each node's share of a face's area (faces, nodes), and of its area vector."""
    shape = FACE_SHAPES[corners.shape[1]]
    tangents = shape.jacobians(corners)
    patches = np.cross(tangents[:, :, 0], tangents[:, :, 1]) * shape.weights[:, None]
    return np.linalg.norm(patches, axis=2) @ shape.values, shape.values.T @ patches


def bubble_gradients(shape: Shape, coordinates: Floats, determinants: Floats) -> Floats:
    """Gradients (elements, points, d, d) of the incompatible modes 1 - ξ², 1 - η², (1 - ζ²).

    They use the centre's Jacobian, scaled to integrate to zero, so that distorted elements pass
    the patch test (Taylor, Beresford and Wilson, 1976).
    """
    centre = shape.jacobians(coordinates, np.zeros_like(shape.points[:1]))
    scale = np.linalg.det(centre) / determinants
    return np.linalg.inv(centre) * (-2 * shape.points[:, None]) * scale[..., None, None]
