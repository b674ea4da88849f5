import pytest

from engine.knapsack import (
    Item,
    ItemClass,
    Problem,
    answer_record,
    generate_instances,
    read_problem,
    read_problems,
    solve,
)
from engine.model import InputError
from engine.wording import LANGUAGES, Wording


def instance(**changes):
    return {
        "name": "T1",
        "capacity": 100,
        "min_compartment": 20,
        "max_compartment": 45,
        "compartment_loss": 5,
        "classes": [{"cost": 7, "items": [{"width": 20, "value": 50, "limit": 4}]}],
        "free_items": [{"width": 10, "value": 11, "limit": 3}],
        **changes,
    }


def item(**changes):
    return {"width": 10, "value": 1, "limit": 1, **changes}


def faults(records):
    with pytest.raises(InputError) as caught:
        read_problems(records)
    assert all(Wording(language)(message) for language in LANGUAGES for message in caught.value.messages)
    return [Wording()(message) for message in caught.value.messages]


def test_an_instance_becomes_an_answer_that_lists_a_repeated_compartment_twice():
    problem = read_problem(instance(optimum=197))
    assert answer_record(problem, solve(problem), 0.25) == {
        "name": "T1",
        "value": 2 * (100 - 7) + 11,
        "seconds": 0.25,
        "compartments": [{"class": 0, "counts": [2]}, {"class": 0, "counts": [2]}],
        "free_counts": [1],
    }


def test_a_class_may_differ_from_the_instances_rules():
    classes = [{"cost": 1, "items": []}, {"cost": 2, "items": [item()], "max_compartment": 60.0, "padded": False}]
    record = instance(classes=classes, free_items=[], max_parts=4, max_items=3, cost_per_width=0.5, padded=True)
    assert read_problem(record) == Problem(
        100,
        (ItemClass((), 1, 20, 45, 5, 3, 0.5, True), ItemClass((Item(10, 1, 1),), 2, 20, 60, 5, 3, 0.5, False)),
        max_parts=4,
        name="T1",
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"free_items": [item(width=-3)]}, "free_items[0].width is -3, but must be at least 1"),
        ({"free_items": [item(width=2.5)]}, "must be a whole number"),
        ({"free_items": [item(value=float("nan"))]}, "must be a number"),
        ({"free_items": [item(limit=True)]}, "must be a number"),
        ({"free_items": [3]}, "free_items[0] is 3, but must be an object"),
        ({"free_items": None}, "free_items is null, but must be a list"),
        ({"min_compartment": 50}, "min_compartment is 50, above the max_compartment of 45"),
        ({"max_compartment": "wide"}, "max_compartment is 'wide', but must be a number"),
        ({"classes": [{"items": []}]}, "classes[0].cost is missing"),
        ({"classes": [{"cost": 0, "items": [], "max_compartment": 9}]}, "classes[0].min_compartment is 20, above"),
        ({"capacity": 10**400}, "above the limit of 10000000"),
        ({"capacity": float("inf")}, "above the limit of 10000000"),
        ({"capacity": 10**6, "free_items": [item(limit=10**9)]}, "100000 pieces could fit"),
        ({"free_items": [item()] * 2000}, "2001 kinds of item"),
        ({"padded": "yes"}, "must be true or false"),
        ({"max_part": 3}, "Did you mean max_parts?"),
    ],
)
def test_a_fault_is_told_once_with_its_place(changes, words):
    (fault,) = faults([instance(**changes)])
    assert fault.startswith("Instance T1: ")
    assert words in fault


def test_all_faults_of_all_instances_are_told_at_once():
    told = faults([instance(capacity=-1, compartment_loss=-1), instance(), 7, {}])
    assert [fault.split(":")[0] for fault in told] == ["Instance T1"] * 2 + ["Instance 3"] + ["Instance 4"] * 6


def test_what_is_no_list_is_refused():
    assert "list of knapsack instances" in faults("A01")[0]


def test_the_generator_follows_the_papers_recipe():
    problems = read_problems(generate_instances(seed=1))
    assert len(problems) == 320
    assert generate_instances(seed=1) == generate_instances(seed=1) != generate_instances(seed=2)
    assert {len(problem.classes) + 1 for problem in problems} == set(range(3, 9))
    # Set G is the paper's 1, 4, 6, 7, and set J its 2, 3, 5, 8.
    for letter, free_kinds, widest, class_limits, free_limits in [
        ("G", range(1, 4), 444, range(4, 16), range(1, 4)),
        ("J", range(4, 11), 105, range(1, 4), range(4, 16)),
    ]:
        chosen = [problem for problem in problems if problem.name[0] == letter]
        grouped = [item for problem in chosen for group in problem.classes for item in group.items]
        assert all(len(problem.free_items) in free_kinds for problem in chosen)
        assert all(item.limit in free_limits for problem in chosen for item in problem.free_items)
        assert {item.limit for item in grouped} == set(class_limits)
        assert 0.9 * widest < max(item.width for item in grouped) <= widest
        assert all(item.width >= 36 and 1 <= item.value - item.width <= 100 for item in grouped)
