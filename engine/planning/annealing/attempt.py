"""One annealing of one group, from hot to cold."""

from collections.abc import Iterable

from engine.model import Money, Run
from engine.planning.annealing.cooling import anneal, drop_needless_strips
from engine.planning.annealing.encoding import Encoding
from engine.planning.effort import MOVES_PER_SECOND, Effort
from engine.rules import is_proven_best

_COLD = 0.035  # of `Encoding.heat`
_FIRM_FROM = 0.8  # the part of the effort after which soft prices rise to the real ones
_QUENCH_FROM = 0.97


def attempt(
    encoding: Encoding, effort: Effort, seed: int, warmth: float, start: Iterable[Run] = (), bound: Money = 0.0
) -> tuple[Run, ...]:
    """The best runs met. At a `warmth` of 1 the start is forgotten; at 0.2 it is only polished."""
    search, heat = encoding.new_search(seed, start), encoding.heat
    steps = round(min(5000, max(50, effort.seconds * MOVES_PER_SECOND / 200)))
    while not effort.is_over and not is_proven_best(search.head["best_cost"], bound):
        done = effort.spent / effort.seconds
        temperature = warmth * (_COLD / warmth) ** (done / _QUENCH_FROM) if done < _QUENCH_FROM else _COLD / 20
        firmness = min(1.0, max(0.0, (done - _FIRM_FROM) / (_QUENCH_FROM - _FIRM_FROM)))
        anneal(search, steps, heat * temperature, firmness)
        effort.charge(steps / MOVES_PER_SECOND)
    anneal(search, 20 * (len(search.orders) + 10), heat * _COLD / 20, 1.0)  # however short the effort was
    best = encoding.new_search(seed, encoding.best_runs(search))
    drop_needless_strips(best)
    return encoding.best_runs(best)
