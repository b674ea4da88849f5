"""The Plan page: planning, the plan as a picture, changing it by hand, and choosing between plans."""

from gui.pages.plan.page import PlanPage

__all__ = ["PlanPage"]
