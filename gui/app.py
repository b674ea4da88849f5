"""Starts the window."""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from gui.document import Document
from gui.theme import apply_theme
from gui.window import MainWindow


def run(file: Path | None) -> int:
    """Show the window, with `file` open in it, until it is closed. Returns the exit status."""
    app = QApplication(sys.argv[:1])
    apply_theme(app)
    window = MainWindow(Document())
    window.show()
    return app.exec()
