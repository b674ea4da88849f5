"""A plan is a list of runs; a run slits one whole coil into lanes. `engine.rules` says which are legal."""

from dataclasses import dataclass
from enum import StrEnum

from engine.model.book import Coil
from engine.model.units import Microns, Money


class LaneKind(StrEnum):
    STRIP = "strip"
    RECUT = "recut"
    ROLLED = "rolled"
    REMNANT = "remnant"


@dataclass(frozen=True, slots=True)
class Lane:
    kind: LaneKind
    width: Microns
    orders: tuple[str, ...] = ()  # one order id for each strip, from the reference edge
    thickness: Microns | None = None  # after rolling; only a rolled lane has one

    @property
    def is_intermediate(self) -> bool:
        """Whether it goes on to the recutter."""
        return self.kind in (LaneKind.RECUT, LaneKind.ROLLED)

    def strip_thickness(self, coil: Coil) -> Microns:
        return self.thickness if self.kind == LaneKind.ROLLED and self.thickness else coil.thickness


@dataclass(frozen=True, slots=True)
class Run:
    coil: str
    lanes: tuple[Lane, ...]  # from the reference edge
    pinned: bool = False  # kept as it is when the rest is planned again


@dataclass(frozen=True, slots=True)
class Plan:
    runs: tuple[Run, ...] = ()  # in cutting order
    lower_bound: Money | None = None  # no legal plan costs less, for the job as it was when planned
