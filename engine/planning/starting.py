"""What can be kept of an earlier plan, and what is left to plan around it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from engine.model import KG_PER_TONNE, Job, Message, Plan, Run
from engine.rules import judge, run_faults, weigh
from engine.rules.verdict import FURNACE_SLACK_KG


@dataclass
class Start:
    """Runs that are legal together."""

    pinned: list[Run] = field(default_factory=list)
    free: list[Run] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)  # one for each pin that had to go


def salvage(job: Job, plan: Plan | None) -> Start:
    start, taken = Start(), set()
    capacity_kg, annealed_kg = job.plant.annealing.capacity_t * KG_PER_TONNE, 0.0
    for run in sorted(plan.runs if plan else (), key=lambda run: not run.pinned):
        if run.coil in taken or run.coil in job.cut_by_coil:
            continue
        rule = next((rule for _, rule in run_faults(job, run)), None)
        load_kg = annealed_kg if rule else annealed_kg + weigh(job, [run]).annealed_kg
        if load_kg > capacity_kg + FURNACE_SLACK_KG:
            rule = Message("rules.furnaces_overfull", kg=load_kg, most=capacity_kg)
        if rule is None:
            (start.pinned if run.pinned else start.free).append(run)
            taken.add(run.coil)
            annealed_kg = load_kg
        elif run.pinned:
            start.notices.append(Message("planning.pin_dropped", coil=run.coil, rule=rule))
    return start


def left_after(job: Job, runs: Iterable[Run]) -> Job:
    """The job as if these runs were cut."""
    done = judge(job, Plan(tuple(runs)))
    if not done.plan.runs:
        return job
    taken, annealing = {run.coil for run in done.plan.runs}, job.plant.annealing
    capacity_t = max(0.0, annealing.capacity_t - done.figures.annealed_kg / KG_PER_TONNE)
    return replace(
        job,
        coils=tuple(coil for coil in job.coils if coil.id not in taken),
        orders=tuple(replace(order, booked=order.booked + done.orders[order.id].planned) for order in job.orders),
        plant=replace(job.plant, annealing=replace(annealing, capacity_t=capacity_t)),
    )
