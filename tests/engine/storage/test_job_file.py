import json
import math
from dataclasses import fields, is_dataclass, replace
from datetime import date, datetime
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import get_args, get_type_hints

import numpy as np
import pytest

from engine import shop_floor
from engine.issued_runs import wrong_runs
from engine.model import Band, Booking, InputError, Job, Lane, LaneKind, Plan, Priority, Quantities, Run, Unit
from engine.rules import judge
from engine.storage import ChangedOnDiskError, job_file, load_job, open_job, save_job
from engine.storage.job_file import JOB_FORMAT, MIGRATIONS
from engine.wording import Wording
from tests.builders import coil, job, order, plan_of, plant, remnant, rolled, run, strip

SAVED = Path(__file__).parent / "saved"  # written by the release that brought each format in; never to be rewritten
FORMATS = range(1, JOB_FORMAT + 1)


def small_job():
    return job([coil()], [order()], plan=plan_of(run("C1", strip("O1", 100))))


def refusal(path):
    """Why the file is refused, having checked that it was left alone."""
    before = path.read_bytes()
    with pytest.raises(InputError) as caught:
        load_job(path)
    assert path.read_bytes() == before
    text = Wording()(caught.value.messages[0])
    assert str(path) in text
    return text


def rewritten(path, change):
    """A saved job with other content, and the checksum to match."""
    save_job(small_job(), path)
    document = json.loads(path.read_bytes())
    change(document["job"])
    path.write_text(json.dumps(document | {"checksum": job_file._checksum(document["job"])}))
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "week.coilplan"


@pytest.mark.parametrize("version", FORMATS)
def test_a_job_of_every_format_opens_with_all_that_it_held(version):
    assert json.loads((SAVED / f"format-{version}.coilplan").read_bytes())["format"] == version
    opened = load_job(SAVED / f"format-{version}.coilplan")
    assert (opened.name, opened.due_by, opened.revision) == ("Semana 9 – Aço & Cia", date(2027, 3, 5), 2)
    assert (opened.quantities, opened.sources, opened.order_sources) == (Quantities.REMAINING, ("a.csv",), ("b.csv",))
    assert opened.coils == (
        coil("C2", heat="H2", location="B-4", received=date(2027, 1, 8)),
        coil("C3", 1219.2, 3.175, 9000.5, hold=True),
        coil("C1-R", 300, kg=3010, heat="H1", parent="C1"),
    )
    tubes, thin = opened.orders
    assert tubes == order(
        "=1+1",
        200,
        3000,
        min_quantity=2500,
        max_quantity=3100,
        priority=Priority.HIGH,
        customer="Nguyễn",
        due=date(2027, 3, 4),
        notes="<b>oiled",
        max_coil_kg=1500,
        booked=3100,
    )
    assert thin == order("O2", 150, 4, 1.5, unit=Unit.STRIPS, booked=1)
    bands = (Band(2.5, 14, 3.175), Band(12, 9, 8))
    settings = plant(slitter={"bands": bands}, costs={"scrap_per_t": 2750.5, "short_order_each": 0})
    assert opened.plant == replace(settings, name="Tubos", currency="R$")
    assert opened.plan == Plan((run("C2", rolled(310, 1.5, "O2", "O2"), remnant(878), pinned=True),), 123.5)
    assert opened.stale and judge(opened, opened.plan).orders["O2"].short == 1
    assert ([each.code for each in opened.issues[0].runs], list(opened.issued_runs)) == (["C1#2", "C2#2"], ["C2"])
    assert opened.issues[0].orders[0].booked == 0

    (cut,) = opened.cuts
    assert (cut.at, cut.operator, cut.revision, cut.setup) == (datetime(2027, 3, 1, 6, 45), "JS", 2, 1)
    assert (cut.coil_kg, cut.good_kg, cut.rejected_kg, cut.remnant_kg) == (12_120, 5525, 1515, 3010)
    assert [each.id for each in cut.strips] == ["C1-1", "C1-2", "C1-3.1", "C1-3.2"]
    assert cut.strips[0].tags == ("C1-1a", "C1-1b")
    assert (cut.strips[1].bookings, cut.strips[1].written_off) == ((Booking("=1+1", 1110),), True)


