"""What the last files said. A reload compares the new files with this, to tell the ERP's changes from the planner's."""

from dataclasses import dataclass
from enum import StrEnum

from engine.model.book import Coil, Order


class Quantities(StrEnum):
    """What the quantities in a reloaded file of orders mean."""

    ORIGINAL = "original"
    REMAINING = "remaining"


@dataclass(frozen=True, slots=True)
class Deduction:
    """What the ERP has taken off an order's quantity, or off a coil's weight, for one run."""

    run: str  # the id of the cut or of the issued run; empty for what is known only as a sum
    amount: float


@dataclass(frozen=True, slots=True)
class ListedOrder:
    order: Order  # under its id in the job, with the deductions added back
    deductions: tuple[Deduction, ...] = ()
    is_missing: bool = False  # a later file has left it out


@dataclass(frozen=True, slots=True)
class ListedCoil:
    coil: Coil  # under its id in the job, with the deductions added back
    deductions: tuple[Deduction, ...] = ()
    is_early: bool = False  # a remnant that enters stock only when its cut is recorded


@dataclass(frozen=True, slots=True)
class DepartedOrder:
    """One that has left the files after the planner had changed it."""

    listed: Order
    ours: Order | None  # None for one that was deleted


@dataclass(frozen=True, slots=True)
class DepartedCoil:
    listed: Coil
    ours: Coil | None


@dataclass(frozen=True, slots=True)
class Renaming:
    """The ERP has its own id for a remnant that the floor has tagged."""

    old: str
    new: str
