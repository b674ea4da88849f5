"""Installs Coilplan for this user of Windows, uses it, installs it over itself and removes it.

    python -m scripts.try_installer INSTALLER

It is for a PC that is kept for tests: an installed Coilplan would lose its entry in the Start menu.
"""

import os
import subprocess
import sys
import winreg
from pathlib import Path

from pefile import PE, RESOURCE_TYPE, SUBSYSTEM_TYPE

from scripts.try_installation import commands_of, plan_the_sample, require, scratch_folder, wait_for, window_of

assert sys.platform == "win32"

SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/Coilplan.lnk")


def main(installer: Path) -> None:
    with scratch_folder() as folder:
        home = folder / "Coilplan"

        def install() -> int:
            return subprocess.call(f'"{installer}" /S /D={home}')  # NSIS wants the folder last, and with no quotes

        require(
            install() == 0 and SHORTCUT.exists() and command_for_jobs() != "",
            "It is in the Start menu, and opens jobs.",
        )
        inspect(home / "Coilplan.exe")
        job = plan_the_sample(commands_of(home)[0], folder)

        with window_of(job, command_for_jobs().replace("%1", str(job))):  # Wine's shell ignores a user's associations
            require(install() != 0 and (home / "_internal").exists(), "A Coilplan that is running is left alone.")
        wait_for(lambda: is_writable(home / "Coilplan.exe"), "Coilplan ends, with its optimiser.")

        old, own = home / "_internal/old.dll", home / "own.coilplan"
        old.touch()
        own.touch()
        require(install() == 0 and not old.exists(), "An update leaves no library of the older version.")

        subprocess.call([home / "Uninstall.exe", "/S"])  # it goes on in a copy of itself
        wait_for(lambda: not command_for_jobs(), "Jobs are no longer associated.")
        require(list(home.iterdir()) == [own] and not SHORTCUT.exists(), "Removing it leaves only the user's file.")


def inspect(program: Path) -> None:
    image = PE(data=program.read_bytes())
    kinds = {RESOURCE_TYPE[entry.id] for entry in image.DIRECTORY_ENTRY_RESOURCE.entries}
    require(SUBSYSTEM_TYPE[image.OPTIONAL_HEADER.Subsystem].endswith("WINDOWS_GUI"), "It opens no console.")
    require({"RT_GROUP_ICON", "RT_VERSION"} <= kinds, "It has an icon and a version.")
    require(b'level="asInvoker"' in image.__data__, "It asks for no administrator.")


def command_for_jobs() -> str:
    """What a double click on a job file runs."""
    try:
        kind = winreg.QueryValue(winreg.HKEY_CURRENT_USER, r"Software\Classes\.coilplan")
        return winreg.QueryValue(winreg.HKEY_CURRENT_USER, rf"Software\Classes\{kind}\shell\open\command")
    except FileNotFoundError:
        return ""


def is_writable(program: Path) -> bool:
    try:
        program.open("r+b").close()
    except PermissionError:
        return False
    return True


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
