"""Shares the time among groups, ways of searching and cores.

Time passes in rounds, each four times as long as the last, so that a good plan is there early and most of the time
still goes to one long annealing. Groups whose attempts keep arriving at the same cost get less. The last rounds
polish the best plans.
"""

import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from random import Random
from typing import NamedTuple

from engine.planning.contest import Contest, Prover
from engine.planning.effort import MOVES_PER_SECOND, Effort
from engine.planning.protocol import Report, Request

_LONGEST_ROUND = 0.66  # of all the time
_POLISHING_ROUNDS = (0.06, 0.06)
_PROVING = 0.12  # of a group's time, until its bound is final
_SETTLED_AFTER = 8  # repeats
_MOST_THREADS = 16


class _Task(NamedTuple):
    weight: float
    work: Callable[[Effort], None]
    is_needless: Callable[[], bool]
    may_end_early: bool = False


def search(request: Request, report: Callable[[Report], None]) -> None:
    provers = [Prover(number, group, report) for number, group in enumerate(request.whole_groups)]
    rivals = {prover.group.key: prover for prover in provers}
    contests = [
        Contest(number, group, start, None if group.pinned else rivals.get(group.key), report)
        for number, (group, start) in enumerate(zip(request.groups, request.starts, strict=True))
    ]
    is_timed, began, chance = request.iterations is None, time.monotonic(), Random(request.seed)
    if request.iterations is not None:
        seconds, threads = request.iterations / MOVES_PER_SECOND, 1
    else:
        seconds, threads = request.deadline - began if request.deadline else request.seconds, _cores()
    shortest = 0.02 + 4e-5 * sum(contest.group.size for contest in contests) / threads
    passed = 0.0
    with ThreadPoolExecutor(threads) as pool:
        for length, is_polishing in _rounds(seconds, shortest):
            open_contests = [contest for contest in contests if not contest.is_won]
            if not open_contests or (is_timed and not request.deadline and _has_settled(open_contests, provers)):
                return
            passed += length
            tasks = list(_tasks(open_contests, provers, is_polishing, length, threads, chance))
            ends = began + passed if is_timed else None
            list(pool.map(partial(_work_through, seconds=length, ends=ends), _deal(tasks, threads)))


def _cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(count, _MOST_THREADS)


def _rounds(seconds: float, shortest: float) -> list[tuple[float, bool]]:
    """The length of each, and whether it polishes."""
    if seconds < 4 * shortest:
        return [(max(seconds, 1e-3), False)]
    lengths = [_LONGEST_ROUND * seconds]
    while lengths[0] / 4 >= shortest:
        lengths.insert(0, lengths[0] / 4)
    lengths[-1] += seconds * (1 - sum(_POLISHING_ROUNDS)) - sum(lengths)
    return [(length, False) for length in lengths] + [(part * seconds, True) for part in _POLISHING_ROUNDS]


def _has_settled(contests: list[Contest], provers: list[Prover]) -> bool:
    return all(contest.repeats >= _SETTLED_AFTER for contest in contests) and all(each.is_final for each in provers)


def _tasks(
    contests: list[Contest], provers: list[Prover], is_polishing: bool, seconds: float, threads: int, chance: Random
) -> Iterator[_Task]:
    weights = [contest.group.size * max(0.02, 0.6**contest.repeats) for contest in contests]
    unproven = [prover for prover in provers if not prover.is_final]
    for prover in unproven:
        share = prover.group.size / sum(other.group.size for other in unproven)
        yield _Task(_PROVING * sum(weights) * share, prover.improve, lambda: False, may_end_early=True)
    for contest, weight in zip(contests, weights, strict=True):
        is_won = partial(getattr, contest, "is_won")
        if contest.may_dive:
            weight /= 2
            yield _Task(weight, partial(contest.dive, seed=chance.getrandbits(60)), is_won, may_end_early=True)
        due = seconds * threads * weight / sum(weights)
        attempts = math.ceil(due / min(1.3 * seconds, _ample_seconds(contest.group.size)))
        for _ in range(attempts):
            work = contest.polish if is_polishing else contest.start_afresh
            yield _Task(weight / attempts, partial(work, seed=chance.getrandbits(60)), is_won)


def _ample_seconds(size: float) -> float:
    """Beyond this, two attempts do better than one of twice the length."""
    return 0.02 + 2e-4 * size**2


def _deal(tasks: list[_Task], threads: int) -> list[list[_Task]]:
    """Hands of about equal weight. What may end early comes first, and leaves its time to the rest."""
    hands: list[list[_Task]] = [[] for _ in range(threads)]
    loads = [0.0] * threads
    for task in sorted(tasks, key=lambda task: -task.weight):
        lightest = loads.index(min(loads))
        hands[lightest].append(task)
        loads[lightest] += task.weight
    return [sorted(hand, key=lambda task: (not task.may_end_early, task.weight)) for hand in hands]


def _work_through(hand: list[_Task], seconds: float, ends: float | None) -> None:
    """A round lasts until the clock reads `ends` or, without that, for so many nominal seconds."""
    weight = sum(task.weight for task in hand)
    for task in hand:
        left = seconds if ends is None else ends - time.monotonic()
        effort = Effort(max(1e-4, left * task.weight / max(weight, task.weight)), ends is not None, task.is_needless)
        if not task.is_needless():
            task.work(effort)
        seconds, weight = seconds - effort.spent, weight - task.weight
