"""Sets Coilplan up in .venv, and runs it there. Needs nothing but Python.

python dev.py run [ARGUMENTS]    open the window, or run a command of main.py
python dev.py test [ARGUMENTS]   run the tests; the arguments go to pytest
python dev.py check              lint, and check types and architecture
python dev.py wheel              build the package into dist/
python dev.py bundle             build dist/Coilplan/, for PCs without Python
python dev.py installer          build the installer for Windows of that bundle; needs NSIS
python dev.py wine [COMMAND]     try Coilplan with Windows' Python under Wine; `wine help` lists the commands
python dev.py setup              only install what changed, and compile the optimiser
"""

import hashlib
import os
import platform
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST, NEWEST = (3, 11), (3, 14)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
MAIN = str(ROOT / "main.py")
TO_RUN, TO_DEVELOP = ("run.txt",), ("run.txt", "develop.txt")
ON_ALL_CORES = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
CHECKS = (
    ("-m", "ruff", "check"),
    ("-m", "ruff", "format", "--check"),
    ("-m", "mypy"),
    ("-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"),
)


def main(arguments: "list[str]") -> int:
    if not OLDEST <= sys.version_info[:2] <= NEWEST or sys.maxsize <= 2**32:
        sys.exit(
            "Coilplan needs a 64-bit Python from {}.{} to {}.{}, ".format(*(OLDEST + NEWEST))
            + f"and this is Python {platform.python_version()} ({platform.architecture()[0]}).\n"
            "Install one from https://www.python.org/downloads/ and run dev.py with it."
        )
    commands = {command.__name__: command for command in (run, test, check, wheel, bundle, installer, wine, setup)}
    if not arguments or arguments[0] not in commands:
        print(__doc__)
        return 0 if arguments in ([], ["-h"], ["--help"]) else 2
    return commands[arguments[0]](arguments[1:])


def run(arguments: "list[str]") -> int:
    if install(TO_RUN):
        warm_up()
    return python(MAIN, *arguments, folder=Path.cwd())


def test(arguments: "list[str]") -> int:
    return setup([]) or python("-m", "pytest", *(arguments or ON_ALL_CORES))


def check(_: "list[str]") -> int:
    install(TO_DEVELOP)
    return max(python(*command) for command in CHECKS)


def wheel(arguments: "list[str]") -> int:
    install(TO_DEVELOP)
    return python("-m", "build", "--wheel", *arguments)


def bundle(arguments: "list[str]") -> int:
    install(TO_DEVELOP)
    return python("-m", "PyInstaller", "--noconfirm", *arguments, "pyinstaller.spec")


def installer(arguments: "list[str]") -> int:
    """Of the bundle in dist, or in the folder that is given."""
    folder = Path(arguments[0]).resolve() if arguments else ROOT / "dist"
    if not (folder / "Coilplan/Coilplan.exe").exists():
        sys.exit(f"{folder} holds no bundle for Windows. First run, on Windows: python dev.py bundle")
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    nsis = shutil.which("makensis") or shutil.which("makensis", path=str(usual_folder))
    if not nsis:
        sys.exit("NSIS is not installed. Get it from https://nsis.sourceforge.io and run this again.")
    values = (f"-DVERSION={version()}", f"-DBUNDLE={folder / 'Coilplan'}", f"-DOUTPUT={installer_in(folder)}")
    return subprocess.call([nsis, "-V2", "-WX", "-INPUTCHARSET", "UTF8", *values, str(ROOT / "scripts/installer.nsi")])


def installer_in(folder: Path) -> Path:
    return folder / f"Coilplan-{version()}-setup.exe"


def version() -> str:
    return str(runpy.run_path(str(ROOT / "engine/__init__.py"))["__version__"])


def wine(arguments: "list[str]") -> int:
    install(TO_DEVELOP)
    return python("-m", "scripts.wine", *arguments)


def setup(_: "list[str]") -> int:
    install(TO_DEVELOP)
    return warm_up()


def warm_up() -> int:
    python("-m", "compileall", "-q", "engine", "gui")  # or a Python that writes no bytecode compiles at every start
    return python(MAIN, "warm-up")


def install(lists: "tuple[str, ...]") -> bool:
    """Install these lists of pins, unless they are as they were last time. Returns whether anything was done."""
    make_venv()
    files = [ROOT / "requirements" / name for name in lists]
    stamps = {VENV / f"installed-{file.name}": hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
    if all(stamp.exists() and stamp.read_text() == digest for stamp, digest in stamps.items()):
        return False
    remark("Installing Coilplan's dependencies into .venv. The first time, this takes a few minutes.")
    options = ["--quiet", "--disable-pip-version-check", "--prefer-binary"]
    if python("-m", "pip", "install", *options, *(f"--requirement={file}" for file in files)):
        sys.exit("The dependencies could not be installed; pip says why above. Mend that, and run this again.")
    for stamp, digest in stamps.items():
        stamp.write_text(digest)
    return True


def make_venv() -> None:
    """Also makes it anew where its Python is gone, or where making it was interrupted."""
    probe = [str(PYTHON), "-c", "import pip"]
    try:
        if subprocess.call(probe, stderr=subprocess.DEVNULL) == 0:
            return
    except OSError:
        pass
    remark("Making .venv.")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)], stdout=sys.stderr):
        sys.exit(f"{VENV} could not be made. On Debian and Ubuntu, first run: sudo apt install python3-venv")


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the Python of .venv. Ctrl-C reaches it too, and is left to it: the planner still has a plan to save."""
    before = signal.signal(signal.SIGINT, lambda number, frame: None)
    try:
        status = subprocess.call([str(PYTHON), *arguments], cwd=str(folder))
    finally:
        signal.signal(signal.SIGINT, before)
    return status if status >= 0 else 128 - status


def remark(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
