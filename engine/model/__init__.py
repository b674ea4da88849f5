"""Frozen data that validates itself when built. Imports nothing else of ours."""

from engine.model.book import Coil, Order, Priority, Unit, grade_key
from engine.model.job import Job
from engine.model.message import FieldError, InputError, Message
from engine.model.plan import Lane, LaneKind, Plan, Run
from engine.model.plant import Band, Plant
from engine.model.production import Booking, Cut, CutStrip, Issue, Quantities
from engine.model.units import KG_PER_TONNE, Kg, Microns, Money, microns, millimetres

__all__ = [
    "KG_PER_TONNE",
    "Band",
    "Booking",
    "Coil",
    "Cut",
    "CutStrip",
    "FieldError",
    "InputError",
    "Issue",
    "Job",
    "Kg",
    "Lane",
    "LaneKind",
    "Message",
    "Microns",
    "Money",
    "Order",
    "Plan",
    "Plant",
    "Priority",
    "Quantities",
    "Run",
    "Unit",
    "grade_key",
    "microns",
    "millimetres",
]
