"""A plot that fills its widget, with a line that marks one place along it."""

import numpy as np
from PySide6.QtCore import QLineF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from stanchion_gui.app.guard import guarded
from stanchion_gui.app.wide_editors import image_of
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.curves import LEFT, RIGHT, Curves


@guarded
class CurvesView(QWidget):
    clicked = Signal(float)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._image, self.excuse = workspace, QImage(), ""
        self.curves: Curves | None = None
        self._marked: float | None = None
        self._timer = QTimer(self, singleShot=True, interval=30)
        self._timer.timeout.connect(self._draw)
        self.setMinimumSize(220, 100)

    @property
    def pending(self) -> bool:
        return self._timer.isActive()

    def show_curves(self, curves: Curves | None, excuse: str) -> None:
        self.curves, self.excuse = curves, excuse
        self._timer.start()

    def mark(self, x: float | None) -> None:
        self._marked = x
        self.update()

    def _draw(self) -> None:
        plot = self.curves and self.curves.plot(self.height(), self._workspace.colours)
        self._image = image_of(plot, self) if plot else QImage()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self._workspace.colours
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours["background"]))
            painter.setPen(QColor(colours["muted" if self.curves is None else "selection"]))
            if self.curves is None:
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), centred, self.excuse)
                return
            painter.drawImage(0, 0, self._image)
            if self._marked is not None:
                x = float(np.interp(self._marked, self.curves.span, (LEFT, self.width() - RIGHT)))
                painter.drawLine(QLineF(x, 22, x, self.height() - 36))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.curves is not None:
            ends = LEFT, self.width() - RIGHT
            self.clicked.emit(float(np.interp(event.position().x(), ends, self.curves.span)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._timer.start()
