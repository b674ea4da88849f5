"""Runs Coilplan with Windows' own Python under Wine, which is set up in build/wine the first time.

    python dev.py wine                    the self-check, the command line, the window and the tests
    python dev.py wine test [ARGUMENTS]   the tests; the arguments go to pytest
    python dev.py wine run [ARGUMENTS]    the window, or a command of main.py
    python dev.py wine bundle             build the bundle and its installer in dist/windows, and try them

It needs micromamba, and the packages that `bash .ci/system-packages wine` installs.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from subprocess import PIPE

import pefile
from packaging.requirements import Requirement

import dev
from dev import ON_ALL_CORES, ROOT, TO_DEVELOP
from scripts.virtual_screen import virtual_screen

VERSION = "{}.{}".format(*sys.version_info)
FOLDER = ROOT / "build/wine"
PREFIX = FOLDER / "prefix"
PYTHON_HOME = FOLDER / "python"
PACKAGES = PYTHON_HOME / "Lib/site-packages"
SYSTEM32 = PREFIX / "drive_c/windows/system32"
DIST = ROOT / "dist/windows"
# Wine finds these shares under dosdevices/unc, with no network. It can read files there, but start no program.
SERVER = r"\\localhost"
ON_A_SHARE = rf"--folder={SERVER}\jobs"
LINKER = "x86_64-w64-mingw32-ld"
PROGRAMS = ("wine", "micromamba", "Xvfb", "makensis", LINKER)
ON_WINDOWS = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"}


def main(arguments: list[str]) -> int:
    commands: dict[str, Callable[[list[str]], int]] = {"all": everything, "test": test, "run": run, "bundle": bundle}
    name, *rest = arguments or ["all"]
    if name not in commands:
        print(__doc__)
        return 2
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        sys.exit(f"Not found: {', '.join(missing)}. Install micromamba, and run: bash .ci/system-packages wine")
    own = os.environ.get("DISPLAY")
    with nullcontext(own) if own else virtual_screen() as display:
        os.environ["DISPLAY"] = display
        set_up()
        return commands[name](rest)


def everything(_: list[str]) -> int:
    return python("-m", "scripts.try_installation", rf"{SERVER}\checkout\main.py", ON_A_SHARE) or test([])


def test(arguments: list[str]) -> int:
    return run(["warm-up"]) or python("-m", "pytest", *(arguments or ON_ALL_CORES))


def run(arguments: list[str]) -> int:
    return python("main.py", *arguments)


def bundle(_: list[str]) -> int:
    places = (f"--distpath={windows_path(DIST)}", f"--workpath={windows_path(FOLDER / 'pyinstaller')}")
    return (
        python("-m", "PyInstaller", "--noconfirm", *places, "pyinstaller.spec")
        or python("-m", "scripts.try_installation", windows_path(DIST / "Coilplan"), ON_A_SHARE)
        or dev.installer([str(DIST)])
        or python("-m", "scripts.try_installer", windows_path(dev.installer_in(DIST)))
    )


def set_up() -> None:
    pins = [line for name in TO_DEVELOP for line in (ROOT / "requirements" / name).read_text("utf-8").splitlines()]
    needs = [Requirement(line) for line in pins if not line.startswith("#")]
    # pip reads markers for the system that it runs on, whatever platform it installs for.
    wanted = [f"{each.name}{each.specifier}" for each in needs if not each.marker or each.marker.evaluate(ON_WINDOWS)]
    stamp, digest = FOLDER / "installed", hashlib.sha256(" ".join([VERSION, *wanted]).encode()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Setting up Windows' Python under Wine. This takes a few minutes.", file=sys.stderr, flush=True)
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    fetch_for_windows(PYTHON_HOME, f"python={VERSION}")
    options = ("--platform=win_amd64", f"--target={PACKAGES}", "--no-deps", "--no-compile", "--prefer-binary")
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", *options, *wanted], check=True)
    if wine("wineboot", "--init") or wine("winecfg", "-v", "win10"):
        sys.exit("Wine could not be set up; it says why above.")
    add_system_libraries()
    (shares := PREFIX / "dosdevices/unc/localhost").mkdir(parents=True)
    (shares / "jobs").mkdir()
    (shares / "checkout").symlink_to(ROOT)
    stamp.write_text(digest)


def fetch_for_windows(folder: Path, package: str) -> None:
    options = ("--quiet", "--yes", "--platform=win-64", "--override-channels", "--channel=conda-forge")
    subprocess.run(["micromamba", "create", *options, f"--prefix={folder}", package], check=True)


def add_system_libraries() -> None:
    """Parts of Windows 10 that Wine 8 lacks. They stay in Wine's own folder, and never enter the bundle."""
    shutil.copy(PYTHON_HOME / "ucrtbase.dll", SYSTEM32)  # Wine's own C library lacks functions that numpy calls
    if not (SYSTEM32 / "bcryptprimitives.dll").exists():  # Qt's PDF reader aborts without its random numbers
        add_forwarder("bcryptprimitives", {"ProcessPrng": "advapi32.SystemFunction036"})

    # Qt asks for the screen's colour profile, where Wine aborts. Each function now returns 0, which means "none".
    names = functions_that_qt_needs("plugins/platforms/qwindows.dll", "mscms")
    add_forwarder("mscms", dict.fromkeys(names, "kernel32.IsDebuggerPresent"))

    # Qt asks for ICU's functions by their plain names, and conda-forge's ICU has its version in each name.
    fetch_for_windows(FOLDER / "icu", "icu")
    for library in (FOLDER / "icu/Library/bin").glob("icu[ud][ct][0-9]*.dll"):
        shutil.copy(library, SYSTEM32)
    icu = next(SYSTEM32.glob("icuuc[0-9]*.dll")).stem
    names = functions_that_qt_needs("Qt6Core.dll", "icuuc")
    add_forwarder("icuuc", {name: f"{icu}.{name}_{icu.removeprefix('icuuc')}" for name in names})


