"""Starting the application."""

import signal
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication

from stanchion import Model
from stanchion_gui.app.window import MainWindow
from stanchion_gui.app.worker import LATE_IMPORTS


def launch(file: Path | None, example: str | None, read: Callable[[Path], Model]) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C
    application = QApplication(["stanchion"])
    application.setApplicationName("Stanchion")
    application.setStyle("Fusion")
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    window = MainWindow(QSettings("Stanchion", "Stanchion"), Path(folder))
    sys.excepthook = window.faults.report
    if file is not None and file.suffix.lower() != ".stanchion":  # its dialog needs the window
        window.show()
    if file is not None:
        window.files.open(file, read)
    window.show()
    if not window.files.recover() and example is not None:
        window.files.open_example(example)
    for step, name in enumerate(LATE_IMPORTS):
        QTimer.singleShot(1000 + 300 * step, window, partial(import_module, name))
    return application.exec()
