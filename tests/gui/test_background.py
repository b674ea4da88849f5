"""Work on a thread gives way to the window, and only the last request is answered."""

import gc
import threading
import weakref
from itertools import repeat

import pytest
from PySide6.QtWidgets import QApplication

from engine.model.pacing import paced
from gui import background, garbage, tasks
from gui.background import Background
from gui.tasks import Task, abandon_tasks
from tests.builders import coil, job

LARGE = job([coil(f"C{number}") for number in range(background.QUICK_ROWS + 1)], [])


@pytest.fixture
def asker(document):
    yield Background(document)
    abandon_tasks(document)


def test_a_small_job_is_answered_at_once(asker):
    shown = []
    asker.ask(job([coil()], []), threading.current_thread, shown.append)
    assert shown == [threading.main_thread()]


def test_work_that_was_under_way_is_not_shown_after_a_newer_request(asker, qtbot):
    shown, has_begun, may_end = [], threading.Event(), threading.Event()
    asker.ask(LARGE, lambda: (has_begun.set(), may_end.wait()), shown.append)
    qtbot.waitUntil(has_begun.is_set)
    asker.ask(LARGE, lambda: "passed over", shown.append)
    asker.ask(LARGE, lambda: "newest", shown.append)
    may_end.set()
    qtbot.waitUntil(lambda: not asker.is_waiting)
    assert shown == ["newest"]


def test_work_that_nobody_wants_any_more_ends_at_its_next_item(asker, qtbot):
    shown, has_begun = [], threading.Event()
    asker.ask(LARGE, lambda: any(has_begun.set() for _ in paced(repeat(None, 10**8))), shown.append)
    qtbot.waitUntil(has_begun.is_set)
    asker.ask(LARGE, lambda: "newest", shown.append)
    qtbot.waitUntil(lambda: not asker.is_waiting)
    assert shown == ["newest"]


def test_work_that_was_abandoned_is_done_again_if_the_window_stays(asker, document, qtbot):
    shown = []
    asker.ask(LARGE, lambda: "done", shown.append)
    while not document.findChildren(Task):
        QApplication.processEvents()
    abandon_tasks(document)
    qtbot.waitUntil(lambda: not asker.is_waiting)
    assert shown == ["done"]


def test_work_that_fails_is_reported_once(asker, qtbot):
    with qtbot.captureExceptions() as errors:
        asker.ask(LARGE, lambda: 1 / 0, print)
        qtbot.waitUntil(lambda: not asker.is_waiting)
    assert [kind for kind, _, _ in errors] == [ZeroDivisionError]


def test_a_task_waits_until_the_window_has_had_its_turn_or_has_stopped_it(document, qtbot, monkeypatch):
    monkeypatch.setattr(tasks, "LONGEST_WAIT_SECONDS", 600)
    for release in (lambda task: qtbot.waitUntil(lambda: not task.is_running), Task.finish):
        has_begun = threading.Event()
        task = Task(document, lambda _, has_begun=has_begun: has_begun.set())
        task.start()
        assert not has_begun.wait(0.05)
        release(task)
        assert has_begun.is_set()


def test_a_task_goes_on_when_the_window_waits_for_it(document, monkeypatch):
    monkeypatch.setattr(tasks, "LONGEST_WAIT_SECONDS", 0.01)
    has_begun = threading.Event()
    task = Task(document, lambda _: has_begun.set())
    task.start()
    assert has_begun.wait(30)
    task.finish()


class Circle:
    def __init__(self):
        self.itself = self


@pytest.mark.parametrize(("is_busy", "collections", "is_collected"), [(1, 100, False), (0, 100, True), (1, 3000, True)])
def test_old_garbage_waits_for_a_rest_but_not_for_ever(document, monkeypatch, is_busy, collections, is_collected):
    seconds = iter(range(0, 1000, 5))
    clock = {"monotonic": lambda: next(seconds), "process_time": lambda: is_busy * next(seconds)}
    monkeypatch.setattr(garbage, "time", type("Clock", (), {name: staticmethod(each) for name, each in clock.items()}))
    collector = garbage.Collector(document)
    try:
        old = Circle()
        for _ in range(collections):
            gc.collect(1)
        is_alive, old = weakref.ref(old), None
        collector.collect()
        assert (is_alive() is None) == is_collected
    finally:
        gc.unfreeze()
        collector.deleteLater()
