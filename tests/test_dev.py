"""Set-up: dev.py, and the lists of what it installs."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import dev

DEPENDENCIES = tomllib.loads((dev.ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]


def pins(name):
    lines = [line for line in (dev.ROOT / "requirements" / name).read_text().splitlines() if not line.startswith("#")]
    found = [re.fullmatch(r"([\w.-]+)==([\w.]+)(;.*)?", line) for line in lines]
    assert all(found), "a pin is a name and a version"
    return {canonicalize_name(pin[1]): pin[2] for pin in found}


def packages_imported_by(*folders):
    files = [file for folder in folders for file in (dev.ROOT / folder).rglob("*.py")]
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_bytes()))]
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    ours = {"engine", "gui", "resources", "tests", "scripts", "main", "dev"}
    tops = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names - ours
    providers = packages_distributions()
    return {top: set(map(canonicalize_name, providers.get(top, ()))) for top in tops}


def test_the_package_depends_on_what_the_program_imports():
    declared = {canonicalize_name(Requirement(text).name) for text in DEPENDENCIES}
    imported = packages_imported_by("engine", "gui")
    assert [module for module, packages in imported.items() if not packages & declared] == []
    assert declared - set().union(*imported.values()) == set()


def test_what_tests_and_scripts_import_is_pinned():
    pinned = pins("run.txt").keys() | pins("develop.txt").keys()
    imported = packages_imported_by("tests", "scripts")
    assert [module for module, packages in imported.items() if not packages & pinned] == []


def test_the_pins_meet_the_packages_requirements_and_theirs_in_turn():
    pinned = pins("run.txt")
    needs = map(Requirement, [*DEPENDENCIES, *(text for name in pinned for text in requires(name) or ())])
    needs = [need for need in needs if not need.marker or need.marker.evaluate({"extra": ""})]
    assert [str(need) for need in needs if pinned.get(canonicalize_name(need.name), "") not in need.specifier] == []


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """dev.py in an empty project, with each process that it starts noted instead of run."""
    for folder in (".venv", "requirements"):
        (tmp_path / folder).mkdir()
    for name in dev.TO_DEVELOP:
        (tmp_path / "requirements" / name).write_text("a==1\n")
    monkeypatch.setattr(dev, "ROOT", tmp_path)
    monkeypatch.setattr(dev, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(dev, "make_venv", lambda: None)
    noted = []
    monkeypatch.setattr(dev, "python", lambda *words, **_: noted.append(words[1]) or 0)
    return noted


def test_it_installs_only_when_the_pins_changed(calls, tmp_path):
    dev.main(["run", "first"])
    dev.main(["run", "second"])
    (tmp_path / "requirements/run.txt").write_text("a==2\n")
    dev.main(["run", "third"])
    assert calls == ["pip", "compileall", "warm-up", "first", "second", "pip", "compileall", "warm-up", "third"]


def test_a_failed_install_is_tried_again(calls, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="could not be installed"):
        patch.setattr(dev, "python", lambda *words: 1)
        dev.main(["setup"])
    dev.main(["test"])
    assert calls == ["pip", "compileall", "warm-up", "pytest"]


@pytest.mark.parametrize("version", [(3, 10, 9), (3, 15, 0)])
def test_an_unsupported_python_is_told_which_to_get(calls, monkeypatch, version):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"Python from 3\.11 to 3\.14"):
        patch.setattr(sys, "version_info", version)
        dev.main(["run"])
    assert calls == []
