"""The columns that decide which coil suits which order."""

import pytest

from engine.importing import Kind, parse_cell
from tests.engine.importing.files import pasted, read_text, refusal, said


def test_the_templates_columns_come_back_as_written():
    stock = {"maker": "M1", "site": "NA", "match_temper": "H2", "reserved_for": "1", "extra_trim_mm": 0.1}
    wanted = {"maker": "M2|M3", "coating": "none", "finish": "2B", "match_temper": "H2", "also_grades": "S2|S3"}
    wanted |= {"min_thickness_mm": 1.9, "max_thickness_mm": 2.125, "min_coil_kg": 301, "cut_length_mm": 900}
    stock |= {"coil_id": "B", "grade": "S1", "thickness_mm": 2, "width_mm": 1200, "weight_kg": 9000}
    wanted |= {"order_id": "P", "grade": "S1", "thickness_mm": 2, "width_mm": 90, "quantity": 900}
    lines = (",".join(map(str, cells)) for row in (stock, wanted) for cells in (row, row.values()))
    rows = read_text("\n".join(lines)).as_rows()
    assert stock.items() <= rows["stock"][0].items()
    assert wanted.items() <= rows["orders"][0].items()


@pytest.mark.parametrize("title", ["Mill", "Steel mill", "Manufacturer", "Producer", "Usina", "Fabricante"])
@pytest.mark.parametrize("table", ["Coil|Grade|Thickness|Width|Weight", "Order|Grade|Thickness|Width|Quantity"])
def test_other_words_for_the_maker(title, table):
    rows = pasted(f"{table}|{title}", "A|S1|2|900|9000|North").as_rows()
    assert [row["maker"] for row in rows["stock"] + rows["orders"]] == ["North"]


def test_reserved_says_for_whom_or_only_whether():
    def read(*cells):
        rows = (f"B{number}|S1|2|900|9000|{cell}" for number, cell in enumerate(cells))
        return [(coil.reserved_for, coil.hold) for coil in pasted("Coil|Grade|Thk|Width|Kg|Reserved", *rows).coils]

    assert read("Birch", "no") == [("Birch", False), ("", False)]
    assert read("yes", "no") == [("", True), ("", False)]


def test_a_range_has_the_unit_of_the_thickness_and_must_rise():
    head = "Order|Grade|Gauge (in)|Width (in)|Lbs|Min gauge|Max gauge"
    order = pasted(head, "P|S1|.0598|4|900|.057|.062").orders[0]
    assert (order.min_thickness, order.max_thickness) == (1_447_800, 1_574_800)
    template = "order_id|grade|thickness_mm|width_mm|quantity|min_thickness_mm|max_thickness_mm"
    assert "cell F2" in refusal(pasted, template, "P|S1|2|90|900|2.1|1.9")


@pytest.mark.parametrize("cells", ["std||", "2.1|1.9|", "||tbd"])
def test_a_bad_limit_in_an_export_is_left_out_with_a_warning(cells):
    found = pasted("Order|Grade|Thk|Width|Kg|Min thickness|Max thickness|Min coil weight", f"P|S1|2|90|900|{cells}")
    assert (found.orders[0].min_thickness, found.orders[0].max_thickness, found.orders[0].min_coil_kg) == (None,) * 3
    assert "For now it is left out" in said(found.warnings)


def test_an_error_value_in_a_second_column_of_holds_holds_the_coil():
    found = pasted("Coil|Grade|Thk|Width|Kg|Hold|Sales hold", "B|S1|2|900|9000|no|#N/A")
    assert (found.coils[0].hold, "error value #N/A" in said(found.warnings)) == (True, True)


def test_lines_that_share_an_id_keep_it():
    found = pasted("Order|Grade|Thk|Width|Kg", "A|S1|2|90|900", "B|S1|2|90|900", "A|S1|2|80|900")
    assert [(order.id, order.shared_id) for order in found.orders] == [("A/1", "A"), ("B", ""), ("A/2", "A")]


@pytest.mark.parametrize(
    ("text", "length"),
    [("33.333333333", 33_333_330), ("4.7501 in", 120_652_540), ('4 1/64"', 101_996_875), ("101.996875", 101_996_875)],
)
def test_inches_stay_exact_and_computed_millimetres_are_rounded(text, length):
    assert pasted("Order|Grade|Thk (mm)|Width (mm)|Kg", f"P|S1|2|{text}|900").orders[0].width == length
    assert parse_cell(Kind.ORDERS, "width", text) == length
