"""The editors that take the panel's whole width: drawings, plots, sliders and lists."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage, QMouseEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QLabel,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QSlider,
    QWidget,
)

from stanchion_gui.app.editors import Editor
from stanchion_gui.app.forms import Field
from stanchion_gui.app.guard import guarded
from stanchion_gui.app.section_drawing import SectionDrawing
from stanchion_gui.scene.plots import Plot
from stanchion_gui.scene.units import Units

_STEPS = 1000


def image_of(plot: Plot, widget: QWidget) -> QImage:
    """As wide and as sharp as the widget."""
    pixels = plot.pixels(widget.width(), scale := widget.devicePixelRatioF())
    image = QImage(pixels.data, pixels.shape[1], len(pixels), QImage.Format.Format_RGBA8888).copy()
    image.setDevicePixelRatio(scale)
    return image


class Drawn(Editor):
    def __init__(self, field: Field, units: Units) -> None:
        super().__init__(field, units)
        self.drawing = SectionDrawing(units)
        self._grid.addWidget(self.drawing)

    def fill(self, value: Any) -> None:
        self.drawing.show_rings(value)


@guarded
class Plotted(Editor):
    """It is drawn a moment after the last change, so that a slider stays smooth. A plot that
    knows the `place` under a pixel can be clicked.
    """

    def __init__(self, field: Field, units: Units) -> None:
        super().__init__(field, units)
        self.label, self._timer = QLabel(), QTimer(self, singleShot=True, interval=60)
        self._plot: Plot | None = None
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._timer.timeout.connect(self._draw)
        self._grid.addWidget(self.label)

    @property
    def pending(self) -> bool:
        return self._timer.isActive()

    def fill(self, value: Any) -> None:
        if value is not self._plot:
            self._plot = value
            self.label.setFixedHeight(value.height)
            self._timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._timer.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (place := getattr(self._plot, "place", None)) is not None:
            self.edited.emit(place(event.position().x(), event.position().y(), self.width()))

    def _draw(self) -> None:
        if self._plot is not None:
            self.label.setPixmap(QPixmap.fromImage(image_of(self._plot, self)))


class Slid(Editor):
    """A fraction. Of the moves that arrive while one is being shown, only the last counts."""

    def __init__(self, field: Field, units: Units) -> None:
        super().__init__(field, units)
        self.slider, self._timer = QSlider(Qt.Orientation.Horizontal), QTimer(self, singleShot=True)
        self.slider.setRange(0, _STEPS)
        self.slider.setSingleStep(_STEPS // 100)
        self.slider.setPageStep(_STEPS // 10)
        self.slider.actionTriggered.connect(lambda _: self._timer.start(0))
        self._timer.timeout.connect(lambda: self.edited.emit(self.slider.value() / _STEPS))
        self._grid.addWidget(self.slider)

    def fill(self, value: Any) -> None:
        if not self.slider.isSliderDown() and not self._timer.isActive():
            self.slider.setValue(round(value * _STEPS))


class Listed(Editor):
    """Names with ticks. They can be changed too, unless the field is `optional`."""

    def __init__(self, field: Field, units: Units) -> None:
        super().__init__(field, units)
        self.entries = QListWidget()
        self.entries.setMinimumHeight(260)
        self.entries.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.entries.itemChanged.connect(self._change)
        self._grid.addWidget(self.entries)

    def _value(self) -> tuple[tuple[str, bool], ...]:
        rows = map(self.entries.item, range(self.entries.count()))
        return tuple((row.text(), row.checkState() == Qt.CheckState.Checked) for row in rows)

    def fill(self, value: Any) -> None:
        self.entries.blockSignals(True)
        if len(value) != self.entries.count():
            self.entries.clear()
            if self.field.optional:
                self.entries.setFixedHeight(min(8 + 18 * len(value), 300))
                self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            for _ in value:
                row = QListWidgetItem(self.entries)
                if not self.field.optional:
                    row.setFlags(row.flags() | Qt.ItemFlag.ItemIsEditable)
        for index, (name, ticked) in enumerate(value):
            self.entries.item(index).setText(name)
            self.entries.item(index).setCheckState(
                Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
            )
        self.entries.blockSignals(False)

    def _change(self, changed: QListWidgetItem) -> None:
        """A tick goes for all the selected rows."""
        self.entries.blockSignals(True)
        for row in self.entries.selectedItems() if changed.isSelected() else ():
            row.setCheckState(changed.checkState())
        self.entries.blockSignals(False)
        self.edited.emit(self._value())


WIDE_EDITORS = {"drawing": Drawn, "plot": Plotted, "slider": Slid, "list": Listed}
