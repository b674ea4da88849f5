"""The main window: the sidebar, and the page that it points at."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from gui.document import Document
from gui.page import Page, PageName
from gui.sidebar import Sidebar, page_status
from gui.tasks import abandon_tasks
from gui.widgets import label, row

TOAST_MS = 4000


class MainWindow(QMainWindow):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.current = PageName.STOCK
        self._pages: dict[PageName, Page] = {}
        self._toast = label(role="toast")
        self._toast.setParent(self)
        self._toast.hide()
        self._toast_timer = QTimer(self, singleShot=True, interval=TOAST_MS)
        self._toast_timer.timeout.connect(self._toast.hide)
        self.resize(1366, 768)
        self._build()
        document.changed.connect(self._show_state)
        document.language_changed.connect(self._build)

    def _build(self) -> None:
        self.stop_work()
        self._pages = {}
        self.sidebar, self._stack = Sidebar(self.document.words), QStackedWidget()
        self.sidebar.chosen.connect(self.show_page)
        centre = QWidget()
        centre.setLayout(row(self.sidebar, self._stack, spacing=0))
        self.setCentralWidget(centre)
        self._show_state()

    def page(self, name: PageName) -> Page:
        """Built when first asked for, so that the window comes up quickly."""
        if name not in self._pages:
            page = self._pages[name] = _page_class(name)(self.document)
            page.page_requested.connect(self.show_page)
            page.status_changed.connect(self._show_state)
            page.notified.connect(self.notify)
            self._stack.addWidget(page)
        return self._pages[name]

    def show_page(self, name: PageName, run: bool = False) -> Page:
        page = self.page(name := PageName(name))
        self.current = name
        self.sidebar.entries[name].setChecked(True)
        self._stack.setCurrentWidget(page)
        page.catch_up()
        if run:
            page.run_main_action()
        return page

    def notify(self, text: str) -> None:
        self._toast.setText(text)
        self._toast.adjustSize()
        self._toast.move((self.width() + self.sidebar.width() - self._toast.width()) // 2, self.height() - 90)
        self._toast.show()
        self._toast.raise_()
        self._toast_timer.start()

    def stop_work(self) -> None:
        for page in self._pages.values():
            page.stop_work()
            abandon_tasks(page)

    def _show_state(self) -> None:
        for name, entry in self.sidebar.entries.items():
            usual = page_status(self.document, name)
            passing = self._pages[name].status if name in self._pages else ""
            entry.set_status(passing or (self.document.words(usual) if usual else ""))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.stop_work()


def _page_class(name: PageName):  # type: ignore[no-untyped-def]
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
