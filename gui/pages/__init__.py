"""One module or folder for each page of the window. Each is imported when it is first shown."""

from collections.abc import Callable

from gui.document import Document
from gui.page import Page, PageName


def page_class(name: PageName) -> Callable[[Document], Page]:
    match name:
        case PageName.PLAN:
            from gui.pages.plan import PlanPage

            return PlanPage
        case PageName.PRINT:
            from gui.pages.printing import PrintPage

            return PrintPage
        case PageName.FLOOR:
            from gui.pages.floor import FloorPage

            return FloorPage
    return lambda document: Page(document, name)
