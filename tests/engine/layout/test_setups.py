from engine.layout import setups_of
from engine.model import Plan
from engine.rules import judge
from tests.builders import coil, job, order, plan_of, recut, run, strip

A, B = strip("A", 100), strip("B", 200)


def test_runs_are_grouped_by_their_knives_with_a_diagram_for_each_width_and_contents():
    coils = [
        coil("first"),
        coil("alone"),
        coil("lighter", kg=9000),
        coil("narrower", 1000),
        coil("recut"),
        coil("turned"),
    ]
    runs = [
        run("first", A, B),
        run("alone", B),
        run("narrower", A, B),
        run("lighter", A, B, pinned=True),
        run("recut", A, recut(200, "A")),
        run("turned", B, A),
    ]
    shared, single = setups_of(judge(job(coils, [order("A", 100), order("B", 200)]), plan_of(*runs)))
    assert [[stock.id for stock in diagram.coils] for diagram in shared.diagrams] == [
        ["first", "lighter"],
        ["narrower"],
        ["recut"],
        ["turned"],
    ]
    assert [diagram.geometry.spare for diagram in shared.diagrams] == [888_000, 688_000, 888_000, 888_000]
    assert [cut.coil for cut in shared.runs] == [stock.id for stock in shared.coils]
    assert (shared.number, shared.minutes, shared.minutes_so_far) == (1, 40 + 5 * 15, 115)
    assert (single.number, single.minutes, single.minutes_so_far) == (2, 55, 170)
    assert (single.grade, single.thickness, single.runs) == ("SAE 1008", 2000, (runs[1],))


def test_an_empty_plan_has_no_setups():
    assert setups_of(judge(job([coil()], []), Plan())) == ()
