"""What can be wrong with a window or a dialog as it stands. Each check yields a sentence for each fault."""

from itertools import combinations
from unittest.mock import patch

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QFontMetrics, QFontMetricsF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMainWindow,
    QMenu,
    QScrollArea,
    QSplitterHandle,
    QTabBar,
    QTableView,
    QTableWidget,
    QWidget,
)

from gui.widgets import ElidedLabel
from gui.widgets.keyboard import FocusMark

SMALL = 910, 512  # 1366 × 768 at 150 %
LEAST_ROOMY = 1260, 689
TITLE_BAR = 31  # of Windows, which also gives a dialog a border of 8 on its other sides
CONTROLS = (QAbstractButton, QLineEdit, QComboBox, QAbstractSpinBox, QTabBar, QAbstractScrollArea, QSplitterHandle)


def shown_in(top):
    return [each for each in top.findChildren(QWidget) if each.isVisible() and each.window() is top]


def called(widget):
    text = widget.accessibleName() or widget.property("text") or ""
    return f"{type(widget).__name__} “{text[:60]}” in {type(widget.parentWidget()).__name__}"


def too_large(top):
    room, border = top.screen().availableGeometry(), 0 if isinstance(top, QMainWindow | QMenu) else 8
    size = top.size().expandedTo(top.sizeHint() if isinstance(top, QMenu) else top.minimumSizeHint())
    title = 0 if isinstance(top, QMenu) else TITLE_BAR
    if size.width() + 2 * border > room.width() or size.height() + title + border > room.height():
        yield f"{called(top)} needs {size.width()} × {size.height()}"


def clipped(top):
    widgets = [each for each in shown_in(top) if not _floats(each)]
    for widget in widgets:
        if not widget.parentWidget().rect().contains(widget.geometry()) and widget.objectName() != "scrolled":
            yield f"{called(widget)} reaches out of its parent"
        if _is_too_small(widget):
            yield f"{called(widget)} is too small at {widget.width()} × {widget.height()}"
    places = {}
    for widget in widgets:
        places.setdefault(widget.parentWidget(), []).append((widget, widget.geometry()))
    for siblings in places.values():
        for (one, box), (other, other_box) in combinations(siblings, 2):
            if box.intersects(other_box):
                yield f"{called(one)} covers {called(other)}"


def _floats(widget):
    """Over other things by design, or a part of one of Qt's own controls."""
    parent = widget.parentWidget()
    holders = (parent, parent.parentWidget())
    return (
        isinstance(widget, FocusMark)
        or widget.property("role") == "toast"
        or isinstance(parent, CONTROLS)
        or any(isinstance(each, QAbstractItemView) for each in holders)
    )


def _is_too_small(widget):
    width, height, metrics = widget.width(), widget.height(), widget.fontMetrics()
    if isinstance(widget, ElidedLabel):
        return height < metrics.height()
    if isinstance(widget, QLabel):
        if widget.wordWrap():
            return height < widget.heightForWidth(width) or any(
                metrics.horizontalAdvance(word) > width for word in widget.text().split()
            )
        return bool(widget.text()) and (width < widget.sizeHint().width() or height < metrics.height())
    if isinstance(widget, QAbstractButton):
        is_sign = len(widget.text()) <= 3  # in a button of a fixed width, which needs no padding
        needed = metrics.horizontalAdvance(widget.text()) + 4 if is_sign else widget.sizeHint().width()
        return width < needed or height < metrics.height()
    if isinstance(widget, QComboBox):
        return width < metrics.horizontalAdvance(widget.currentText() or widget.placeholderText()) + 36
    if isinstance(widget, QLineEdit):
        return width < metrics.horizontalAdvance(widget.placeholderText()) + 18 or height < metrics.height()
    if isinstance(widget, QTabBar):
        return not widget.usesScrollButtons() and width < widget.sizeHint().width()
    if isinstance(widget, QTableWidget) and (titles := widget.horizontalHeader()).stretchSectionCount():
        return any(titles.sectionSize(place) < titles.sectionSizeHint(place) for place in range(titles.count()))
    if isinstance(widget, QScrollArea) and widget.horizontalScrollBar().maximum():
        return True
    return isinstance(widget, QAbstractScrollArea) and widget.isEnabled() and widget.viewport().height() < 40


def elided(top):
    """The texts that are painted with "…" in place of their end."""
    texts = []

    def spy_on(metrics):
        elide = metrics.elidedText

        def spy(self, text, *arguments):
            shown = elide(self, text, *arguments)
            texts.extend([text] * (shown != text))
            return shown

        return patch.object(metrics, "elidedText", spy)

    with spy_on(QFontMetrics), spy_on(QFontMetricsF):
        top.grab()
    yield from (f"“{text}” is cut short" for text in dict.fromkeys(texts))


def controls_of(top):
    """All that the mouse can work, apart from the parts of a control that has keys for them."""
    return [
        each
        for each in shown_in(top)
        if isinstance(each, CONTROLS)
        and each.isEnabled()
        and not isinstance(each.parentWidget(), CONTROLS)
        and not isinstance(each, QHeaderView)
    ]


def unnamed(top):
    for control in controls_of(top):
        name = QAccessible.queryAccessibleInterface(control).text(QAccessible.Text.Name)
        if isinstance(control, QComboBox | QTabBar):  # on Linux, Qt answers with the entry that is chosen
            name = control.accessibleName()
        if not any(map(str.isalnum, name)):
            yield f"{called(control)} has no name"


def unreachable(top):
    """Tab, or in a table Ctrl+Tab, is pressed until it has gone once round."""
    top.activateWindow()
    QApplication.processEvents()
    reached = []
    while True:
        focused = QApplication.focusWidget() or top
        is_table = isinstance(focused, QTableView) and focused.tabKeyNavigation()
        QTest.keyClick(focused, Qt.Key.Key_Tab, Qt.KeyboardModifier.ControlModifier if is_table else Qt.NoModifier)
        if (focused := QApplication.focusWidget() or top) in reached:
            break
        reached.append(focused)
        if focused.visibleRegion().isEmpty():
            yield f"{called(focused)} has the keyboard, and is out of sight"
    for control in controls_of(top):
        if not any(_serves(each, control) for each in reached):
            yield f"Tab does not reach {called(control)}"


def _serves(focused, control):
    """The arrow keys choose among exclusive buttons, and scroll the area that holds the focused control."""
    if isinstance(control, QAbstractButton) and control.autoExclusive():
        return type(focused) is type(control) and focused.parentWidget() is control.parentWidget()
    is_still = isinstance(control, QScrollArea) and not control.verticalScrollBar().maximum()
    return is_still or control.isAncestorOf(focused)
