"""The one judge: what is legal, and what it costs."""

from engine.rules.bound import is_proven_best
from engine.rules.cost import Figures, Outcome, SetupKey, setup_key, weigh
from engine.rules.demand import Demand, demands, open_orders, quantity_range
from engine.rules.legality import run_faults
from engine.rules.limits import band_for, passes, slitter_of
from engine.rules.parts import left_in_stock, part_faults, runs_by_coil
from engine.rules.suitability import coils_from_strip
from engine.rules.verdict import Fault, IllegalPlanError, JudgedPlan, faults_of, judge, sift_runs

__all__ = [
    "Demand",
    "Fault",
    "Figures",
    "IllegalPlanError",
    "JudgedPlan",
    "Outcome",
    "SetupKey",
    "band_for",
    "coils_from_strip",
    "demands",
    "faults_of",
    "is_proven_best",
    "judge",
    "left_in_stock",
    "open_orders",
    "part_faults",
    "passes",
    "quantity_range",
    "run_faults",
    "runs_by_coil",
    "setup_key",
    "sift_runs",
    "slitter_of",
    "weigh",
]
