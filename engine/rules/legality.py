"""Names each rule that a run breaks."""

from collections.abc import Iterator

from engine.model import Coil, Job, Lane, LaneKind, Message, Microns, Order, Plant, Run, grade_key, microns
from engine.rules.limits import band_for, can_reduce, min_remnant, same_gauge


def run_faults(job: Job, run: Run) -> Iterator[tuple[int | None, Message]]:
    """Each broken rule, with the index of the lane that breaks it if one does."""
    coil = job.coil_by_id.get(run.coil)
    if coil is None or coil.hold:
        yield None, Message("rules.coil_on_hold" if coil else "rules.coil_not_in_stock")
        return
    for fault in _slitter_faults(job.plant, coil, run.lanes):
        yield None, fault
    for index, lane in enumerate(run.lanes):
        if unknown := [name for name in lane.orders if name not in job.order_by_id]:
            yield index, Message("rules.unknown_order", order=unknown[0])
            continue
        for fault in _lane_faults(job.plant, coil, lane, [job.order_by_id[name] for name in lane.orders]):
            yield index, fault


def _slitter_faults(plant: Plant, coil: Coil, lanes: tuple[Lane, ...]) -> Iterator[Message]:
    if coil.width > (most := microns(plant.slitter.max_width_mm)):
        yield Message("rules.coil_too_wide", width=coil.width, most=most)
    band = band_for(plant.slitter.bands, coil.thickness)
    if band is None:
        yield Message("rules.coil_too_thick", thickness=coil.thickness)
        return
    if not lanes:
        yield Message("rules.no_lanes")
    if len(lanes) > band.max_cuts:
        yield Message("rules.too_many_lanes", lanes=len(lanes), most=band.max_cuts)
    if (needed := sum(lane.width for lane in lanes) + 2 * band.trim) > coil.width:
        yield Message("rules.wider_than_coil", needed=needed, width=coil.width)
    if sum(lane.kind == LaneKind.REMNANT for lane in lanes) > 1:
        yield Message("rules.two_remnants")


def _lane_faults(plant: Plant, coil: Coil, lane: Lane, strips: list[Order]) -> Iterator[Message]:
    if lane.kind == LaneKind.REMNANT:
        if strips:
            yield Message("rules.remnant_with_orders")
        if lane.width < min_remnant(plant):
            yield Message("rules.remnant_too_narrow", width=lane.width, least=min_remnant(plant))
        return
    if not strips:
        yield Message("rules.empty_lane")
        return
    is_rolled = lane.kind == LaneKind.ROLLED
    thickness = lane.thickness if is_rolled else coil.thickness
    if thickness is None or thickness <= 0:
        yield Message("rules.no_rolled_thickness")
        return
    for order in dict.fromkeys(strips):
        if grade_key(order.grade) != grade_key(coil.grade):
            yield Message("rules.other_grade", order=order.id, grade=order.grade, coil_grade=coil.grade)
        if order.thickness != thickness and (is_rolled or not same_gauge(plant, thickness, order.thickness)):
            yield Message("rules.other_thickness", order=order.id, thickness=order.thickness, lane=thickness)
    if lane.kind == LaneKind.STRIP:
        if len(strips) != 1 or strips[0].width != lane.width:
            yield Message("rules.not_one_strip", order=strips[0].id, width=strips[0].width)
        return
    if is_rolled:
        yield from _laminator_faults(plant, lane.width, coil.thickness, thickness)
    yield from _recutter_faults(plant, lane.width, thickness, strips)


def _laminator_faults(plant: Plant, width: Microns, before: Microns, after: Microns) -> Iterator[Message]:
    laminator = plant.laminator
    if not laminator.enabled:
        yield Message("rules.laminator_off")
    if width > (most := microns(laminator.max_width_mm)):
        yield Message("rules.too_wide_for_laminator", width=width, most=most)
    if width < (least := microns(laminator.min_width_mm)):
        yield Message("rules.too_narrow_for_laminator", width=width, least=least)
    if after >= before:
        yield Message("rules.not_thinner", before=before, after=after)
    elif not can_reduce(plant, before, after):
        yield Message("rules.reduction_too_deep", before=before, after=after, most=laminator.max_total_reduction_pct)


def _recutter_faults(plant: Plant, width: Microns, thickness: Microns, strips: list[Order]) -> Iterator[Message]:
    if not plant.recutter.enabled:
        yield Message("rules.recutter_off")
    if width > (most := microns(plant.recutter.max_width_mm)):
        yield Message("rules.too_wide_for_recutter", width=width, most=most)
    band = band_for(plant.recutter.bands, thickness)
    if band is None:
        yield Message("rules.too_thick_for_recutter", thickness=thickness)
        return
    if len(strips) > band.max_cuts:
        yield Message("rules.too_many_strips", strips=len(strips), most=band.max_cuts)
    if (needed := sum(order.width for order in strips) + 2 * band.trim) > width:
        yield Message("rules.wider_than_lane", needed=needed, width=width)
