"""A job opened for changes from the floor. It takes any number of them, in any order, and refuses none.

The checks are made in `cutting`, on the PC where a change is entered. By the time that another PC hears of it, the
steel has been cut.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from engine.model import Coil, Cut, CutStrip, Job, Message, Plan, Run, is_same_steel
from engine.problem import strip_amount
from engine.rules import Outcome, demands, left_in_stock, part_faults, run_faults, setup_key
from engine.shop_floor.ledger import PLACES, Ledger
from engine.shop_floor.rest_of_coil import parts_cut_since, within_rest
from engine.shop_floor.weights import AS_PLANNED, Actuals, weighed


class Books:
    """The cuts that are to be changed must be out of the job's archive."""

    def __init__(self, job: Job) -> None:
        self._job, self._ledger = job, Ledger(job)
        self._coils, self.cuts = dict(job.coil_by_id), dict(job.cut_by_id)
        self._runs = {run.id: run for run in job.runs}
        self._whole = {job.present_id(cut.coil.id): cut.id for cut in job.cuts if cut.run.part_kg is None}
        self._withdrawn, self._recalling = dict.fromkeys(job.withdrawn), dict.fromkeys(job.recalling)
        self._is_stale, self._has_plan = job.stale, job.plan is not None
        self._weighed_for: set[str] = set()  # orders that may have got less than the plan says
        self._returned: list[Run] = []
        self._with_tagged_surplus = dict.fromkeys(cut.id for cut in job.cuts if cut.has_tagged_surplus)

    def job(self) -> Job:
        job = replace(
            self._job,
            coils=tuple(self._coils.values()),
            orders=self._ledger.orders,
            plan=Plan(tuple(self._runs.values())) if self._has_plan else None,
            cuts=tuple(self.cuts.values()),
            withdrawn=tuple(self._withdrawn),
            recalling=tuple(self._recalling),
        )
        is_stale = self._is_stale or not all(_is_legal(job, run) for run in self._returned if run.id in self._runs)
        is_stale = is_stale or bool(_short(job, self._weighed_for) - _short(self._job, self._weighed_for))
        return job if is_stale == job.stale else replace(job, stale=is_stale and self._has_plan)

    def add(self, cut: Cut) -> None:
        """A cut that is here already gains only the weights and rejects that it lacks."""
        if cut.recordings and self._withdrawn.keys() >= set(cut.recordings):
            return
        if first := self.cuts.get(cut.id) or self.used_up_by(cut):
            self.cuts[first.id] = replace(first, recordings=tuple(dict.fromkeys((*first.recordings, *cut.recordings))))
            if first.id == cut.id:
                self.amend(cut.id, Actuals.of(cut).changed(AS_PLANNED, Actuals.of(first)))
            return
        cut = self._out_of_plan(self._out_of_stock(self._within_rest(cut) or cut))
        self._add_remnant(cut)
        lent = self._change_tagged_surplus(cut, lambda _, strip: self._ledger.as_tagged(strip))
        self.cuts[cut.id] = replace(cut, strips=tuple(self._booked(cut, strip) for strip in cut.strips))
        if lent:
            self._change_tagged_surplus(cut, self._with_all_booked)
        if cut.has_tagged_surplus:
            self._with_tagged_surplus[cut.id] = None
        if cut.run.part_kg is None:
            self._whole[self._job.present_id(cut.coil.id)] = cut.id

    def amend(self, name: str, actuals: Actuals) -> None:
        before, ledger = self.cuts[name], self._ledger
        cut = weighed(before, actuals)
        if cut == before:
            return
        strips = [ledger.unbook(strip) for strip in cut.strips]
        # Each strip returns to the orders that had it. Only then does surplus make up for a reject or a light strip.
        strips = [ledger.rebook(strip, old.bookings) for strip, old in zip(strips, before.strips, strict=True)]
        last_orders = [strip.bookings[-1].order if strip.bookings else strip.order for strip in strips]
        strips = [ledger.book(cut.coil, strip, order) for strip, order in zip(strips, last_orders, strict=True)]
        self.cuts[name] = replace(cut, strips=tuple(strips))
        self._weighed_for.update(booking.order for strip in before.strips for booking in strip.bookings)
        self._is_stale |= Actuals.of(before).rejected != actuals.rejected
        remnant = self._coils.get(self._remnant_id(cut))
        if remnant and cut.remnant and cut.remnant != before.remnant and not self._has_been_cut(remnant.id):
            self._coils[remnant.id] = replace(remnant, weight_kg=cut.remnant.weight_kg)

    def withdraw(self, seen: Cut) -> None:
        """Take a cut back. It stays if somebody else has recorded it too, or if its steel has been cut further."""
        cut = self.cuts.get(seen.id)
        if cut and self.objection_to_withdrawing(cut):
            return
        self._withdrawn.update(dict.fromkeys(seen.recordings))
        if cut is None:
            return
        if others := tuple(each for each in cut.recordings if each not in self._withdrawn):
            self.cuts[cut.id] = replace(cut, recordings=others)
            return
        del self.cuts[cut.id]
        self._whole = {coil: name for coil, name in self._whole.items() if name != cut.id}
        for strip in cut.strips:
            self._ledger.unbook(strip)
            self._is_stale |= not _is_as_planned(strip)
        self._change_tagged_surplus(cut, self._with_all_booked)
        if self._coils.pop(self._remnant_id(cut), None):
            self._drop_runs(run for run in self._runs.values() if run.coil == self._remnant_id(cut))
        self._back_to_stock(cut)
        self._back_to_plan(cut)

    def objection_to_withdrawing(self, cut: Cut) -> Message | None:
        name, remnant = self._job.present_id(cut.coil.id), self._remnant_id(cut)
        if self._has_been_cut(remnant):
            return Message("floor.remnant_is_cut", coil=cut.id, remnant=remnant)
        if (whole := self.whole_cut_of(cut.coil)) and whole.id != cut.id:
            return Message("floor.rest_is_cut", coil=name)
        if name in self._coils and (cut.run.part_kg is None or not is_same_steel(cut.coil, self._coils[name])):
            return Message("floor.id_is_taken", coil=name)
        return None

    def whole_cut_of(self, coil: Coil) -> Cut | None:
        """The cut that used this coil up in one run."""
        cut = self.cuts.get(self._whole.get(self._job.present_id(coil.id), ""))
        return cut if cut and is_same_steel(cut.coil, coil) else None

    def used_up_by(self, cut: Cut) -> Cut | None:
        """The cut that has left no steel for this one."""
        if whole := self.whole_cut_of(cut.coil):
            return whole
        return None if self._within_rest(cut) else parts_cut_since(self._job, cut, self.cuts.values())[-1]

    def book(self, name: str, strip_id: str, order_id: str) -> None:
        cut, strip = self._strip(name, strip_id)
        self._put(cut, strip, self._ledger.book(cut.coil, strip, order_id))

    def unbook(self, name: str, strip_id: str, order_id: str) -> None:
        cut, strip = self._strip(name, strip_id)
        self._put(cut, strip, self._ledger.unbook(strip, order_id))

    def write_off(self, name: str, strip_id: str, is_gone: bool = True) -> None:
        cut, strip = self._strip(name, strip_id)
        self._put(cut, strip, replace(strip, written_off=is_gone))

    def _change_tagged_surplus(self, of: Cut, change: Callable[[Cut, CutStrip], CutStrip]) -> bool:
        """Changes the strips that other cuts have made for the same orders, and whose tags send some to stock.

        Cut out of turn, such a strip counts towards its order only until the strips that are tagged for it arrive.
        """
        orders, has_changed = {strip.order for strip in of.strips}, False

        def is_meant(strip: CutStrip) -> bool:
            is_its_own = not strip.written_off and all(each.order == strip.order for each in strip.bookings)
            return bool(strip.tagged_surplus_kg) and strip.order in orders and is_its_own

        for cut in (self.cuts[name] for name in self._with_tagged_surplus if name != of.id and name in self.cuts):
            if any(map(is_meant, cut.strips)):
                strips = tuple(change(cut, strip) if is_meant(strip) else strip for strip in cut.strips)
                if strips != cut.strips:
                    self.cuts[cut.id], has_changed = replace(cut, strips=strips), True
        return has_changed

    def _with_all_booked(self, cut: Cut, strip: CutStrip) -> CutStrip:
        return self._ledger.book(cut.coil, strip, strip.order)

    def _strip(self, name: str, strip_id: str) -> tuple[Cut, CutStrip]:
        return self.cuts[name], next(strip for strip in self.cuts[name].strips if strip.id == strip_id)

    def _put(self, cut: Cut, old: CutStrip, new: CutStrip) -> None:
        if new != old:
            self.cuts[cut.id] = replace(cut, strips=tuple(new if strip is old else strip for strip in cut.strips))
            self._is_stale |= new.bookings != old.bookings and bool(self._runs)

    def _booked(self, cut: Cut, strip: CutStrip) -> CutStrip:
        """Booked anew, since other PCs may have cut for the same order."""
        issue, booked = self._job.issue_by_revision.get(cut.revision), replace(strip, bookings=(), written_off=False)
        booked = self._ledger.book(cut.coil, booked, strip.order, issue.plant if issue else None)
        for booking in strip.bookings:
            booked = self._ledger.book(cut.coil, booked, booking.order)
        order = self._ledger.order_by_id.get(strip.order)
        self._is_stale |= strip.rejected or (order is not None and order.width != strip.width)
        if strip.weight_kg != strip.planned_kg or cut.stocked:
            self._weighed_for.add(strip.order)
        return replace(booked, written_off=strip.written_off)

    def _within_rest(self, cut: Cut) -> Cut | None:
        return within_rest(self._job, cut, self.cuts.values(), self._coils)

    def _out_of_stock(self, cut: Cut) -> Cut:
        name = self._job.present_id(cut.coil.id)
        if (stocked := self._coils.get(name)) is None:
            return replace(cut, left_kg=0.0, stocked=None)
        left_kg = max(0.0, round(left_in_stock(stocked, [cut.run]), PLACES))
        cut = replace(cut, left_kg=left_kg, place_in_stock=list(self._coils).index(name))
        if left_kg:
            self._coils[name] = replace(stocked, weight_kg=left_kg)
        else:
            del self._coils[name]
        return replace(cut, stocked=None if left_kg or stocked == cut.coil else stocked)

    def _out_of_plan(self, cut: Cut) -> Cut:
        """Other runs and sheets for the same steel go too."""
        job, run = self._job, self._job.run_of(cut)
        planned = self._runs.get(run.id)
        if planned and (planned.lanes, planned.part_kg) == (run.lanes, run.part_kg):
            place = list(self._runs).index(run.id)
            cut = replace(cut, run=replace(cut.run, pinned=planned.pinned), place_in_plan=place)
            del self._runs[run.id]
        else:
            self._is_stale = True

        def is_rival(other: Run) -> bool:
            return other.coil == run.coil and (other.id == run.id or not cut.left_kg or other.part_kg is None)

        self._drop_runs(filter(is_rival, self._runs.values()))
        for other in filter(is_rival, (job.issued or Plan()).runs):
            if (name := job.issued_runs[other.id].id) != cut.id and name not in self.cuts:
                self._recalling[name] = None
        return cut

    def _drop_runs(self, runs: Iterable[Run]) -> None:
        for run in list(runs):
            del self._runs[run.id]
            self._is_stale = True

    def _add_remnant(self, cut: Cut) -> None:
        """The ERP may have listed it already, with its own id and weight."""
        name = self._remnant_id(cut)
        if cut.remnant is None or name in self._coils or name in self._whole:
            return
        listed = (each.coil for each in self._job.listed_coils or () if each.is_early and each.coil.id == name)
        remnant = next(listed, replace(cut.remnant, id=name))
        self._coils[name] = replace(remnant, weight_kg=cut.remnant.weight_kg) if cut.remnant_weighed else remnant

    def _remnant_id(self, cut: Cut) -> str:
        return self._job.present_id(cut.remnant.id) if cut.remnant else ""

    def _has_been_cut(self, coil_id: str) -> bool:
        return any(self._job.present_id(cut.coil.id) == coil_id for cut in self.cuts.values())

    def _back_to_stock(self, cut: Cut) -> None:
        name = self._job.present_id(cut.coil.id)
        if rest := self._coils.get(name):
            self._coils[name] = replace(rest, weight_kg=round(rest.weight_kg + cut.coil.weight_kg, PLACES))
        else:
            coils = list(self._coils.values())
            coils.insert(cut.place_in_stock, replace(cut.stocked or cut.coil, id=name))
            self._coils = {coil.id: coil for coil in coils}

    def _back_to_plan(self, cut: Cut) -> None:
        run, runs = self._job.run_of(cut), list(self._runs.values())
        if cut.id in self._recalling or cut.id in self._job.recalled or run.id in self._runs:
            self._is_stale = True
            return
        runs.insert(_place_for(self._job, self._coils, cut, runs), run)
        self._runs, self._has_plan = {each.id: each for each in runs}, True
        self._returned.append(run)


