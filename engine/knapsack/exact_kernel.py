"""The compiled search of the exact method: branch and bound, on bounds from dynamic programming over width.

The problem comes in stages, one per class. A stage's choice is a number n of compartments and a count of each item
over all of them, which is how the item limits are shared. Relax that choice by pouring the n compartments into one:

    fill[i][k][w]     = max over x ≤ k of  x · value[i] + fill[i + 1][k − x][w − x · width[i]]
    offer(n, w)       = min(fill[first][n · max_items][w], n · fill[first][max_items][most]) − n · cost,  w ≤ n · most
    ahead[s][p][used] = max over n ≤ p, w of  offer(n, w) + ahead[s + 1][p − n][used + n · loss + max(w, n · least)]

`ahead` bounds what stages s onwards can add, with p parts left. The search follows only choices that this bound
allows, and checks by bin packing that a stage's items do split into its n compartments. The tables count width in
cells of `unit`, rounded down, so they stay bounds on any grid; the search itself uses true widths.
"""

import numpy as np
from numpy.typing import NDArray

from engine.compiled import kernel, routine

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

# Columns of `stages`. LEAST and MOST are the width of the items in one compartment. Items are sorted widest first.
# From FIRST_ROW on, each has LEVELS rows of `fill`: for k = 0, 1, … pieces, and the last for any number.
FIRST, END, LOSS, LEAST, MOST, MAX_ITEMS, PADDED, FIRST_ROW, LEVELS = range(9)
# Columns of `prices`: of a compartment, and of a unit of padding.
COST, PADDING_PRICE = range(2)
# Columns of `offers`.
PARTS, SPAN = range(2)
# Columns of `pieces`.
ITEM, SLOT, TRIED_SLOT = range(3)
# Columns of `path`, whose rows hold the state before each choice. FILLED and HELD are the stage's width and pieces.
STAGE, NEXT_ITEM, CHOICE, ROOM, PARTS_LEFT, PLACED, OPENED, FILLED, HELD = range(9)
# Entries of `effort`.
LEFT, STOP = range(2)

IMPOSSIBLE = -1
FIRST_GAP = 0.002
GAP_GROWTH = 3.0
TIE = 1e-13


