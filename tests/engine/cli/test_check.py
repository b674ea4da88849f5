import json

STRIP = {"kind": "strip", "width_mm": 297, "orders": ["O1"]}


def check(coilplan, folder, plan):
    (folder / "plan.json").write_text(json.dumps(plan))
    return coilplan("check plan.json BOOK")


def test_a_legal_plan_is_priced(coilplan, folder):
    done = check(coilplan, folder, {"cost": 286, "runs": [{"coil": "C1", "lanes": [STRIP] * 4}]})
    assert done.status == 0
    assert "Cost: $ 286" in done.out and done.out.endswith("The plan is legal.\n")


def test_the_cost_and_bound_that_a_file_states_are_not_believed(coilplan, folder):
    done = check(coilplan, folder, {"cost": 100, "lower_bound": 286, "runs": [{"coil": "C1", "lanes": [STRIP] * 4}]})
    assert "states a cost of 100.00" in done.out and "costs 286.00" in done.out
    assert "No cheaper plan" not in done.out


def test_every_broken_rule_is_named_with_its_place(coilplan, folder):
    done = check(coilplan, folder, {"runs": [{"coil": "C1", "lanes": [STRIP] * 5}, {"coil": "C2", "lanes": [STRIP]}]})
    assert done.status == 1
    assert done.out.splitlines() == [
        "The plan breaks the rules in 2 places:",
        "  Coil C1: 1497 mm with trims: the coil is 1200 wide",
        "  Coil C2, lane 1: O1 is SAE 1008, but the coil is SAE 1020",
    ]


def test_a_file_that_is_no_plan_is_bad_input(coilplan, folder):
    done = check(coilplan, folder, [1, 2])
    assert (done.status, done.out) == (2, "") and "plan.json" in done.err


def test_an_id_cannot_steer_the_terminal(coilplan, folder):
    done = check(coilplan, folder, {"runs": [{"coil": "\x1b[2Jx", "lanes": [STRIP]}]})
    assert "[2Jx" in done.out and "\x1b" not in done.out
