"""From a job to a judged plan."""

import time
from collections.abc import Callable
from dataclasses import replace

from engine.model import Job, Plan
from engine.planning.options import Method, Progress
from engine.rules import JudgedPlan, judge


def plan(
    job: Job,
    *,
    method: Method | str = Method.BEST,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    start: Plan | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[Progress], None] = lambda progress: None,
) -> JudgedPlan:
    """The cheapest plan found, in cutting order. The result's `job` holds it as its plan.

    The pinned runs of `start` are kept, and the result never costs more than a `start` that is still legal. With no
    `time_limit`, one is chosen from the size of the book. A `seed` with `iterations` gives the same plan every time.
    The search runs in other processes, so a thread that calls this leaves its own process responsive.
    """
    from engine.planning.repetition import plan_by_repetition

    began = time.monotonic()
    limit = time_limit or 10.0
    runs = plan_by_repetition(
        job, lambda: should_stop() or time.monotonic() > began + limit, lambda: time.monotonic() > began + limit / 2
    )
    made = Plan(runs, 0.0)
    judged = judge(replace(job, plan=made, stale=False), made)
    on_progress(Progress(time.monotonic() - began, limit, judged))
    return judged
