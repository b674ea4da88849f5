"""The plain bounded knapsack that every heuristic is built from, by depth-first branch and bound.

    maximise    Σ value[i] · x[i]
    subject to  Σ width[i] · x[i] ≤ capacity,   Σ x[i] ≤ max_count,   0 ≤ x[i] ≤ limit[i]

The search keeps no table over widths, so a fine unit of width costs it nothing.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple

_TIE = 1e-12
_COUNT_WEIGHTS = (0.1, 0.4, 1.5, 20.0)


class Option(NamedTuple):
    """Something to load. Each copy also draws (index, amount) pairs from a stock that all options share."""

    width: int
    value: float
    limit: int
    draws: tuple[tuple[int, int], ...] = ()


class Minimum(NamedTuple):
    """The least width of a load, and the price of each unit that it lacks; `inf` forbids lacking any."""

    width: int = 0
    price: float = inf


_NO_MINIMUM = Minimum()


def best_loads(
    options: Sequence[Option],
    capacity: int,
    max_count: int,
    effort: int,
    *,
    stock: Sequence[int] = (),
    minimum: Minimum = _NO_MINIMUM,
    above: float = 0,
    keep: int = 1,
) -> list[list[int]]:
    """The counts of the `keep` best loads that are worth more than `above`, best first.

    They are proven best unless the search had to step back more than `effort` times.
    """
    usable = [
        (index, width, max(value, 0), min(limit, capacity // width, max_count))
        for index, (width, value, limit, _) in enumerate(options)
        if limit and width <= capacity and (value > 0 or minimum.width > 0)
    ]
    if not usable or max_count < 1:
        return []
    count_weight = _count_weight(usable, capacity, max_count)
    # Of equal densities the widest goes first, since narrow ones are the better for filling the last gap.
    usable.sort(key=lambda option: option[2] / (option[1] + count_weight) * (1 + _TIE * option[1] / capacity))
    usable.reverse()
    ranked = [options[option[0]] for option in usable]
    loads = []
    search = _Search(ranked, usable, count_weight, list(stock), minimum)
    for taken in search.run(capacity, max_count, effort, above, keep):
        counts = [0] * len(options)
        for rank, count in taken:
            counts[usable[rank][0]] = count
        loads.append(counts)
    return loads


_Usable = tuple[int, int, float, int]
"""An option's index, width, value if positive, and the most copies that fit."""
_Taken = tuple[tuple[int, int], ...]


def _count_weight(usable: Sequence[_Usable], capacity: int, max_count: int) -> float:
    """The width to charge for each copy, so that one surrogate constraint stands for both width and count."""
    if sum(option[3] for option in usable) <= max_count or min(option[1] for option in usable) * max_count >= capacity:
        return 0
    best_weight, (best_bound, copies) = 0.0, _fractional_load(usable, capacity, max_count, 0)
    for share in _COUNT_WEIGHTS:
        if copies <= max_count:
            break
        weight = share * capacity / max_count
        bound, copies = _fractional_load(usable, capacity, max_count, weight)
        if bound < best_bound:
            best_weight, best_bound = weight, bound
    return best_weight


def _fractional_load(usable: Sequence[_Usable], capacity: int, max_count: int, weight: float) -> tuple[float, float]:
    """The value and the number of copies of the best load, were copies divisible."""
    room, total, copies = capacity + weight * max_count, 0.0, 0.0
    for _, width, value, limit in sorted(usable, key=lambda option: -option[2] / (option[1] + weight)):
        share = min(limit, room / (width + weight))
        room, total, copies = room - share * (width + weight), total + share * value, copies + share
        if share < limit:
            break
    return total, copies


class _Search:
    """Takes options in order of value per width, as many of each as fit, then steps back one copy at a time."""

    def __init__(
        self, ranked: list[Option], usable: list[_Usable], count_weight: float, stock: list[int], minimum: Minimum
    ) -> None:
        self._ranked, self._count_weight, self._stock, self._minimum = ranked, count_weight, stock, minimum
        self._size_before = list(accumulate(((w + count_weight) * n for _, w, _, n in usable), initial=0.0))
        self._value_before = list(accumulate((value * n for _, _, value, n in usable), initial=0.0))
        self._density = [value / (width + count_weight) for _, width, value, _ in usable] + [0.0]
        self._narrowest_from = list(accumulate((option[1] for option in reversed(usable)), min, initial=inf))[::-1]

    def run(self, capacity: int, max_count: int, effort: int, above: float, keep: int) -> list[_Taken]:
        # Locals, because this loop is where a plan by repetition spends its time.
        ranked, stock, count_weight, narrowest_from = (
            self._ranked,
            self._stock,
            self._count_weight,
            self._narrowest_from,
        )
        size_before, value_before, density = self._size_before, self._value_before, self._density
        most_room, lack_price = capacity - self._minimum.width, self._minimum.price
        found: list[tuple[float, _Taken]] = []
        taken: list[tuple[int, int]] = []
        rank, room, left, total, to_beat = 0, capacity, max_count, 0.0, above

        def note_load() -> float:
            worth = total if room <= most_room else total - lack_price * (room - most_room)
            if worth <= to_beat:
                return to_beat
            insort(found, (worth, tuple(taken)), key=lambda load: -load[0])
            del found[keep:]
            return found[-1][0] + _TIE * abs(found[-1][0]) if len(found) == keep else to_beat

        for _ in range(effort + 1):
            while left and room >= narrowest_from[rank]:
                width, value, count, draws = ranked[rank]
                if width > room:
                    rank += 1
                    continue
                reach = size_before[rank] + room + count_weight * left
                edge = bisect_right(size_before, reach) - 1
                at_most = value_before[edge] - value_before[rank] + (reach - size_before[edge]) * density[edge]
                if total + at_most <= to_beat:
                    break
                count = min(count, room // width, left)
                for index, amount in draws:
                    if stock[index] < count * amount:
                        count = stock[index] // amount
                if count:
                    for index, amount in draws:
                        stock[index] -= count * amount
                    taken.append((rank, count))
                    room, left, total = room - count * width, left - count, total + count * value
                    if total > to_beat:
                        to_beat = note_load()
                rank += 1
            if not taken:
                break
            rank, count = taken.pop()
            width, value, _, draws = ranked[rank]
            for index, amount in draws:
                stock[index] += amount
            room, left, total = room + width, left + 1, total - value
            if count > 1:
                taken.append((rank, count - 1))
                if total > to_beat:
                    to_beat = note_load()
            rank += 1
        return [load for _, load in found]
