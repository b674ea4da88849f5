"""How long the whole print job and the plan's workbook take, and whether a page costs more in a larger plan.

    python -m tests.benchmarks.sheets

Exits 1 if tube-week's sheets take 3 s, or a page of tube-week-x10 takes half as long again as one of tube-week.
"""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from engine.exporting import print_job, write_workbook
from engine.planning import plan
from engine.wording import Wording
from tests.builders import SHARED, shared_case

MOST_SECONDS = 3
MOST_RATIO = 1.5


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def main():
    if not SHARED.is_dir():
        print("Skipped: the shared folder, which holds the order books, is absent.")
        return 0
    print("| Order book | Coils | Pages | First PDF, s | PDF again, s | ms a page | Ratio | MB | Workbook, s |")
    print("| --- | --: | --: | --: | --: | --: | --: | --: | --: |")
    firsts, per_page = [], []
    for name in ("tube-week", "tube-week-x10"):
        judged = plan(shared_case(name), method="repetition", time_limit=120)
        made, first = timed(partial(print_job, judged, Wording()))  # of tube-week, with the loading of reportlab
        again = min(timed(partial(print_job, judged, Wording()))[1] for _ in range(2))
        with tempfile.TemporaryDirectory() as folder:
            _, workbook = timed(partial(write_workbook, judged, Wording(), Path(folder) / "plan.xlsx"))
        pages = sum(map(len, made.pages.values()))
        firsts.append(first)
        per_page.append(again / pages)
        print(
            f"| {name} | {judged.figures.runs} | {pages} | {first:.2f} | {again:.2f} | {1000 * per_page[-1]:.1f} "
            f"| {per_page[-1] / per_page[0]:.2f} | {len(made.pdf) / 1e6:.1f} | {workbook:.2f} |"
        )
    return int(firsts[0] >= MOST_SECONDS or per_page[1] >= MOST_RATIO * per_page[0])


if __name__ == "__main__":
    sys.exit(main())
