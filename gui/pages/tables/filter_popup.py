"""Sorts by a column, and chooses which of its values to show."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit, QListView, QPushButton, QWidget

from engine.wording import Wording
from gui.pages.tables.arrangement import in_order
from gui.pages.tables.columns import Column, folded
from gui.pages.tables.model import Role, TableModel
from gui.theme import for_screen
from gui.widgets import button, column, named, row
from gui.widgets.painted import Index

_TICKABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable


class FilterPopup(QFrame):
    def __init__(self, parent: QWidget, table: TableModel, place: int) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self._table, self._column, words = table, table.columns[place], table.document.words
        rows = table.arrangement.filtered(table.records.values(), but=self._column)
        self._all = in_order(self._column, list(set(map(self._column.value_of, rows))), lambda v: v)
        self.values = _Values(self, self._column, words, self._all)
        self.values.ticked &= table.arrangement.filters.get(self._column, self.values.ticked)
        self.search = named(QLineEdit(placeholderText=words("tables.search")), words("tables.search"))
        self.every = QCheckBox(words("tables.filter.all"))
        self.list = named(QListView(uniformItemSizes=True), self._column.title(words))
        self.list.setModel(self.values)
        self.list.setLayoutMode(QListView.LayoutMode.Batched)
        self.list.setSpacing(2)
        self.apply = button(words("tables.filter.apply"), self._apply, "primary")
        sorting = row(
            button(words("tables.filter.ascending"), lambda: self._sort(False), "link"),
            button(words("tables.filter.descending"), lambda: self._sort(True), "link"),
            None,
        )
        clear = button(words("tables.filter.clear"), lambda: self._filter(None))
        layout = column(sorting, self.search, self.every, self.list, row(None, clear, self.apply))
        layout.setContentsMargins(12, 10, 12, 12)
        self.setLayout(layout)
        self.setProperty("role", "popup")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(max(280, self.sizeHint().width()), for_screen(380, 300))
        self.search.textChanged.connect(self._narrow)
        self.every.clicked.connect(lambda is_ticked: self.values.show(self.values.listed, is_ticked))
        self.values.dataChanged.connect(self._show_ticks)
        self.values.modelReset.connect(self._show_ticks)
        self._show_ticks()
        self.search.setFocus()

    def _narrow(self, text: str) -> None:
        self.values.show(
            [value for value in self._all if folded(text.strip()) in folded(self.values.text(value))], True
        )

    def _show_ticks(self) -> None:
        self.every.setChecked(len(self.values.ticked) == len(self.values.listed))
        self.apply.setEnabled(bool(self.values.ticked))

    def _apply(self) -> None:
        self._filter(None if len(self.values.ticked) == len(self._all) else frozenset(self.values.ticked))

    def _filter(self, allowed: frozenset[Any] | None) -> None:
        filters = self._table.arrangement.filters
        filters.pop(self._column, None)
        if allowed is not None:
            filters[self._column] = allowed
        self._table.arrange()
        self.close()

    def _sort(self, descending: bool) -> None:
        self._table.arrangement.sorted_by, self._table.arrangement.is_descending = self._column, descending
        self._table.arrange()
        self.close()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            focused = self.focusWidget()
            (focused if isinstance(focused, QPushButton) else self.apply).click()
        else:
            super().keyPressEvent(event)


class _Values(QAbstractListModel):
    def __init__(self, parent: QObject, of: Column, words: Wording, listed: list[Any]) -> None:
        super().__init__(parent)
        self._column, self._words = of, words
        self.listed, self.ticked = listed, set(listed)

    def text(self, value: Any) -> str:
        shown = self._column.text(value, self._words, grouped=False)
        return shown or self._words("tables.no" if value is False else "tables.filter.blank")

    def show(self, listed: list[Any], are_ticked: bool) -> None:
        self.beginResetModel()
        self.listed, self.ticked = listed, set(listed if are_ticked else ())
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.listed)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _TICKABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        value = self.listed[index.row()]
        if role == Role.CheckStateRole:
            return Qt.CheckState.Checked if value in self.ticked else Qt.CheckState.Unchecked
        return self.text(value) if role == Role.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.ticked ^= {self.listed[index.row()]}
        self.dataChanged.emit(index, index)
        return True
