"""The compartmentalised knapsack of Marques and Arenales (2002): four heuristics and an exact method."""

from engine.knapsack.generator import generate_instances
from engine.knapsack.methods import DEFAULT_W, DEFAULT_Z, METHODS, Method, solve, warm_up
from engine.knapsack.problem import Item, ItemClass, Problem
from engine.knapsack.records import answer_record, read_problem, read_problems

__all__ = [
    "DEFAULT_W",
    "DEFAULT_Z",
    "METHODS",
    "Item",
    "ItemClass",
    "Method",
    "Problem",
    "answer_record",
    "generate_instances",
    "read_problem",
    "read_problems",
    "solve",
    "warm_up",
]
