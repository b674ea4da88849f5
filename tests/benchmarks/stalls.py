"""Measures how long the event loop goes without a turn. A timer asks for one every millisecond."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, Qt, QTimer

_LEAST_SECONDS = 0.12  # for the painting and the timers that follow an action


def is_idle():
    return not any(thread.name == "coilplan-task" for thread in threading.enumerate())


def after(seconds):
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


class Step(NamedTuple):
    """Something that a user does, and all that follows from it. Steps with one name share a line of the table."""

    name: str
    action: Callable[[], object] = lambda: None
    until: Callable[[], bool] = is_idle
    meanwhile: Callable[[], object] = lambda: None  # as often as a screen is refreshed


def gaps_of(step):
    """Each gap between two turns in milliseconds, by the clock and in processor time of the window's own thread."""
    loop, gaps, last = QEventLoop(), [], [time.perf_counter(), time.thread_time()]
    ending = QTimer(singleShot=True, interval=round(1000 * _LEAST_SECONDS))

    def beat():
        now = time.perf_counter(), time.thread_time()
        gaps.append([1000 * (later - earlier) for earlier, later in zip(last, now, strict=True)])
        last[:] = now
        if not step.until():
            ending.start()

    def act():
        step.action()
        ending.timeout.connect(loop.quit)
        ending.start()
        hand.start()

    heart = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(beat)
    hand = QTimer(singleShot=True, interval=16)
    hand.timeout.connect(lambda: (step.meanwhile(), hand.start()))
    heart.start()
    QTimer.singleShot(0, act)
    loop.exec()
    beat()
    for timer in (hand, heart, ending):
        timer.stop()
    return gaps


def scroller(view, pixels):
    bar = view.verticalScrollBar()
    return lambda: bar.setValue((bar.value() + pixels) % (bar.maximum() + 1))
