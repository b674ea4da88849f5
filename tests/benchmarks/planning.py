"""The optimiser on the shared order books and classic instances, judged by the shared scorer.

    python -m tests.benchmarks.planning books [--seconds 1 10 60] [--seeds 3] [--peer PYTHON_WITH_ORTOOLS] [CASE…]
    python -m tests.benchmarks.planning classic [--peer PYTHON_WITH_PACKINGSOLVER]
    python -m tests.benchmarks.planning response

Exits 1 if a plan is illegal or late, or a bound is above a known plan.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import fmean, geometric_mean

import psutil

from engine.planning import plan, warm_up
from tests.builders import SHARED, shared_case

ROOT = Path(__file__).resolve().parents[2]
PRODUCT = [sys.executable, str(ROOT / "main.py")]
BOOKS = ("tube-small", "tube-day", "tube-week", "tube-month", "tube-week-x10")
BOOKS += ("centre-tight", "centre-deep", "centre-replay")
FIGURES = re.compile(r"cost (?P<cost>\d+), bound (?P<bound>\d+), scrap (?P<scrap>[\d.]+) %, (?P<setups>\d+) setups")


def output_of(*command):
    environment = os.environ | {"COILPLAN": shlex.join(PRODUCT)}
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, env=environment).stdout


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*names):
    row(*names)
    row("---", *["--:"] * (len(names) - 1))


def scored(case, *options):
    line = output_of(sys.executable, SHARED / "score.py", "plans", SHARED / "cases" / case, *options).splitlines()[0]
    print(*options, line, file=sys.stderr, flush=True)
    if not line.startswith("ok"):
        raise SystemExit(1)
    return {name: float(value) for name, value in FIGURES.search(line).groupdict().items()}


def books(arguments):
    peers = ["`repetition`", *["CP-SAT, 60 s"] * bool(arguments.peer)]
    heading(
        "Book", *peers, *(f"{seconds:g} s" for seconds in arguments.seconds), "Scrap", "Setups", "Bound", "LP floor"
    )
    means = []
    for case in arguments.cases or BOOKS:
        known = json.loads((SHARED / "cases" / case / "reference.json").read_text("utf-8"))
        costs = [[scored(case, "--method", "repetition", "--seconds", 60)["cost"]]]
        if arguments.peer:
            peer = output_of(arguments.peer, SHARED / "peers" / "cpsat_plan.py", SHARED / "cases" / case, 60)
            costs.append([json.loads(peer)["cost"]])
        for seconds in arguments.seconds:
            plans = [scored(case, "--seconds", seconds, "--seed", seed) for seed in range(arguments.seeds)]
            costs.append([each["cost"] for each in plans])
        ratios = [[cost / known["best_cost"] for cost in column] for column in costs]
        means.append([geometric_mean(column) for column in ratios])
        worst = [f" ({max(column):.3f})" if len(column) > 1 else "" for column in ratios]
        cost = fmean(costs[-1])
        row(
            f"`{case}`",
            *(f"{mean:.3f}{high}" for mean, high in zip(means[-1], worst, strict=True)),
            f"{fmean(each['scrap'] for each in plans):.2f} %",
            f"{fmean(each['setups'] for each in plans):.0f}",
            f"{min(each['bound'] for each in plans) / cost:.0%}".replace("%", " %"),
            f"{known['lp_floor'] / cost:.0%}".replace("%", " %"),
        )
    row("Geometric mean", *(f"{geometric_mean(column):.3f}" for column in zip(*means, strict=True)), *[""] * 4)


def classic(arguments):
    heading("Instance", "Reference", "Coils", "Seconds", *["PackingSolver", "Seconds"] * bool(arguments.peer))
    for path in sorted((SHARED / "cases" / "classic").glob("*.txt")):
        line = output_of(sys.executable, SHARED / "score.py", "classic", path).splitlines()[0]
        if not (found := re.search(r"(\d+) coils \(reference (\d+),.*exact counts, ([\d.]+) s", line)):
            raise SystemExit(line)
        peer = []
        if arguments.peer:
            answer = output_of(arguments.peer, SHARED / "peers" / "packingsolver_classic.py", 10, path)
            peer = answer.strip().split(",")[1::2]
        row(path.stem, found[2], found[1], found[3], *peer)


def response(_arguments):
    heading("Book", "First plan, s", "Its cost", "Within 10 % of the best known, s", "Stop, s", "Peak memory, MB")
    for case in ("tube-week", "tube-month", "tube-week-x10"):
        row(f"`{case}`", *waits(case), peak_megabytes(case) if case.endswith("x10") else "")


def waits(case):
    best = json.loads((SHARED / "cases" / case / "reference.json").read_text("utf-8"))["best_cost"]
    heard, job, began = [], shared_case(case), time.monotonic()
    plan(job, time_limit=60, should_stop=lambda: time.monotonic() > began + 15, on_progress=heard.append)
    stop = time.monotonic() - began - 15
    plans = [(each.elapsed, each.best.cost / best) for each in heard if each.best]
    good = next((f"{elapsed:.1f}" for elapsed, ratio in plans if ratio <= 1.1), "over 15")
    return f"{plans[0][0]:.1f}", f"{plans[0][1]:.2f}", good, f"{stop:.2f}"


def peak_megabytes(case):
    """Resident, of the command and its worker together, sampled five times a second for a minute's planning."""
    folder, peak = SHARED / "cases" / case, 0
    with tempfile.TemporaryDirectory() as scratch:
        files = ("--stock", folder / "stock.csv", "--orders", folder / "orders.csv", "--json", Path(scratch, "p.json"))
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = psutil.Popen([*PRODUCT, "plan", *files, "--time-limit", "60"], **quiet)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            time.sleep(0.2)
    return round(peak / 1e6)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", choices=("books", "classic", "response"))
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 10, 60])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer")
    arguments = parser.parse_intermixed_args()
    if not SHARED.is_dir():
        print("Skipped: the shared folder, which holds the cases and the scorer, is absent.")
        return
    warm_up()
    {"books": books, "classic": classic, "response": response}[arguments.table](arguments)


if __name__ == "__main__":
    main()
