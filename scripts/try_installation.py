"""Takes an installed Coilplan from workbook to sheets, in a folder with spaces and accents, outside the checkout.

    python -m scripts.try_installation PROGRAM [--folder FOLDER]

PROGRAM is main.py, the `coilplan` command or the folder of a bundle. On Windows the window is opened too.
"""

import argparse
import ctypes
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

PATIENCE_SECONDS = 120
_WM_CLOSE = 0x10

Found = TypeVar("Found")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("--folder", help="where to work, such as a share; by default among the temporary files")
    options = parser.parse_args()
    console, window = commands_of(options.program.absolute())
    with scratch_folder(options.folder) as folder:
        job = plan_the_sample(console, folder)
        if sys.platform == "win32":
            with window_of(job, [*window, str(job)]):
                pass


def commands_of(program: Path) -> tuple[list[str], list[str]]:
    """That of the command line, and that of the window."""
    if program.is_dir():
        return [str(program / "coilplan-cli")], [str(program / "Coilplan")]
    command = [sys.executable, str(program)] if program.suffix == ".py" else [str(program)]
    return command, command


@contextmanager
def scratch_folder(parent: str | None = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="Fábrica São João ", dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def plan_the_sample(console: Sequence[str], folder: Path) -> Path:
    """Returns the job file."""

    def run(command: str, *arguments: str | Path, shown: bool = False) -> None:
        output = None if shown else subprocess.DEVNULL
        status = subprocess.call([*console, command, *arguments], cwd=tempfile.gettempdir(), stdout=output)
        require(status == 0, f"`{command}` ends with status 0.")

    names = ("sample.xlsx", "sheets.pdf", "plan.xlsx", "plan.json", "quick.json", "Programação 1.coilplan")
    sample, pdf, xlsx, plan_file, quick_file, job = (folder / name for name in names)
    run("self-check", shown=True)
    run("sample", sample)
    run("plan", sample, "--iterations", "1000000", "--pdf", pdf, "--xlsx", xlsx, "--json", plan_file, "--job", job)
    run("plan", sample, "--method", "repetition", "--json", quick_file)
    run("check", plan_file, sample)
    plan, quick = (json.loads(file.read_bytes()) for file in (plan_file, quick_file))
    run("cut", job, plan["runs"][0]["coil"])
    require(pdf.read_bytes().startswith(b"%PDF-"), "The sheets are a PDF.")
    # Where its process cannot start, the optimiser still gives a plan, but no better bound.
    require(plan["lower_bound"] > quick["lower_bound"], "The optimiser's bound is above that of the quick method.")
    return job


@contextmanager
def window_of(job: Path, command: str | Sequence[str]) -> Iterator[None]:
    """Runs the command, waits for a window with the job in its title, and closes that afterwards. Only on Windows."""
    if sys.platform != "win32":
        raise NotImplementedError
    user32, title = ctypes.windll.user32, f"{job.stem} – Coilplan"
    home = {"COILPLAN_HOME": str(job.parent / "home")}  # with no unsaved work to ask about
    process = subprocess.Popen(command, env=os.environ | home)
    try:
        window = wait_for(lambda: user32.FindWindowW(None, title), "The window shows the job.")
        yield
        user32.PostMessageW(window, _WM_CLOSE, 0, 0)
        require(process.wait(PATIENCE_SECONDS) == 0, "The window closes with status 0.")
    finally:
        process.kill()


def wait_for(look: Callable[[], Found], claim: str) -> Found:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()) and time.monotonic() < deadline:
        time.sleep(0.2)
    require(bool(found), claim)
    return found


def require(holds: bool, claim: str) -> None:
    print(f"{'Passed' if holds else 'FAILED'}: {claim}", flush=True)
    if not holds:
        sys.exit(1)


if __name__ == "__main__":
    main()