@kernel
def find_optimum(
    widths: Integers,
    limits: Integers,
    values: Floats,
    stages: Integers,
    prices: Floats,
    capacity: int,
    max_parts: int,
    part_step: int,
    most_pieces: int,
    unit: int,
    lossless: bool,
    effort: Integers,
    proven: Floats,
) -> Integers:
    """The ITEM and SLOT of each piece of a best solution. `part_step` is 1 where parts are limited, else 0.

    Each choice tried takes one from `effort[LEFT]`, and another thread may set `effort[STOP]`. When it has none left or
    is stopped, the search returns the best that it has met, if any. No solution is worth more than `proven[0]`.

    Each pass seeks only solutions within `gap` of a Lagrangian bound, which rules out most offers before `ahead` is
    built, and works down from the bound that `ahead` gives. The first search that finds one has found the best.
    """
    fill = _fill_table(widths, limits, values, stages, capacity // unit + 1, unit)
    offers, worths, starts = _list_offers(fill, widths, limits, stages, prices, capacity, unit)
    regrets, bound = _regrets(offers, worths, starts, capacity // unit)
    ahead = np.zeros((len(stages) + 1, max_parts + 1, fill.shape[1]))
    best = np.zeros((most_pieces, 2), np.int64)
    gap, grid = FIRST_GAP * bound, (capacity, part_step, unit, lossless)
    proven[0] = min(proven[0], bound)
    while True:
        _build_ahead(ahead, offers, worths, starts, regrets, gap + 1e3 * TIE * bound, part_step, effort)
        if effort[STOP]:
            return best[:0]
        to_beat, lowest, step = ahead[0, max_parts, 0], max(bound - gap, 0.0), FIRST_GAP * bound
        while to_beat > lowest:
            proven[0] = min(proven[0], to_beat)
            to_beat, step = max(to_beat - step, lowest), step * GAP_GROWTH
            count = _search(widths, limits, values, stages, prices, grid, fill, ahead, to_beat, best, effort)
            if count or effort[LEFT] < 0 or effort[STOP]:
                return best[:count]
        if lowest == 0:
            return best[:0]
        gap *= GAP_GROWTH


@routine
def _raise_to(target: Floats, source: Floats, bonus: float) -> None:
    for cell in range(len(target)):
        candidate = source[cell] + bonus
        target[cell] = candidate if candidate > target[cell] else target[cell]


@routine
def _copy(target: Floats, source: Floats) -> None:
    for cell in range(len(target)):
        target[cell] = source[cell]


@routine
def _row(stages: Integers, stage: int, item: int, pieces: int) -> int:
    """The row of `fill` for a stage's items from `item` on, with at most so many pieces."""
    levels = stages[stage, LEVELS]
    return int(stages[stage, FIRST_ROW] + (item - stages[stage, FIRST]) * levels + min(pieces, levels - 1))


@kernel
def _fill_table(widths: Integers, limits: Integers, values: Floats, stages: Integers, cells: int, unit: int) -> Floats:
    """Copies of an item go in by powers of two."""
    fill = np.zeros((_row(stages, len(stages) - 1, len(widths), 0), cells))
    before = np.zeros(cells)
    for stage in range(len(stages)):
        levels = stages[stage, LEVELS]
        for item in range(stages[stage, END] - 1, stages[stage, FIRST] - 1, -1):
            first = _row(stages, stage, item, 0)
            last = first + levels - 1
            if item + 1 < stages[stage, END]:
                for row in range(first, last + 1):
                    _copy(fill[row], fill[row + levels])
            left, batch = limits[item], 1
            while left > 0 and values[item] > 0:
                copies = min(batch, left)
                shift = copies * (widths[item] // unit)
                _copy(before, fill[last])
                _raise_to(fill[last, shift:], before, copies * values[item])
                for row in range(last - 1, first + copies - 1, -1):
                    _raise_to(fill[row, shift:], fill[row - copies], copies * values[item])
                left, batch = left - copies, 2 * batch
    return fill


@routine
def _most_compartments(widths: Integers, limits: Integers, stages: Integers, stage: int, room: int) -> int:
    pieces = 0
    for item in range(stages[stage, FIRST], stages[stage, END]):
        pieces += limits[item]
    narrowest = stages[stage, LOSS] + max(stages[stage, LEAST], widths[stages[stage, END] - 1])
    return int(min(pieces, room // narrowest))


@kernel
def _list_offers(
    fill: Floats, widths: Integers, limits: Integers, stages: Integers, prices: Floats, capacity: int, unit: int
) -> tuple[Integers, Floats, Integers]:
    """The offers that no narrower one beats, their worths, and where those of each stage start."""
    cells, size = fill.shape[1], 0
    for stage in range(len(stages)):
        rows = stages[stage, LEVELS] // stages[stage, MAX_ITEMS] + 1
        size += rows * cells + _most_compartments(widths, limits, stages, stage, capacity)
    offers, worths, starts = np.empty((size, 2), np.int64), np.empty(size), np.zeros(len(stages) + 1, np.int64)
    count = 0
    for stage in range(len(stages)):
        first, max_items = stages[stage, FIRST], stages[stage, MAX_ITEMS]
        most = min(stages[stage, MOST], max_items * widths[first])
        level = _row(stages, stage, first, max_items)
        fullest, cell, record = fill[level, most // unit], 0, 0.0
        for parts in range(1, _most_compartments(widths, limits, stages, stage, capacity) + 1):
            if level != _row(stages, stage, first, parts * max_items):  # more pieces can better a narrow offer too
                level, cell, record = _row(stages, stage, first, parts * max_items), 0, 0.0
            row, lost, ceiling = fill[level], parts * stages[stage, LOSS] // unit, parts * fullest
            least_span = parts * (stages[stage, LOSS] + stages[stage, LEAST]) // unit
            last_cell, cost = min(parts * most // unit, cells - 1 - lost), parts * prices[stage, COST]
            while cell <= last_cell:
                worth = min(row[cell], ceiling) - cost
                if worth > record:
                    offers[count, PARTS], offers[count, SPAN] = parts, max(cell + lost, least_span)
                    worths[count] = record = worth
                    count += 1
                if row[cell] >= ceiling:
                    break
                cell += 1
        starts[stage + 1] = count
    return offers[:count], worths[:count], starts


@kernel
def _regrets(offers: Integers, worths: Floats, starts: Integers, room: int) -> tuple[Floats, float]:
    """A bound from pricing width instead of limiting it, and how much of that bound each offer gives up."""
    low, high = 0.0, 0.0
    for offer in range(len(worths)):
        high = max(high, worths[offer] / max(offers[offer, SPAN], 1))
    regrets, bound = np.empty(len(worths)), 0.0
    for _ in range(10):
        price = (low + high) / 2
        wanted, bound = 0, price * room
        for stage in range(len(starts) - 1):
            profit, span = 0.0, 0
            for offer in range(starts[stage], starts[stage + 1]):
                regrets[offer] = price * offers[offer, SPAN] - worths[offer]
                if -regrets[offer] > profit:
                    profit, span = -regrets[offer], offers[offer, SPAN]
            for offer in range(starts[stage], starts[stage + 1]):
                regrets[offer] += profit
            wanted, bound = wanted + span, bound + profit
        low, high = (price, high) if wanted > room else (low, price)
    return regrets, bound


@routine
def _build_ahead(
    ahead: Floats,
    offers: Integers,
    worths: Floats,
    starts: Integers,
    regrets: Floats,
    gap: float,
    part_step: int,
    effort: Integers,
) -> None:
    cells = ahead.shape[2]
    for stage in range(len(starts) - 2, -1, -1):
        for left in range(ahead.shape[1]):
            row = ahead[stage, left]
            _copy(row, ahead[stage + 1, left])
            for offer in range(starts[stage], starts[stage + 1]):
                after, span = left - part_step * offers[offer, PARTS], offers[offer, SPAN]
                if after >= 0 and regrets[offer] <= gap and not effort[STOP]:
                    _raise_to(row[: cells - span], ahead[stage + 1, after, span:], worths[offer])


@routine
def _can_exceed(fill: Floats, ahead: Floats, ceiling: float, wanted: float) -> bool:
    """Whether some split of the width, between this stage and those ahead, might add more than `wanted`."""
    hits = 0
    for cell in range(len(fill)):
        hits += (fill[cell] if fill[cell] < ceiling else ceiling) + ahead[cell] > wanted
    return hits > 0


@kernel
def _search(
    widths: Integers,
    limits: Integers,
    values: Floats,
    stages: Integers,
    prices: Floats,
    grid: tuple[int, int, int, bool],
    fill: Floats,
    ahead: Floats,
    to_beat: float,
    best: Integers,
    effort: Integers,
) -> int:
    """Write the best solution above `to_beat` into `best`, and return its number of pieces: zero if there is none."""
    capacity, part_step, unit, lossless = grid
    last_cell, best_count = capacity // unit, 0
    path = np.zeros((len(stages) + len(widths), 9), np.int64)
    totals, ceilings = np.zeros(len(path)), np.zeros(len(path))
    pieces, loads = np.zeros((len(best), 3), np.int64), np.zeros((2, len(best) + 1), np.int64)
    path[0, NEXT_ITEM], path[0, ROOM], path[0, PARTS_LEFT] = IMPOSSIBLE, capacity, ahead.shape[1] - 1
    path[0, CHOICE] = _most_compartments(widths, limits, stages, 0, capacity)
    depth = 0
    while depth >= 0:
        stage, item, choice = path[depth, STAGE], path[depth, NEXT_ITEM], path[depth, CHOICE]
        room, left, placed = path[depth, ROOM], path[depth, PARTS_LEFT], path[depth, PLACED]
        opened, filled, held = path[depth, OPENED], path[depth, FILLED], path[depth, HELD]
        total, ceiling = totals[depth], ceilings[depth]
        if choice < 0:
            if item == IMPOSSIBLE and lossless:  # dominance: this state need never be searched for as little again
                used = last_cell - room // unit
                ahead[stage, left, used] = min(ahead[stage, left, used], to_beat - total)
            depth -= 1
            continue
        path[depth, CHOICE] -= 1
        effort[LEFT] -= 1
        if effort[LEFT] < 0 or effort[STOP]:
            return best_count

        if item == IMPOSSIBLE:
            opened, filled, held, item = choice, 0, 0, stages[stage, FIRST]
            room, left = room - choice * stages[stage, LOSS], left - part_step * choice
            fullest = fill[_row(stages, stage, item, stages[stage, MAX_ITEMS]), stages[stage, MOST] // unit]
            total, ceiling = total - choice * prices[stage, COST], choice * fullest
        else:
            for piece in range(placed + held, placed + held + choice):
                pieces[piece, ITEM] = item
            room, filled, held = room - choice * widths[item], filled + choice * widths[item], held + choice
            total, ceiling = total + choice * values[item], ceiling - choice * values[item]
            item += 1
        lacking = max(opened * stages[stage, LEAST] - filled, 0)
        if left < 0 or lacking > room:
            continue
        wanted = to_beat * (1 + TIE) - total
        space = min(room, opened * stages[stage, MOST] - filled)
        spare_pieces = opened * stages[stage, MAX_ITEMS] - held
        used = last_cell - room // unit

        if opened and item < stages[stage, END]:
            low = room // unit - (room - lacking) // unit
            high = max(low, min(space, spare_pieces * widths[item]) // unit)
            row = _row(stages, stage, item, spare_pieces)
            if not _can_exceed(fill[row, low : high + 1], ahead[stage + 1, left, used + low :], ceiling, wanted):
                continue
            # The pieces held are no narrower, so each takes the place of one of these.
            places = opened * (stages[stage, MOST] // widths[item]) - held
            choice = min(limits[item], space // widths[item], spare_pieces, places)
        else:
            if held < opened or ahead[stage + 1, left, last_cell - (room - lacking) // unit] <= wanted:
                continue
            padding = _pack(widths, stages[stage], opened, pieces[placed : placed + held], loads, effort)
            if padding == IMPOSSIBLE or padding > room:
                continue
            room, placed, total = room - padding, placed + held, total - padding * prices[stage, PADDING_PRICE]
            stage, item = stage + 1, IMPOSSIBLE
            if total + ahead[stage, left, last_cell - room // unit] <= to_beat * (1 + TIE):
                continue
            if stage == len(stages):
                to_beat, best_count = total, placed
                for piece in range(placed):
                    best[piece, ITEM], best[piece, SLOT] = pieces[piece, ITEM], pieces[piece, SLOT]
                continue
            choice = _most_compartments(widths, limits, stages, stage, room)

        depth += 1
        path[depth, STAGE], path[depth, NEXT_ITEM], path[depth, CHOICE] = stage, item, choice
        path[depth, ROOM], path[depth, PARTS_LEFT], path[depth, PLACED] = room, left, placed
        path[depth, OPENED], path[depth, FILLED], path[depth, HELD] = opened, filled, held
        totals[depth], ceilings[depth] = total, ceiling
    return best_count


@routine
def _pack(widths: Integers, stage: Integers, slots: int, pieces: Integers, loads: Integers, effort: Integers) -> int:
    """Give each piece a SLOT so that the compartments need the least padding. Returns that, or IMPOSSIBLE."""
    if slots == 0:
        return 0
    least, most, max_items, narrowest = stage[LEAST], stage[MOST], stage[MAX_ITEMS], widths[pieces[-1, ITEM]]
    filled, held = loads[0], loads[1]
    for slot in range(slots):
        filled[slot] = held[slot] = 0
    unplaced = 0
    for piece in range(len(pieces)):
        unplaced += widths[pieces[piece, ITEM]]
    lacking, usable, empty = slots * least, slots * most, slots
    unavoidable, result = max(lacking - unplaced, 0), IMPOSSIBLE
    allowed = lacking if stage[PADDED] else 0

    piece, slot, placing = 0, 0, True
    while piece >= 0 and not effort[STOP]:
        width = widths[pieces[piece, ITEM]]
        # Equal pieces take slots in order, and of two equal neighbouring slots only the first is tried.
        repeats = piece > 0 and pieces[piece - 1, ITEM] == pieces[piece, ITEM]
        start = pieces[piece - 1, TRIED_SLOT] if repeats else 0
        if placing:
            slot = max(slot, start)
            while slot < slots and (
                filled[slot] + width > most
                or held[slot] == max_items
                or (slot > start and filled[slot] == filled[slot - 1] and held[slot] == held[slot - 1])
            ):
                slot += 1
            if slot == slots:
                piece, placing = piece - 1, False
                continue
            pieces[piece, TRIED_SLOT] = slot
        slot, sign = pieces[piece, TRIED_SLOT], 1 if placing else -1
        for side in (-1, 1):  # take the slot out of the running sums, change it, and put it back
            lacking += side * max(least - filled[slot], 0)
            usable += side * (most - filled[slot]) * (held[slot] < max_items and most - filled[slot] >= narrowest)
            empty += side * (held[slot] == 0)
            if side < 0:
                filled[slot] += sign * width
                held[slot] += sign
        unplaced -= sign * width

        if not placing:
            slot, placing = slot + 1, True
        elif lacking - unplaced > allowed or usable < unplaced or empty >= len(pieces) - piece:
            placing = False
        elif piece + 1 < len(pieces):
            piece, slot = piece + 1, 0
        else:
            for each in range(len(pieces)):
                pieces[each, SLOT] = pieces[each, TRIED_SLOT]
            if lacking == unavoidable:
                return int(lacking)
            result, allowed, placing = lacking, lacking - 1, False
    return result
