"""Every page and dialog fits the screen, has names for its controls, and lets Tab reach them."""

from itertools import chain

import pytest
from PySide6.QtWidgets import QMenu

from tests.engine.importing.files import ORDERS, write_xlsx
from tests.gui.screens import tour
from tests.gui.screens.checks import LEAST_ROOMY, SMALL, clipped, elided, too_large, unnamed, unreachable

FIT = (too_large, clipped, elided)
KEYBOARD = (unnamed, unreachable)
UNCLEAR_STOCK = [
    ["Coil", "Grade", "Thickness", "Width", "Weight", "Status"],
    ["B-1", "SAE 1008", 2, 1200, 12_500, "Q7"],
]


def check_each(scenes, checks):
    faults = []
    for name, top in scenes:
        tour.come_to_rest(top)
        used = [check for check in checks if check in FIT or not isinstance(top, QMenu)]
        faults += (f"{name}: {fault}" for check in used for fault in check(top))
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize(
    ("screen", "language", "checks"),
    [(SMALL, "en", FIT), (SMALL, "pt_BR", FIT + KEYBOARD), (LEAST_ROOMY, "pt_BR", FIT)],
    ids=["small-en", "small-pt", "roomy-pt"],
)
def test_every_page_and_dialog(window_at, busy_job, tmp_path, screen, language, checks):
    window = window_at(screen, language)
    book = write_xlsx(tmp_path / "book.xlsx", {"Stock": UNCLEAR_STOCK, "Orders": ORDERS})
    parts = (part for part in tour.PARTS if screen == SMALL or part not in (tour.empty_pages, tour.us_units))
    scenes = chain(*(part(window, busy_job) for part in parts), tour.importing(window, [book]))
    check_each(scenes, checks)


def test_the_window_of_a_floor_pc(window_at, busy_job):
    check_each(tour.floor(window_at(SMALL, "pt_BR", is_floor=True), busy_job), FIT + KEYBOARD)
