from datetime import date

import pytest

from engine.importing import Kind, parse_cell, read_files
from engine.model import Priority, Unit
from tests.engine.importing.files import STOCK, pasted, read_text, refusal, said, write_xlsx

TEMPLATE_ORDERS = "order_id,grade,thickness_mm,width_mm,quantity,unit\n"


def stock(title, *weights, thickness="2"):
    rows = (f"B-{n}|S1|{thickness}|1200|{weight}" for n, weight in enumerate(weights))
    return pasted(f"Coil|Grade|Thickness|Width|{title}", *rows)


def wanted(titles, *cells, thickness="2"):
    rows = (f"P-{n}|S1|{thickness}|100|{cell}" for n, cell in enumerate(cells))
    return pasted(f"Order|Grade|Thickness|Width|{titles}", *rows)


@pytest.mark.parametrize(
    ("title", "cells", "kg"),
    [
        ("Weight (kg)", ["12.500"], [12500]),
        ("Weight (kg)", ["12,500"], [12500]),
        ("Weight (t)", ["12.500", "9,870"], [12500, 9870]),
        ("Weight (t)", ["13,75"], [13750]),
        ("Weight (kg)", ["13,75"], [13.75]),
        ("Weight", ["13,75", "12,500"], [13750, 12500]),
        ("Weight", ["13.470", "980"], [13470, 980]),
        ("Weight (kg)", ["12.500,5", "9.870"], [12500.5, 9870]),
        ("Weight (kg)", ["9870.5", "12.500"], [9870.5, 12500]),
        ("Weight (kg)", ["12 500", "12\u00a0500,5", "12'500", "1.25E+04"], [12500, 12500.5, 12500, 12500]),
        ("Weight (kg)", ["12,5 t", "9870kg", "10000 lbs"], [12500, 9870, 4535.9237]),
        ("Weight|Unit", ["12,5|TO", "9.870|KG"], [12500, 9870]),
        ("Weight (short tons)", ["10"], [9071.8474]),
    ],
)
def test_weights_of_coils(title, cells, kg):
    assert [coil.weight_kg for coil in stock(title, *cells).coils] == kg


@pytest.mark.parametrize(
    "cell", ["12.50.0", "1,2,3", "12-13", "12500?", "50%", "1e999", "about 9", "-", "12 m", "(900)"]
)
def test_what_is_no_weight_is_refused_with_its_cell_and_value(cell):
    assert f"cell E2: Weight is “{cell}”" in refusal(stock, "Weight (kg)", cell)


@pytest.mark.parametrize("cell", ["0", "-2", "0,0001", "2000"])
def test_an_impossible_thickness_is_refused(cell):
    problem = refusal(pasted, "Coil|Grade|Thickness (mm)|Width|Weight", f"B|S1|{cell}|1200|9000")
    assert "cell C2" in problem
    assert f"“{cell}”" in problem


def test_an_order_whose_mark_contradicts_its_table_needs_a_decision():
    assert "could be 12.5 or 12500" in refusal(wanted, "Qty (kg)", "12,500", thickness="2,00")
    assert wanted("Qty (kg)", "12,500", thickness="2.00").orders[0].quantity == 12500
    assert wanted("Qty (kg)", "12,500", "900,25", thickness="2,00").orders[0].quantity == 12.5
    assert "could be 1 or 1000" in refusal(wanted, "Qty (strips)", "1.000")


def test_the_templates_figures_are_never_second_guessed():
    found = read_text(TEMPLATE_ORDERS + "A,S1,1,1.234,3,strips\nB,S1,1,20,4,kg\nC,S1,1,2,7,\n")
    assert [(o.width, o.quantity, o.unit) for o in found.orders] == [
        (1_234_000, 3, "strips"),
        (20_000_000, 4, "kg"),
        (2_000_000, 7, "kg"),
    ]
    coil = read_text("coil_id,grade,thickness_mm,width_mm,weight_kg\nB,S1,0.05,1.5,12\n").coils[0]
    assert (coil.thickness, coil.width, coil.weight_kg) == (50_000, 1_500_000, 12)


