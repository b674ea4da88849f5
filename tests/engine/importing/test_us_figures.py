"""Inches, pounds and gauge numbers, typed and in files."""

import pytest

from engine.importing import Kind, gauge_remark, parse_cell, typed_length, typed_weight
from engine.model import Plant, Units
from engine.wording import Wording
from tests.engine.importing.files import answered, pasted, read_text, refusal, said

US = Wording(units=Units.US)
INCH = 25_400_000


@pytest.mark.parametrize(
    ("text", "inches"),
    [("3 5/8", 3.625), ('3-5/8"', 3.625), (".0598", 0.0598), ("4.750", 4.75), ("127 mm", 5), ("16 ga", 0.0598)],
)
def test_a_typed_length_is_in_inches_unless_it_says_otherwise(text, inches):
    assert typed_length(text, US, gauge_of="") == round(inches * INCH)
    assert parse_cell(Kind.ORDERS, "thickness", text, unit="in") == round(inches * INCH)


@pytest.mark.parametrize("text", ["22,000#", "22,000", "22000 lbs", "11 tons", "9979.03214 kg"])
def test_a_typed_weight_is_in_pounds_unless_it_says_otherwise(text):
    assert typed_weight(text, US) == parse_cell(Kind.STOCK, "weight_kg", text, unit="lb") == 9979.03214


def test_metric_users_may_type_us_figures_too():
    assert (typed_length("3 5/8", Wording()), typed_length("3.625", Wording())) == (92_075_000, 3_625_000)
    assert typed_weight("22,000#", Wording()) == 9979.03214
    assert "not a length" in refusal(typed_length, "16 ga", US)
    assert "not a weight" in refusal(typed_weight, "3 in", US)


@pytest.mark.parametrize(
    ("text", "coating", "inches", "table"),
    [
        ("16 ga", "", "0.0598", "steel"),
        ("16GA", "G90", "0.0635", "galvanised"),
        ("#20", "Z 275", "0.0396", "galvanised"),
        ("10 gauge galvanised", "painted", "0.1382", "galvanised"),
    ],
)
def test_the_coating_chooses_the_gauge_table(text, coating, inches, table):
    assert parse_cell(Kind.STOCK, "thickness", text, coating=coating) == round(float(inches) * INCH)
    assert f"{inches} in, by the gauge table for {table}" in US(gauge_remark(text, coating))
    assert said([gauge_remark(text, coating)])


@pytest.mark.parametrize(
    ("text", "row", "problem"),
    [
        ("16 ga", {"coating": "painted"}, "which gauge table"),
        ("16 ga", {"grade": "304L"}, "which gauge table"),
        ("5 ga", {"coating": "G60"}, "not in the gauge table"),
    ],
)
def test_a_typed_gauge_is_not_gambled_on(text, row, problem):
    assert problem in refusal(parse_cell, Kind.STOCK, "thickness", text, **row)


def test_us_figures_in_a_file():
    rows = (
        "A|CS|16 ga|3 5/8|22,000#|",
        'B|CS|16GA|3-5/8"|22000 lb|G90',
        "C|CS|.0598|3.625|22,000|",
        "D|CS|20|3.625|22,000|none",
    )
    found = pasted("Order|Grade|Gauge|Width (in)|Weight (#)|Coating", *rows)
    assert [order.thickness for order in found.orders] == [n * 2540 for n in (598, 635, 598, 359)]
    assert {(order.width, order.quantity) for order in found.orders} == {(92_075_000, 9979.03214)}
    assert "by the gauge table for steel sheet" in said(found.notices)
    assert "by the gauge table for galvanised sheet" in said(found.notices)


@pytest.mark.parametrize(("title", "cell"), [("Heat", "7"), ("Coating", "Painted")])
def test_a_gauge_is_asked_about_where_the_row_does_not_say_which_table(title, cell):
    lines = f"Coil|Grade|Gauge|Width (in)|Lbs|{title}", f"B|CS-B|18|48|20000|{cell}"
    profile = answered(refusal(pasted, *lines), "The table for galvanised sheet")
    assert pasted(*lines, profile=profile).coils[0].thickness == 516 * 2540


def test_a_whole_number_under_gauge_beside_millimetres_is_asked_about():
    lines = "Coil|Grade|Gauge|Width (mm)|Kg|Coating", "B|S1|10|1200|9000|"
    words = refusal(pasted, *lines)
    assert pasted(*lines, profile=answered(words, "In mm")).coils[0].thickness == 10_000_000
    assert pasted(*lines, profile=answered(words, "In gauge numbers")).coils[0].thickness == 1345 * 2540


def test_a_bare_weight_is_not_taken_for_kg_in_a_plant_that_uses_pounds():
    text = "Coil,Grade,Thickness (mm),Width (mm),Weight\nB,S1,2,1200,22000\n"
    assert "pounds, kg" in refusal(read_text, text, plant=Plant(units=Units.US))
