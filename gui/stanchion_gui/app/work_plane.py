"""The plane that drawing tools work in, and its grid."""

import math
from dataclasses import dataclass

import numpy as np

from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Layer, Picture, lines


@dataclass(frozen=True)
class WorkPlane:
    """The plane where coordinate `normal` is `level`."""

    normal: int
    level: float
    step: float

    def grid(self, camera: Camera, colours: Palette, faint: bool) -> Picture:
        """Lines over the part of the plane that is in view, thinned out when far away.

        They are all `faint` where named grid lines must stand out.
        """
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
        if faint:
            return Picture([Layer(lines(every), colours["grid"])])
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
