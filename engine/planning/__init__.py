"""Finds plans. `plan` is the way in."""

from engine.planning.options import Method, Progress
from engine.planning.planner import plan

__all__ = ["Method", "Progress", "plan"]