def _is_as_planned(strip: CutStrip) -> bool:
    is_for_its_order = all(booking.order == strip.order for booking in strip.bookings)
    return is_for_its_order and not strip.rejected and strip.weight_kg == strip.planned_kg


def _is_legal(job: Job, run: Run) -> bool:
    of_coil = [each for each in job.runs if each.coil == run.coil]
    return not any(run_faults(job, run)) and not any(part_faults(job.plant, job.coil_by_id[run.coil], of_coil))


def _place_for(job: Job, coils: Mapping[str, Coil], cut: Cut, runs: list[Run]) -> int:
    """As near to where it was as leaves the runs of each setup together."""
    keys = [setup_key(job.plant, coils[run.coil], run) if run.coil in coils else run.coil for run in runs]
    own, place = setup_key(job.plant, cut.coil, cut.run), min(cut.place_in_plan, len(runs))
    if own in keys:
        return max(keys.index(own), min(place, keys.index(own) + keys.count(own)))
    return keys.index(keys[place]) if place < len(runs) else place


def _short(job: Job, names: set[str]) -> set[str]:
    """Which of these orders the plan leaves short. Weights always differ a little, and matter only where one does."""
    orders = {name: job.order_by_id[name] for name in names if name in job.order_by_id}
    if not orders:
        return set()
    planned = dict.fromkeys(orders, 0.0)
    for run in job.runs:
        for order in (orders[name] for name in run.order_ids if name in orders):
            if run.coil in job.coil_by_id:
                planned[order.id] += strip_amount(job.steel_of(run), order)
    wanted = demands(Job(job.coils, tuple(orders.values()), job.plant, due_by=job.due_by))
    return {name for name, demand in wanted.items() if Outcome(demand, planned[name], 0.0, 0).short}
