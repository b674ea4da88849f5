"""Each check finds the fault that it is there for."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QTableWidget

from gui.widgets import ElidedLabel, button, column, label, named, scrolling
from gui.widgets.dialog import Dialog
from tests.gui.screens.checks import SMALL, clipped, elided, too_large, unnamed, unreachable
from tests.gui.screens.tour import settle

TEXT = "A line of some length"
CHECKS = (too_large, clipped, elided, unnamed, unreachable)


def sized(widget, width, height=30):
    widget.setFixedSize(width, height)
    return widget


def for_the_mouse(widget):
    widget.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    return widget


@pytest.mark.parametrize(
    ("check", "make"),
    [
        (None, lambda: label(TEXT)),
        (too_large, lambda: sized(label(TEXT), 200, 430)),
        (too_large, lambda: sized(label(TEXT), 890)),
        (clipped, lambda: sized(label(TEXT), 60)),
        (clipped, lambda: sized(label(TEXT, wrap=True), 60, 20)),
        (clipped, lambda: sized(button(TEXT), 60, 40)),
        (clipped, lambda: sized(scrolling(column(label(TEXT)), TEXT), 60, 80)),
        (elided, lambda: sized(ElidedLabel(TEXT), 60)),
        (unnamed, QLineEdit),
        (unnamed, lambda: button("+")),
        (unreachable, lambda: for_the_mouse(button(TEXT))),
        (unreachable, lambda: named(QTableWidget(2, 2), TEXT)),  # it keeps Tab for its cells
    ],
)
def test_a_fault_is_found_by_its_check_alone(qtbot, set_screen, check, make):
    set_screen(*SMALL)
    qtbot.addWidget(dialog := Dialog())
    dialog.lay_out(button("First"), make(), button("Last"), grows=1)
    dialog.show()
    settle()
    assert [each for each in CHECKS if list(each(dialog))] == ([check] if check else [])
