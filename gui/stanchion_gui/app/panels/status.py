"""The status bar: the tool's next step, the pointer's coordinates, units and solver progress."""

from PySide6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QStatusBar

from stanchion_gui.app.editors import plain_label
from stanchion_gui.app.tools.toolbox import Toolbox
from stanchion_gui.app.workspace import Workspace


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace, toolbox: Toolbox) -> None:
        super().__init__()
        self._workspace, self._toolbox = workspace, toolbox
        self.hint, self.coordinates, self._step = (plain_label(wrap=False) for _ in range(3))
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 12)
        self.cancel = QPushButton("Cancel")
        self.cancel.clicked.connect(workspace.solver.cancel)
        self.addWidget(self.hint, 1)
        units = plain_label("kN, m", "note", wrap=False)
        for widget in (self._step, self.progress, self.cancel, self.coordinates, units):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self.setMinimumHeight(28)
        workspace.changed.connect(self.follow)
        workspace.solver.progressed.connect(self._advance)

    def follow(self) -> None:
        tool = self._toolbox.active
        self.hint.setText(tool.hint())
        point = () if tool.point is None else tool.point
        self.coordinates.setText(
            "   ".join(f"{a} {v:z.3f}" for a, v in zip("XYZ", point, strict=False))
        )
        for widget in (self._step, self.progress, self.cancel):
            widget.setVisible(self._workspace.solver.busy)

    def _advance(self, fraction: float, step: str) -> None:
        self.progress.setValue(round(100 * fraction))
        self._step.setText(f"{step}…")