def functions_that_qt_needs(file: str, library: str) -> list[str]:
    image = pefile.PE(PACKAGES / "PySide6" / file)
    (found,) = (each for each in image.DIRECTORY_ENTRY_IMPORT if each.dll.decode().casefold() == f"{library}.dll")
    return [function.name.decode() for function in found.imports]


def add_forwarder(library: str, functions: dict[str, str]) -> None:
    """A DLL with no code, whose functions are those of other DLLs."""
    definition = FOLDER / f"{library}.def"
    exports = [f"{name} = {target}" for name, target in functions.items()]
    definition.write_text("\n".join([f"LIBRARY {library}", "EXPORTS", *exports, ""]))
    subprocess.run([LINKER, "--shared", "--entry=0", "-o", SYSTEM32 / f"{library}.dll", definition], check=True)


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def python(*arguments: str) -> int:
    return wine(str(PYTHON_HOME / "python.exe"), *arguments)


def wine(*command: str) -> int:
    """Its output goes through a pipe, since Python under Wine cannot start with a file in that place."""
    environment = {name: value for name, value in os.environ.items() if not re.match("COILPLAN|PYTHON|QT_", name)}
    environment |= {
        "WINEPREFIX": str(PREFIX),
        "WINEDEBUG": os.environ.get("WINEDEBUG", "-all"),
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase,mscms=n,b",
        "WINEPATH": windows_path(PYTHON_HOME / "Library/bin"),
        "PYTHONPYCACHEPREFIX": r"C:\bytecode",  # apart from that of Linux, which has other paths in it
        "LC_ALL": "C.UTF-8",  # or Wine cannot name files with accents
    }
    with subprocess.Popen(
        ["wine", *command], cwd=ROOT, env=environment, stdin=subprocess.DEVNULL, stdout=PIPE, stderr=subprocess.STDOUT
    ) as process:
        assert process.stdout
        while output := os.read(process.stdout.fileno(), 4096):
            os.write(sys.stdout.fileno(), output)
    return process.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
