"""Two panels with a divider between them, which the pointer or the arrow keys move."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSplitter, QSplitterHandle

from gui.theme import colours, for_screen

_STEPS = {Qt.Key.Key_Left: -24, Qt.Key.Key_Up: -24, Qt.Key.Key_Right: 24, Qt.Key.Key_Down: 24}  # pixels


class Splitter(QSplitter):
    def __init__(self, orientation: Qt.Orientation, divider_name: str) -> None:
        super().__init__(orientation, childrenCollapsible=False, handleWidth=for_screen(8, 6))
        self._divider_name = divider_name

    def createHandle(self) -> QSplitterHandle:
        divider = _Divider(self.orientation(), self)
        divider.setAccessibleName(self._divider_name)
        divider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return divider


class _Divider(QSplitterHandle):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(Qt.Key(event.key())):
            self.moveSplitter(step + (self.x() if self.orientation() == Qt.Orientation.Horizontal else self.y()))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.fillRect(self.rect().adjusted(1, 1, -1, -1), colours().link)
