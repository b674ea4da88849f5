"""A machine's knife bands, as a small table in the form."""

from dataclasses import Field, astuple, fields, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from engine.model import Band, Message
from gui.document import Document
from gui.pages.settings.fields import Setting, number_field, number_text, read_number
from gui.widgets import button, column, finish_typing, label, row, set_tone

_PARTS = fields(Band)
_COLUMN_WIDTH = 112


class BandsSetting(Setting):
    def __init__(self, document: Document, section: str, setting: Field[Any]) -> None:
        super().__init__(document, section, setting)
        self.lines: list[_Line] = []
        headings = [label(self._words(f"settings.band_heading.{part.name}"), "caption") for part in _PARTS]
        for heading in headings:
            heading.setFixedWidth(_COLUMN_WIDTH)
            heading.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._lines = column(spacing=6)
        self.add = button(self._words("settings.add_band"), self._add, "link")
        self.setLayout(column(self.caption, row(*headings, None), self._lines, row(self.add, None), spacing=6))

    def _show(self, value: tuple[Band, ...]) -> None:
        while len(self.lines) > len(value):
            gone = self.lines.pop()
            gone.hide()
            gone.deleteLater()
        while len(self.lines) < len(value):
            self._add_line()
        for line, band in zip(self.lines, value, strict=True):
            line.remove.setVisible(len(value) > 1)
            for field, number in zip(line.fields, astuple(band), strict=True):
                field.setText(number_text(number, self._words))
        self.assumed.setVisible(value == self._setting.default)

    def _add_line(self) -> None:
        number, words = len(self.lines) + 1, self._words
        names = [words("settings.in_band", name=Message(f"settings.band.{p.name}"), number=number) for p in _PARTS]
        remove = button(words("settings.remove_band"), partial(self._remove, number - 1), "link")
        line = _Line([number_field(name, self.commit) for name in names], remove)
        before: QWidget = self.lines[-1].remove if self.lines else self.add
        self.lines.append(line)
        self._lines.addWidget(line)
        for each in (*line.fields, remove):
            QWidget.setTabOrder(before, each)
            before = each
        QWidget.setTabOrder(before, self.add)

    def _read(self) -> object:
        return tuple(Band(*self._numbers(line)) for line in self.lines)

    def _numbers(self, line: "_Line") -> list[Any]:
        return [
            read_number(field.text(), part.metadata["range"], Message(f"settings.band.{part.name}"), self._words)
            for part, field in zip(_PARTS, line.fields, strict=True)
        ]

    def _say(self, problem: str) -> None:
        super()._say(problem)
        saved = self.value_in(self._document.job.plant)
        for line, band in zip(self.lines, saved, strict=False):
            for field, number in zip(line.fields, astuple(band), strict=True):
                set_tone(field, "error" if problem and field.text() != number_text(number, self._words) else "plain")

    def _add(self) -> None:
        """Splits the last band, so that the machine takes no thicker steel than before."""
        finish_typing()
        *thinner, last = self.value_in(self._document.job.plant)
        middle = round(((thinner[-1].up_to_mm if thinner else 0) + last.up_to_mm) / 2, 3)
        self._change((*thinner, replace(last, up_to_mm=middle), last))
        self.lines[-2].fields[0].setFocus(Qt.FocusReason.TabFocusReason)

    def _remove(self, position: int) -> None:
        bands = self.value_in(self._document.job.plant)
        self.add.setFocus()
        self._change(bands[:position] + bands[position + 1 :])

    def _change(self, bands: tuple[Band, ...]) -> None:
        self._show(bands)
        self.commit()


class _Line(QWidget):
    def __init__(self, numbers: list[QLineEdit], remove: QPushButton) -> None:
        super().__init__()
        self.fields, self.remove = numbers, remove
        for field in numbers:
            field.setFixedWidth(_COLUMN_WIDTH)
        self.setLayout(row(*numbers, remove, None))
