"""Chooses the weight of a part for the lanes that it has.

As weight moves into a part, from stock or from another part of its coil, the cost changes linearly, except where an
order reaches its minimum or its maximum. So the best weight is one of those points, or an end of the allowed range.
"""

import math

from engine.compiled import routine
from engine.compiled.rng import below
from engine.planning.simulated_annealing.kernels.arrays import DRAFTS, NONE, ROUNDING_KG, Record, Search
from engine.planning.simulated_annealing.kernels.crosscuts import available_kg, other_part
from engine.planning.simulated_annealing.kernels.drafts import draft_at, draft_of
from engine.planning.simulated_annealing.kernels.patterns import penalty, position_of, set_weight, suits_its_strips


@routine
def fit_weight(s: Search, pattern: Record, position: int) -> None:
    index = pattern.coils[position]
    part, least = s.coils[index], s.gauges[pattern.gauge].min_part
    available = available_kg(s, index)
    if part.kg > available - ROUNDING_KG:
        other = other_part(s, index, below(s.head, part.parts))
        if other != NONE and _trade_weight(s, pattern, position, other):
            return
    if available < 2 * least:
        return
    count, rate = _add_slopes(s, pattern, index, 1.0, 0)
    low = max(least, _lightest_kg(s, pattern, index))
    best, cost = _best_shift(s, count, rate, part.kg, low, available - least)
    if _cost_of_shift(s, count, rate, available - part.kg) <= cost + s.head.crosscut_each:
        best = available
    _clear_slopes(s, count)
    before = part.kg
    set_weight(s, pattern, position, best)
    if not suits_its_strips(s, pattern):
        set_weight(s, pattern, position, before)


@routine
def _trade_weight(s: Search, pattern: Record, position: int, other: int) -> bool:
    """Move the crosscut between two parts of a coil."""
    second = holder_of(s, other)
    if second == NONE:
        return False
    index, theirs, least = pattern.coils[position], draft_at(s, second), s.gauges[pattern.gauge].min_part
    total = s.coils[index].kg + s.coils[other].kg
    count, rate = _add_slopes(s, pattern, index, 1.0, 0)
    count, their_rate = _add_slopes(s, theirs, other, -1.0, count)
    low, high = max(least, _lightest_kg(s, pattern, index)), total - max(least, _lightest_kg(s, theirs, other))
    best, _ = _best_shift(s, count, rate + their_rate, s.coils[index].kg, low, high)
    _clear_slopes(s, count)
    for kg in (best, s.coils[index].kg):
        set_weight(s, pattern, position, kg)
        set_weight(s, theirs, position_of(theirs, other), total - kg)
        if suits_its_strips(s, pattern) and suits_its_strips(s, theirs):
            break
    return True


@routine
def holder_of(s: Search, index: int) -> int:
    """The number of the draft that holds a part. Its pattern is drafted now, if there is room for that."""
    for number in range(s.head.draft_count):
        if position_of(draft_at(s, number), index) != NONE:
            return number
    if s.head.draft_count == DRAFTS or s.coils[index].pattern == NONE:
        return NONE
    draft_of(s, s.coils[index].pattern)
    return int(s.head.draft_count - 1)


@routine
def _add_slopes(s: Search, pattern: Record, index: int, sign: float, count: int) -> tuple[int, float]:
    """Note what each order gains by a kg of shift. Returns how many orders are listed, and the cost of that kg."""
    head, width = s.head, s.coils[index].width
    for i in range(pattern.strip_count):
        order, is_listed = s.orders[pattern.strips[i]], False
        for entry in range(count):
            is_listed |= s.orders[entry].sloped == pattern.strips[i]
        if not is_listed:
            s.orders[count].sloped = pattern.strips[i]
            count += 1
        order.slope += sign * order.per_density / width
    spare = pattern.room - pattern.used
    kept = spare if spare >= s.gauges[pattern.gauge].min_remnant else 0
    rate = head.scrap_price * (width - pattern.net - kept) + head.remnant_price * kept + pattern.processing
    return count, float(sign * rate / width)


@routine
def _clear_slopes(s: Search, count: int) -> None:
    for entry in range(count):
        s.orders[s.orders[entry].sloped].slope = 0.0


@routine
def _lightest_kg(s: Search, pattern: Record, index: int) -> float:
    """Below this weight, a strip would be too light for its order."""
    kg = 0.0
    for i in range(pattern.strip_count if s.head.has_refusals else 0):
        order = s.orders[pattern.strips[i]]
        kg = max(kg, order.min_coil_kg * s.coils[index].width / order.width)
    return float(math.ceil(kg - ROUNDING_KG))


@routine
def _cost_of_shift(s: Search, count: int, rate: float, shift: float) -> float:
    cost = rate * shift
    for entry in range(count):
        order = s.orders[s.orders[entry].sloped]
        cost += penalty(order, order.made + order.slope * shift, order.soft_price, order.soft_fee)
    return cost


@routine
def _best_shift(s: Search, count: int, rate: float, kg: float, low: float, high: float) -> tuple[float, float]:
    """The best weight from `low` to `high` for a part that now weighs `kg`, and its cost."""
    if low > high:
        return kg, math.inf
    best, least_cost = low, _cost_of_shift(s, count, rate, low - kg)
    for point in range(2 * count + 1):
        candidate = high
        if point < 2 * count:
            order, is_minimum = s.orders[s.orders[point // 2].sloped], point % 2 == 0
            if abs(order.slope) < 1e-9:
                continue
            exact = kg + ((order.least if is_minimum else order.most) - order.made) / order.slope
            if not low < exact < high:
                continue
            rounds_up = is_minimum == (order.slope > 0)
            candidate = float(math.ceil(exact - ROUNDING_KG) if rounds_up else math.floor(exact + ROUNDING_KG))
            candidate = min(max(candidate, low), high)
        cost = _cost_of_shift(s, count, rate, candidate - kg)
        if cost < least_cost:
            best, least_cost = candidate, cost
    return best, least_cost
