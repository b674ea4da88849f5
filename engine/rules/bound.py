"""What a plan's lower bound proves."""

from engine.model import Message, Money

LOOSE_GAP_PCT = 10  # a wider gap says more about the bound than about the plan


def is_proven_best(cost: Money, bound: Money) -> bool:
    return cost - bound <= 0.005 + 1e-7 * cost


def explain_bound(cost: Money, bound: Money) -> Message:
    if is_proven_best(cost, bound):
        return Message("planning.bound.best")
    gap = 100 * (cost - bound) / cost
    if gap > LOOSE_GAP_PCT:
        return Message("planning.bound.loose", bound=bound)
    return Message("planning.bound.close", bound=bound, gap=max(0.1, gap))
