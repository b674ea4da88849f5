"""Controls that are large enough for a gloved hand, and the field that a scanner types into."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from gui.theme import for_screen
from gui.widgets import button
from gui.widgets.basics import ButtonRole

HEIGHT = 48
_ENDINGS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)

Widget = TypeVar("Widget", bound=QWidget)


def enlarged(widget: Widget, pixels: int, height: int = 0) -> Widget:
    """By a style sheet of its own, since the window's would override a font. A small screen has larger pixels."""
    pixels, height = for_screen((pixels, height), (max(12, round(0.82 * pixels)), round(0.7 * height)))
    size = f"min-height: {height - 2}px;" if height else ""
    widget.setStyleSheet(f"{widget.metaObject().className()} {{ font-size: {pixels}px; {size} }}")
    return widget


def big_button(text: str, on_click: Callable[[], object], role: ButtonRole = "plain") -> QPushButton:
    made = enlarged(button(text, on_click, role), 16, HEIGHT)
    made.installEventFilter(_SingleClicks(made))
    return made


class _SingleClicks(QObject):
    """After a tick the next coil moves under the pointer, where the second half of a double click would tick it too."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.MouseButtonDblClick


class ScanField(QLineEdit):
    """A keyboard-wedge scanner types a code and then Enter or Tab, wherever the focus happens to be."""

    scanned = Signal(str)

    def __init__(self, prompt: str) -> None:
        super().__init__(placeholderText=prompt)
        self.setAccessibleName(prompt)
        enlarged(self, 18, HEIGHT)

    def take_over(self, key: QKeyEvent) -> bool:
        """Take a key that starts a code, when it was typed somewhere else. Returns whether it was taken."""
        text = key.text().strip()
        if not text or not text.isprintable():
            return False
        self.setFocus()
        self.setText(text)
        return True

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and not self.text():
            return False  # it always has the focus, and would keep Ctrl+Z from the window
        ends_code = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENDINGS
        if ends_code and (code := self.text().strip()):
            self.clear()
            self.scanned.emit(code)
            return True
        return super().event(event)
