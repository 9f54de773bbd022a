"""The saved views as small pictures, which are drawn anew after each solve."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QImage, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

import stanchion as st
from stanchion.model.presentation import RESULT_MODES
from stanchion_gui.app.selection import Item
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.page import Page

_PAGE, _SIZE = Page((600, 400), 96), QSize(195, 130)
_NAME = Qt.ItemDataRole.UserRole


class Gallery(QListWidget):
    def __init__(
        self, workspace: Workspace, draw: Callable[[Page, str, st.SavedView], bytes]
    ) -> None:
        super().__init__()
        self._workspace, self._draw = workspace, draw
        self._sources: tuple[object, ...] = ()
        self._waiting: list[QListWidgetItem] = []
        self._timer = QTimer(
            self, singleShot=True, interval=10
        )  # one at a time, to stay responsive
        self._timer.timeout.connect(self._draw_next)
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setIconSize(_SIZE)
        self.setGridSize(_SIZE + QSize(24, 42))
        self.setWordWrap(True)
        self.itemClicked.connect(lambda row: workspace.select_item(Item("views", row.data(_NAME))))

    @property
    def pending(self) -> bool:
        return bool(self._waiting)

    def follow(self) -> None:
        workspace = self._workspace
        if (sources := (workspace.snapshot, id(workspace.document.results))) != self._sources:
            self._sources, blank = sources, QPixmap(_SIZE)
            blank.fill(workspace.colours["window"])
            self.clear()
            self._waiting = [
                QListWidgetItem(QIcon(blank), name, self) for name in workspace.snapshot.views
            ]
            for row in self._waiting:
                row.setData(_NAME, row.text())
        self._timer.start()

    def _draw_next(self) -> None:
        if not self._waiting or not self.isVisible():
            return
        row = self._waiting.pop(0)
        view = self._workspace.snapshot.views[row.data(_NAME)]
        try:
            if view.mode in RESULT_MODES and self._workspace.document.results is None:
                raise st.ModelError("Solve to see it.")
            row.setIcon(QIcon(QPixmap.fromImage(QImage.fromData(self._draw(_PAGE, "png", view)))))
        except st.StanchionError as error:
            row.setText(f"{row.text()}: {error}")
        self._timer.start()
