"""The start page: a new model, recent files and examples."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from stanchion_gui.app.editors import plain_label
from stanchion_gui.app.files import Files
from stanchion_gui.app.guard import guarded
from stanchion_resources import gallery

_KEY = Qt.ItemDataRole.UserRole


@guarded
class StartPage(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        self.setObjectName("start")
        self.new, browse = QPushButton("New model"), QPushButton("Open…")
        self.new.setProperty("primary", True)
        self.new.clicked.connect(files.new)
        browse.clicked.connect(files.browse)
        buttons = QHBoxLayout()
        buttons.addWidget(self.new)
        buttons.addWidget(browse)
        buttons.addStretch()
        self.recent, self.examples = QListWidget(), QListWidget()
        for name, description in gallery.descriptions().items():
            _add(self.examples, f"{name.replace('-', ' ').capitalize()}\n{description}", name)
        for entries in (self.recent, self.examples):
            entries.setTextElideMode(Qt.TextElideMode.ElideMiddle)
            entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            entries.itemClicked.connect(self._open)
            entries.itemActivated.connect(self._open)
        margin = 30 + self.examples.verticalScrollBar().sizeHint().width()
        self.examples.setMinimumWidth(self.examples.sizeHintForColumn(0) + margin)
        about = "Finite element analysis of buildings, with beam forces for walls, piers and cores."
        grid = QGridLayout(self)
        grid.setSpacing(14)
        grid.addWidget(plain_label("Stanchion", "title"), 1, 1, 1, 2)
        grid.addWidget(plain_label(about, "note"), 2, 1, 1, 2)
        grid.addLayout(buttons, 3, 1, 1, 2)
        for column, title, entries in ((1, "Recent", self.recent), (2, "Examples", self.examples)):
            grid.addWidget(plain_label(title, "heading"), 4, column)
            grid.addWidget(entries, 5, column)
        for column, stretch in enumerate((2, 3, 4, 2)):
            grid.setColumnStretch(column, stretch)
        for row, stretch in ((0, 1), (5, 4), (6, 1)):
            grid.setRowStretch(row, stretch)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in self._files.recent():
            _add(self.recent, f"{path.name}\n{path.parent}", str(path))
        if not self.recent.count():
            _add(self.recent, "The files that you open or save will be listed here.", "")
            self.recent.item(0).setFlags(Qt.ItemFlag.NoItemFlags)

    def _open(self, entry: QListWidgetItem) -> None:
        if not self.isVisible() or not entry.data(_KEY):  # a click may also count as activation
            return
        if entry.listWidget() is self.examples:
            self._files.open_example(entry.data(_KEY))
        else:
            self._files.open(Path(entry.data(_KEY)))


def _add(entries: QListWidget, text: str, key: str) -> None:
    QListWidgetItem(text, entries).setData(_KEY, key)
