"""A section to scale, with its overall sizes and its axes."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from stanchion.arrays import Floats
from stanchion.model.sections.polygons import moments
from stanchion_gui.app.guard import guarded
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.sprites import AXIS_COLOURS
from stanchion_gui.scene.units import Units

_MARGINS = np.array([150, 62])  # pixels left for the text, across and down


@guarded
class SectionDrawing(QWidget):
    def __init__(self, units: Units) -> None:
        super().__init__()
        self._units = units
        self.rings: Sequence[Floats] = ()
        self.setFixedHeight(190)

    def show_rings(self, rings: Sequence[Floats]) -> None:
        self.rings = rings
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.rings:
            return
        low, high = self.rings[0].min(axis=0), self.rings[0].max(axis=0)
        room = np.array([self.width(), self.height()])
        scale = ((room - _MARGINS) / (high - low)).min()

        def placed(point: Floats) -> QPointF:
            return QPointF(*(room / 2 + (point - (low + high) / 2) * scale * (1, -1)))

        shape, ink = QPainterPath(), self.palette().text().color()
        for ring in self.rings:
            shape.addPolygon(QPolygonF(list(map(placed, ring))))
            shape.closeSubpath()
        box, tint = shape.boundingRect(), self.palette().highlight().color()
        tint.setAlpha(60)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(ink, 1.2))
            painter.setBrush(tint)
            painter.drawPath(shape)
            width, height = (
                f"{figure(self._units.shown(size, 'section'))} {self._units.label('section')}"
                for size in high - low
            )
            under = QRectF(0, box.bottom() + 4, self.width(), 20)
            beside = QRectF(0, box.top(), box.left() - 6, box.height()).adjusted(0, -10, 0, 10)
            painter.drawText(under, Qt.AlignmentFlag.AlignCenter, width)
            painter.drawText(
                beside, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, height
            )
            centre = placed(moments(list(self.rings))[1])
            tips = QPointF(box.right() + 14, centre.y()), QPointF(centre.x(), box.top() - 12)
            for name, tip, colour in zip("yz", tips, AXIS_COLOURS[1:], strict=True):
                painter.setPen(QPen(QColor(colour), 1.4))
                painter.drawLine(centre, tip)
                painter.drawText(tip + QPointF(4, 2), name)
