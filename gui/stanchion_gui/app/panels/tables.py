"""The panel below the view: result tables and messages."""

import csv
import io
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTime,
)
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QTableView, QTabWidget

import stanchion as st
from stanchion.arrays import Array
from stanchion_gui.app.editors import plain_label
from stanchion_gui.app.sheets import RESULT_SHEETS, Sheet
from stanchion_gui.app.workspace import Workspace

Index = QModelIndex | QPersistentModelIndex
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag


class SheetModel(QAbstractTableModel):
    """Formats only the cells that are in view, so any number of rows costs the same."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.heads: list[str] = []
        self.columns: list[Array] = []

    def show(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self.heads, self.columns = list(sheet.columns), list(sheet.columns.values())
        self.endResetModel()

    def text(self, row: int, column: int) -> str:
        value = self.columns[column][row]
        return f"{value:z.3f}" if isinstance(value, float) else str(value)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.columns[0]) if self.columns else 0

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            numeric = self.columns[index.column()].dtype.kind in "if"
            return _Align.AlignVCenter | (_Align.AlignRight if numeric else _Align.AlignLeft)
        return self.text(index.row(), index.column()) if role == _Role.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        return self.heads[section] if across and role == _Role.DisplayRole else None


class SheetView(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = SheetModel(self)
        self.setModel(self.sheet)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setDefaultSectionSize(100)
        self.horizontalHeader().setHighlightSections(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)

    def event(self, event: QEvent) -> bool:
        # Here Ctrl+A selects the rows, and not the model.
        asks = event.type() == QEvent.Type.ShortcutOverride
        if (
            asks
            and isinstance(event, QKeyEvent)
            and event.matches(QKeySequence.StandardKey.SelectAll)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText(self._selected_text())
        else:
            super().keyPressEvent(event)

    def _selected_text(self) -> str:
        """Rows under their headings, to paste into a spreadsheet."""
        sheet, text = self.sheet, io.StringIO()
        blocks = self.selectionModel().selection().toList()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerow(sheet.heads)
        for row in sorted({row for b in blocks for row in range(b.top(), b.bottom() + 1)}):
            cells = [sheet.text(row, column) for column in range(len(sheet.heads))]
            # A name such as "=P1" must not become a formula.
            writer.writerow(
                f"'{cell}" if column.dtype == object and cell.lstrip()[:1] in "=+-@" else cell
                for cell, column in zip(cells, sheet.columns, strict=True)
            )
        return text.getvalue()


class _SheetTab(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view, self._excuse = SheetView(), plain_label(name="note")
        self._excuse.setAlignment(_Align.AlignCenter)
        self.addWidget(self.view)
        self.addWidget(self._excuse)
        self.sources: tuple[object, ...] = ()

    def fill(self, sheet: Sheet) -> None:
        self.view.sheet.show(sheet)
        self._excuse.setText(sheet.excuse)
        self.setCurrentWidget(self.view if self.view.sheet.rowCount() else self._excuse)


class TablesPanel(QTabWidget):
    """A table is computed when its tab is in front."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._theme = workspace.theme
        self.tabs = {title: _SheetTab() for title in RESULT_SHEETS}
        for title, tab in self.tabs.items():
            self.addTab(tab, title)
        self.messages = QListWidget()
        self.messages.setWordWrap(True)
        self.addTab(self.messages, "Messages")
        self._case = plain_label(name="note", wrap=False)
        self._case.setContentsMargins(8, 4, 8, 4)
        self.setCornerWidget(self._case)
        self.currentChanged.connect(self._follow)
        workspace.changed.connect(self._follow)
        workspace.said.connect(self._log)
        workspace.solved.connect(self._show_results)

    def _follow(self) -> None:
        workspace, title = self._workspace, self.tabText(self.currentIndex())
        if self._theme != workspace.theme:
            self._theme = workspace.theme
            self._colour_messages(0)
        case, stale = workspace.case_results, workspace.document.stale
        self._case.setText("" if case is None else f"Results for {case.name}"[:60])
        self._case.adjustSize()
        tab, sources = (
            self.tabs.get(title),
            (case, stale, workspace.refusal, workspace.selection.item),
        )
        if tab is None or tab.sources == sources:
            return
        tab.sources = sources
        if case is None:
            excuse = f"{'The model has changed. ' * stale}Solve (F5) to see results."
            tab.fill(Sheet(excuse=str(workspace.refusal or excuse)))
            return
        try:
            tab.fill(RESULT_SHEETS[title](workspace, case))
        except st.StanchionError as error:
            tab.fill(Sheet(excuse=str(error)))

    def _show_results(self) -> None:
        if self.currentWidget() is self.messages or not self.currentIndex():
            snapshot = self._workspace.snapshot
            title = "Bar forces" if len(snapshot.element_ids("bar")) else "Reactions"
            self.setCurrentWidget(self.tabs["Analogue forces" if snapshot.analogues else title])

    def _colour_messages(self, first: int) -> None:
        for line in map(self.messages.item, range(first, self.messages.count())):
            line.setForeground(QColor(self._workspace.colours[line.data(_Role.UserRole)]))

    def _log(self, level: str, text: str) -> None:
        line = QListWidgetItem(f"{QTime.currentTime().toString('HH:mm:ss')}   {text}")
        line.setData(_Role.UserRole, "text" if level == "info" else level)
        self.messages.addItem(line)
        self._colour_messages(self.messages.count() - 1)
        self.messages.scrollToBottom()
        if level == "warning":
            self.setCurrentWidget(self.messages)
