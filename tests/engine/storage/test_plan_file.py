import json

import pytest

from engine.model import InputError, Plan
from engine.storage import PlanFile, load_plan, plan_from_record
from engine.wording import Wording
from tests.builders import remnant, rolled, run, strip


def problems(record):
    with pytest.raises(InputError) as caught:
        plan_from_record(record)
    return [Wording()(message) for message in caught.value.messages]


def test_a_plan_from_another_program_is_read(tmp_path):
    lanes = [
        {"kind": "strip", "width_mm": 155.5, "orders": [4100], "colour": "red"},
        {"kind": "rolled", "width_mm": 402, "thickness_mm": 1.5, "orders": ["B", "B"]},
        {"kind": "remnant", "width_mm": 630.5},
    ]
    record = {"cost": 4210.5, "lower_bound": 3900, "runs": [{"coil": "BM-1", "lanes": lanes}]}
    (tmp_path / "plan.json").write_text(json.dumps(record), "utf-16")
    runs = (run("BM-1", strip("4100", 155.5), rolled(402, 1.5, "B", "B"), remnant(630.5)),)
    assert load_plan(tmp_path / "plan.json") == PlanFile(Plan(runs, 3900), 4210.5)


def test_every_bad_value_is_named_with_its_run_and_lane():
    lanes = [{"kind": ["bent"], "width_mm": 5}, {"kind": "rolled", "width_mm": float("nan"), "orders": "A"}, 7]
    found = problems({"cost": "low", "runs": [None, {"lanes": lanes}]})
    starts = ["Run 1: it", "Run 2: “coil”", "Run 2, lane 1: “kind”", "Run 2, lane 2: “orders”"]
    starts += ["Run 2, lane 2: “width_mm”", "Run 2, lane 2: “thickness_mm” is missing", "Run 2, lane 3: it", "“cost”"]
    assert [text[: len(start)] for text, start in zip(found, starts, strict=True)] == starts


@pytest.mark.parametrize(("record", "said"), [([], "not a plan"), ({"format": 2, "runs": []}, "newer Coilplan")])
def test_what_is_no_plan_of_ours_is_refused(record, said):
    assert said in problems(record)[0]
