"""Paper and books agree on which coils are surplus.

C1 weighs 10 kg to the millimetre and is 637 m long. Its strip of 2,400 kg is broken into three coils of 800 kg.
"""

from dataclasses import replace

import pytest

from engine import shop_floor
from engine.exporting import Part, TagFormat
from engine.exporting.phrases import steel_balance
from engine.model import Unit
from engine.rules import judge
from engine.scheduling import place_setup
from engine.wording import Wording
from tests.builders import coil, job, order, plan_of, rolled, run, strip
from tests.engine.exporting.reading import printed, rows_of
from tests.engine.shop_floor.days import adding, booked


def issued(quantity=750, **more):
    wanted = order("A", 240, quantity, **{"max_coil_kg": 1000, "customer": "Tubos"} | more)
    return shop_floor.issue(job([coil()], [wanted], plan=plan_of(run("C1", strip("A", 240)))))


def pages(job, part, **options):
    return printed(judge(job, job.plan), part, tags=TagFormat.THERMAL, **options)


def steps(pages):
    return {page.lines[1]: next(line for line in page.lines if line.startswith("Next")) for page in pages}


@pytest.mark.parametrize(
    ("more", "second", "remark", "kg"),
    [
        ({}, "Back to stock", "the last 2 are surplus", 800),  # its maximum is 825 kg
        ({"quantity": 1000}, "500 kg to stock. The rest: Dispatch", "1,300 kg of it surplus", 1100),
        ({"max_quantity": 1100, "min_coil_kg": 600}, "Back to stock", "the last 2 are surplus", 800),
        ({"min_quantity": 810, "max_quantity": 820}, "780 kg to stock. The rest: Dispatch", "1,580 kg of it", 820),
    ],
)
def test_only_the_coils_that_the_order_takes_are_dispatched(more, second, remark, kg):
    before = issued(**more)
    tags = steps(pages(before, Part.TAGS))
    assert tags == {"C1-1a": "Next: Dispatch", "C1-1b": f"Next: {second}", "C1-1c": "Next: Back to stock"}
    sheet = " ".join(pages(before, Part.SLITTER)[0].lines)
    assert "break every 212 m: 3 coils of 800 kg" in sheet and remark in sheet
    after = shop_floor.record_cut(before, "C1")
    assert booked(after) == {"A": pytest.approx(kg)}
    assert [each.strip.surplus_tags for each in shop_floor.surplus_in_stock(after)] == [["C1-1b", "C1-1c"]]


def test_surplus_is_offered_by_its_coils_and_gets_new_tags_once():
    before = adding(shop_floor.record_cut(issued(), "C1"), order("N", 240, 750, customer="Perfis"))
    (offer,) = shop_floor.surplus_offers(before)
    assert (offer.tags, offer.kg) == (("C1-1b",), pytest.approx(800))
    after = shop_floor.issue(shop_floor.book_surplus(before, [offer]))
    cover, tag = pages(after, Part.TAGS, since=1)
    assert ["C1-1b", "800", "N", "Perfis"] in cover.rows
    assert {"C1-1b", "800 kg", "Perfis", "Next: Dispatch"} <= set(tag.lines)
    assert shop_floor.issue(after) is after and len(pages(after, Part.TAGS, since=2)) == 1
    assert [each.strip.surplus_tags for each in shop_floor.surplus_in_stock(after)] == [["C1-1c"]]


def test_coils_that_are_too_light_for_an_order_are_not_offered_though_together_they_are_heavy_enough():
    cut = shop_floor.record_cut(issued(), "C1")
    assert shop_floor.surplus_offers(adding(cut, order("N", 240, 1600, min_coil_kg=900))) == []


@pytest.mark.parametrize(("place", "texts"), [(1, ["BEFORE setup 2", "order: 1, 3, 2."]), (2, ["after setup 2"])])
def test_the_cover_says_where_a_new_setup_goes(place, texts):
    runs = [run(f"C{n}", strip(f"O{n}", 100 * n)) for n in (1, 2, 3)]
    start = job([coil(each.coil) for each in runs], [order(f"O{n}", 100 * n) for n in (1, 2, 3)], plan=plan_of(*runs))
    first = shop_floor.issue(start, ["C1", "C2"])
    second = shop_floor.issue(replace(first, plan=place_setup(first, first.plan, "C3", place)))
    cover = " ".join(pages(second, Part.SLITTER, since=1)[0].lines)
    assert all(text in cover for text in texts) and ("in this order" in cover) == (place == 1)


