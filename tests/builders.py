"""Short ways to write small jobs and plans. Sizes are in millimetres."""

import csv
import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path

from engine.model import Band, Coil, Job, Lane, LaneKind, Order, Plan, Plant, Priority, Run, Unit, microns

SHARED = Path(__file__).resolve().parents[2] / "shared"


def coil(id="C1", width=1200, thickness=2.0, kg=12_000, grade="SAE 1008", **more):
    return Coil(id, grade, microns(thickness), microns(width), kg, **more)


def order(id="O1", width=100, quantity=1000, thickness=2.0, grade="SAE 1008", **more):
    return Order(id, grade, microns(thickness), microns(width), quantity, **more)


def strips(id="O1", width=100, count=1, thickness=2.0, **more):
    """A high-priority order counted in strips."""
    return order(id, width, count, thickness, **{"unit": Unit.STRIPS, "priority": Priority.HIGH, **more})


def plant(**sections):
    """The default plant with changes: `plant(slitter={"setup_minutes": 0})`."""
    return replace(Plant(), **{name: replace(getattr(Plant(), name), **values) for name, values in sections.items()})


def job(coils, orders, plant=None, **more):
    return Job(tuple(coils), tuple(orders), plant or Plant(), **more)


def strip(order_id, width):
    return Lane(LaneKind.STRIP, microns(width), (order_id,))


def recut(width, *order_ids):
    return Lane(LaneKind.RECUT, microns(width), order_ids)


def rolled(width, thickness, *order_ids):
    return Lane(LaneKind.ROLLED, microns(width), order_ids, microns(thickness))


def remnant(width):
    return Lane(LaneKind.REMNANT, microns(width))


def run(coil_id, *lanes, pinned=False):
    return Run(coil_id, lanes, pinned)


def plan_of(*runs):
    return Plan(runs)


def shared_case(name):
    """An order book of the shared folder, as a job."""
    folder = SHARED / "cases" / name
    sections = tomllib.loads((folder / "plant.toml").read_text("utf-8"))
    for values in sections.values():
        if "bands" in values:
            values["bands"] = tuple(Band(**band) for band in values["bands"])
    rows = {t: list(csv.DictReader((folder / f"{t}.csv").read_text("utf-8").splitlines())) for t in ("stock", "orders")}
    coils = [
        coil(r["coil_id"], float(r["width_mm"]), float(r["thickness_mm"]), float(r["weight_kg"]), r["grade"])
        for r in rows["stock"]
    ]
    orders = [
        order(
            *(r["order_id"], float(r["width_mm"]), float(r["quantity"]), float(r["thickness_mm"]), r["grade"]),
            **{key: float(r[key]) for key in ("min_quantity", "max_quantity") if r.get(key)},
            priority=Priority(r["priority"]),
            customer=r["customer"],
            due=date.fromisoformat(r["due"]) if r.get("due") else None,
        )
        for r in rows["orders"]
    ]
    return job(coils, orders, plant(**sections), name=name)