def test_unlikely_figures_are_kept_with_a_warning():
    found = pasted("Coil|Grade|Thickness|Width|Weight (kg)", "A|S1|2|1200|400", "B|S1|2|2000|9000")
    assert len(found.coils) == 2
    assert "cell E2: A coil of 400 kg" in said(found.warnings)
    assert "cell D3: 2000 mm is wider than the slitter's 1600 mm" in said(found.warnings)
    assert "An order of 4 kg" in said(wanted("Qty", "4", "9000", "7000").warnings)


def test_inches_and_their_fractions():
    rows = (f"P|S1|{size}|900" for size in ("1/8|4 1/2", ".075|4-1/2", '0.125"|4½', "2 mm|4.500"))
    found = pasted("Order|Grade|Thickness (in)|Width (in)|Lbs", *rows)
    assert [(order.thickness, order.width) for order in found.orders] == [
        (t * 1000, 114_300_000) for t in (3175, 1905, 3175, 2000)
    ]


@pytest.mark.parametrize(
    ("titles", "cells", "problem"),
    [
        ("Coil|Grade|Thickness (in)|Width (in)|Weight", "B|S1|0.075|48|29000", "pounds, kg"),
        ("Coil|Grade|Thickness (in)|Width (in)|Tons", "B|S1|0.075|48|14", "short tons"),
        ("Coil|Grade|Thickness|Width|Weight (lb)", "B|S1|0.25|48|29000", "inches"),
        ("Order|Grade|Thickness|Width|Weight (lb)", "P|S1|0.25|4.5|29000", "inches, mm"),
        ("Order|Grade|Thickness|Width|Qty", "P|S1|0.075|4.5|9000", "inches, mm"),
        ("Coil|Grade|Gauge|Width (in)|Lbs", "B|S1|16|48|29000", "gauge number"),
        ("Coil|Grade|Thickness|Width|Weight", "B|S1|2|1,2|9000", "metres, mm"),
        ("Order|Grade|Thickness|Width|Qty", "P|S1|2|100|12", "tonnes, kg, strips"),
        ("Order|Grade|Thickness|Width|Qty|Unit", "P|S1|2|100|1200|m2", "not a unit of quantity"),
        ("Order|Grade|Thickness|Width|Qty (kg)|Unit", "P|S1|2|100|12|t", "the unit column says tonnes"),
        ("Order|Grade|Thickness|Width|Strips|Min (kg)", "P|S1|2|100|12|900", "Use one unit"),
        ("Order|Grade|Thickness|Width|Strips", "P|S1|2|100|2.5", "whole number"),
        ("Coil|Grade|Thickness|Width|Weight (t)", "B|S1|2|1200|12500", "far beyond"),
    ],
)
def test_a_unit_is_not_gambled_on(titles, cells, problem):
    assert problem in refusal(pasted, titles, cells)


def test_orders_without_units_beside_stock_in_inches_need_a_decision():
    lines = (
        "Coil|Grade|Gauge (in)|Width (in)|Lbs",
        "B|S1|0.25|48|29000",
        "Order|Grade|Gauge|Width|Qty",
        "P|S1|0.25|6|9000",
    )
    assert "pounds, kg" in refusal(pasted, *lines)


def test_a_unit_in_the_caption_applies_with_a_warning():
    found = pasted("Stock, weights in pounds", "Coil|Grade|Thickness|Width|Weight", "B|S1|2|1200|10000")
    assert found.coils[0].weight_kg == 4535.9237
    assert "read in pounds" in said(found.warnings)