@pytest.mark.parametrize("quantity", [2200, 3000])
def test_the_surplus_in_stock_is_that_of_the_tags_in_whichever_order_the_coils_are_cut(quantity):
    runs = [run(name, strip("A", 240)) for name in ("C1", "C2")]
    wanted = order("A", 240, quantity, max_coil_kg=1000, min_coil_kg=600)
    start = shop_floor.issue(job([coil("C1"), coil("C2")], [wanted], plan=plan_of(*runs)))
    to_stock = [tag for tag, step in steps(pages(start, Part.TAGS)).items() if step == "Next: Back to stock"]
    assert to_stock == ["C2-1a", "C2-1b", "C2-1c"][quantity == 3000 :]
    for first, second in (("C1", "C2"), ("C2", "C1")):
        half = shop_floor.record_cut(start, first)
        both = shop_floor.record_cut(half, second)
        elsewhere = shop_floor.with_events(half, shop_floor.events_between(half, both))
        for after in (both, elsewhere):
            assert [each.strip.surplus_tags for each in shop_floor.surplus_in_stock(after)] == [to_stock]
            assert booked(after) == {"A": pytest.approx(4800 - 800 * len(to_stock))} and not after.stale
        assert shop_floor.undo_cut(both, second).orders == half.orders


def text_of(page):
    return " ".join(page.lines)


def test_a_part_below_the_customers_lightest_coil_is_held_for_sales():
    before = issued(100, min_coil_kg=600)  # its maximum is 110 kg
    tags = pages(before, Part.TAGS)
    assert list(steps(tags).values()) == ["Next: HOLD. Sales decides what to send", *["Next: Back to stock"] * 2]
    assert ["order takes 110 kg, its lightest coil is 600" in text_of(tag) for tag in tags] == [1, 0, 0]
    sheet = text_of(pages(before, Part.SLITTER)[0])
    assert "order’s 110 kg" in sheet and "order A takes no coil under 600 kg" in sheet
    assert ["C1-1a", "A", "Tubos", "800", "110", "600"] in rows_of(pages(before, Part.SUMMARY))
    assert booked(shop_floor.record_cut(before, "C1")) == {"A": pytest.approx(110)}


def test_a_part_that_weighs_just_the_lightest_coil_is_dispatched():
    before = issued(550, max_quantity=600, min_coil_kg=600)
    assert steps(pages(before, Part.TAGS))["C1-1a"] == "Next: 200 kg to stock. The rest: Dispatch"
    assert not any(
        "hold" in text_of(page).lower() for page in pages(before, Part.SLITTER) + pages(before, Part.SUMMARY)
    )


def test_a_rolled_strip_is_held_after_annealing():
    wanted = order("A", 240, 100, thickness=1.5, min_coil_kg=600)
    start = job([coil()], [wanted], plan=plan_of(run("C1", rolled(250, 1.5, "A"))))
    assert any("Annealing · HOLD" in text_of(tag) for tag in pages(start, Part.TAGS))


def test_the_new_tag_of_surplus_holds_a_part_that_is_too_light():
    before = adding(shop_floor.record_cut(issued(), "C1"), order("N", 240, 100, min_coil_kg=600))
    after = shop_floor.issue(shop_floor.book_surplus(before, shop_floor.surplus_offers(before)))
    tag = text_of(pages(after, Part.TAGS, since=1)[1])
    assert "Next: HOLD" in tag and "order takes 110 kg" in tag


def test_the_new_tag_of_surplus_says_to_break_a_coil_that_is_too_heavy_for_its_new_order():
    before = adding(shop_floor.record_cut(issued(), "C1"), order("N", 240, 800, max_coil_kg=300))
    after = shop_floor.issue(shop_floor.book_surplus(before, shop_floor.surplus_offers(before)))
    assert "Next: Break into 3 coils of 267 kg" in text_of(pages(after, Part.TAGS, since=1)[1])


def test_the_new_tag_for_a_part_of_a_surplus_coil_says_to_unwind_it_and_replaces_no_tag():
    before = adding(shop_floor.record_cut(issued(), "C1"), order("N", 240, 100))
    after = shop_floor.issue(shop_floor.book_surplus(before, shop_floor.surplus_offers(before)))
    tag = text_of(pages(after, Part.TAGS, since=1)[1])
    assert "Next: Unwind 110 kg · Dispatch" in tag and "keeps its tag" in tag and "replaces" not in tag


def test_the_balance_has_the_surplus_of_the_cost_and_names_what_the_tags_add():
    start = issued()  # 2,400 kg for a maximum of 825, of which the order takes one coil of 800
    judged = judge(start, start.plan)
    assert judged.figures.surplus_kg == pytest.approx(1575)
    assert dict(steel_balance(judged, Wording("en"))[:3]) == pytest.approx(
        {"Strips for orders": 800, "Surplus, to stock": 1575, "To stock, to keep coils whole": 25}
    )


def test_the_balance_says_where_the_cost_weighs_surplus_strips_otherwise():
    coils, twice = [coil(), coil("C2", kg=24_000)], run("C1", strip("A", 240), strip("A", 240))
    start = job(coils, [order("A", 240, 1, unit=Unit.STRIPS)], plan=plan_of(twice))  # the mean is 15 kg to the mm
    balance = dict(steel_balance(judge(start, start.plan), Wording("en")))
    assert balance["Surplus, to stock (costed as 3.6 t)"] == pytest.approx(2400) and len(balance) == 4
