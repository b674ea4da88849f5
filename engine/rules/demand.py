"""How much each order still wants, and what missing that costs."""

from dataclasses import dataclass
from statistics import fmean

from engine.model import KG_PER_TONNE, Job, Kg, Money, Order, Plant, Priority, Unit, grade_key


@dataclass(frozen=True, slots=True)
class Demand:
    """Amounts are in the order's own unit, less what is already cut."""

    least: float
    most: float
    priority: Priority  # optional for an order that is due after the job's `due_by`
    kg_per_unit: Kg
    shortage_per_unit: Money
    surplus_per_unit: Money


def quantity_range(plant: Plant, order: Order) -> tuple[float, float]:
    """The whole order's minimum and maximum, before anything is booked to it."""
    under, over = (0.0, 0.0) if order.unit == Unit.STRIPS else (plant.orders.under_pct, plant.orders.over_pct)
    least = order.quantity * (1 - under / 100) if order.min_quantity is None else order.min_quantity
    most = order.quantity * (1 + over / 100) if order.max_quantity is None else order.max_quantity
    return least, most


def demands(job: Job) -> dict[str, Demand]:
    """By order id."""
    costs = job.plant.costs
    urgency = {Priority.HIGH: costs.high_priority_factor, Priority.NORMAL: 1.0, Priority.OPTIONAL: 0.0}
    density = {grade: fmean(coil.weight_of(1) for coil in coils) for grade, coils in job.coils_by_grade.items()}
    found = {}
    for order in job.orders:
        least, most = quantity_range(job.plant, order)
        is_later = job.due_by is not None and order.due is not None and order.due > job.due_by
        priority = Priority.OPTIONAL if is_later else order.priority
        kg = order.width * density.get(grade_key(order.grade), 0.0) if order.unit == Unit.STRIPS else 1.0
        found[order.id] = Demand(
            least=max(0.0, least - order.booked),
            most=max(0.0, most - order.booked),
            priority=priority,
            kg_per_unit=kg,
            shortage_per_unit=kg / KG_PER_TONNE * costs.shortage_per_t * urgency[priority],
            surplus_per_unit=kg / KG_PER_TONNE * costs.surplus_per_t,
        )
    return found
