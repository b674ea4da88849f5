import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from gui.page import PageName
from gui.widgets.keyboard import FocusMark
from gui.widgets.splitter import Splitter
from tests.gui.pages.plan.desk import press
from tests.gui.screens.checks import SMALL
from tests.gui.screens.tour import settle


@pytest.fixture
def go_to(qtbot, window_at, busy_job):
    def go_to(name):
        window = window_at(SMALL)
        window.document.start(busy_job)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        page = window.show_page(name)
        settle()
        return page

    return go_to


def focus_after(key, times=1):
    return [press(key) or QApplication.focusWidget() for _ in range(times)]


def test_tab_goes_from_the_sidebar_through_the_header_to_the_body_and_back(go_to):
    page = go_to(PageName.PLAN)
    entry, bar = page.window().sidebar.entries[PageName.PLAN], page.toolbar
    entry.setFocus()
    stops = [bar.due, bar.more, bar.compare, bar.plan, bar.print, page.board, page.side.tabs.tabBar(), page.side.orders]
    assert focus_after("Tab", 9) == [*stops, entry]
    assert focus_after("Shift+Tab", 9) == [*reversed(stops), entry]
    press("Down")
    assert page.window().current == PageName.PRINT
    assert focus_after("Ctrl+3") == [entry]


def test_the_window_keeps_the_keyboard_when_a_page_is_first_shown(go_to):
    window = go_to(PageName.STOCK).window()
    for name in PageName:
        window.show_page(name)
        settle()
        assert QApplication.activeWindow() is window, name


def test_a_list_is_marked_while_it_has_the_keyboard(go_to):
    page = go_to(PageName.PLAN)
    page.toolbar.print.setFocus()
    for is_marked in (True, False):
        press("Tab")
        assert any(mark.isVisible() for mark in page.board.findChildren(FocusMark)) == is_marked


def test_tab_goes_from_cell_to_cell_and_leaves_a_table_at_its_ends(go_to):
    page = go_to(PageName.STOCK)
    view = page.view
    assert (focus_after("Tab"), view.currentIndex().column()) == ([view], 1)
    assert focus_after("Shift+Tab", 2) == [view, page.show_outlook]
    view.setFocus()
    view.go_to(page.table.blank_row, len(page.table.columns) - 1)
    assert focus_after("Tab") == [page.window().sidebar.entries[PageName.STOCK]]


def test_keys_change_the_width_of_a_column(go_to):
    view = go_to(PageName.STOCK).view
    before = view.columnWidth(0)
    press("Alt+Right", "Alt+Right", "Alt+Left")
    assert view.columnWidth(0) == before + 24


def test_arrow_keys_move_a_divider(qtbot):
    qtbot.addWidget(splitter := Splitter(Qt.Orientation.Horizontal, "Divider"))
    for _ in range(2):
        splitter.addWidget(QWidget())
    splitter.resize(400, 100)
    splitter.show()
    left, right = splitter.sizes()
    qtbot.keyClick(splitter.handle(1), Qt.Key.Key_Left)
    assert splitter.sizes() == [left - 24, right + 24]


def test_enter_in_a_filter_presses_the_focused_button(go_to):
    page = go_to(PageName.STOCK)
    page.view.show_filter(page.table.place_of("width"))
    press("Shift+Tab", "Shift+Tab", "Return")
    assert page.table.row(0).texts[0] == "NARROW"


@pytest.mark.parametrize(("name", "said"), [(PageName.PLAN, "6,000 kg"), (PageName.SCHEDULE, "C1")])
def test_a_key_shows_the_tip_of_the_selected_strip_or_bar(go_to, monkeypatch, name, said):
    tips = []
    monkeypatch.setattr(QToolTip, "showText", lambda _, text, *__: tips.append(text))
    go_to(name)
    press("Down", *["Right"] * (name == PageName.PLAN), "Shift+F1")
    assert [said in tip for tip in tips] == [True]


def test_the_chart_scrolls_to_the_row_that_the_keys_select(go_to):
    chart = go_to(PageName.SCHEDULE).chart
    chart.setFixedHeight(140)
    press("Down", "Up")
    assert chart.verticalScrollBar().value() > 0
    assert chart.viewport().rect().contains(chart.box_of(chart.bar).center().toPoint())
