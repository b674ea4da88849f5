import json

import pytest

from engine.cli import run
from engine.knapsack import METHODS
from tests.builders import SHARED

# The best compartments are A+B (21), B+B (20) and A (11); all three pieces make 31.
INSTANCE = {
    "name": "três",
    "capacity": 15,
    "min_compartment": 0,
    "max_compartment": 10,
    "compartment_loss": 0,
    "classes": [{"cost": 0, "items": [{"width": 5, "value": 11, "limit": 1}, {"width": 5, "value": 10, "limit": 2}]}],
    "free_items": [],
}


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "instances.json"
    path.write_text(json.dumps([INSTANCE, INSTANCE], ensure_ascii=False), "utf-8-sig")
    return path


def answers(capsys, *words):
    assert run(["knapsack", *map(str, words)]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize(
    ("options", "value"),
    [([], 31), (["--method", "z-best"], 21), (["--method", "z-best", "--z", 3], 31), (["--method", METHODS[1]], 21)],
)
def test_each_instance_gets_one_line(capsys, file, options, value):
    lines = answers(capsys, file, *options)
    assert [(line["name"], line["value"]) for line in lines] == [("três", value)] * 2
    assert list(lines[0]) == ["name", "value", "seconds", "compartments", "free_counts"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "does not exist"),
        (b"[\n{,", "line 2, column 2"),
        (b"PK\x03\x04\xff\xfe\xfa", "not a JSON file"),
        (json.dumps([INSTANCE, {**INSTANCE, "capacity": -5}]).encode(), "capacity is -5"),
    ],
)
def test_bad_input_gets_its_cause_and_no_answer(capsys, tmp_path, content, words):
    path = tmp_path / "bad.json"
    if content:
        path.write_bytes(content)
    assert run(["knapsack", str(path)]) == 2
    output = capsys.readouterr()
    assert words in output.err
    assert output.out == ""


def test_z_must_be_at_least_one(capsys, file):
    assert run(["knapsack", str(file), "--z", "0"]) == 2
    assert "--z is 0" in capsys.readouterr().err


@pytest.mark.skipif(not SHARED.is_dir(), reason="the shared cases are absent")
def test_exact_finds_the_known_optima(capsys):
    path = SHARED / "cases" / "knapsacks.json"
    known = [instance["optimum"] for instance in json.loads(path.read_bytes())]
    assert [line["value"] for line in answers(capsys, path)] == known
