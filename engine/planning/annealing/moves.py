"""The moves. Each edits drafts, and returns False if it found nothing to try."""

from engine.compiled import routine
from engine.planning.annealing.chance import below, chance
from engine.planning.annealing.drafts import draft_of, new_draft
from engine.planning.annealing.filling import copy_strips, drop_one, drop_surplus, fill, make_fit, repair
from engine.planning.annealing.layouts import (
    DIRECT,
    add_coil,
    add_strip,
    copy_layout,
    free_a_knife,
    put_strip,
    remove_coil,
    remove_strip,
)
from engine.planning.annealing.records import NONE, Record, Search


@routine
def _free_coil(s: Search, gauge: int) -> int:
    shelf = s.gauges[gauge]
    if shelf.used == shelf.count:
        return NONE
    return int(s.coils[shelf.first + shelf.used + below(s.head, shelf.count - shelf.used)].shelf)


@routine
def _layout_of_gauge(s: Search, gauge: int) -> int:
    shelf = s.gauges[gauge]
    return int(s.coils[s.coils[shelf.first + below(s.head, shelf.used)].shelf].layout) if shelf.used else NONE


@routine
def _source(s: Search, index: int) -> int:
    """A gauge that can serve an order. The cheaper ones are listed first, and drawn more often."""
    luck = chance(s.head)
    return int(s.routes[int(luck * luck * luck * s.orders[index].gauge_count), index].source)


@routine
def _partner(s: Search, slot: int, index: int) -> int:
    """Another layout that could make an order."""
    other = _layout_of_gauge(s, s.layouts[slot].gauge if chance(s.head) < 0.7 else _source(s, index))
    return NONE if other == slot else other


@routine
def _short_order(s: Search) -> int:
    """An order that is short, if a few draws find one."""
    index = 0
    for _ in range(12):
        index = below(s.head, len(s.orders))
        order = s.orders[index]
        if order.made < order.least and order.short_price > 0:
            break
    return index


@routine
def _any_strip(s: Search, layout: Record) -> int:
    return int(layout.strips[below(s.head, layout.strip_count)])


@routine
def refill(s: Search, slot: int) -> bool:
    """Drop a few strips and fill their width again."""
    draft = draft_of(s, slot)
    banned = drop_one(s, draft, NONE)
    while draft.strip_count and chance(s.head) < 0.5:
        drop_one(s, draft, NONE)
    if chance(s.head) < 0.05:
        banned = NONE
    if draft.direct_count + draft.lane_count + 2 >= s.gauges[draft.gauge].max_lanes and chance(s.head) < 0.3:
        free_a_knife(s, draft, NONE)
    fill(s, draft, banned)
    return True


@routine
def insert(s: Search) -> bool:
    """Force a strip of a short order into a layout."""
    index = _short_order(s)
    slot = _layout_of_gauge(s, _source(s, index))
    if slot == NONE:
        return False
    draft = draft_of(s, slot)
    if chance(s.head) < 0.5:
        drop_one(s, draft, index)
    if not add_strip(s, draft, index):
        return False
    make_fit(s, draft, index)
    fill(s, draft, NONE)
    return True


@routine
def trade(s: Search, slot: int) -> bool:
    """Exchange one or two strips for up to two of another layout, chosen so that both layouts still fit."""
    head, ours = s.head, s.layouts[slot]
    given, also_given = below(head, ours.strip_count), below(head, ours.strip_count)
    other = _partner(s, slot, ours.strips[given])
    if other == NONE:
        return False
    theirs = s.layouts[other]
    width = s.orders[ours.strips[given]].width
    if also_given == given or chance(head) < 0.6:
        also_given = NONE
    else:
        width += s.orders[ours.strips[also_given]].width
    least, most = width - (theirs.room - theirs.used), width + (ours.room - ours.used)
    taken, also_taken, found = NONE, NONE, int(least <= 0)
    for i in range(theirs.strip_count):
        first = s.orders[theirs.strips[i]].width
        if first > most or theirs.strips[i] == ours.strips[given]:
            continue
        for j in range(NONE, i):
            both = first if j == NONE else first + s.orders[theirs.strips[j]].width
            if least <= both <= most:
                found += 1
                if below(head, found) == 0:
                    taken, also_taken = i, j
    if not found:
        return False
    first_draft, second_draft = draft_of(s, slot), draft_of(s, other)
    for position in (max(given, also_given), min(given, also_given)):
        if position != NONE:
            remove_strip(s, first_draft, position)
    for position in (taken, also_taken):
        if position != NONE:
            remove_strip(s, second_draft, position)
    for position in (taken, also_taken):
        if position != NONE and not add_strip(s, first_draft, theirs.strips[position]):
            return False
    for position in (given, also_given):
        if position != NONE and not add_strip(s, second_draft, ours.strips[position]):
            return False
    if first_draft.used > first_draft.room or second_draft.used > second_draft.room:
        return False
    fill(s, first_draft, NONE)
    fill(s, second_draft, NONE)
    return True


@routine
def refill_two(s: Search, slot: int) -> bool:
    """Push a strip into another layout, and refill both from what falls out."""
    position = below(s.head, s.layouts[slot].strip_count)
    other = _partner(s, slot, s.layouts[slot].strips[position])
    if other == NONE:
        return False
    ours, theirs = draft_of(s, slot), draft_of(s, other)
    index = remove_strip(s, ours, position)
    while ours.strip_count and chance(s.head) < 0.4:
        drop_one(s, ours, NONE)
    while theirs.strip_count and chance(s.head) < 0.4:
        drop_one(s, theirs, index)
    if not add_strip(s, theirs, index):
        return False
    make_fit(s, theirs, index)
    fill(s, ours, index)
    fill(s, theirs, NONE)
    return True


