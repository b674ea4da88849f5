"""The bundle against the checkout: size, start-up, and planning one book to PDF and Excel.

    python dev.py bundle
    python -m tests.benchmarks.bundle [BUNDLE] [--case NAME] [--seconds S] [--iterations N] [--repeats N]

The bundle runs as a read-only copy, in a folder with spaces and accents, with an empty PATH and new user folders.
Times after the first start are medians.
The window is timed where Xvfb and xdotool are installed. Without the shared folder, the book is the sample.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from engine.files import user_folder
from engine.importing import SAMPLE
from scripts.virtual_screen import virtual_screen
from tests.builders import SHARED

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 600


@dataclass
class Program:
    window: list
    console: list
    environment: dict
    folder: Path

    def run(self, *arguments):
        began = time.perf_counter()
        line = [*self.console, *map(str, arguments)]
        done = subprocess.run(line, env=self.environment, cwd=self.folder, capture_output=True, timeout=PATIENCE)
        if done.returncode:
            sys.exit(f"{line} failed:\n{done.stderr.decode()}")
        return time.perf_counter() - began

    def plan(self, *arguments):
        """The cost, and the seconds that the whole command took."""
        seconds = self.run("plan", *arguments, "--json", "plan.json", "--pdf", "sheets.pdf", "--xlsx", "plan.xlsx")
        return json.loads((self.folder / "plan.json").read_bytes())["cost"], seconds

    def open_window(self, display):
        """The seconds until it is on the screen."""
        screen, began = {"DISPLAY": display}, time.perf_counter()
        environment = self.environment | screen | {"QT_QPA_PLATFORM": "xcb"}
        with subprocess.Popen(self.window, env=environment, cwd=self.folder) as process:
            try:
                search = ["xdotool", "search", "--all", "--onlyvisible", "--pid", str(process.pid), "--name", "."]
                while subprocess.run(search, env=os.environ | screen, capture_output=True).returncode:
                    if process.poll() is not None or time.perf_counter() - began > PATIENCE:
                        sys.exit(f"{self.window} opened no window.")
                    time.sleep(0.02)
                return time.perf_counter() - began
            finally:
                process.terminate()


def checkout_in(scratch):
    main = [sys.executable, str(ROOT / "main.py")]
    places = {"COILPLAN_HOME": str(scratch / "checkout-home"), "COILPLAN_KERNEL_CACHE": str(user_folder("cache"))}
    checkout = Program(main, main, places | os.environ, scratch)
    checkout.run("warm-up")
    return checkout


def bundle_in(scratch, copy):
    needed = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "LANG") if name in os.environ}
    environment = needed | {"PATH": "", "COILPLAN_HOME": str(scratch / "bundle-home")}
    return Program([str(copy / "Coilplan")], [str(copy / "coilplan-cli")], environment, scratch)


def contents(folder):
    """The size of each file. A link counts for nothing."""
    return {path: path.stat().st_size for path in folder.rglob("*") if path.is_file() and not path.is_symlink()}


@contextmanager
def read_only_copy(bundle, scratch):
    copy = Path(shutil.copytree(bundle, scratch / "Fábrica São João" / "Coilplan", symlinks=True))
    before = contents(copy)
    for path in (copy, *copy.rglob("*")):
        path.chmod(path.stat().st_mode & 0o555)
    yield copy
    if contents(copy) != before:  # permissions do not bind an administrator
        sys.exit("The bundle wrote to its own folder.")


def book_arguments(case):
    folder = SHARED / "cases" / case
    if not SHARED.is_dir():
        return "the sample", [SAMPLE]
    files = {"--stock": "stock.csv", "--orders": "orders.csv", "--plant": "plant.toml"}
    return f"`{case}`", [word for flag, name in files.items() for word in (flag, folder / name)]


def print_row(label, figures, decimals=2):
    bundle, checkout = figures
    print(f"| {label} | {bundle:,.{decimals}f} | {checkout:,.{decimals}f} | {bundle / checkout:.2f} |", flush=True)


def medians(programs, measure, repeats):
    """Turn about, so that a busy spell slows both."""
    rounds = [[measure(program) for program in programs] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def compare(programs, options):
    name, book = book_arguments(options.case)
    print("| | Bundle | Checkout | Ratio |\n| --- | --: | --: | --: |")
    label = f"{name} in {options.seconds:g} s, the bundle's first start"
    costs, seconds = zip(*(program.plan(*book, "--time-limit", options.seconds) for program in programs), strict=True)
    print_row(f"{label}: cost", costs, 0)
    print_row(f"{label}: to PDF and Excel, s", seconds)
    label, work = f"{name} in {options.iterations:,} iterations", (*book, "--iterations", options.iterations)
    print_row(f"{label}: cost", [program.plan(*work)[0] for program in programs], 0)
    print_row(f"{label}: to PDF and Excel, s", medians(programs, lambda p: p.plan(*work)[1], options.repeats))
    print_row("`--version`, s", medians(programs, lambda program: program.run("--version"), options.repeats))
    if shutil.which("Xvfb") and shutil.which("xdotool"):
        with virtual_screen() as display:
            print_row("Window on the screen, s", medians(programs, lambda p: p.open_window(display), options.repeats))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bundle", nargs="?", type=Path, default=ROOT / "dist" / "Coilplan")
    parser.add_argument("--case", default="tube-day")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--iterations", type=int, default=3_000_000)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if not options.bundle.is_dir():
        parser.error(f"there is no {options.bundle}; build it with: python dev.py bundle")
    with tempfile.TemporaryDirectory() as folder, read_only_copy(options.bundle, scratch := Path(folder)) as copy:
        compare([bundle_in(scratch, copy), checkout_in(scratch)], options)
        sizes = contents(copy)
        print(f"\nThe bundle holds {sum(sizes.values()) / 1e6:.0f} MB in {len(sizes):,} files.")


if __name__ == "__main__":
    main()
