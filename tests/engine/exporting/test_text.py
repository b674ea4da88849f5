"""The JSON record and the terminal's summary."""

import json
import subprocess
import sys
from pathlib import Path

from engine.exporting import summary_text, write_json
from engine.wording import Wording
from tests.engine.exporting import plans


def test_the_json_has_one_order_and_one_id_for_each_strip(tmp_path):
    write_json(plans.every_kind(), Wording(), tmp_path / "plan.json")
    record = json.loads((tmp_path / "plan.json").read_text())
    assert [(run["coil"], run["setup"]) for run in record["runs"]] == [("BM-1", 1), ("BM-2", 1), ("BM-3", 2)]
    rolled, *_, remnant = record["runs"][0]["lanes"]
    assert rolled == {
        **{"kind": "rolled", "id": "BM-1-1", "start_mm": 6, "width_mm": 236.5, "weight_kg": 2365},
        **{"thickness_mm": 1.5, "passes": 2, "orders": ["OP-2"] * 3, "strip_ids": ["BM-1-1.1", "BM-1-1.2", "BM-1-1.3"]},
    }
    assert remnant == {"kind": "remnant", "id": "BM-1-R", "start_mm": 763.5, "width_mm": 430.5, "weight_kg": 4305}
    assert [(each["status"], each["short"]) for each in record["orders"]] == [("met", 0)] * 4 + [("short", 4750)]


def test_the_summary_tells_setups_shortages_and_figures():
    lines = summary_text(plans.every_kind(), Wording()).splitlines()
    assert "    236.5 rolled to 1.50 | 2 × 175.5 | 170 recut | 430.5 remnant" in lines
    assert "  OP-5: 4,750 kg short, no coil of grade SAE 1045" in lines
    assert "Week 1: 3 coils, 32.0 t, 2 setups, 2 h 05 on the slitter" in lines


def test_an_id_cannot_give_orders_to_the_terminal():
    assert "\x1b" not in summary_text(plans.named("BM\x1b[2J"), Wording())


def test_heavy_libraries_wait_until_a_file_needs_them():
    code = "import sys, engine.exporting; print(*{'pandas', 'openpyxl', 'reportlab', 'zxingcpp'} & set(sys.modules))"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[3], text=True)
    assert loaded.split() == []
