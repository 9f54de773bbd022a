"""The plane that drawing tools work in: its grid, and snapping to it."""

import math
from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats
from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picking import REACH, Picker
from stanchion_gui.scene.picture import Layer, Picture, lines

NORMALS = {"side": 0, "front": 1, "plan": 2}  # the plane that each square-on view faces


@dataclass(frozen=True)
class WorkPlane:
    """The plane where coordinate `normal` is `level`."""

    normal: int = 1
    level: float = 0.0
    step: float = 0.5

    def snap(self, picker: Picker, x: float, y: float) -> Floats | None:
        """The nearest node or grid point to a pixel. Of nodes in line, that in the plane wins."""
        camera = picker.camera
        options = picker.geometry.points[picker.nodes_near(x, y, REACH)]
        if (point := camera.on_plane(x, y, self.normal, self.level)) is not None:
            point = (np.round(point / self.step) * self.step).round(9) + 0.0
            point[self.normal] = self.level
            if not len(options):
                return point
        if not len(options):
            return None
        places = camera.project(options)[:, :2]
        in_line = options[np.linalg.norm(places - places[0], axis=1) < 0.5]
        if point is not None and abs(camera.axes[2, self.normal]) > 0.999:
            # Square on, a node in front or behind gives its place, and the plane gives the depth.
            return np.where(np.arange(3) == self.normal, self.level, in_line[0])
        return in_line[np.argmin(np.abs(in_line[:, self.normal] - self.level) > 1e-6)]

    def grid(self, camera: Camera, colours: Palette) -> Picture:
        """Lines over the part of the plane that is in view, thinned out when far away."""
        width, height = camera.size
        corners = [
            camera.on_plane(x, y, self.normal, self.level) for x in (0, width) for y in (0, height)
        ]
        seen = np.array([corner for corner in corners if corner is not None])
        if not len(seen):
            return Picture()
        step = self.step
        while step * abs(camera.axes[2, self.normal]) < 7 * camera.pixel:
            step *= 2
        low, high = seen.min(axis=0), seen.max(axis=0)
        # Behind the model's own faces in this plane, which step back a little themselves.
        back = -4 * camera.pixel * camera.axes[2]
        ends, marks = [], []
        for axis in {0, 1, 2} - {self.normal}:
            marks.append(np.arange(math.ceil(low[axis] / step), math.floor(high[axis] / step) + 1))
            ends.append(np.tile([low, high], (len(marks[-1]), 1, 1)))
            ends[-1][:, :, axis] = step * marks[-1][:, None]
        every, mark = np.concatenate(ends) + back, np.concatenate(marks)
        major = (
            np.abs((mark * step / (10 ** math.ceil(math.log10(1.5 * step))) + 0.5) % 1 - 0.5) < 1e-6
        )
        return Picture(
            [
                Layer(lines(every[mark == 0]), colours["edge"], 1.5),
                Layer(lines(every[major & (mark != 0)]), colours["grid_major"]),
                Layer(lines(every[~major]), colours["grid"]),
            ]
        )
