"""A small day's work, with weights that can be checked in the head: every coil weighs 10 kg to the millimetre."""

from dataclasses import replace

from engine import shop_floor
from engine.model import Unit
from tests.builders import coil, job, order, plan_of, plant, remnant, rolled, run, strip


def day(**more):
    """C1 and C2 each give 2 × 2000 kg for A, 2 × 1500 kg for B, and a remnant of 4780 kg. C3 gives 11,000 kg for W."""
    coils = [coil(f"C{number}", heat=f"H{number}", location="B-4") for number in (1, 2, 3, 4)]
    orders = [
        order("A", 200, 7000, customer="Tubos"),  # met from 6650 to 7700 kg
        order("B", 150, 4, 1.5, unit=Unit.STRIPS),
        order("W", 1100, 11_000),
    ]
    lanes = strip("A", 200), strip("A", 200), rolled(310, 1.5, "B", "B"), remnant(478)
    runs = run("C1", *lanes), run("C2", *lanes), run("C3", strip("W", 1100))
    return job(coils, orders, plan=plan_of(*runs), **more)


def booked(job):
    return {order.id: order.booked for order in job.orders if order.booked}


def changed(records, id_, **values):
    return tuple(replace(record, **values) if record.id == id_ else record for record in records)


def adding(job, *orders):
    return replace(job, orders=(*job.orders, *orders))


def reissued(issued):
    """The sheet of C1 is recalled, and a new one makes it a strip for W."""
    plan = plan_of(run("C1", strip("W", 1100)), *issued.plan.runs[1:])
    return shop_floor.issue(replace(shop_floor.recall(issued, ["C1"]), plan=plan))


def part_reissued():
    """The sheet of the first part of C1 is recalled, and a new part of the same coil takes its place."""
    first = shop_floor.issue(divided(kg=18_000))
    new = run("C1", strip("A", 200), remnant(988), part_kg=2500, part=3)
    return shop_floor.issue(replace(shop_floor.recall(first, ["C1-P1"]), plan=plan_of(first.plan.runs[1], new)))


def divided(**more):
    """Of the 12,000 kg of C1, 4,000 kg are slit for A and 5,000 kg for B. Each gives a sixth of its weight as strip."""
    first = run("C1", strip("A", 200), remnant(988), part_kg=4000, part=1)
    second = run("C1", strip("B", 200), remnant(988), part_kg=5000, part=2)
    orders, settings = [order("A", 200, 5000), order("B", 200, 5000)], plant(slitter={"min_part_kg": 2500})
    return job([coil(heat="H1", **more)], orders, settings, plan=plan_of(first, second))
