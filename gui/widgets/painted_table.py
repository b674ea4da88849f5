"""A painted list with one line of cells for each item, under a row of titles."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from gui.theme import colours
from gui.widgets.painted import LEFT, Item, PaintedList, rounded, text_width, write

LINE = 24
_GAP = 10
_MARGIN = 6


class Column(NamedTuple):
    title: str
    width: int | None = 0  # at least that of its title; with 0 it shares the rest, and with None only the tip has it
    align: Qt.AlignmentFlag = LEFT


class Cell(NamedTuple):
    text: str
    colour: QColor | None = None
    bold: bool = False


class PaintedTable(PaintedList[Item]):
    """A subclass gives the `cells` of an item. A line with a single cell is a heading."""

    def __init__(self, name: str, columns: Sequence[Column]) -> None:
        self._columns = columns
        super().__init__(name)
        self._titles = _Titles(self)
        self.setViewportMargins(0, LINE, 0, 0)
        self.setUniformItemSizes(True)

    def cells(self, item: Item) -> Sequence[Cell]:
        raise NotImplementedError

    def height_of(self, item: Item) -> int:
        return LINE

    def describe(self, item: Item) -> str:
        cells = self.cells(item)
        titled = (
            f"{column.title}: {cell.text}" for column, cell in zip(self._columns, cells, strict=False) if cell.text
        )
        return cells[0].text if len(cells) == 1 else "\n".join(titled)

    def paint_item(self, painter: QPainter, box: QRectF, item: Item, is_current: bool) -> None:
        theme, cells = colours(), self.cells(item)
        if is_current or item is self.hovered:
            rounded(painter, box, 4, theme.accent_soft if is_current else theme.hover)
        places = (
            [(box.adjusted(_MARGIN, 0, 0, 0), self._columns[0]._replace(align=LEFT))]
            if len(cells) == 1
            else self._places(box)
        )
        shown = (cell for cell, column in zip(cells, self._columns, strict=False) if column.width is not None)
        for (place, column), cell in zip(places, shown, strict=True):
            write(painter, place, cell.text, cell.colour or theme.text, 12, column.align, bold=cell.bold)

    def paint_titles(self, painter: QPainter) -> None:
        box = QRectF(0, 0, self.viewport().width(), LINE)
        for place, column in self._places(box):
            write(painter, place, column.title, colours().muted, 12, column.align, bold=True)
        painter.fillRect(QRectF(0, LINE - 1, box.width(), 1), colours().outline)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._titles.setGeometry(0, 0, self.width(), LINE)

    def _places(self, box: QRectF) -> Iterator[tuple[QRectF, Column]]:
        columns = [each for each in self._columns if each.width is not None]
        widths = [max(each.width, text_width(each.title, 12, True) + 1) if each.width else 0 for each in columns]
        rest = box.width() - 2 * _MARGIN - sum(widths) - _GAP * (len(widths) - 1)
        left = box.left() + _MARGIN
        for column, width in zip(columns, widths, strict=True):
            width = width or max(0.0, rest / widths.count(0))
            yield QRectF(left, box.top(), width, box.height()), column
            left += width + _GAP


class _Titles(QWidget):
    def __init__(self, table: PaintedTable[Item]) -> None:
        super().__init__(table)
        self._paint = table.paint_titles

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(painter)
