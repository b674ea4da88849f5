"""Work that has gone to the floor, kept as it was printed."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from engine.model.book import Coil, Order
from engine.model.plan import Run
from engine.model.plant import Plant
from engine.model.units import Kg


@dataclass(frozen=True, slots=True)
class IssuedRun:
    id: str  # begins the id of each of its pieces; the run's own id, unless an earlier sheet or cut has had that
    run: Run
    coil: Coil
    setup: int
    revision: int
    remnant: str = ""  # the id on its remnant's tag
    surplus_kg: tuple[Kg, ...] = ()  # of each strip, as its tags say; empty where they show none

    @property
    def code(self) -> str:
        return sheet_code(self.id, self.revision)


def sheet_code(name: str, revision: int) -> str:
    """What a run's row on its sheet carries. It is not the coil's own label, which is the same on every sheet."""
    return f"{name}#{revision}" if revision else name


@dataclass(frozen=True)
class Issue:
    """What one revision of the sheets added and called back, with all that its pages were made from."""

    revision: int
    runs: tuple[IssuedRun, ...]
    orders: tuple[Order, ...]  # of those runs; what earlier sheets give them counts as booked
    plant: Plant
    name: str = ""
    day: date | None = None
    recalled: tuple[str, ...] = ()  # ids of earlier runs
    cut_anyway: tuple[str, ...] = ()  # ids of the recalled runs that were known by then to have been cut
    is_whole_plan: bool = True  # or else it left some runs free

    @cached_property
    def order_by_id(self) -> Mapping[str, Order]:
        return {order.id: order for order in self.orders}