@routine
def swap_coil(s: Search, slot: int) -> bool:
    """Exchange a coil for another of its gauge, from stock or from another layout."""
    layout = s.layouts[slot]
    shelf, position = s.gauges[layout.gauge], below(s.head, layout.coil_count)
    coil = shelf.first + below(s.head, shelf.count)
    if s.coils[coil].room != s.coils[layout.coils[position]].room:
        coil = shelf.first + below(s.head, shelf.count)
    other, outgoing = s.coils[coil].layout, layout.coils[position]
    is_alike = s.coils[coil].room == s.coils[outgoing].room and s.coils[coil].weight == s.coils[outgoing].weight
    if other == slot or is_alike:
        return False
    draft = draft_of(s, slot)
    remove_coil(s, draft, position)
    add_coil(s, draft, coil)
    if other != NONE:
        second = draft_of(s, other)
        for i in range(second.coil_count):
            if second.coils[i] == coil:
                remove_coil(s, second, i)
                break
        add_coil(s, second, outgoing)
        if second.room != s.layouts[other].room:
            make_fit(s, second, NONE)
            make_fit(s, draft, NONE)
            repair(s, second)
    if draft.room != layout.room or chance(s.head) < 0.1:
        repair(s, draft)
    return True


@routine
def shift_coil(s: Search, slot: int) -> bool:
    """Cut one more coil to a layout, from stock or from another layout."""
    gauge = s.layouts[slot].gauge
    other = _layout_of_gauge(s, gauge) if chance(s.head) < 0.8 else NONE
    coil = _free_coil(s, gauge)
    if other == slot or (other == NONE and coil == NONE):
        return False
    draft = draft_of(s, slot)
    if other == NONE:
        added = add_coil(s, draft, coil)
        repair(s, draft)
        return added
    second = draft_of(s, other)
    moved = remove_coil(s, second, below(s.head, second.coil_count))
    if coil == NONE or s.coils[moved].room == draft.room:
        coil = moved
    if not add_coil(s, draft, coil):
        return False
    drop_surplus(s, draft)
    repair(s, draft)
    repair(s, second)
    return True


@routine
def close_coil(s: Search, slot: int) -> bool:
    """Return a coil to stock, and let other layouts take up what it made."""
    draft = draft_of(s, slot)
    remove_coil(s, draft, below(s.head, draft.coil_count))
    repair(s, draft)
    other = _partner(s, slot, _any_strip(s, s.layouts[slot]))
    if other != NONE:
        second = draft_of(s, other)
        drop_surplus(s, second)
        fill(s, second, NONE)
    return True


@routine
def open_coil(s: Search) -> bool:
    """Start a layout for a short order."""
    index = _short_order(s)
    gauge = _source(s, index)
    coil = _free_coil(s, gauge)
    if coil == NONE:
        return False
    draft = new_draft(s, gauge)
    add_coil(s, draft, coil)
    if not add_strip(s, draft, index):
        return False
    fill(s, draft, NONE)
    return True


@routine
def split(s: Search, slot: int) -> bool:
    """Give one coil a layout of its own, on the same coil or on one from stock of any gauge that suits."""
    layout = s.layouts[slot]
    gauge = layout.gauge if chance(s.head) < 0.5 else _source(s, _any_strip(s, layout))
    coil = _free_coil(s, gauge)
    draft = draft_of(s, slot)
    own = remove_coil(s, draft, below(s.head, draft.coil_count))
    if coil == NONE or (draft.coil_count and chance(s.head) < 0.5):
        gauge, coil = layout.gauge, own
    second = new_draft(s, gauge)
    add_coil(s, second, coil)
    copy_strips(s, layout, second)
    banned = drop_one(s, second, NONE) if second.strip_count and coil == own else NONE
    while second.strip_count and chance(s.head) < 0.4:
        drop_one(s, second, NONE)
    make_fit(s, second, NONE)
    fill(s, second, banned)
    return True


@routine
def swap_twin(s: Search, slot: int) -> bool:
    """Give a strip of one coil to another order of the same width, which needs no new setup."""
    layout = s.layouts[slot]
    position = below(s.head, layout.strip_count)
    twin = s.orders[layout.strips[position]].twin
    while twin != layout.strips[position] and chance(s.head) < 0.3:
        twin = s.orders[twin].twin
    if twin == layout.strips[position] or layout.lane_of[position] != DIRECT or s.routes[layout.gauge, twin].family:
        return False
    draft = one_coil_of(s, slot)
    remove_strip(s, draft, position)
    put_strip(s, draft, twin, DIRECT)
    return True


@routine
def one_coil_of(s: Search, slot: int) -> Record:
    """A draft with the lanes of a layout and just one of its coils."""
    draft = draft_of(s, slot)
    if draft.coil_count == 1:
        return draft
    coil = remove_coil(s, draft, below(s.head, draft.coil_count))
    return _same_lanes(s, draft, coil)


@routine
def _same_lanes(s: Search, layout: Record, coil: int) -> Record:
    draft = new_draft(s, layout.gauge)
    copy_layout(layout, draft)
    draft.coil_count, draft.density, draft.weight, draft.room = 0, 0.0, 0.0, s.coils[coil].room
    add_coil(s, draft, coil)
    return draft
