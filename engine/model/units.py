"""Lengths are whole micrometres, so that 0.1 mm and 1/8 in are exact and no fit depends on a float."""

from typing import TypeAlias

Microns: TypeAlias = int
Kg: TypeAlias = float
Money: TypeAlias = float

KG_PER_TONNE = 1000


def microns(mm: float) -> Microns:
    return round(mm * 1000)


def millimetres(length: Microns) -> float:
    return length / 1000
