"""Finds plans. `plan` is the way in."""

from engine.planning.options import Method, Progress
from engine.planning.planner import plan, warm_up

__all__ = ["Method", "Progress", "plan", "warm_up"]
