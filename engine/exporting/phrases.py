"""What the terminal, the paper and the workbook all say of a plan."""

from engine.model import Job, Unit
from engine.rules import JudgedPlan
from engine.wording import Wording


def job_name(job: Job, words: Wording) -> str:
    return job.name or words("sheets.untitled")


def amount(words: Wording, value: float, unit: Unit) -> str:
    """An order's quantity with its unit."""
    if unit == Unit.STRIPS:
        return words("sheets.amount.strips", count=round(value))
    return words("sheets.amount.kg", kg=value)


def steel_balance(judged: JudgedPlan, words: Wording) -> list[tuple[str, float]]:
    """Where the coils' kilograms go. Surplus is good strip, and is never counted as scrap."""
    figures = judged.figures
    return [
        (words("sheets.balance.ordered"), max(0.0, figures.strip_kg - surplus_weight(judged))),
        (words("sheets.balance.surplus"), surplus_weight(judged)),
        (words("sheets.balance.remnants"), figures.remnant_kg),
        (words("sheets.balance.scrap"), figures.scrap_kg),
    ]


def surplus_weight(judged: JudgedPlan) -> float:
    return judged.figures.surplus_kg
