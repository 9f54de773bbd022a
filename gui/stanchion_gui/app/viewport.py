"""One view of the model. It moves its camera itself, and passes the left button to the tool."""

import time
from dataclasses import replace

import numpy as np
from PIL.Image import Image
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QRubberBand, QVBoxLayout, QWidget
from pyvistaqt import QtInteractor

import stanchion as st
from stanchion.arrays import Floats
from stanchion_gui.app.editors import finish_typing
from stanchion_gui.app.guard import guarded
from stanchion_gui.app.stage import Stage
from stanchion_gui.app.tools.base import DRAG, Pointer
from stanchion_gui.app.tools.toolbox import Toolbox
from stanchion_gui.app.views import whole_view
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene import image
from stanchion_gui.scene.camera import VIEWS, Camera
from stanchion_gui.scene.canvas import Canvas
from stanchion_gui.scene.mechanism import moving
from stanchion_gui.scene.picture import Picture
from stanchion_gui.scene.sprites import TRIAD, triad_view

_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_SMOOTH_CELLS = 2500  # above this, multisampling costs software renderers too much
_EXPORT_WIDTH = 2400
_LEAST_ZOOM = 1.0  # m to each side of a single node


@guarded
class Viewport(QWidget):
    pointed = Signal()  # the tool has had a mouse event
    typed = Signal(str)  # the first character of a point

    def __init__(self, workspace: Workspace, toolbox: Toolbox, index: int) -> None:
        super().__init__()
        self._workspace, self._toolbox, self._index = workspace, toolbox, index
        self.stage = Stage(workspace, toolbox, index)
        self.camera = Camera()
        self.picture = Picture()  # as last drawn
        self.plotter = QtInteractor(self, auto_update=False, multi_samples=0)
        # VTK only draws: the mouse, keys and dropped files all belong to this widget.
        self.plotter.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.plotter.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotter.setAcceptDrops(False)
        self._canvas = Canvas(self.plotter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plotter)
        self.setMinimumSize(200, 200)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._pressed_at = self._last = QPointF()
        self._kind = ""  # of the view that the camera was last turned for
        self._fitted = False  # while so, the view follows the picture and the window's size
        self._steered = False  # since it was last fitted
        self._inside = False  # whether the pointer is
        self._shown: object = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._draw)
        workspace.changed.connect(self.redraw)

    def shut_down(self) -> None:
        self._workspace.changed.disconnect(self.redraw)
        self._timer.timeout.disconnect(self._draw)
        self.plotter.close()

    def redraw(self) -> None:
        self._timer.start(0)

    def reset(self) -> None:
        """Turn to the view's standard direction, and show all of it."""
        self._kind = ""
        self.redraw()

    def fit(self) -> None:
        self._fitted, self._steered = True, False
        self.redraw()

    def zoom_to(self, points: Floats) -> None:
        self._turn()
        reach = max(_LEAST_ZOOM, 0.1 * np.ptp(points, axis=0).max())
        self.steer(self.camera.fitted(np.r_[points - reach, points + reach]))

    def steer(self, camera: Camera) -> None:
        self.camera, self._fitted, self._steered = camera, False, True
        self.redraw()

    def image(self) -> Image:
        """The view on white, without the work plane and the selection."""
        self._draw()
        scale = _EXPORT_WIDTH / max(self.camera.size)
        self._canvas.window.SetMultiSamples(0)
        try:
            return image.draw(self._canvas, self.stage.content(image.PAPER), self.camera, scale)
        finally:
            self._shown = None
            self._draw()

    def _turn(self) -> None:
        if self._kind != (kind := self.stage.view.kind):
            self._kind, self._fitted, self._steered = kind, True, False
            self.camera = replace(self.camera, angles=VIEWS[kind])

    def _draw(self) -> None:
        self._timer.stop()
        workspace, tool, stage = self._workspace, self._toolbox.active, self.stage
        if self._index >= len(workspace.views):
            return
        self._turn()
        colours, picture, problem = (
            workspace.colours,
            stage.content(workspace.colours),
            workspace.problem,
        )
        if (picture.legend is None) != (self.picture.legend is None) and not self._steered:
            self._fitted = True  # to make room for it
        if self._fitted and (fit := stage.fitted(self.camera, picture)) != self.camera:
            self.camera = fit
        active = self._index == workspace.active
        if (tool.draws and active) or not picture.size:
            picture = stage.work_plane(self.camera) + picture
        picture = stage.marks() + picture
        if self._inside or (active and tool.draws):
            preview = tool.preview(stage.geometry)
            picture = replace(picture + preview, labels=[*preview.labels, *picture.labels])
        if isinstance(problem, st.MechanismError) and problem.motion is not None:
            picture += moving(problem, 4 * time.monotonic(), colours["error"])
            self._timer.start(40)
        self.setCursor(Qt.CursorShape.CrossCursor if tool.draws else Qt.CursorShape.ArrowCursor)
        self._show_box()
        self.picture, scale = picture, self.devicePixelRatioF()
        layers = [layer for layer in picture.layers if layer.data.GetNumberOfPoints()]
        shown = layers, picture.labels, picture.title, self.camera, colours, scale
        if shown != self._shown:
            self._shown = shown
            self._canvas.window.SetMultiSamples(4 * (picture.size < _SMOOTH_CELLS))
            self._canvas.show(picture, self.camera, colours, scale)
            self.plotter.update()

    def _show_box(self) -> None:
        if box := self._toolbox.active.box if self._index == self._workspace.active else None:
            first, second = (QPoint(round(corner.x), round(corner.y)) for corner in box)
            self._band.setGeometry(QRect(first, second).normalized())
        self._band.setVisible(bool(box))

    def _pointer(self, event: QMouseEvent) -> Pointer:
        place, adding = event.position(), bool(event.modifiers() & _ADDING)
        return Pointer(place.x(), place.y(), self.stage.snapper(self.camera), adding)

    def _follow_tool(self, changed: bool = True) -> None:
        self._show_box()
        if changed:
            self.redraw()
        self.pointed.emit()

    def _activate(self) -> None:
        if self._workspace.active != self._index:
            self._workspace.update(active=self._index, problem=self._workspace.problem)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera = replace(self.camera, size=(self.width(), self.height()))
        self.redraw()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self.redraw()
        return super().event(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._inside = False
        self._toolbox.active.leave()
        self._follow_tool()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        tool = self._toolbox.active
        if tool.draws and event.text() and event.text() in "0123456789@+-.,(":
            self.typed.emit(event.text())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            tool.finish()
            self._follow_tool()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        finish_typing()
        self._activate()
        self._pressed_at = self._last = event.position()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._fitted &= not self._toolbox.active.draws  # the view must hold still for drawing
        self._toolbox.active.press(self._pointer(event))
        self._follow_tool()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._last, self._inside = event.position() - self._last, event.position(), True
        right = bool(event.buttons() & Qt.MouseButton.RightButton)
        if right and (event.position() - self._pressed_at).manhattanLength() < DRAG:
            return
        flat = self.stage.view.name or event.modifiers() & _ADDING
        if event.buttons() & Qt.MouseButton.MiddleButton or (right and flat):
            self.steer(self.camera.panned(step.x(), step.y()))
        elif right:
            self.steer(self.camera.orbited(step.x(), step.y(), self._pivot()))
        else:
            self._follow_tool(self._toolbox.active.move(self._pointer(event)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = (event.position() - self._pressed_at).manhattanLength() < DRAG
        tool, place = self._toolbox.active, event.position()
        kind = triad_view(self.camera.axes, place.x() - TRIAD, self.height() - TRIAD - place.y())
        if event.button() == Qt.MouseButton.LeftButton and clicked and kind and not tool.draws:
            tool.cancel()
            self._workspace.set_view(whole_view(kind))
            self.reset()
        elif event.button() == Qt.MouseButton.LeftButton:
            tool.release(self._pointer(event))
        elif event.button() == Qt.MouseButton.RightButton and clicked:
            tool.finish()
        self._follow_tool()

    def wheelEvent(self, event: QWheelEvent) -> None:
        place = event.position()
        self.steer(self.camera.zoomed(1.2 ** (event.angleDelta().y() / 120), place.x(), place.y()))

    def _pivot(self) -> Floats:
        middle = self.stage.middle()
        return np.array(self.camera.focus) if middle is None else middle
