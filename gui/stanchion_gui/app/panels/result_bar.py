"""The strip above the view, which chooses what it shows."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QToolBar

from stanchion_gui.app.guard import guarded
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.quantities import QUANTITIES

_ROOMY = 870  # pixels
_SCALES = {scale: f"Size × {scale:g}" for scale in (0.25, 0.5, 1.0, 2.0, 4.0)}


@guarded
class ResultBar(QToolBar):
    def __init__(self, workspace: Workspace, modes: Iterable[QAction]) -> None:
        super().__init__()
        self._workspace = workspace
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(QSize(20, 20))
        self.addActions(list(modes))
        self.addSeparator()
        self.case, self.quantity, self.scale = QComboBox(), QComboBox(), QComboBox()
        self._slots = {}
        for box, tip in (
            (self.case, "Load case, combination or envelope"),
            (self.quantity, "Quantity"),
            (self.scale, "Size of the deformation or diagram"),
        ):
            box.setToolTip(tip)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMaxVisibleItems(24)
            box.activated.connect(self._choose)
            self._slots[box] = self.addWidget(box)
        self.case.setMaximumWidth(150)
        workspace.changed.connect(self._follow)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window the modes lose their names, so that the lists stay in view."""
        styles = Qt.ToolButtonStyle
        self.setToolButtonStyle(
            styles.ToolButtonIconOnly if self.width() < _ROOMY else styles.ToolButtonTextBesideIcon
        )
        super().resizeEvent(event)

    def _follow(self) -> None:
        snapshot, display = self._workspace.snapshot, self._workspace.display
        self._fill(
            self.case,
            {name: name for name in (*snapshot.case_names(), *snapshot.envelopes)},
            display.case,
        )
        quantities = QUANTITIES.get(display.mode, {}).values()
        titles = {each.name: each.title for each in quantities if each.applies_to(snapshot)}
        self._fill(self.quantity, titles, display.quantity and display.quantity.name)
        sized = display.mode in ("deformed", "diagram")
        self._fill(self.scale, _SCALES if sized else {}, display.scale)

    def _fill(
        self, box: QComboBox, texts: Mapping[str, str] | Mapping[float, str], value: object
    ) -> None:
        if [box.itemData(index) for index in range(box.count())] != list(texts):
            box.clear()
            for key, text in texts.items():
                box.addItem(text, key)
        box.setCurrentIndex(box.findData(value))
        self._slots[box].setVisible(bool(texts))

    def _choose(self) -> None:
        keys = {self.case: "case", self.quantity: self._workspace.display.mode, self.scale: "scale"}
        if isinstance(box := self.sender(), QComboBox):
            self._workspace.show(**{keys[box]: box.currentData()})
