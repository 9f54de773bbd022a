"""The 3D view. It moves the camera itself, and passes the left button to the active tool."""

from dataclasses import replace

import numpy as np
from PIL.Image import Image
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QRubberBand, QVBoxLayout, QWidget
from pyvistaqt import QtInteractor

import stanchion as st
from stanchion_gui.app.editors import finish_typing
from stanchion_gui.app.tools.base import DRAG, Pointer
from stanchion_gui.app.tools.toolbox import Toolbox
from stanchion_gui.app.work_plane import NORMALS
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene import image
from stanchion_gui.scene.camera import VIEWS, Camera
from stanchion_gui.scene.canvas import Canvas
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picking import Picker
from stanchion_gui.scene.picture import Picture
from stanchion_gui.scene.structure import highlight

_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_SMOOTH_FACES = 3000  # above this, multisampling costs software renderers too much
_EXPORT_WIDTH = 2400


class Viewport(QWidget):
    pointed = Signal()  # the tool has had a mouse event

    def __init__(self, workspace: Workspace, toolbox: Toolbox) -> None:
        super().__init__()
        self._workspace, self._toolbox = workspace, toolbox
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
        self.setMinimumSize(320, 200)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._picker: Picker | None = None
        self._pressed_at = self._last = QPointF()
        self._fitted = False  # while so, the view follows the picture and the window's size
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._draw)
        workspace.changed.connect(self._timer.start)

    def shut_down(self) -> None:
        self._workspace.changed.disconnect(self._timer.start)
        self._timer.timeout.disconnect(self._draw)
        self.plotter.close()

    def look(self, view: str) -> None:
        """Take a standard view. A square-on one also becomes the work plane."""
        self.camera = replace(self.camera, angles=VIEWS[view])
        plane = self._workspace.work_plane
        if NORMALS.get(view, plane.normal) != plane.normal:
            self._workspace.update(work_plane=replace(plane, normal=NORMALS[view], level=0.0))
        self.fit()

    def fit(self) -> None:
        self._fitted = True
        self._timer.start()

    def image(self) -> Image:
        """The view on white, without the grid and the selection."""
        self._draw()
        scale = _EXPORT_WIDTH / max(self.camera.size)
        self._canvas.window.SetMultiSamples(0)
        try:
            return image.draw(self._canvas, self._content(image.PAPER), self.camera, scale)
        finally:
            self._draw()

    def _content(self, colours: Palette) -> Picture:
        workspace = self._workspace
        snapshot, results = workspace.snapshot, workspace.document.results
        try:
            return workspace.composer.picture(snapshot, results, workspace.display, colours)
        except st.StanchionError as error:
            workspace.show(mode="model")
            workspace.refuse(error)
            return workspace.composer.picture(snapshot, None, workspace.display, colours)

    def _marks(self) -> Picture:
        """The selection, and the place of the last refusal."""
        workspace = self._workspace
        geometry, selection, problem = workspace.geometry, workspace.selection, workspace.problem
        colours, item = workspace.colours, selection.item

        def make() -> Picture:
            nodes, elements = selection.nodes, selection.elements
            if item is not None and item.group == "links":
                nodes = np.array(workspace.snapshot.links[item.name].nodes)
            if item is not None and item.group == "analogues":
                elements = np.array(workspace.snapshot.analogues[item.name].elements)
            tinted = workspace.display.mode == "model"
            marks = highlight(geometry, colours["selection"], nodes, elements, tinted)
            if problem is None:
                return marks
            places = np.array(problem.nodes), np.array(problem.elements)
            return marks + highlight(geometry, colours["error"], *places, True)

        sources = geometry, selection, problem, colours, workspace.display.mode
        return workspace.composer.keep("marks", make, *sources)

    def _draw(self) -> None:
        self._timer.stop()
        workspace, tool = self._workspace, self._toolbox.active
        colours, picture = workspace.colours, self._content(workspace.colours)
        if self._fitted:
            self.camera = self.camera.fitted(picture.points, image.margins(picture))
        if tool.draws or not len(workspace.snapshot.nodes):
            picture = workspace.work_plane.grid(self.camera, colours) + picture
        self.picture = self._marks() + picture + tool.preview()
        self._canvas.window.SetMultiSamples(
            4 if len(workspace.geometry.faces) < _SMOOTH_FACES else 0
        )
        self._canvas.show(self.picture, self.camera, colours, self.devicePixelRatioF())
        self.setCursor(Qt.CursorShape.CrossCursor if tool.draws else Qt.CursorShape.ArrowCursor)
        self._show_box()
        self.plotter.update()

    def _show_box(self) -> None:
        if box := self._toolbox.active.box:
            first, second = (QPoint(round(corner.x), round(corner.y)) for corner in box)
            self._band.setGeometry(QRect(first, second).normalized())
        self._band.setVisible(bool(box))

    def steer(self, camera: Camera) -> None:
        self.camera, self._fitted = camera, False
        self._timer.start()

    def _pointer(self, event: QMouseEvent) -> Pointer:
        geometry, picker = self._workspace.geometry, self._picker
        if picker is None or picker.geometry is not geometry or picker.camera is not self.camera:
            picker = self._picker = Picker(geometry, self.camera)
        place = event.position()
        return Pointer(place.x(), place.y(), picker, bool(event.modifiers() & _ADDING))

    def _follow_tool(self) -> None:
        self._show_box()
        if self._toolbox.active.draws:
            self._timer.start()
        self.pointed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera = replace(self.camera, size=(self.width(), self.height()))
        self._timer.start()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._timer.start()
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        finish_typing()
        self._pressed_at = self._last = event.position()
        if event.button() == Qt.MouseButton.LeftButton:
            self._fitted &= not self._toolbox.active.draws  # the view must hold still for drawing
            self._toolbox.active.press(self._pointer(event))
            self._follow_tool()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._last = event.position() - self._last, event.position()
        right = bool(event.buttons() & Qt.MouseButton.RightButton)
        if event.buttons() & Qt.MouseButton.MiddleButton or (right and event.modifiers() & _ADDING):
            self.steer(self.camera.panned(step.x(), step.y()))
        elif right:
            if (event.position() - self._pressed_at).manhattanLength() >= DRAG:
                self.steer(self.camera.orbited(step.x(), step.y(), self._pivot()))
        else:
            self._toolbox.active.move(self._pointer(event))
            self._follow_tool()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = (event.position() - self._pressed_at).manhattanLength() < DRAG
        if event.button() == Qt.MouseButton.LeftButton:
            self._toolbox.active.release(self._pointer(event))
        elif event.button() == Qt.MouseButton.RightButton and clicked:
            self._toolbox.active.cancel()
        self._follow_tool()

    def wheelEvent(self, event: QWheelEvent) -> None:
        place = event.position()
        self.steer(self.camera.zoomed(1.2 ** (event.angleDelta().y() / 120), place.x(), place.y()))

    def _pivot(self) -> np.ndarray:
        """The middle of what is selected, or else of the model."""
        geometry, nodes = self._workspace.geometry, self._workspace.selection.nodes
        points = self._workspace.snapshot.coordinates(nodes) if len(nodes) else geometry.points
        if not len(points):
            return np.array(self.camera.focus)
        return (points.min(axis=0) + points.max(axis=0)) / 2
