from types import SimpleNamespace

import pytest

from engine.cli import run

# The four strips and two trims of 6 mm fill C1 exactly. C2 is of another grade.
STOCK = "coil_id,grade,thickness_mm,width_mm,weight_kg\nC1,SAE 1008,2,1200,12000\nC2,SAE 1020,2,1000,10000\n"
ORDERS = "order_id,grade,thickness_mm,width_mm,quantity,unit,priority,due\nO1,SAE 1008,2,297,4,strips,high,2027-03-10\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with stock.csv and orders.csv in it."""
    (tmp_path / "stock.csv").write_text(STOCK)
    (tmp_path / "orders.csv").write_text(ORDERS)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def coilplan(folder, capsys):
    """Runs a command line, in which BOOK stands for the two files, and QUICK for a short search."""

    def command(line):
        line = line.replace("BOOK", "--stock stock.csv --orders orders.csv").replace("QUICK", "--method repetition")
        status = run(line.split())
        return SimpleNamespace(status=status, **capsys.readouterr()._asdict())

    return command