def test_centimetres_in_the_caption_need_a_decision():
    caption = "Orders, widths in cm"
    assert "cm, mm" in refusal(pasted, caption, "Order|Grade|Thickness (mm)|Width|Kg", "P|S1|2|15.5|900")
    assert pasted(caption, "Order|Grade|Thickness (mm)|Width (cm)|Kg", "P|S1|2|15.5|900").orders[0].width == 155_000_000


def test_limits_of_an_order_follow_the_unit_of_its_row():
    found = wanted("Qty|Unit|Min qty|Max qty", "5|t|4,5|6", "8|fitas|7|-")
    assert [(o.quantity, o.unit, o.min_quantity, o.max_quantity) for o in found.orders] == [
        (5000, Unit.KG, 4500, 6000),
        (8, Unit.STRIPS, 7, None),
    ]


@pytest.mark.parametrize(
    "cells",
    [
        ["2027-02-03"], ["2027/2/3 14:30"], ["2027-02-03T00:00:00Z"], ["20270203"], ["46421"], ["46421,5"],
        ["3 Feb 2027"], ["03-fev-27"], ["Feb 3rd, 2027"], ["3 de fevereiro de 2027"], ["03FEB2027"], ["03.02.2027"],
        ["Wednesday, February 3, 2027"], ["03/02/27", "13/02/27"], ["2/3/2027 1:00 PM", "2/13/2027"],
    ],
)  # fmt: skip
def test_dates(cells):
    assert wanted("Kg|Due", *(f"900|{cell}" for cell in cells)).orders[0].due == date(2027, 2, 3)


def test_day_or_month_first_needs_evidence():
    assert "cell F2: In “03/02/2027”" in refusal(wanted, "Kg|Due", "900|03/02/2027")
    assert wanted("Kg|Due (mm/dd)", "900|03/02/2027").orders[0].due == date(2027, 3, 2)
    assert pasted("OP|Aço|Esp|Larg|Peso|Prazo", "P|S1|2|90|900|03/02/2027").orders[0].due == date(2027, 2, 3)
    assert "cell F4" in refusal(wanted, "Kg|Due", "900|13/01/2027", "900|01/14/2027", "900|03/02/2027")
    assert "not a day of the calendar" in refusal(wanted, "Kg|Due", "900|31/02/2027")
    assert "“ASAP” is not a full date" in said(wanted("Kg|Due", "900|ASAP").warnings)


def test_priorities():
    cells = ["URGENTE", "Média", "opcional", "", "Low", "1", "3", "1 - Alta"]
    found = wanted("Kg|Priority", *(f"900|{cell}" for cell in cells))
    assert " ".join(order.priority for order in found.orders) == "high normal optional normal normal high normal high"
    assert "“Low” is read as Normal" in said(found.warnings)
    assert "“soonish” is not a priority" in refusal(wanted, "Kg|Priority", "900|soonish")


def test_holds_and_states():
    assert [c.hold for c in stock("Kg|Hold", "900|yes", "900|não", "900|", "900|rust").coils] == [
        True,
        False,
        False,
        True,
    ]
    assert [c.hold for c in stock("Kg|Situação", "900|Bloqueada", "900|Livre").coils] == [True, False]
    assert [c.hold for c in stock("Kg|Available", "900|N", "900|Y").coils] == [True, False]
    found = wanted("Kg|Status", "900|Cancelled", "800|Open")
    assert [order.quantity for order in found.orders] == [800]
    assert "Row 2 is skipped" in said(found.warnings)


def test_ids_stay_as_written(tmp_path):
    rows = [STOCK[0], *([id_, 1008, 2, 1200, 9000] for id_ in (123, "007", "NA", 4500012345678, "1E5"))]
    path = write_xlsx(tmp_path / "b.xlsx", {"S": rows}, lambda book: setattr(book["S"]["A2"], "number_format", "00000"))
    found = read_files(path)
    assert [coil.id for coil in found.coils] == ["00123", "007", "NA", "4500012345678", "1E5"]
    assert found.coils[0].grade == "1008"


