"""Offers surplus strip for the open orders that it matches, before a coil is opened for them."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from engine import shop_floor
from engine.model import InputError, Message
from gui.document import Document
from gui.widgets import ask


def offer_surplus(parent: QWidget, document: Document) -> bool:
    """Asks only if there is a match. Returns whether to go on, which is False if the planner cancels."""
    words, offers = document.words, shop_floor.surplus_offers(document.job)
    if not offers:
        return True
    lines = (words("floor.offers.line", strip=each.tags, kg=each.kg, order=each.order) for each in offers)
    text = words("floor.offers.text") + "\n\n" + "\n".join(lines)
    answers = words("floor.offers.use"), words("floor.offers.leave"), words("window.cancel")
    answer = ask(parent, words("floor.offers.waiting", count=len(offers)), text, *answers)
    if answer == 0:
        _take_offers(document, offers)
    return answer in (0, 1)


def _take_offers(document: Document, offers: Sequence[shop_floor.SurplusOffer]) -> None:
    try:
        document.record(Message("floor.step.book_surplus"), shop_floor.book_surplus(document.job, offers))
    except InputError as error:
        document.refused.emit(error.messages[0])
