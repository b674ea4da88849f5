import re
import sys

import pytest

from engine import __version__
from engine.cli import asks_for_window, run
from engine.cli.parser import COMMANDS, parse
from engine.wording import LANGUAGES, Wording
from resources import FOLDER


@pytest.mark.parametrize("line", ["", "day.xlsx", "absent.coilplan", "export"])
def test_nothing_or_just_a_file_is_for_the_window(folder, line):
    (folder / "export").touch()
    assert asks_for_window(line.split())


@pytest.mark.parametrize("line", ["plan", "--help", "paln", "plan day.xlsx", "a.xlsx b.xlsx"])
def test_anything_else_is_for_the_command_line(folder, line):
    (folder / "plan").touch()
    assert not asks_for_window(line.split())


def test_version(coilplan):
    assert vars(coilplan("--version")) == {"status": 0, "out": f"Coilplan {__version__}\n", "err": ""}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_whose_examples_are_valid(coilplan, command, language):
    done = coilplan(f"{command} --help --lang {language}")
    examples = re.findall(rf"^  coilplan ({command}\b.*)", done.out, re.MULTILINE)
    assert done.status == 0 and examples
    for example in examples:
        assert callable(parse(example.split(), Wording()).run)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_names_each_command_and_flag(coilplan, command):
    manual = (FOLDER.parent / "docs/command-line.md").read_text("utf-8")
    flags = set(re.findall(r"--[a-z][a-z-]*", coilplan(f"{command} --help").out))
    assert [name for name in (command, *flags) if f"`{name}" not in manual] == []


def test_a_mistyped_command_is_shown_the_real_ones(coilplan):
    done = coilplan("paln")
    assert done.status == 2 and "'paln'" in done.err and "template" in done.err


def test_the_language_is_the_systems_unless_one_is_named(coilplan, monkeypatch):
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    assert "precisa de um valor" in coilplan("plan --seed").err
    assert "needs a value" in coilplan("plan --lang en --seed").err
    assert "needs a value" in coilplan("--lang en plan --seed").err


def test_a_program_with_no_console_still_writes_its_files(folder, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert run("plan --stock stock.csv --orders orders.csv --method repetition --json plan.json".split()) == 0  # noqa: SIM905
    assert (folder / "plan.json").exists()
