"""Importing in the window: reading off the UI thread, and the dialog for choices and problems."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from engine.importing import Imported, Kind, read_files, read_text
from engine.model import InputError, Plant
from engine.wording import Wording


def import_tables(
    parent: QWidget,
    words: Wording,
    plant: Plant,
    *,
    files: Sequence[Path] = (),
    text: str | None = None,
    kind: Kind | None = None,
    ask: bool = False,
) -> Imported | None:
    try:
        return read_files(*files, plant=plant) if text is None else read_text(text, kind, plant)
    except InputError as error:
        QMessageBox.warning(parent, "Coilplan", "\n".join(map(words, error.messages)))
        return None
