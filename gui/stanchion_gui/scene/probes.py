"""Reading the value under the pointer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.picking import REACH, face_at, to_segments
from stanchion_gui.scene.picture import Member, Reading


@dataclass(frozen=True, eq=False)
class OnFaces:
    """`words` takes a face's row and the weights of its corners."""

    points: Floats
    faces: Ints
    words: Callable[[int, Floats], str]

    def __call__(self, camera: Camera, x: float, y: float) -> Reading | None:
        screen = camera.project(self.points)
        beyond = screen[:, 0] < x, screen[:, 0] > x, screen[:, 1] < y, screen[:, 1] > y
        sides = sum(each.view(np.uint8) << bit for bit, each in enumerate(beyond))
        near = np.flatnonzero(np.bitwise_and.reduce(np.take(sides, self.faces.T)) == 0)
        if (found := face_at(screen[self.faces[near]], np.array([x, y]))) is None:
            return None
        row, weights = near[found[0]], found[1]
        point, nearness = (weights @ each[self.faces[row]] for each in (self.points, screen[:, 2]))
        return Reading(point, self.words(row, weights), float(nearness))

    def hides(self, camera: Camera, point: Floats) -> bool:
        x, y, nearness = camera.project(point)
        front = self(camera, x, y)
        return front is not None and front.rank > nearness + 3


@dataclass(frozen=True, eq=False)
class OnLines:
    """`words` takes a segment's row and the weights of its ends. A place is a member and
    station.
    """

    segments: Floats
    words: Callable[[int, Floats], str]
    place: Callable[[int, Floats], tuple[Member, float]] | None = None
    on_top: bool = False

    def __call__(self, camera: Camera, x: float, y: float) -> Reading | None:
        shares, distances, depths = to_segments(camera.project(self.segments), np.array([x, y]))
        if not len(rows := np.flatnonzero(distances <= REACH)):
            return None
        row = rows[np.lexsort([-depths[rows], distances[rows].round(1)])[0]]
        weights = np.array([1 - shares[row], shares[row]])
        rank = 1e9 - distances[row] if self.on_top else depths[row] + 3 * REACH
        place = () if self.place is None else self.place(row, weights)
        return Reading(weights @ self.segments[row], self.words(row, weights), rank, *place)
