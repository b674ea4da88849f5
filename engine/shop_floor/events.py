"""Changes to cuts as events, which every PC applies to its own copy of the job.

An event holds the whole cut before and after, so it needs no other event to have arrived. Only the difference is
applied, so two PCs that correct different strips of one coil both get their way.
"""

from collections.abc import Sequence
from dataclasses import replace

from engine.history import reopened
from engine.model import Cut, Event, Job
from engine.shop_floor.books import Books
from engine.shop_floor.cutting import new_recording, with_relatives
from engine.shop_floor.weights import Actuals


def events_between(before: Job, after: Job) -> list[Event]:
    unpacked = before.archive.cut_ids - after.archive.cut_ids if before.archive is not after.archive else ()
    old = reopened(before, runs=unpacked).cut_by_id
    events = [Event(cut) for name, cut in old.items() if not after.is_cut(name)]
    changed = [cut for cut in after.cuts if cut is not old.get(cut.id) and cut != old.get(cut.id)]
    if events or any(cut.id not in old for cut in changed):  # each PC works out what a cut does to tagged surplus
        changed = [cut for cut in changed if cut.id not in old or _unsettled(cut) != _unsettled(old[cut.id])]
    return events + [Event(old.get(cut.id), cut) for cut in changed]


def _unsettled(cut: Cut) -> Cut:
    """Without what the strips that are tagged as surplus give to their own orders."""
    strips = (
        replace(strip, bookings=tuple(each for each in strip.bookings if each.order != strip.order))
        if strip.tagged_surplus_kg
        else strip
        for strip in cut.strips
    )
    return replace(cut, strips=tuple(strips))


def reversed_events(events: Sequence[Event]) -> list[Event]:
    """What undoes them. A cut that was taken back is recorded anew."""
    return [
        Event(event.after, event.before if event.after else event.before and _recorded_anew(event.before))
        for event in reversed(events)
    ]


def with_events(job: Job, events: Sequence[Event]) -> Job:
    if not events:
        return job
    books = Books(with_relatives(job, [cut for event in events for cut in (event.before, event.after) if cut]))
    for event in events:
        if event.before and event.after:
            if event.before.id not in books.cuts:
                books.add(event.before)
            _change(books, event.before, event.after)
        elif event.after:
            books.add(event.after)
        elif event.before:
            books.withdraw(event.before)
    return books.job()


def _change(books: Books, before: Cut, after: Cut) -> None:
    cut = books.cuts.get(before.id)
    if cut is None or [strip.id for strip in cut.strips] != [strip.id for strip in before.strips]:
        return
    if Actuals.of(before) != Actuals.of(after):
        books.amend(cut.id, Actuals.of(cut).changed(Actuals.of(before), Actuals.of(after)))
        return
    for old, new in zip(before.strips, after.strips, strict=True):
        if old.written_off != new.written_off:
            books.write_off(cut.id, old.id, new.written_off)
        for booking in (each for each in old.bookings if each not in new.bookings):
            books.unbook(cut.id, old.id, booking.order)
        for booking in (each for each in new.bookings if each not in old.bookings):
            books.book(cut.id, old.id, booking.order)


def _recorded_anew(cut: Cut) -> Cut:
    return replace(cut, recordings=(new_recording(),))