def test_a_job_of_the_first_release_costs_what_it_did_and_its_last_sheets_count_as_issued():
    """The cost, the setup's number and the remnant's id are those that the first release gave."""
    opened = load_job(SAVED / "format-1-issued.coilplan")
    assert judge(opened, opened.plan).cost == pytest.approx(3191.6) and not opened.stale
    (waiting,) = opened.plan.runs
    issued = opened.issued_as(waiting)
    assert (issued.setup, issued.remnant, opened.last_setup, wrong_runs(opened)) == (2, "C2-R2", 2, ())
    assert [shop_floor.identify(opened, code).run for code in ("C2", "C2-3.1", "C2-R2", "C1-1")] == ["C2"] * 3 + ["C1"]
    held = replace(opened, coils=tuple(replace(each, hold=each.id == "C4") for each in opened.coils))
    files = [cut.coil for cut in opened.cuts] + [each for each in opened.coils if not each.parent]
    assert shop_floor.reload(held, files, [replace(each, booked=0) for each in opened.orders]).job == held


def shape(kind, found):
    if is_dataclass(kind):
        types = get_type_hints(kind)
        found[kind.__name__] = {each.name: _described(types[each.name], each.default) for each in fields(kind)}
        parts = types.values()
    else:
        parts = get_args(kind)
        if isinstance(kind, type) and issubclass(kind, Enum):
            found[kind.__name__] = [member.value for member in kind]
    for part in parts:
        shape(part, found)
    return found


def _described(kind, default):
    parts = " ".join(_described(part, ...) for part in get_args(kind) if part is not ...)
    name = "either" if isinstance(kind, UnionType) else kind.__name__
    name += f"({parts})" if parts else ""
    return name + (f" = {default!r}" if default in (None, "", (), 0) else "")


def test_the_model_has_the_shape_of_the_newest_format():
    """If this fails, older releases would call new files damaged, or new ones the old: bring in the next format."""
    assert shape(Job, {}) == json.loads((SAVED / f"format-{JOB_FORMAT}.shape.json").read_bytes())
    assert set(MIGRATIONS) == set(FORMATS) - {JOB_FORMAT}


def test_an_older_format_passes_through_each_migration_in_turn(path, monkeypatch):
    save_job(replace(small_job(), name="a"), path)
    monkeypatch.setattr(job_file, "JOB_FORMAT", JOB_FORMAT + 2)
    monkeypatch.setitem(MIGRATIONS, JOB_FORMAT, lambda body: body | {"name": body["name"] + "b"})
    monkeypatch.setitem(MIGRATIONS, JOB_FORMAT + 1, lambda body: body | {"name": body["name"] + "c"})
    assert load_job(path).name == "abc"


@pytest.mark.parametrize(
    "saved",
    [
        Job(),
        Job(plan=Plan()),
        Job(plan=Plan((), 0.0)),
        Job(plan=Plan((), -math.inf), name='"\\\n\0 Nguyễn 😀', sources=("caf\udce9.xlsx",)),
        job([], [order(min_quantity=0, booked=0.1 + 0.2)], plant(laminator={"enabled": False, "min_width_mm": 0})),
        job([coil("inf", grade="nan")], [], plant(annealing={"capacity_t": 0}, costs={"scrap_per_t": 0})),
        load_job(SAVED / "format-1.coilplan"),
    ],
)
def test_a_job_comes_back_as_it_was_saved(path, saved):
    save_job(saved, path)
    assert vars(load_job(path)).items() >= {each.name: getattr(saved, each.name) for each in fields(Job)}.items()
    json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)  # so any program can read it


def test_values_from_numpy_and_spreadsheets_are_saved_as_what_they_stand_for(path):
    lanes = [Lane("strip", np.int64(100_000_000), ["O1"]), Lane(LaneKind.REMNANT, 500_000_000.0)]
    stock = [coil(kg=np.float32(12_000), received=datetime(2027, 1, 8, 9, 30), hold=np.False_)]
    save_job(job(stock, [order()], plan=Plan([Run("C1", lanes, np.True_)], np.float64(7))), path)
    opened = load_job(path)
    assert opened.coils == (coil(received=date(2027, 1, 8)),)
    assert opened.plan == Plan((run("C1", strip("O1", 100), remnant(500), pinned=True),), 7)


