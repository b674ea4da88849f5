from gui.page import PageName
from gui.theme import is_compact
from gui.widgets.prompts import Prompt
from tests.gui.screens.checks import SMALL
from tests.gui.screens.tour import settle


def test_the_layout_follows_the_screen_once_no_dialog_is_open(qtbot, window_at, set_screen, busy_job):
    window = window_at((1366, 768))
    window.follow_screen()
    window.document.start(busy_job)
    question = Prompt(window.page(PageName.PLAN), "Sure?", "", ["Yes"])
    question.open()
    window.screen().availableGeometryChanged.emit(set_screen(*SMALL))
    assert not is_compact()
    question.close()
    qtbot.waitUntil(is_compact)
    settle()
    assert (window.current, window.document.job) == (PageName.PLAN, busy_job)
    assert window.isMaximized() and window.minimumSizeHint().height() <= 433
