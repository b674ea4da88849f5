from gui.app import show_as_last_time
from gui.page import PageName
from gui.theme import is_compact
from gui.widgets.prompts import Prompt
from tests.gui.screens.checks import SMALL, too_large
from tests.gui.screens.tour import settle


def test_the_layout_follows_the_size_of_the_window_once_no_dialog_is_open(qtbot, window_at, busy_job):
    window = window_at((1366, 768))
    window.document.start(busy_job)
    question = Prompt(window.show_page(PageName.PLAN), "Sure?", "", ["Yes"])
    question.open()
    window.resize(960, 700)
    window.suit_size()
    assert not is_compact()
    question.close()
    qtbot.waitUntil(is_compact)
    assert (window.current, window.document.job) == (PageName.PLAN, busy_job)
    window.resize(1366, 700)
    qtbot.waitUntil(lambda: not is_compact())


def test_on_a_small_screen_the_window_opens_maximised_and_fits_when_restored(window_at):
    window = window_at(SMALL)
    window.hide()
    window.resize(1366, 768)
    show_as_last_time(window)
    assert window.isMaximized()
    window.showNormal()
    settle()
    assert list(too_large(window)) == []
