"""What the terminal, the paper and the workbook all say of a plan."""

from engine.layout import pieces_of
from engine.model import Job, Kg, LaneKind, Unit
from engine.rules import JudgedPlan
from engine.wording import Wording


def job_name(job: Job, words: Wording) -> str:
    return job.name or words("sheets.untitled")


def revision(job: Job, words: Wording) -> str:
    return words("sheets.revision", number=job.revision) if job.revision else words("sheets.draft")


def amount(words: Wording, value: float, unit: Unit) -> str:
    """An order's quantity with its unit."""
    if unit == Unit.STRIPS:
        return words("sheets.amount.strips", count=round(value))
    return words("sheets.amount.kg", kg=value)


def headline_figures(judged: JudgedPlan, words: Wording) -> list[tuple[str, str]]:
    figures = judged.figures
    values = {
        "orders_met": words("sheets.figure.n_of_m", number=figures.orders_met, of=figures.orders_due),
        "steel": words("sheets.amount.tonnes", kg=figures.coil_kg),
        "scrap": f"{words.percent(figures.scrap_pct)} %",
        "setups": str(figures.setups),
        "slitter_time": words.hours(figures.slitter_minutes),
        "cost": words.money(judged.cost),
    }
    return [(words(f"sheets.figure.{name}"), value) for name, value in values.items()]


def steel_balance(judged: JudgedPlan, words: Wording) -> list[tuple[str, Kg]]:
    """Where the coils' kilograms go. Surplus is good strip, weighed as its tags weigh it and not as it is costed."""
    figures = judged.figures
    surplus = sum(piece.surplus_kg for pieces in pieces_of(judged).values() for piece in pieces)
    return [
        (words("sheets.balance.ordered"), max(0.0, figures.strip_kg - surplus)),
        (words("sheets.balance.surplus"), surplus),
        (words("sheets.balance.remnants"), figures.remnant_kg),
        (words("sheets.balance.scrap"), figures.scrap_kg),
    ]


def station_loads(judged: JudgedPlan, words: Wording) -> list[tuple[str, str, Kg]]:
    """Each station that has work: its name, its work, and the weight that enters it."""
    figures, coils = judged.figures, judged.job.coil_by_id
    lanes = [(coils[run.coil], lane) for run in judged.plan.runs for lane in run.lanes if lane.is_intermediate]
    recut_kg = sum(coil.weight_of(lane.width) for coil, lane in lanes)
    annealed = sum(len(lane.orders) for _, lane in lanes if lane.kind == LaneKind.ROLLED)
    loads = (
        ("slitter", "coils", figures.runs, figures.coil_kg),
        ("laminator", "intermediates", figures.rolled_lanes, figures.rolled_kg),
        ("recutter", "intermediates", figures.recut_lanes, recut_kg),
        ("annealing", "strips", annealed, figures.annealed_kg),
    )
    return [
        (words(f"sheets.part.{station}"), words(f"sheets.count.{things}", count=count), kg)
        for station, things, count, kg in loads
        if count
    ]
