"""Edits of whole runs."""

import math
from collections.abc import Collection
from dataclasses import replace

from engine.editing.lanes import Lanes, is_legal, on_other_coil, with_strip
from engine.model import Coil, Job, Order, Plan, Run, Unit
from engine.rules import sift_runs
from engine.rules.cost import outcomes


def pin(plan: Plan, coils: Collection[str], pinned: bool = True) -> Plan:
    chosen = set(coils)
    return replace(plan, runs=tuple(replace(run, pinned=pinned) if run.coil in chosen else run for run in plan.runs))


def delete_runs(plan: Plan, coils: Collection[str]) -> Plan:
    chosen = set(coils)
    return replace(plan, runs=tuple(run for run in plan.runs if run.coil not in chosen))


def add_run(job: Job, plan: Plan, coil_id: str, order_id: str) -> Plan:
    """Open a coil for an order, with as many strips as the order lacks and the coil holds, and at least one."""
    outcome = outcomes(job, plan.runs)[order_id]
    lanes = opening_lanes(
        job, job.coil_by_id[coil_id], job.order_by_id[order_id], outcome.demand.least - outcome.planned
    )
    return replace(plan, runs=(*plan.runs, Run(coil_id, lanes)))


def opening_lanes(job: Job, coil: Coil, order: Order, missing: float) -> Lanes:
    per_strip = 1.0 if order.unit == Unit.STRIPS else coil.weight_of(order.width)
    lanes = with_strip(job, coil, (), order)
    for _ in range(math.ceil(missing / per_strip - 1e-9) - 1):
        more = with_strip(job, coil, lanes, order)
        if not is_legal(job, coil, more):
            break
        lanes = more
    return lanes


def swap_coil(job: Job, plan: Plan, coil_id: str, new_coil_id: str) -> Plan:
    """Cut a run from another coil. If that coil has a run of its own, the two runs trade coils."""
    trade = {coil_id: new_coil_id, new_coil_id: coil_id}
    runs = (moved_to(job, run, job.coil_by_id[trade[run.coil]]) if run.coil in trade else run for run in plan.runs)
    return replace(plan, runs=tuple(runs))


def moved_to(job: Job, run: Run, coil: Coil) -> Run:
    old = job.coil_by_id[run.coil]
    is_alike = (old.width, old.thickness) == (coil.width, coil.thickness)
    return replace(run, coil=coil.id, lanes=run.lanes if is_alike else on_other_coil(job, run.lanes, coil))


def drop_empty_runs(plan: Plan) -> Plan:
    """Without the runs that make no strip."""
    return replace(plan, runs=tuple(run for run in plan.runs if any(lane.orders for lane in run.lanes)))


def drop_illegal_runs(job: Job, plan: Plan) -> Plan:
    """What is still legal after stock, orders or settings changed. Pinned runs have first call on the furnaces."""
    kept = {run.coil: run for run, rule in sift_runs(job, plan.runs) if rule is None}
    return replace(plan, runs=tuple(kept.pop(run.coil) for run in plan.runs if run.coil in kept))
