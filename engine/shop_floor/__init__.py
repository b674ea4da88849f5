"""From the printed sheets to tomorrow's plan. Each function returns a new job, or raises `InputError`.

A cut coil leaves the stock, its run leaves the plan, and its strips count as `booked` on their orders. So planning
the job as it stands plans only what is still open.
"""

from engine.shop_floor.cutting import (
    amend_cut,
    expected_cut,
    is_recalled,
    outcome_of,
    record_cut,
    record_cuts,
    recorded_cut,
    undo_cut,
)
from engine.shop_floor.events import events_between, reversed_events, with_events
from engine.shop_floor.issuing import (
    RecallOffer,
    are_sheets_valid,
    count_for_floor,
    is_as_printed,
    issue,
    next_setups,
    recall,
    recall_for,
    recall_offer,
    setups_to_issue,
    still_to_cut,
)
from engine.shop_floor.reloading import Question, Reloaded, as_listed, reload, with_earlier_cuts
from engine.shop_floor.scanning import Scanned, identify, runs_of_coil
from engine.shop_floor.surplus import Surplus, SurplusOffer, book_surplus, surplus_in_stock, surplus_offers, write_off
from engine.shop_floor.weights import Actuals, with_actuals

__all__ = [
    "Actuals",
    "Question",
    "RecallOffer",
    "Reloaded",
    "Scanned",
    "Surplus",
    "SurplusOffer",
    "amend_cut",
    "are_sheets_valid",
    "as_listed",
    "book_surplus",
    "count_for_floor",
    "events_between",
    "expected_cut",
    "identify",
    "is_as_printed",
    "is_recalled",
    "issue",
    "next_setups",
    "outcome_of",
    "recall",
    "recall_for",
    "recall_offer",
    "record_cut",
    "record_cuts",
    "recorded_cut",
    "reload",
    "reversed_events",
    "runs_of_coil",
    "setups_to_issue",
    "still_to_cut",
    "surplus_in_stock",
    "surplus_offers",
    "undo_cut",
    "with_actuals",
    "with_earlier_cuts",
    "with_events",
    "write_off",
]
