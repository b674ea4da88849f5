"""How soon the window is up, and its longest stalls while a month's book is planned, edited, issued and cut.

Each part runs in a new process. Painting is real, but off the screen unless QT_QPA_PLATFORM says otherwise.
"""

import argparse
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
import traceback
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QApplication

from engine.files import user_folder
from engine.planning.worker.client import start_worker
from engine.storage import load_plant
from gui.app import open_window, switch_seconds
from tests.benchmarks import window_steps
from tests.benchmarks.stalls import gaps_of
from tests.builders import SHARED, shared_case

LIMIT_MS = 100
STARTS = 5
PARTS = ("start", "plain", "equipped", "tables")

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


def equipped(job):
    """With one shift a day, a holiday, and knives and spacers."""
    calendar = load_plant(SHARED / "dates" / "centre-due" / "plant.toml").calendar
    tooling = load_plant(SHARED / "arbors" / "metric-shop" / "plant.toml").slitter.tooling
    plant = replace(job.plant, calendar=calendar, slitter=replace(job.plant.slitter, tooling=tooling))
    return replace(job, plant=plant)


def _give_up(*error):
    """Qt would go on after an error in a step."""
    traceback.print_exception(*error)
    os._exit(1)


def measure(part, options):
    job, gaps = shared_case(options.case), defaultdict(list)
    window = open_window(QApplication([]))
    sys.setswitchinterval(switch_seconds(options.threads_as))
    sys.excepthook = _give_up
    start_worker(keep=True)
    window.showNormal()
    window.resize(1366, 768)
    window.suit_size()
    if part == "tables":
        title, steps = f"{window_steps.ROWS:,} orders", window_steps.long_tables(window, job)
    else:
        title = f"`{options.case}`" + (", with a calendar and tooling" if part == "equipped" else "")
        job, folder = equipped(job) if part == "equipped" else job, Path(os.environ["COILPLAN_HOME"])
        steps = window_steps.day(window, job, options.seconds, folder)
    try:
        for step in steps:
            QApplication.processEvents()
            gaps[step.name] += gaps_of(step)
    finally:
        window.stop_work()
        window.job_file.close()
    print(f"| {title} | Longest stall, ms | Longest own work, ms | Stalls over {LIMIT_MS} ms |")
    print("| --- | --: | --: | --: |")
    for name, own in gaps.items():
        stalls, work = zip(*own, strict=True)
        print(f"| {name} | {max(stalls):.0f} | {max(work):.0f} | {sum(each > LIMIT_MS for each in stalls)} |")
    print(flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--case", default="tube-month")
    parser.add_argument("--seconds", type=float, default=8, help="of planning")
    parser.add_argument("--threads-as", default=sys.platform, help="win32 lets threads take turns as on Windows")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    for part in options.parts:
        with tempfile.TemporaryDirectory() as home:
            os.environ["COILPLAN_HOME"] = home  # away from the user's settings and unsaved work
            if part == "start":
                starts = [seconds_to_start() for _ in range(STARTS)]
                print("| Window up, from starting Python | Median | Slowest |\n| --- | --: | --: |")
                print(f"| {STARTS} starts | {statistics.median(starts):.2f} s | {max(starts):.2f} s |\n", flush=True)
            elif (SHARED / "cases" / options.case).exists():
                process = multiprocessing.get_context("spawn").Process(target=measure, args=(part, options))
                process.start()
                process.join()
                if process.exitcode:
                    sys.exit(process.exitcode)
            else:
                print(f"Skipped {part}: there is no case {options.case} in {SHARED}")


if __name__ == "__main__":
    screens = os.path.relpath(Path(__file__).with_name("screen.json"))  # Qt would split a path at a drive's colon
    os.environ.setdefault("QT_QPA_PLATFORM", f"offscreen:configfile={screens}")
    os.environ.setdefault("COILPLAN_KERNEL_CACHE", str(user_folder("cache")))
    main()
