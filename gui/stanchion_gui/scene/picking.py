"""What lies under the pointer or within a box, found by projecting the nodes to the screen."""

from dataclasses import dataclass, field

import numpy as np

from stanchion.arrays import Bools, Floats, Ints, dot
from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.geometry import Geometry

REACH = 8.0  # pixels


def _no_ids() -> Ints:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Picked:
    nodes: Ints = field(default_factory=_no_ids)
    elements: Ints = field(default_factory=_no_ids)

    def __bool__(self) -> bool:
        return bool(len(self.nodes) or len(self.elements))


class Picker:
    """One mesh seen by one camera."""

    def __init__(self, geometry: Geometry, camera: Camera) -> None:
        self.geometry, self.camera = geometry, camera
        self._screen = camera.project(geometry.points)

    def at(self, x: float, y: float) -> Picked:
        """The one visible thing at a pixel: a node before a bar, and a bar before a face."""
        place = np.array([x, y])
        face, nearness = self._face_at(place)
        reach = REACH
        if face is not None:  # leave most of a small element for picking the element itself
            reach = min(REACH, 0.25 * np.ptp(self._screen[self.geometry.faces[face], :2], 0).max())
        nearness -= 3 * REACH
        if len(rows := self.nodes_near(x, y, reach, nearness)):
            return Picked(nodes=self.geometry.node_ids[rows[:1]])
        if (bar := self._bar_at(place, nearness)) is not None:
            return Picked(elements=self.geometry.bar_ids[[bar]])
        return Picked() if face is None else Picked(elements=self.geometry.face_ids[[face]])

    def nodes_near(self, x: float, y: float, reach: float, behind: float = -np.inf) -> Ints:
        """Rows of nodes within reach, the closest first, and of those in line the foremost."""
        distances = np.hypot(self._screen[:, 0] - x, self._screen[:, 1] - y)
        rows = np.flatnonzero((distances <= reach) & (self._screen[:, 2] >= behind))
        return rows[np.lexsort([-self._screen[rows, 2], distances[rows].round(1)])]

    def within(self, corners: Floats, crossing: bool) -> Picked:
        """All that a box holds, hidden or not. With `crossing`, also the elements it touches."""
        geometry, low, high = self.geometry, corners.min(axis=0), corners.max(axis=0)
        inside = ((self._screen[:, :2] >= low) & (self._screen[:, :2] <= high)).all(axis=1)
        found = [geometry.elements_within(inside)]
        if crossing:
            for cells, ids in (
                (geometry.bars, geometry.bar_ids),
                (geometry.faces, geometry.face_ids),
            ):
                rows = self._overlapping(cells, low, high)
                found.append(ids[rows[_touch_box(self._screen[cells[rows], :2], low, high)]])
        return Picked(geometry.node_ids[inside], np.unique(np.concatenate(found)))

    def _overlapping(self, cells: Ints, low: Floats, high: Floats) -> Ints:
        """Rows of cells that do not lie wholly to one side of a box."""
        x, y = self._screen[:, 0], self._screen[:, 1]
        sides = np.packbits([x < low[0], x > high[0], y < low[1], y > high[1]], axis=0)[0]
        return np.flatnonzero(np.bitwise_and.reduce(sides[cells.T]) == 0)

    def _face_at(self, place: Floats) -> tuple[int | None, float]:
        """The foremost face, and its nearness there."""
        rows = self._overlapping(self.geometry.faces, place, place)
        corners = self._screen[self.geometry.faces[rows]]
        fans = corners[:, [[0, k, k + 1] for k in range(1, corners.shape[1] - 1)]]
        weights = _cross(
            np.roll(fans, -1, 2)[..., :2] - place, np.roll(fans, -2, 2)[..., :2] - place
        )
        areas = weights.sum(axis=2, keepdims=True)
        hit = (np.abs(areas[..., 0]) > 1e-6) & (weights * areas >= 0).all(axis=2)
        if not hit.any():
            return None, -np.inf
        nearness = dot(weights[hit] / areas[hit], fans[hit][..., 2])
        return int(rows[np.nonzero(hit)[0][nearness.argmax()]]), float(nearness.max())

    def _bar_at(self, place: Floats, behind: float) -> int | None:
        start, end = self.camera.project(self.geometry.axes).transpose(1, 0, 2)
        span = (end - start)[:, :2]
        along = dot(place - start[:, :2], span) / np.maximum(dot(span, span), 1e-9)
        closest = start + along.clip(0, 1)[:, None] * (end - start)
        distances = np.linalg.norm(closest[:, :2] - place, axis=1)
        rows = np.flatnonzero((distances <= 0.75 * REACH) & (closest[:, 2] >= behind))
        if not len(rows):
            return None
        return int(rows[np.lexsort([-closest[rows, 2], distances[rows].round(1)])[0]])


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _touch_box(shapes: Floats, low: Floats, high: Floats) -> Bools:
    """Of convex shapes (n, corners, 2): those with no edge whose line parts them from a box."""
    box = np.array([low, (low[0], high[1]), high, (high[0], low[1])])
    edges = (np.roll(shapes, -1, axis=1) - shapes)[:, :, None]
    own, other = _cross(edges, shapes[:, None]), _cross(edges, box)
    parted = (own.max(axis=2) < other.min(axis=2)) | (own.min(axis=2) > other.max(axis=2))
    return ~parted.any(axis=1)
