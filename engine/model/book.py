"""What a planner brings: coils in stock, and orders for strips."""

import math
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import lru_cache

from engine.model.message import FieldError, Message
from engine.model.units import Kg, Microns

LARGEST_FIGURE = 1e9  # of any size (in micrometres), weight or quantity; keeps the planner's integer sums in range


class Unit(StrEnum):
    KG = "kg"
    STRIPS = "strips"


class Priority(StrEnum):
    HIGH = "high"
    NORMAL = "normal"
    OPTIONAL = "optional"


@lru_cache(maxsize=4096)
def grade_key(grade: str) -> str:
    """Grades match regardless of case, spaces and hyphens."""
    return "".join(grade.casefold().replace("-", "").split())


@dataclass(frozen=True, slots=True)
class Coil:
    id: str
    grade: str
    thickness: Microns
    width: Microns
    weight_kg: Kg
    heat: str = ""
    location: str = ""
    received: date | None = None
    hold: bool = False
    parent: str = ""  # the coil that this one is a remnant of

    def __post_init__(self) -> None:
        if problems := _blank(self, "id", "grade") | _not_positive(self, "thickness", "width", "weight_kg"):
            raise FieldError(problems)

    def weight_of(self, width: Microns) -> Kg:
        """The weight of a lane or strip of this coil."""
        return self.weight_kg * width / self.width


@dataclass(frozen=True, slots=True)
class Order:
    id: str
    grade: str
    thickness: Microns
    width: Microns
    quantity: float
    unit: Unit = Unit.KG
    min_quantity: float | None = None
    max_quantity: float | None = None
    priority: Priority = Priority.NORMAL
    customer: str = ""
    due: date | None = None
    notes: str = ""
    max_coil_kg: Kg | None = None
    booked: float = 0.0  # how much of it is already cut, in its own unit

    def __post_init__(self) -> None:
        problems = _blank(self, "id", "grade")
        problems |= _not_positive(self, "thickness", "width", "quantity", "max_quantity", "max_coil_kg")
        for name in ("min_quantity", "booked"):
            value = getattr(self, name)
            if value is not None and not 0 <= value <= LARGEST_FIGURE:
                key = "model.too_large" if value > LARGEST_FIGURE else "model.negative"
                problems[name] = Message(key, field=_field(name))
        if problems := problems or self._inconsistencies():
            raise FieldError(problems)

    def _inconsistencies(self) -> dict[str, Message]:
        problems = {}
        if self.min_quantity is not None and self.min_quantity > (self.max_quantity or math.inf):
            problems["min_quantity"] = Message("model.min_above_max", least=self.min_quantity, most=self.max_quantity)
        if self.unit == Unit.STRIPS:
            for name in ("quantity", "min_quantity", "max_quantity"):
                if (getattr(self, name) or 0) % 1:
                    problems[name] = Message("model.part_of_a_strip", field=_field(name))
        return problems


def _field(name: str) -> Message:
    return Message(f"model.field.{name}")


def _blank(record: object, *names: str) -> dict[str, Message]:
    return {name: Message("model.blank", field=_field(name)) for name in names if not getattr(record, name).strip()}


def _not_positive(record: object, *names: str) -> dict[str, Message]:
    problems = {}
    for name in names:
        value = getattr(record, name)
        if value is not None and not 0 < value <= LARGEST_FIGURE:
            key = "model.too_large" if value > LARGEST_FIGURE else "model.not_positive"
            problems[name] = Message(key, field=_field(name))
    return problems
