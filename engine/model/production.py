"""What really happened on the shop floor."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from engine.model.book import Coil, Order, Unit
from engine.model.matching import match_key
from engine.model.plan import Run
from engine.model.units import Kg, Length

_ROUNDING_KG = 1e-6
_SCALES_DISAGREE = 0.02  # a smaller share of a coil comes from weighing the strip after it was booked


def is_same_steel(one: Coil, other: Coil) -> bool:
    """Whether two records with one id can be the same coil. An ERP may give a cut coil's id to another."""
    is_same_heat = not (one.heat and other.heat) or match_key(one.heat) == match_key(other.heat)
    return is_same_heat and (match_key(one.grade), one.thickness) == (match_key(other.grade), other.thickness)


@dataclass(frozen=True, slots=True)
class Booking:
    """A strip, or a part of one, counted towards an order."""

    order: str
    kg: Kg
    tagged_in: int = field(default=0, compare=False)  # the revision with new tags for surplus that another order got

    def amount_for(self, order: Order) -> float:
        """In the order's own unit."""
        return 1.0 if order.unit == Unit.STRIPS else self.kg


@dataclass(frozen=True, slots=True)
class CutStrip:
    """A finished strip. Unless it is rejected, its weight is its bookings and its surplus."""

    id: str
    parent: str  # the coil or intermediate coil that it was cut from
    thickness: Length
    width: Length
    planned_kg: Kg
    order: str  # the one that it was cut for
    customer: str = ""
    tags: tuple[str, ...] = ()  # of the coils that it was broken into, if it was
    weighed_kg: Kg | None = None
    scaled_kg: Kg | None = None  # its share by width, where the whole coil was weighed
    rejected: bool = False
    bookings: tuple[Booking, ...] = ()
    written_off: bool = False  # its surplus has been sold or scrapped, and is no longer offered
    tagged_surplus_kg: Kg = 0.0  # of its planned weight, what its tags send to stock

    @property
    def weight_kg(self) -> Kg:
        return self.weighed_kg or self.scaled_kg or self.planned_kg

    @property
    def booked_kg(self) -> Kg:
        return sum(booking.kg for booking in self.bookings)

    @property
    def surplus_kg(self) -> Kg:
        left = self.weight_kg - self.booked_kg
        return left if left > _ROUNDING_KG and not self.rejected else 0.0

    @property
    def coil_kg(self) -> Kg:
        """Of each coil that it was broken into."""
        return self.weight_kg / (len(self.tags) or 1)

    def coils_between(self, start: Kg, end: Kg) -> dict[str, Kg]:
        """By tag, how much of each coil lies between two places, in kg from its start. Bookings fill it in turn."""
        kg, tags = self.coil_kg, enumerate(self.tags or (self.id,))
        shares = {tag: min(end, (place + 1) * kg) - max(start, place * kg) for place, tag in tags}
        least = min(_SCALES_DISAGREE * kg, max(shares.values()))
        return {tag: share for tag, share in shares.items() if share >= least}

    @property
    def surplus_tags(self) -> list[str]:
        return list(self.coils_between(self.booked_kg, self.weight_kg))


@dataclass(frozen=True)
class Cut:
    """A run that has been cut. Coil = good strips + rejected strips + remnant + scrap."""

    coil: Coil  # as its sheet shows it, with the weight that the run slits
    run: Run
    at: datetime  # by the plant's clock
    strips: tuple[CutStrip, ...] = ()
    remnant: Coil | None = None  # under the id on its tag
    weighed_kg: Kg | None = None  # of all that was slit
    remnant_weighed: bool = False
    operator: str = ""
    revision: int = 0  # of the sheets that it was cut from; 0 where none showed this run
    setup: int = 0  # its number on those sheets
    place_in_stock: int = 0  # where the coil and the run return to when the cut is taken back
    place_in_plan: int = 0
    stem: str = ""  # of the ids of its pieces, where that is not the run's id
    left_kg: Kg = 0.0  # of a divided coil, in stock after this cut
    stocked: Coil | None = None  # the record that left the stock, where it differed from `coil`
    recordings: tuple[str, ...] = field(default=(), compare=False)  # one for each time that a PC recorded it

    @property
    def id(self) -> str:
        """No other cut of the job has it. It is also the id of the issued run that was cut."""
        return self.stem or self.run.id

    @property
    def coil_kg(self) -> Kg:
        return self.coil.weight_kg if self.weighed_kg is None else self.weighed_kg

    @property
    def good_kg(self) -> Kg:
        return sum(strip.weight_kg for strip in self.strips if not strip.rejected)

    @property
    def rejected_kg(self) -> Kg:
        return sum(strip.weight_kg for strip in self.strips if strip.rejected)

    @property
    def surplus_kg(self) -> Kg:
        """A part of `good_kg`."""
        return sum(strip.surplus_kg for strip in self.strips)

    @cached_property
    def surplus_in_stock(self) -> tuple[CutStrip, ...]:
        return tuple(strip for strip in self.strips if strip.surplus_kg and not strip.written_off)

    @cached_property
    def has_tagged_surplus(self) -> bool:
        return any(strip.tagged_surplus_kg for strip in self.strips)

    @cached_property
    def tagged_in(self) -> int:
        """The last revision that has new tags for some of its surplus."""
        return max((booking.tagged_in for strip in self.strips for booking in strip.bookings), default=0)

    @property
    def remnant_kg(self) -> Kg:
        return self.remnant.weight_kg if self.remnant else 0.0

    @property
    def scrap_kg(self) -> Kg:
        """Trims and spare width. Scales that disagree can make it a little negative."""
        return self.coil_kg - self.good_kg - self.rejected_kg - self.remnant_kg

    @property
    def planned_strip_kg(self) -> Kg:
        return self.coil.weight_of(sum(strip.width for strip in self.strips))

    @property
    def planned_remnant_kg(self) -> Kg:
        return self.coil.weight_of(self.remnant.width) if self.remnant else 0.0

    @property
    def planned_yield_pct(self) -> float:
        """Strips and remnant, of the coil: all that is not scrap."""
        return 100 * (self.planned_strip_kg + self.planned_remnant_kg) / self.coil.weight_kg

    @property
    def actual_yield_pct(self) -> float:
        return 100 * (self.good_kg + self.remnant_kg) / self.coil_kg


@dataclass(frozen=True, slots=True)
class Event:
    """One change that a PC made to one cut. With no `before` it was recorded, and with no `after` taken back."""

    before: Cut | None = None
    after: Cut | None = None
