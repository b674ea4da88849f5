"""What a column can hold, and in which units."""

from collections.abc import Collection

from engine.importing.result import Kind
from engine.model import Message

_SHARED = ("id", "grade", "thickness", "width", "size")
FIELDS = {
    Kind.STOCK: (
        *(*_SHARED, "weight_kg", "total_weight", "count", "unit", "size_unit"),
        *("heat", "location", "received", "hold", "released", "status", "parent"),
    ),
    Kind.ORDERS: (
        *(*_SHARED, "quantity", "unit", "size_unit", "min_quantity", "max_quantity"),
        *("priority", "customer", "due", "notes", "max_coil_kg", "booked", "status"),
    ),
}
AMOUNT = {Kind.STOCK: "weight_kg", Kind.ORDERS: "quantity"}
AMOUNTS = ("weight_kg", "total_weight", "quantity")  # of a whole row
ORDER_AMOUNTS = ("quantity", "min_quantity", "max_quantity", "booked")
SIZES = ("thickness", "width")
DATES = ("received", "due")
HOLDS = ("hold", "released", "status")  # each can keep a row out of plans

MM_PER = {"mm": 1.0, "in": 25.4, "cm": 10.0, "m": 1000.0, "um": 0.001, "mil": 0.0254}
KG_PER = {"kg": 1.0, "t": 1000.0, "lb": 0.45359237, "short_ton": 907.18474, "ton": 1000.0}
STRIPS = "strips"
SCALE = MM_PER | KG_PER | {STRIPS: 1.0}

# The fields that hold figures, and the units that each may be in.
UNITS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("thickness", "width", "size"), tuple(MM_PER)),
    **dict.fromkeys(("weight_kg", "total_weight", "max_coil_kg"), tuple(KG_PER)),
    **dict.fromkeys(ORDER_AMOUNTS, (*KG_PER, STRIPS)),
    "count": (STRIPS,),
}

_STANDS_FOR = {"size": ("thickness", "width"), "total_weight": ("weight_kg",)}


def required(kind: Kind) -> tuple[str, ...]:
    return "grade", "thickness", "width", AMOUNT[kind]


def missing(kind: Kind, fields: Collection[str]) -> list[str]:
    present = {each for field in fields for each in _STANDS_FOR.get(field, (field,))}
    return [field for field in required(kind) if field not in present]


def field_name(field: str) -> Message:
    return Message(f"importing.field.{field}")


def unit_name(unit: str) -> Message:
    return Message(f"importing.unit.{unit}")


def kind_name(kind: Kind) -> Message:
    return Message(f"importing.kind.{kind}")
