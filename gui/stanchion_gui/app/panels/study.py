"""A study's table and plots, which follow it while it runs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from stanchion.studies.tabulating import ReliabilityResults
from stanchion_gui.app.editors import plain_label
from stanchion_gui.app.outputs import Outputs
from stanchion_gui.app.pages.studies import digest_of, run, show_trial
from stanchion_gui.app.panels.curves import CurvesView
from stanchion_gui.app.panels.outcome import offer
from stanchion_gui.app.panels.sheet_view import SheetView
from stanchion_gui.app.selection import Item
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.tables.outcomes import Digest

_LIVE = "Trials", "β", "Iterations"
# By whether it is running, and whether the model has changed since it began.
_EXCUSES = {
    (False, False): "Run the study to see its results. Trials that were kept are not solved again.",
    (False, True): "The model has changed since it was run: run it again, or undo the change.",
    (True, False): "Running…",
    (True, True): "It is running on the model as it was: stop it, or undo the change.",
}


class StudyPanel(QWidget):
    def __init__(self, workspace: Workspace, outputs: Outputs) -> None:
        super().__init__()
        self._workspace, self._digest, self._theme = workspace, Digest(), ""
        self.study, self.view, self._run = QComboBox(), QComboBox(), QPushButton()
        self.table, self.plot = SheetView(workspace), CurvesView(workspace)
        self.facts, self._excuse = plain_label(wrap=False), plain_label(name="note")
        self._exports = QPushButton("Export table…"), QPushButton("Export plot…")
        self._lay_out()
        self.study.textActivated.connect(lambda name: workspace.select_item(Item("studies", name)))
        self.view.activated.connect(self._draw)
        self._run.clicked.connect(self._run_or_cancel)
        self.table.chosen.connect(self._choose_row)
        name = self.study.currentText
        self._exports[0].clicked.connect(lambda: outputs.table(name(), self._digest.sheet))
        self._exports[1].clicked.connect(lambda: outputs.plot(name(), self.plot.curves))
        workspace.studies.advanced.connect(lambda: self.follow() if self.isVisible() else None)

    def _lay_out(self) -> None:
        self._parts, row, column = QSplitter(), QHBoxLayout(), QVBoxLayout(self)
        row.setContentsMargins(6, 3, 6, 3)
        row.setSpacing(6)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for button in (self._run, *self._exports):
            button.setObjectName("slim")
        for box in (self.study, self.view):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMaximumWidth(200 if box is self.study else 340)
        self.facts.setMinimumWidth(1)
        for widget in (self.study, self._run, self.facts, self.view, *self._exports):
            row.addWidget(widget, widget is self.facts)
        self._excuse.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.table.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)
        self._parts.addWidget(self.table)
        self._parts.addWidget(self.plot)
        self._parts.setSizes([11_500, 10_000])
        column.addLayout(row)
        column.addWidget(self._parts, 1)
        column.addWidget(self._excuse, 1)

    def follow(self) -> None:
        workspace, item = self._workspace, self._workspace.selection.item
        names = list(workspace.snapshot.studies)
        wanted = [item.name] if item and item.group == "studies" else []
        name = next((n for n in (*wanted, self.study.currentText(), *names) if n in names), "")
        offer(self.study, names, name)
        found, running = workspace.studies.of(name), workspace.studies.running == name
        self._run.setText("Stop" if running else "Run study")
        self._excuse.setText(_EXCUSES[running, workspace.studies.outdated(name)])
        self._excuse.setVisible(found is None)
        for part in (self._parts, self.view, *self._exports):
            part.setVisible(found is not None)
        if found is None:
            self.facts.clear()
            return
        digest = digest_of(workspace, found)
        so_far = (f"{label} {text}" for label, text in digest.facts if label in _LIVE)
        self.facts.setText("" if found.complete else f"So far: {', '.join(so_far)}")
        if digest is not self._digest or self._theme != workspace.theme:
            self._digest, self._theme = digest, workspace.theme
            self.table.show_sheet(digest.sheet)
            offer(self.view, list(digest.others), self.view.currentText())
            self._draw()

    def _draw(self) -> None:
        make = self._digest.others.get(self.view.currentText())
        self.plot.show_curves(make() if make else None, "")

    def _run_or_cancel(self) -> None:
        if self._workspace.studies.running == (name := self.study.currentText()):
            self._workspace.cancel()
        else:
            run(self._workspace, name)

    def _choose_row(self) -> None:
        found = self._workspace.studies.of(self.study.currentText())
        if isinstance(found, ReliabilityResults) and len(rows := self.table.rows()) == 1:
            show_trial(self._workspace, found.name, int(found.trials[rows[0]]))
