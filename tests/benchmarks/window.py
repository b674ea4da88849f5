"""How soon the window is up, and how long it goes unanswered while a month's book is planned and scrolled.

The tables are then tried at 10,000 rows. Painting is real, but off the screen unless QT_QPA_PLATFORM says otherwise.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from engine.files import user_folder
from gui.app import open_window
from gui.page import PageName
from tests.benchmarks.plan_page import LIMIT_MS, after, gaps_while, is_shown, scroller
from tests.builders import SHARED, shared_case

ROWS = 10_000
STARTS = 5

# The program as a user starts it, ended as soon as its first page has been painted.
UNTIL_PAINTED = """
import os, main
from gui.window import MainWindow
from PySide6.QtCore import QTimer
MainWindow.paintEvent = lambda window, event: QTimer.singleShot(0, lambda: os._exit(0))
main.main()
"""


def seconds_to_start():
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", UNTIL_PAINTED], cwd=Path(__file__).parents[2], check=True, timeout=60)
    return time.perf_counter() - began


def in_turn(*steps):
    turns = cycle(steps)
    return lambda: next(turns)()


def month(window, name, seconds):
    window.job_file.start(shared_case(name))
    QApplication.processEvents()
    pages = iter(PageName)
    yield (
        "opening each page for the first time",
        gaps_while(lambda: window.show_page(next(pages, PageName.PLAN)), after(3), 200),
    )
    page = window.show_page(PageName.PLAN)
    page.search.time_limit = seconds
    QApplication.processEvents()
    QTimer.singleShot(0, page.run_main_action)
    yield "planning, and scrolling the plan", gaps_while(scroller(page.board, 120), lambda: is_shown(page), 16)
    yield "scrolling the finished plan", gaps_while(scroller(page.board, 240), after(3), 16)
    page.run_main_action()
    for table in (PageName.STOCK, PageName.ORDERS):
        yield (
            f"planning, and scrolling the {table}",
            gaps_while(scroller(window.show_page(table).view, 19), after(3), 16),
        )
    window.stop_work()


def long_tables(window, name):
    book = shared_case(name)

    def lengthened(records):
        return tuple(replace(each, id=f"{each.id}-{n}") for n, each in enumerate(islice(cycle(records), ROWS)))

    window.job_file.start(replace(book, coils=lengthened(book.coils), orders=lengthened(book.orders)))
    page = window.show_page(PageName.ORDERS)
    view, table = page.view, page.table
    QApplication.processEvents()
    yield "scrolling a page at a time", gaps_while(scroller(view, 19), after(4), 16)
    view.selectAll()
    yield "scrolling with every row selected", gaps_while(scroller(view, 19), after(2), 16)
    view.go_to(0, 0)
    places = cycle(map(table.place_of, ("id", "width", "quantity", "customer", "due")))
    yield "sorting", gaps_while(lambda: view.sort_by(next(places)), after(3), 250)
    texts = cycle(["sae", "1008 2.00", "op-4", "150", ""])
    yield "searching", gaps_while(lambda: page.search.setText(next(texts)), after(3), 400)
    page.clear_filters()
    edit = in_turn(lambda: table.setData(table.index(5, table.place_of("width")), "123.4"), window.document.undo)
    yield "editing a cell, and undoing it", gaps_while(edit, after(4), 400)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", default="tube-month")
    parser.add_argument("--seconds", type=float, default=15, help="of planning")
    options = parser.parse_args()
    starts = [seconds_to_start() for _ in range(STARTS)]
    print("| Window up, from starting Python | Median | Slowest |\n| --- | --: | --: |")
    print(f"| {STARTS} starts | {statistics.median(starts):.2f} s | {max(starts):.2f} s |\n")
    if not (SHARED / "cases" / options.case).exists():
        print(f"Stalls skipped: there is no case {options.case} in {SHARED}")
        return
    window = open_window(QApplication([]))
    window.showNormal()
    window.resize(1366, 768)
    print(f"| The window while | Longest stall | Longest own work | Stalls over {LIMIT_MS} ms |")
    print("| --- | --: | --: | --: |")
    books = {f"`{options.case}`": month(window, options.case, options.seconds)}
    books[f"{ROWS:,} orders"] = long_tables(window, options.case)
    for book, phases in books.items():
        for name, gaps in phases:
            stalls, work = zip(*gaps, strict=True)
            print(
                f"| {book}: {name} | {max(stalls):.0f} ms | {max(work):.0f} ms | {sum(s > LIMIT_MS for s in stalls)} |"
            )
    window.stop_work()
    window.job_file.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("COILPLAN_KERNEL_CACHE", str(user_folder("cache")))
    with tempfile.TemporaryDirectory() as home:
        os.environ["COILPLAN_HOME"] = home  # away from the user's settings and unsaved work
        main()