def test_every_setting_is_stored_so_that_a_new_default_changes_no_job(path):
    save_job(Job(), path)
    stored = json.loads(path.read_bytes())["job"]["plant"]
    for name in ("slitter", "laminator", "recutter", "annealing", "orders", "costs"):
        section = vars(getattr(Job().plant, name))
        assert stored[name].keys() == {setting for setting, value in section.items() if value not in (None, "", ())}


def test_other_spacing_and_a_byte_order_mark_do_no_harm(path):
    save_job(small_job(), path)
    path.write_text(json.dumps(json.loads(path.read_bytes()), indent=2), "utf-8-sig", newline="\r\n")
    assert load_job(path) == small_job()


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda content: b"", "It is empty."),
        (lambda content: bytes(len(content)), "It is empty."),
        (lambda content: content[: len(content) // 2], "A part of it is missing"),
        (lambda content: content[:200] + b"\xff\xfe" + content[202:], "A part of it is missing"),
        (lambda content: content.replace(b"1200000", b"1300000"), "not what was saved"),
        (lambda content: content.replace(b'"job"', b'"jab"'), "not what was saved"),
        (lambda content: content.replace(b'"format": 2', b'"format": "2"'), "no version of Coilplan writes"),
        (lambda content: b"PK\x03\x04\x14\x00\x06\x00", "not a Coilplan job file"),
        (lambda content: b'{"format": 1, "runs": []}', "not a Coilplan job file"),
        (lambda content: b"[" * 100_000, "not a Coilplan job file"),
    ],
)
def test_a_damaged_file_is_refused_with_the_reason(path, damage, reason):
    save_job(small_job(), path)
    path.write_bytes(damage(path.read_bytes()))
    assert reason in refusal(path)


def test_no_flipped_bit_opens_as_another_job():
    content = job_file.document_bytes(small_job())
    for place in range(len(content)):
        flipped = content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]
        with pytest.raises(InputError):
            job_file.job_from_document(job_file.parse_document(flipped))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda body: body["coils"][0].update(width="wide"), "coils[1].width: “wide”"),
        (lambda body: body["coils"][0].update(colour="red"), "coils[1].colour"),
        (lambda body: body["coils"][0].update(weight_kg="nan"), "coils[1]"),
        (lambda body: body["orders"][0].pop("grade"), "orders[1]: grade is missing"),
        (lambda body: body["orders"][0].update(due="31/12"), "orders[1].due"),
        (lambda body: body["plan"]["runs"][0]["lanes"][0].update(kind="bent"), "plan.runs[1].lanes[1].kind"),
        (lambda body: body["plant"]["costs"].update(scrap_per_t=-1), "costs.scrap_per_t"),
        (lambda body: body["coils"].append(body["coils"][0]), "C1"),
    ],
)
def test_an_impossible_value_is_refused_with_its_place(path, change, reason):
    assert reason in refusal(rewritten(path, change))


def test_a_file_from_a_newer_release_is_refused_as_such_whatever_it_holds(path):
    path.write_text(json.dumps({"kind": "coilplan job", "format": JOB_FORMAT + 1, "parts": ["unheard of"]}))
    assert f"newer Coilplan (format {JOB_FORMAT + 1}" in refusal(path)


def test_a_stored_plan_that_breaks_a_rule_opens_as_out_of_date(path):
    assert load_job(rewritten(path, lambda body: body["orders"][0].update(width=99_000_000))).stale


@pytest.mark.parametrize(("name", "key"), [("gone.coilplan", "storage.not_found"), (".", "files.is_a_folder")])
def test_a_path_that_is_no_file_is_named(tmp_path, name, key):
    with pytest.raises(InputError) as caught:
        load_job(tmp_path / name)
    assert caught.value.messages[0].key == key


def test_a_save_from_another_pc_is_not_overwritten_unasked(path):
    save_job(small_job(), path)
    ours, stamp = open_job(path)
    stamp = save_job(replace(ours, name="ours"), path, stamp)
    save_job(replace(ours, name="them"), path)
    with pytest.raises(ChangedOnDiskError):
        save_job(ours, path, stamp)
    assert load_job(path).name == "them"


def test_a_file_that_was_deleted_meanwhile_is_saved_again(path):
    stamp = save_job(small_job(), path)
    path.unlink()
    save_job(small_job(), path, stamp)
    assert load_job(path) == small_job()
