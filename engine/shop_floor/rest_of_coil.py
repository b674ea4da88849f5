"""A sheet that is cut after other parts of its coil, as a recalled one may be, can slit only what they have left."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.model import GRAM, Coil, Cut, Job, Kg, is_same_steel
from engine.rules import left_in_stock
from engine.shop_floor.ledger import PLACES


def parts_cut_since(job: Job, cut: Cut, cuts: Iterable[Cut]) -> list[Cut]:
    """Those of `cuts` that slit a part of the same coil, and whose weight this cut's sheet still counts on."""
    name, printed_kg = job.present_id(cut.coil.id), _printed_coil(job, cut).weight_kg
    return [
        part
        for part in cuts
        if part.run.part_kg and part.id != cut.id and job.present_id(part.coil.id) == name
        # A sheet that was printed after the part shows what the part left. Half the part allows for a new weighing.
        if is_same_steel(part.coil, cut.coil) and part.left_kg + part.coil.weight_kg / 2 < printed_kg
    ]


def within_rest(job: Job, cut: Cut, cuts: Iterable[Cut], stock: Mapping[str, Coil]) -> Cut | None:
    """The cut, with no more steel than `parts_cut_since` have left. None where they have left nothing."""
    if not (parts := parts_cut_since(job, cut, cuts)):
        return cut
    stocked = stock.get(job.present_id(cut.coil.id))
    left_kg = left_in_stock(_printed_coil(job, cut), (part.run for part in parts))
    left_kg = round(max(left_kg, stocked.weight_kg if stocked else 0.0), PLACES)
    if not left_kg:
        return None
    return _lighter(cut, left_kg) if left_kg < cut.coil.weight_kg - GRAM else cut


def is_lighter_than_printed(job: Job, cut: Cut) -> bool:
    return cut.coil.weight_kg < cut.run.steel(_printed_coil(job, cut)).weight_kg - GRAM


def _printed_coil(job: Job, cut: Cut) -> Coil:
    """With all its length. A run that had no sheet was cut from the stock as it then was."""
    if issued := job.ever_issued.get(cut.id):
        return issued.coil
    return replace(cut.coil, weight_kg=cut.coil.weight_kg + cut.left_kg)


def _lighter(cut: Cut, kg: Kg) -> Cut:
    """What a strip lacks is taken from its surplus first."""
    coil, strips = replace(cut.coil, weight_kg=kg), []
    for strip in cut.strips:
        planned_kg = coil.weight_of(strip.width)
        surplus_kg = max(0.0, strip.tagged_surplus_kg - (strip.planned_kg - planned_kg))
        strips.append(replace(strip, planned_kg=planned_kg, tagged_surplus_kg=round(surplus_kg, PLACES)))
    remnant = cut.remnant
    if remnant and not cut.remnant_weighed and cut.weighed_kg is None:
        remnant = replace(remnant, weight_kg=round(coil.weight_of(remnant.width), PLACES))
    return replace(cut, coil=coil, strips=tuple(strips), remnant=remnant)
