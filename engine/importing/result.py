"""What an import gives."""

from dataclasses import dataclass
from enum import StrEnum

from engine.model import Coil, Message, Order


class Kind(StrEnum):
    """The two tables that a planner brings."""

    STOCK = "stock"
    ORDERS = "orders"


@dataclass(frozen=True)
class Imported:
    coils: tuple[Coil, ...] = ()
    orders: tuple[Order, ...] = ()
    kinds: frozenset[Kind] = frozenset()  # the tables that were there, even if empty
    notices: tuple[Message, ...] = ()  # what was assumed, and which rows were skipped
    warnings: tuple[Message, ...] = ()  # what was kept, but deserves a look
    sources: tuple[str, ...] = ()  # the files, as absolute paths
