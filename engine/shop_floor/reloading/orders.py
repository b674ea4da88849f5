"""Merges a file's orders into the job, each with what has been cut for it.

An order always keeps its whole quantity, with all that was cut as `booked`. A remaining quantity is turned back into
the whole one, so that an order that is met stays met, and a cut can still be taken back.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from engine.history import reopened
from engine.model import Job, ListedOrder, Message, Order, Quantities, Unit
from engine.shop_floor.books import Books
from engine.shop_floor.ledger import PLACES
from engine.shop_floor.reloading.deductions import Amounts, Work, amounts_of, as_deductions, both_readings, explained
from engine.shop_floor.reloading.deliveries import Deliveries
from engine.shop_floor.reloading.lines import Known, amount_in_words, family, paired
from engine.shop_floor.reloading.merge import Merge, merged, without_number

MISSING_KEPT = 1000  # orders that have left the files are remembered, in case that they come back


def merged_orders(job: Job, lines: Sequence[Order], cancelled: Sequence[str], merge: Merge) -> Job:
    Job(orders=tuple(lines))  # names the ids that are used twice
    last, names = _last_listed(job), {name for line in lines for name in (line.id, family(line))} | set(cancelled)
    gone = {name for name, each in last.items() if name not in job.order_by_id and family(each.order) in names}
    job = reopened(job, orders=gone | (names - job.order_by_id.keys()))
    deliveries = Deliveries(job, merge.listed)
    # An order that has left the job and its listing is still known by the strips that are booked to it.
    forgotten = (
        line for line in lines if line.id not in last and line.id not in job.order_by_id and deliveries.booked(line)
    )
    last |= {line.id: ListedOrder(replace(line, booked=0), is_missing=True) for line in forgotten}
    known = list(deliveries.known(last))
    pairs = paired(job.plant, known, lines, job.quantities == Quantities.ORIGINAL, merge)
    returning = [each.order for each in pairs.values() if each.ours is None and each.is_missing]
    job = _with_orders_back(job, returning, deliveries)
    if returning:
        fresh = {each.order.id: each for each in Deliveries(job, merge.listed).known(last)}
        pairs = {name: fresh[each.order.id] for name, each in pairs.items()}
    found = {each.order.id for each in pairs.values()}
    omitted = [each for each in known if each.order.id not in found]
    kept, released = _settle_omitted(job, omitted, cancelled, merge)
    remembered = [
        _missing(each.last, each.work, each.ours in kept) for each in omitted if each.last and _is_remembered(each)
    ]
    taken = found | {order.id for order in kept} | {each.order.id for each in remembered} | deliveries.served
    orders, listing = list[Order](), list[ListedOrder]()
    for line in lines:
        if line.id in pairs:
            listed, order = _merged_order(job, pairs[line.id], line, merge)
        else:
            order = _under_a_free_id(line, taken, names, merge)
            listed = ListedOrder(replace(order, booked=0))
        listing.append(listed)
        orders += filter(None, [order])
    remembered.sort(key=lambda each: not last[each.order.id].is_missing)
    job = _with_surplus_from(job, released, merge)
    return replace(job, orders=(*orders, *kept), listed_orders=(*remembered[-MISSING_KEPT:], *listing))


def with_earlier_cuts(job: Job, orders: Sequence[Order]) -> tuple[Order, ...]:
    """Orders that were deleted from the job and come back, which would otherwise be cut a second time."""
    deliveries = Deliveries(reopened(job, orders=[order.id for order in orders]))
    return tuple(order if order.booked else replace(order, booked=deliveries.booked(order)) for order in orders)


def _last_listed(job: Job) -> dict[str, ListedOrder]:
    listing = job.listed_orders
    listing = tuple(ListedOrder(replace(each, booked=0)) for each in job.orders) if listing is None else listing
    return {each.order.id: each for each in listing}


def _is_remembered(known: Known) -> bool:
    return known.covered > 0 or (known.is_missing and known.ours is None)


def _missing(last: ListedOrder, work: Work, is_still_open: bool) -> ListedOrder:
    """An order that is open, and has left the file together with its issued coils, has been counted as cut."""
    early = {run: amount for run, amount in work.issued.items() if run in work.gone and is_still_open}
    return ListedOrder(last.order, as_deductions(amounts_of(last.deductions) | early), is_missing=True)


def _with_orders_back(job: Job, orders: Sequence[Order], deliveries: Deliveries) -> Job:
    """Each gets its strips again, and those that were cut for it while it was away."""
    if not orders:
        return job
    books = Books(
        replace(job, orders=(*job.orders, *(replace(each, booked=deliveries.booked(each)) for each in orders)))
    )
    names = {order.id for order in orders}
    for cut in job.cuts:
        for strip in (strip for strip in cut.surplus_in_stock if strip.order in names):
            books.book(cut.id, strip.id, strip.order)
    return books.job()


def _with_surplus_from(job: Job, cancelled: set[str], merge: Merge) -> Job:
    if not cancelled:
        return job
    job = reopened(job, orders=cancelled)
    books, freed = Books(job), defaultdict[str, float](float)
    for cut in job.cuts:
        for strip in cut.strips:
            for booking in (booking for booking in strip.bookings if booking.order in cancelled):
                books.unbook(cut.id, strip.id, booking.order)
                freed[booking.order] += booking.kg
    merge.warnings += [Message("reload.cancelled", order=name, kg=kg) for name, kg in freed.items()]
    return books.job()


def _settle_omitted(
    job: Job, omitted: Sequence[Known], cancelled: Sequence[str], merge: Merge
) -> tuple[list[Order], set[str]]:
    """The orders that stay although the file lacks them, and the ids of those whose strips become surplus."""
    kept, released, rows = list[Order](), set[str](), Counter(cancelled)
    lost = Counter(family(each.order) for each in omitted if not each.is_missing)
    ever = Counter(family(each.order) for each in omitted)
    for known in omitted:
        ours, name = known.ours, family(known.order)
        early = sum(amount for run, amount in known.work.issued.items() if run in known.work.gone)
        if rows[name] >= (ever if known.is_missing else lost)[name] > 0:
            released.add(known.order.id)
        elif ours is None or (known.last and not known.covered and not known.is_missing):
            continue
        elif known.last is None:
            kept.append(ours)
            merge.note("reload.orders_kept", ours.id)
        elif known.is_met_by(job.plant, known.cut) and not known.work.issued and not rows[name]:
            continue
        elif known.is_missing or (early and known.is_met_by(job.plant, known.cut + early)):
            kept.append(ours)
            merge.note("reload.omitted_kept", ours.id)
        elif (answer := _ask_about_omitted(known, ours, merge)) == 1:
            kept.append(ours)
        elif answer == 2:
            released.add(ours.id)
    return kept, released


def _ask_about_omitted(known: Known, ours: Order, merge: Merge) -> int:
    done, left = amount_in_words(ours, known.covered), amount_in_words(ours, ours.quantity - ours.booked)
    readings = [Message("reload.omitted.closed"), Message("reload.omitted.open", left=left)]
    readings += [Message("reload.omitted.cancelled", cut=amount_in_words(ours, known.cut))] * (known.cut > 0)
    return merge.ask(f"omitted {ours.id}", Message("reload.ask.omitted", order=ours.id, done=done), *readings)


def _under_a_free_id(line: Order, taken: set[str], in_file: set[str], merge: Merge) -> Order:
    """Strips and sheets name their order by its id, so a new order cannot have one that they use."""
    if line.id in taken:
        base = line.shared_id or without_number(line.id)
        name = next(name for number in count(2) if (name := f"{base}/{number}") not in taken and name not in in_file)
        merge.warnings.append(Message("reload.new_line", order=family(line), id=name))
        line = replace(line, id=name, shared_id=family(line))
    taken.add(line.id)
    return line


def _merged_order(job: Job, known: Known, line: Order, merge: Merge) -> tuple[ListedOrder, Order | None]:
    """None for an order that the planner has deleted, and that the ERP has not changed since."""
    before, ours = known.order, known.ours
    is_whole = line.booked > 0 or job.quantities == Quantities.ORIGINAL or line.unit != before.unit
    deductions = {} if is_whole else _deductions(known, line, merge)
    shared_id = line.shared_id if family(line) == before.id else family(line)
    theirs = _whole(replace(line, id=before.id, shared_id=shared_id, booked=0), before, sum(deductions.values()))
    listed = ListedOrder(theirs, as_deductions(deductions))
    if ours is None and theirs == before:
        merge.note("reload.orders_left_out", before.id)
        return listed, None
    order = merged(known.last.order if known.last else None, theirs, replace(ours, booked=0)) if ours else theirs
    booked = ours.booked if ours else known.cut
    if order != theirs:
        merge.note("reload.values_kept", order.id)
    if booked > line.booked + sum(deductions.values()) + 1:
        merge.note("reload.counted", order.id)
    return listed, replace(order, booked=booked if booked > line.booked - 1e-3 else line.booked)


def _deductions(known: Known, line: Order, merge: Merge) -> Amounts:
    earlier, drop = amounts_of(known.last.deductions if known.last else ()), known.last_figure - line.quantity
    if (found := explained(drop, earlier, known.work)) is not None:
        readings = _without_vanished_runs(found, known.work, merge)
    else:
        readings = both_readings(drop, earlier, known.work)
    if len(readings) == 1:
        return readings[0]
    before, now = amount_in_words(line, known.last_figure), amount_in_words(line, line.quantity)
    text = Message(
        "reload.ask.quantity", order=known.order.id, before=before, now=now, cut=amount_in_words(line, known.cut)
    )
    less, more = (amount_in_words(line, line.quantity + sum(each.values()) - known.cut) for each in readings)
    ways = Message("reload.quantity.less", left=less), Message("reload.quantity.more", left=more)
    return readings[merge.ask(f"quantity {known.order.id}", text, *ways)]


def _without_vanished_runs(deductions: Amounts, work: Work, merge: Merge) -> list[Amounts]:
    """A drop was taken for an issued run that has been recalled since. It may have been the customer's after all."""
    real = {run: amount for run, amount in deductions.items() if run not in merge.recalled or run in work.cut}
    return [deductions] if as_deductions(real) == as_deductions(deductions) else [real, deductions]


def _whole(line: Order, before: Order, deducted: float) -> Order:
    """A limit that the file has left as it was is a limit on the whole order already."""
    if not deducted:
        return line

    def added_back(figure: float, earlier: float | None) -> float:
        if earlier is not None and abs(figure + deducted - earlier) <= (0.5 if line.unit == Unit.STRIPS else 2):
            return earlier
        return round(figure + deducted, PLACES)

    def whole(limit: float | None, earlier: float | None) -> float | None:
        return limit if limit is None or limit == earlier else added_back(limit, earlier)

    least, most = whole(line.min_quantity, before.min_quantity), whole(line.max_quantity, before.max_quantity)
    quantity = added_back(line.quantity, before.quantity)
    return replace(line, quantity=quantity, min_quantity=least, max_quantity=most and max(most, least or 0))
