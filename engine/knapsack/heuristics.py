"""The heuristics of Marques and Arenales (2002), sections 4.1 to 4.3 and 6. Plain Python: nothing to compile.

The paper has some slips, which are read thus. Formulas 13.2, 15.2 and 16.2 lack the least width, which holds as in
12.4. In 4.2, step 3.1 divides by a compartment's width with its loss, step 3.2 takes the loss from the room too, and
step 3.3 goes on while something that fits adds value. In 17.2 the free items are γ, not β, and the capacity is L, not
L − S, since each compartment's width includes S.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import inf

from engine.knapsack.loading import Minimum, Option, best_loads
from engine.knapsack.problem import Compartment, Problem, Solution, make_compartment, make_solution


def z_best(problem: Problem, z: int, effort: int) -> Solution:
    """Section 4.3: combine the `z` best compartments of each class. With one of each it is section 4.1."""
    pool = [
        compartment
        for index in range(len(problem.classes))
        for compartment in _CompartmentFiller(problem, index, effort).best(problem.capacity, keep=z)
    ]
    return _combine(problem, pool, effort)


def w_capacities(problem: Problem, w: int, effort: int) -> Solution:
    """Section 6: combine the best compartment of each class at `w` capacities, evenly spaced down from the widest."""
    pool: list[Compartment] = []
    for index, group in enumerate(problem.classes):
        filler = _CompartmentFiller(problem, index, effort)
        widest = min(group.max_width, problem.capacity)
        last_width = widest + 1
        for step in range(w):
            capacity = widest - step * (widest - group.min_width) // w
            if capacity < last_width:  # otherwise the last compartment fits here too, and is still the best
                best = filler.best(capacity)
                if not best:
                    break
                pool += best
                last_width = best[0].width
    return _combine(problem, pool, effort)


def best_compartment(problem: Problem, effort: int) -> Solution:
    """Section 4.2: keep adding the compartment or free item with the most value per width."""
    fillers = [_CompartmentFiller(problem, index, effort) for index in range(len(problem.classes))]
    room, parts = problem.capacity, problem.most_parts
    offers = [offer for filler in fillers for offer in filler.best(room)]
    free = problem.free_items
    waiting = sorted(range(len(free)), key=lambda index: (free[index].value / free[index].width, free[index].width))
    chosen: list[Compartment] = []
    free_counts = [0] * len(free)
    while parts:
        while waiting and not (free[waiting[-1]].limit and free[waiting[-1]].width <= room):
            waiting.pop()
        offer = max(offers, key=_value_per_width, default=None)
        free_rate = free[waiting[-1]].value / free[waiting[-1]].width if waiting else 0
        if offer is not None and _value_per_width(offer) >= free_rate:
            chosen.append(offer)
            fillers[offer.class_index].use_up(offer)
            room, parts = room - offer.width, parts - 1
        elif free_rate > 0:
            offer, index = None, waiting[-1]
            free_counts[index] += 1
            room, parts = room - free[index].width, parts - 1
            if free_counts[index] == free[index].limit:
                waiting.pop()
        else:
            break
        offers = [
            renewed
            for old in offers
            for renewed in (fillers[old.class_index].best(room) if old is offer or old.width > room else [old])
        ]
    return make_solution(problem, chosen, free_counts)


def _value_per_width(compartment: Compartment) -> float:
    return compartment.value / compartment.width


class _CompartmentFiller:
    """Problems 13, 15 and 16: the best compartments of one class, from the items that are left."""

    def __init__(self, problem: Problem, class_index: int, effort: int) -> None:
        self._problem, self._class_index, self._effort = problem, class_index, effort
        self._group = group = problem.classes[class_index]
        self._options = [Option(width, value - group.cost_per_width * width, n) for width, value, n in group.items]

    def best(self, room: int, keep: int = 1) -> list[Compartment]:
        """Up to `keep` compartments no wider than `room`, best first, each worth more than it costs."""
        group = self._group
        if room < group.min_width:
            return []
        capacity = min(room, group.max_width) - group.loss
        loads = best_loads(
            self._options,
            capacity,
            capacity if group.max_items is None else group.max_items,
            self._effort,
            minimum=Minimum(group.min_width - group.loss, group.cost_per_width if group.padded else inf),
            above=group.cost + group.cost_per_width * group.loss,
            keep=keep,
        )
        return [make_compartment(self._problem, self._class_index, counts) for counts in loads]

    def use_up(self, compartment: Compartment) -> None:
        for index, count in enumerate(compartment.counts):
            if count:
                width, value, limit, _ = self._options[index]
                self._options[index] = Option(width, value, limit - count)


def _combine(problem: Problem, pool: Sequence[Compartment], effort: int) -> Solution:
    """Problems 14 and 17: load whole compartments and free items, within the limits that compartments share."""
    stock = [item.limit for group in problem.classes for item in group.items]
    first_item = list(accumulate((len(group.items) for group in problem.classes), initial=0))
    options = []
    for class_index, counts, width, value in pool:
        draws = tuple((first_item[class_index] + index, count) for index, count in enumerate(counts) if count)
        options.append(Option(width, value, min(stock[index] // count for index, count in draws), draws))
    options += [Option(*item) for item in problem.free_items]
    loads = best_loads(options, problem.capacity, problem.most_parts, effort, stock=stock)
    repeats = loads[0] if loads else [0] * len(options)
    chosen = [compartment for compartment, count in zip(pool, repeats, strict=False) for _ in range(count)]
    return make_solution(problem, chosen, repeats[len(pool) :])
