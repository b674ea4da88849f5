"""What is legal, what it costs, and why an order is short."""

from engine.rules.bound import is_proven_best
from engine.rules.cost import Figures, Outcome, setup_key, slitter_cost, slitter_minutes, weigh
from engine.rules.demand import Demand, demands, quantity_range
from engine.rules.legality import run_faults
from engine.rules.limits import (
    IntermediateLimits,
    band_for,
    intermediate_limits,
    min_remnant,
    passes,
    routes,
    slitter_band,
    usable_width,
)
from engine.rules.reasons import REASONS_OF_COST, unservable_orders
from engine.rules.verdict import Fault, IllegalPlanError, JudgedPlan, judge, sift_runs

__all__ = [
    "REASONS_OF_COST",
    "Demand",
    "Fault",
    "Figures",
    "IllegalPlanError",
    "IntermediateLimits",
    "JudgedPlan",
    "Outcome",
    "band_for",
    "demands",
    "intermediate_limits",
    "is_proven_best",
    "judge",
    "min_remnant",
    "passes",
    "quantity_range",
    "routes",
    "run_faults",
    "setup_key",
    "sift_runs",
    "slitter_band",
    "slitter_cost",
    "slitter_minutes",
    "unservable_orders",
    "usable_width",
    "weigh",
]
