"""The columns of the two tables: how each shows its value, and reads one that was typed."""

import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, StrEnum, auto
from functools import lru_cache
from typing import Any

from engine.importing import Kind, parse_cell
from engine.model import Priority, Unit
from engine.wording import Wording


class Form(Enum):
    TEXT = auto()
    GAUGE = auto()
    LENGTH = auto()
    AMOUNT = auto()
    DATE = auto()
    CHOICE = auto()
    FLAG = auto()


@dataclass(frozen=True, eq=False)
class Column:
    kind: Kind
    field: str  # of the coil or order
    form: Form
    width: int  # the least, in pixels
    is_required: bool = False
    is_read_only: bool = False
    choices: tuple[StrEnum, ...] = ()

    @property
    def is_number(self) -> bool:
        return self.form in (Form.GAUGE, Form.LENGTH, Form.AMOUNT)

    def title(self, words: Wording) -> str:
        return words(f"tables.{self.kind}.{self.field}")

    def unit(self) -> str:
        return "mm" if self.form in (Form.GAUGE, Form.LENGTH) else "kg" if self.field.endswith("_kg") else ""

    def text(self, value: Any, words: Wording, *, grouped: bool = True) -> str:
        """Without `grouped`, as it is edited and copied."""
        if value is None:
            return ""
        match self.form:
            case Form.GAUGE:
                return words.gauge(value)
            case Form.LENGTH:
                return words.mm(value)
            case Form.AMOUNT if self.is_read_only:
                return words.number(value, 0, grouped=grouped) if value else ""
            case Form.AMOUNT:
                return words.number(value, grouped=grouped)
            case Form.DATE:
                return words.date(value)
            case Form.CHOICE:
                return words(f"model.{self.field}.{value}")
            case Form.FLAG:
                return words("tables.yes") if value else ""
        return str(value)

    def parse(self, text: str, words: Wording) -> object:
        """Raises `InputError`. What the table itself writes is read first, so that copy and paste never misread."""
        text = text.strip()
        if self.form == Form.TEXT:
            return text
        if self.form == Form.DATE:
            with suppress(ValueError):
                return datetime.strptime(text, words("locale.date")).date()
        for value in (True, False) if self.form == Form.FLAG else self.choices:
            if folded(text) == folded(self.text(value, words)):
                return value
        return parse_cell(self.kind, self.field, text, words.decimal)


def _steel(kind: Kind) -> tuple[Column, ...]:
    return (
        Column(kind, "id", Form.TEXT, 84, is_required=True),
        Column(kind, "grade", Form.TEXT, 80, is_required=True),
        Column(kind, "thickness", Form.GAUGE, 60, is_required=True),
        Column(kind, "width", Form.LENGTH, 60, is_required=True),
    )


COLUMNS = {
    Kind.STOCK: (
        *_steel(Kind.STOCK),
        Column(Kind.STOCK, "weight_kg", Form.AMOUNT, 84, is_required=True),
        Column(Kind.STOCK, "hold", Form.FLAG, 80),
        Column(Kind.STOCK, "heat", Form.TEXT, 90),
        Column(Kind.STOCK, "location", Form.TEXT, 96),
        Column(Kind.STOCK, "received", Form.DATE, 94),
        Column(Kind.STOCK, "parent", Form.TEXT, 84, is_read_only=True),
    ),
    Kind.ORDERS: (
        *_steel(Kind.ORDERS),
        Column(Kind.ORDERS, "quantity", Form.AMOUNT, 70, is_required=True),
        Column(Kind.ORDERS, "unit", Form.CHOICE, 56, choices=tuple(Unit)),
        Column(Kind.ORDERS, "booked", Form.AMOUNT, 70, is_read_only=True),
        Column(Kind.ORDERS, "priority", Form.CHOICE, 116, choices=tuple(Priority)),
        Column(Kind.ORDERS, "due", Form.DATE, 94),
        Column(Kind.ORDERS, "customer", Form.TEXT, 90),
        Column(Kind.ORDERS, "min_quantity", Form.AMOUNT, 70),
        Column(Kind.ORDERS, "max_quantity", Form.AMOUNT, 70),
        Column(Kind.ORDERS, "max_coil_kg", Form.AMOUNT, 70),
        Column(Kind.ORDERS, "notes", Form.TEXT, 160),
    ),
}


@lru_cache(maxsize=65536)
def folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))
