"""What each machine can do. The judge, the planners and the editor all ask here."""

import math
from dataclasses import dataclass
from functools import lru_cache

from engine.model import Band, Coil, LaneKind, Microns, Order, Plant, grade_key, microns


def band_for(bands: tuple[Band, ...], thickness: Microns) -> Band | None:
    return next((band for band in bands if thickness <= microns(band.up_to_mm)), None)


def slitter_band(plant: Plant, coil: Coil) -> Band | None:
    """The slitter's knife limit and trim for a coil, or None if it is too thick or too wide to be slit."""
    if coil.width > microns(plant.slitter.max_width_mm):
        return None
    return band_for(plant.slitter.bands, coil.thickness)


def usable_width(plant: Plant, coil: Coil) -> Microns:
    """What is left for lanes between the slitter's trims."""
    band = slitter_band(plant, coil)
    return max(0, coil.width - 2 * band.trim) if band else 0


def min_remnant(plant: Plant) -> Microns:
    return max(1, microns(plant.slitter.min_remnant_mm))


def same_gauge(plant: Plant, coil_thickness: Microns, order_thickness: Microns) -> bool:
    return abs(coil_thickness - order_thickness) <= microns(plant.orders.thickness_tolerance_mm)


def can_reduce(plant: Plant, before: Microns, after: Microns) -> bool:
    return after < before and 100 * (before - after) <= plant.laminator.max_total_reduction_pct * before


def passes(plant: Plant, before: Microns, after: Microns) -> int:
    """The fewest passes through the laminator that bring `before` down to `after`."""
    kept = 1 - plant.laminator.max_pass_reduction_pct / 100
    return max(1, math.ceil(math.log(after / before) / math.log(kept) - 1e-9))


@dataclass(frozen=True, slots=True)
class IntermediateLimits:
    """The limits on a recut or rolled lane. Its widths include the recutter's trim at each edge."""

    min_width: Microns
    max_width: Microns
    max_strips: int
    trim: Microns

    def width_for(self, strips_width: Microns) -> Microns:
        """The narrowest lane that holds strips of this total width. It may exceed `max_width`."""
        return max(self.min_width, strips_width + 2 * self.trim)


@lru_cache(maxsize=1024)
def intermediate_limits(plant: Plant, kind: LaneKind, strip_thickness: Microns) -> IntermediateLimits | None:
    """None where the machines that the lane needs are off, or cannot take it."""
    band = band_for(plant.recutter.bands, strip_thickness)
    if band is None or not plant.recutter.enabled or (kind == LaneKind.ROLLED and not plant.laminator.enabled):
        return None
    least, most = 0, microns(plant.recutter.max_width_mm)
    if kind == LaneKind.ROLLED:
        least, most = microns(plant.laminator.min_width_mm), min(most, microns(plant.laminator.max_width_mm))
    return IntermediateLimits(least, most, band.max_cuts, band.trim) if least <= most else None


def routes(plant: Plant, coil: Coil, order: Order) -> tuple[LaneKind, ...]:
    """The kinds of lane in which this coil can yield a strip of this order, the simplest first."""
    room = usable_width(plant, coil)
    if order.width > room or grade_key(coil.grade) != grade_key(order.grade):
        return ()

    def fits(kind: LaneKind, thickness: Microns) -> bool:
        limits = intermediate_limits(plant, kind, thickness)
        return limits is not None and limits.width_for(order.width) <= min(room, limits.max_width)

    found = []
    if same_gauge(plant, coil.thickness, order.thickness):
        found.append(LaneKind.STRIP)
        if fits(LaneKind.RECUT, coil.thickness):
            found.append(LaneKind.RECUT)
    if can_reduce(plant, coil.thickness, order.thickness) and fits(LaneKind.ROLLED, order.thickness):
        found.append(LaneKind.ROLLED)
    return tuple(found)
