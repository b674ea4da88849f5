"""What only Windows does, with stand-ins that fail as it does. Printing and saves have theirs in their own tests."""

import errno
import io
import os
import sys
import tempfile
from pathlib import Path

import pytest
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from engine import cli, compiled
from engine.bundled import use_shipped_kernels
from engine.files import user_folder
from engine.importing import SAMPLE
from engine.storage import preference, set_preference
from gui.app import switch_seconds
from gui.theme import FONT_FAMILY, apply_theme

DENIED = PermissionError(errno.EACCES, "Permission denied")


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr("engine.files.RETRY_SECONDS", (0,) * 8)


@pytest.fixture
def hold(monkeypatch):
    """Another program holds a file: the first calls of this method of `Path` are refused."""

    def hold(method, times, only=None):
        real, refusals = getattr(Path, method), [DENIED] * times

        def held(path, *arguments, **options):
            if refusals and only in (None, path):
                raise refusals.pop()
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, method, held)
        return refusals

    return hold


@pytest.fixture
def forbid(monkeypatch):
    """Nothing can be made in the folder, yet `os.access` says that it can, and so `tempfile` tries name after name."""

    def forbid(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tries = []

        def guarded(real):
            def make(path, *arguments, **options):
                if Path(path).parent == folder:
                    tries.append(path)
                    assert len(tries) < 50, "on Windows this would go on for hours"
                    raise DENIED
                return real(path, *arguments, **options)

            return make

        windows = type(os)("os")
        vars(windows).update(vars(os), name="nt", open=guarded(os.open), mkdir=guarded(os.mkdir))
        monkeypatch.setattr(tempfile, "_os", windows)
        for method in ("open", "touch", "mkdir"):
            monkeypatch.setattr(Path, method, guarded(getattr(Path, method)))
        return tries

    return forbid


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    (tmp_path / "build-1").mkdir()
    (tmp_path / "build-1/anneal.nbi").write_text("machine code")
    return tmp_path


def test_a_thread_that_waits_for_the_interpreter_sleeps():
    microseconds = int(switch_seconds("win32") * 1_000_000)
    assert microseconds // 1000 >= 1  # CPython hands Windows whole milliseconds


def test_menus_and_tables_get_our_font_although_a_new_style_brings_back_the_systems(qapp, monkeypatch):
    def set_style_sheet(sheet):
        QApplication.setStyleSheet(qapp, sheet)
        QApplication.setFont(QFont("Segoe UI"), "QAbstractItemView")

    monkeypatch.setattr(qapp, "setStyleSheet", set_style_sheet)
    for dark in (True, False):
        apply_theme(qapp, dark=dark)
    assert QApplication.font("QAbstractItemView").family() == FONT_FAMILY


def test_a_preference_is_kept_while_a_virus_scanner_holds_the_file(hold):
    refusals = hold("replace", 3)
    set_preference("theme", "dark")
    assert (preference("theme", ""), refusals) == ("dark", [])


def test_the_bundles_kernels_are_copied_while_a_virus_scanner_holds_them(shipped, hold):
    hold("rename", 3)
    use_shipped_kernels(shipped)
    assert [file.parent.name for file in user_folder("cache").rglob("*.nbi")] == ["build-1"]


def test_the_bundle_starts_at_once_where_its_kernels_cannot_be_copied(shipped, forbid):
    tries = forbid(user_folder("cache"))
    use_shipped_kernels(shipped)
    assert len(tries) == 1


def test_a_kernel_cache_that_cannot_be_written_is_given_up_at_once(tmp_path, forbid, monkeypatch):
    monkeypatch.setenv("COILPLAN_KERNEL_CACHE", str(tmp_path))
    tries = forbid(tmp_path / "kernels")
    assert (compiled._cache_folder.__wrapped__(), len(tries)) == (None, 1)


def test_a_folder_that_cannot_be_written_is_refused_before_the_search(tmp_path, forbid, monkeypatch, capsys):
    forbid(tmp_path)
    monkeypatch.setattr("engine.planning.plan", lambda *_, **__: pytest.fail("the search began"))
    assert cli.run(["plan", str(SAMPLE), "--pdf", str(tmp_path / "sheets.pdf")]) == 2
    assert "choose another name or folder" in capsys.readouterr().err


@pytest.mark.parametrize(("times", "status"), [(3, 0), (100, 2)], ids=["while it saves", "for good"])
def test_a_workbook_that_excel_holds(hold, capsys, times, status):
    hold("open", times, only=SAMPLE)
    assert cli.run(["read", str(SAMPLE)]) == status
    assert ("Close it in other programs" in capsys.readouterr().err) == bool(status)


@pytest.mark.parametrize("code_page", ["cp850", "cp1252"])
def test_a_console_with_an_old_code_page_shows_what_it_can(tmp_path, monkeypatch, code_page):
    class Console(io.BytesIO):
        def isatty(self):
            return True

    screen = Console()
    console = io.TextIOWrapper(screen, code_page)
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(sys, "stderr", console)
    target = tmp_path / "Programação do dia 龍.json"
    assert cli.run(["plan", str(SAMPLE), "--method", "repetition", "--lang", "pt_BR", "--json", str(target)]) == 0
    assert target.exists() and "Programação do dia ?.json" in screen.getvalue().decode(code_page)