def test_lines_of_one_order_stay_apart_but_coils_may_not_share_an_id():
    lines = "A|S1|2|900|900", "B|S1|2|900|900", "A|S1|2|900|900"
    assert [order.id for order in pasted("Order|Grade|Thk|Width|Kg", *lines).orders] == ["A/1", "B", "A/2"]
    assert "cell A4: The id “A” is a duplicate of the one in row 2" in refusal(
        pasted, "Coil|Grade|Thk|Width|Kg", *lines
    )
    assert "“A/1” is a duplicate" in refusal(pasted, "Order|Grade|Thk|Width|Kg", *lines, "A/1|S1|2|90|900")


def test_all_problems_are_reported_at_once(tmp_path):
    rows = [
        STOCK[0],
        ["A", "S1", date(2027, 5, 1), -1, "#DIV/0!"],
        ["B", None, 2, 900, "=1+1"],
        ["A", "S1", 2, 900, 900],
    ]
    problems = refusal(read_files, write_xlsx(tmp_path / "b.xlsx", {"S": rows})).splitlines()
    assert [problem.split("cell ")[1][:2] for problem in problems] == ["C2", "D2", "E2", "B3", "E3", "A4"]
    assert "never calculated" in problems[4]


def test_a_grade_that_is_nearly_in_stock_gets_a_hint():
    coil, head = ("Coil|Grade|Thk|Width|Kg", "B|SAE 1008|2|1200|9000"), "Order|Grade|Thk|Width|Kg"
    assert "but there is “SAE 1008”" in said(pasted(*coil, head, "P|SAE 1O08|2|90|900").warnings)
    assert not pasted(*coil, head, "P|sae-1008|2|90|900", "Q|DC04|2|90|900").warnings


@pytest.mark.parametrize(
    ("kind", "field", "text", "mark", "value"),
    [
        (Kind.STOCK, "thickness", "2,65", ".", 2_650_000),
        (Kind.STOCK, "width", '48"', ".", 1_219_200_000),
        (Kind.STOCK, "width", "1.200", ",", 1_200_000_000),
        (Kind.STOCK, "weight_kg", "12.500", ".", 12500),
        (Kind.STOCK, "weight_kg", "12,5 t", ",", 12500),
        (Kind.STOCK, "width", "3 5/8", ".", 92_075_000),
        (Kind.STOCK, "extra_trim", "", ".", 0),
        (Kind.STOCK, "extra_trim", "2,5", ",", 2_500_000),
        (Kind.ORDERS, "min_thickness", "1.900", ",", 1_900_000),
        (Kind.ORDERS, "max_thickness", "-", ".", None),
        (Kind.ORDERS, "min_coil_kg", "0.3 t", ".", 300),
        (Kind.STOCK, "hold", "Sim", ",", True),
        (Kind.STOCK, "id", " 007 ", ".", "007"),
        (Kind.ORDERS, "quantity", "1,500", ",", 1.5),
        (Kind.ORDERS, "quantity", "1,500", ".", 1500),
        (Kind.ORDERS, "min_quantity", "", ".", None),
        (Kind.ORDERS, "due", "03/02/2027", ",", date(2027, 2, 3)),
        (Kind.ORDERS, "unit", "Fitas", ",", Unit.STRIPS),
        (Kind.ORDERS, "priority", "Alta", ",", Priority.HIGH),
    ],
)
def test_a_typed_cell(kind, field, text, mark, value):
    assert parse_cell(kind, field, text, mark) == value


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("width", ""),
        ("width", "12 kg"),
        ("quantity", "nan"),
        ("quantity", "5 strips"),
        ("due", "03/02/2027"),
        ("unit", "t"),
    ],
)
def test_a_typed_cell_that_is_wrong_or_unclear(field, text):
    assert (text or "empty") in refusal(parse_cell, Kind.ORDERS, field, text)
