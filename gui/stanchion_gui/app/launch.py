"""Starting the application."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QApplication

from stanchion_gui.app.window import MainWindow


def launch(file: Path | None, example: str | None) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C
    application = QApplication(["stanchion"])
    application.setApplicationName("Stanchion")
    application.setStyle("Fusion")
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    window = MainWindow(QSettings("Stanchion", "Stanchion"), Path(folder))
    sys.excepthook = window.faults.report
    window.show()
    if window.files.recover():
        return application.exec()
    if file is not None:
        window.files.open(file)
    elif example is not None:
        window.files.open_example(example)
    return application.exec()
