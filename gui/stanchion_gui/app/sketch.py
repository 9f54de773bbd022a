"""A small line drawing of a model, for dialogs."""

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

import stanchion as st
from stanchion_gui.app.guard import guarded
from stanchion_gui.scene.annotations import grid_lines, underlay_lines
from stanchion_gui.scene.camera import VIEWS, Camera, natural_view
from stanchion_gui.scene.geometry import geometry_of
from stanchion_gui.scene.palette import Palette

_MOST_LINES = 30_000


@guarded
class Sketch(QWidget):
    def __init__(self, colours: Palette) -> None:
        super().__init__()
        self.model, self._colours = st.Model(), colours
        self.setMinimumSize(360, 360)

    def paintEvent(self, event: QPaintEvent) -> None:
        snapshot, geometry = self.model.snapshot, geometry_of(self.model.snapshot)
        view = natural_view(geometry.points) if len(geometry.points) else "3d"
        planes = [(2, 0.0)] if view == "3d" else [(1, 0.0)]
        if not len(geometry.points):  # the storeys stand behind the plan
            back = (line.position for line in snapshot.grid_lines.values() if line.axis == "y")
            planes.append((1, max(back, default=0.0)))
        grid = np.concatenate(
            [geometry.axes[:0], *(grid_lines(snapshot, *each)[0] for each in planes)]
        )
        plan, edges = underlay_lines(snapshot, 2, 0.0), geometry.points[geometry.outline]
        view = "plan" if len(plan) and not len(geometry.points) else view
        drawn = {"ghost": grid, "muted": plan, "wall_edge": np.r_[geometry.rims, edges]}
        drawn["bar"] = geometry.axes
        camera = Camera(angles=VIEWS[view], size=(self.width(), self.height()))
        camera = camera.fitted(np.concatenate(list(drawn.values())).reshape(-1, 3), (16,) * 4)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._colours["background"]))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for role, segments in drawn.items():
                painter.setPen(QPen(QColor(self._colours[role]), 1))
                ends = camera.project(segments[:: len(segments) // _MOST_LINES + 1])[..., :2]
                painter.drawLines([QLineF(*each) for each in ends.reshape(-1, 4).tolist()])
