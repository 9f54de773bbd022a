"""Starting the application."""

import signal
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from stanchion_gui.app.window import MainWindow


def launch(file: Path | None, example: str | None) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C
    application = QApplication(["stanchion"])
    application.setStyle("Fusion")
    window = MainWindow(QSettings("Stanchion", "Stanchion"))
    window.show()
    if file is not None:
        window.files.open(file)
    elif example is not None:
        window.files.open_example(example)
    return application.exec()
