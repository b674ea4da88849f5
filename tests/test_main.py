"""The program as a process."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from engine.importing import SAMPLE
from resources import FOLDER

MAIN = FOLDER.parent / "main.py"
STOCK = "coil_id,grade,thickness_mm,width_mm,weight_kg\nAço-Nguyễn,S235,2,1200,12000\n"
ORDERS = "order_id,grade,thickness_mm,width_mm,quantity\nO1,S235,2,297,12000\n"


@pytest.fixture
def quick_plan(tmp_path):
    (tmp_path / "stock.csv").write_text(STOCK, "utf-8")
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    return ["plan", "--stock", tmp_path / "stock.csv", "--orders", tmp_path / "orders.csv", "--method", "repetition"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_says_so_and_plans_the_sample_to_a_pdf(tmp_path, monkeypatch, capsys):
    import main
    from engine import planning

    real = planning.plan
    monkeypatch.setattr(planning, "plan", lambda job, **options: real(job, method="repetition"))
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(sys, "argv", ["main.py"])
    monkeypatch.chdir(tmp_path)
    assert main.main() == 0
    remarks = capsys.readouterr().err
    assert remarks.startswith("There is no display") and SAMPLE.name in remarks
    assert Path(re.search("Saved (.*)", remarks)[1]).read_bytes().startswith(b"%PDF-")
    assert list(tmp_path.iterdir()) == []


def test_a_pipe_gets_utf8_whatever_the_code_page(quick_plan, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run([sys.executable, MAIN, *quick_plan], capture_output=True, check=True)
    assert "Aço-Nguyễn" in done.stdout.decode()


def test_a_closed_pipe_costs_no_file_and_gives_no_traceback(quick_plan, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    line = [sys.executable, MAIN, *quick_plan, "--json", tmp_path / "plan.json"]
    done = subprocess.run(line, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (tmp_path / "plan.json").exists() and b"Error" not in done.stderr


def test_planning_text_files_loads_no_heavy_library(quick_plan):
    line = [sys.executable, "-X", "importtime", MAIN, *quick_plan]
    imports = subprocess.run(line, capture_output=True, encoding="utf-8", check=True).stderr
    loaded = set(re.findall(r"\| +(\w+)", imports))
    assert "engine" in loaded and not loaded & {"PySide6", "pandas", "openpyxl", "reportlab", "numba", "highspy"}
