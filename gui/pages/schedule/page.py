"""Joins the parts of the Schedule page, and keeps them up with the job and the clock."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLayout, QLineEdit, QTabWidget, QWidget

from engine.exporting.dates import dates_in_brief
from engine.model import Message
from engine.scheduling import forget_places, in_best_order, schedule_of
from gui.document import Change, Document
from gui.page import Page, PageName
from gui.pages.plan.headline import StatusLine
from gui.pages.schedule.bars import description
from gui.pages.schedule.chart import Chart
from gui.pages.schedule.enquiry import EnquiryDialog
from gui.pages.schedule.legend import Legend
from gui.pages.schedule.orders import ReadyOrders
from gui.pages.schedule.workload import WorkloadPanel
from gui.placing import change_of_dates, foresee_place, take_place
from gui.theme import for_screen, gap, is_compact
from gui.widgets import Banner, Card, EmptyState, action, button, column, label, named, row

_CLOCK_MS = 20_000


class SchedulePage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document, PageName.SCHEDULE)
        words = self.words
        self.forget = button(words("schedule.forget"), partial(self._order, True), tip=words("schedule.forget_tip"))
        self.best = button(words("schedule.best"), partial(self._order, False), tip=words("schedule.best_tip"))
        self.enquire = button(words("enquiry.button"), self.run_main_action, "primary", tip=words("enquiry.text"))
        self.add_actions(self.forget, self.best, self.enquire)
        self.assumed = Banner(button(words("schedule.set_shifts"), lambda: self.go_to(PageName.SETTINGS), "link"))
        self.chart = Chart(words, partial(foresee_place, document))
        self.orders, self.workload = ReadyOrders(words), WorkloadPanel(words)
        self.finder = named(
            QLineEdit(placeholderText=words("schedule.find"), clearButtonEnabled=True), words("schedule.find")
        )
        self.status_line = StatusLine(words, document.undo)
        self.empty = EmptyState(
            "", "", button(words("schedule.empty.button"), lambda: self.go_to(PageName.PLAN), "primary")
        )
        self.tabs: QTabWidget | None = None
        self.body.setSpacing(for_screen(8, 4))
        self.body.addWidget(self.assumed)
        self.body.addLayout(self._side_by_side() if is_compact() else self._orders_beneath(), 1)
        self.body.addWidget(self.status_line)
        self.edit_actions = [
            action(self, words("schedule.find_action"), self._start_finding, QKeySequence.StandardKey.Find)
        ]
        self.finder.textChanged.connect(self.orders.seek)
        self.orders.lit.connect(self._light)
        self.chart.placed.connect(self._place)
        self.chart.selected.connect(self._remark)
        self._clock = QTimer(self, interval=_CLOCK_MS)
        self._clock.timeout.connect(self._follow_clock)
        self._clock.start()

    def refresh(self, change: Change) -> None:
        if change & (Change.INPUTS | Change.PLAN | Change.CUTS | Change.ISSUE):
            self._show_schedule()
            self._remark()

    def run_main_action(self) -> None:
        if self.document.judged:
            dialog = EnquiryDialog(self, self.document)
            dialog.taken.connect(lambda text: self.status_line.say(text, "good", can_undo=True))
            dialog.open()

    def focus_content(self) -> None:
        self.chart.setFocus()

    def _side_by_side(self) -> QLayout:
        """On a small screen the chart needs the whole height, so the orders and the load share a panel beside it."""
        words, card, orders = self.words, Card(), QWidget()
        finding = column(self.finder)
        finding.setContentsMargins(4, 4, 10, 0)
        orders.setLayout(column(finding, self.orders, spacing=0))
        self.tabs = QTabWidget()
        self.tabs.setStyleSheet("QTabWidget::tab-bar { left: 6px; }")
        self.tabs.tabBar().setAccessibleName(self.accessibleName())
        self.tabs.addTab(orders, words("schedule.orders"))
        self.tabs.addTab(self.workload, words("schedule.workload.heading"))
        card.setFixedWidth(332)
        card.body.setContentsMargins(2, 2, 0, 4)
        card.body.addWidget(self.tabs)
        return row(self._chart_card(), card, spacing=gap())

    def _orders_beneath(self) -> QLayout:
        left, load = column(self._chart_card(), self._orders_card(), spacing=10), Card()
        left.setStretch(1, 1)
        load.setFixedWidth(286)
        load.body.setContentsMargins(14, 12, 2, 8)
        load.body.addWidget(label(self.words("schedule.workload.heading"), "heading"))
        load.body.addWidget(self.workload, 1)
        return row(left, load, spacing=gap())

    def _start_finding(self) -> None:
        if self.tabs:
            self.tabs.setCurrentIndex(0)
        self.finder.setFocus()

    def _chart_card(self) -> Card:
        card, words, tools = Card(), self.words, row(Legend(self.words), spacing=0)
        tools.setStretch(0, 1)
        for text, name, factor in (("−", "smaller", 1 / 1.5), ("+", "larger", 1.5), ("", "whole", 0)):
            title = words(f"schedule.zoom.{name}")
            tools.addWidget(named(button(text or title, partial(self.chart.zoom, factor), "link", tip=title), title))
        card.body.setContentsMargins(*for_screen((14, 8, 10, 4), (8, 2, 4, 2)))
        card.body.setSpacing(0)
        card.body.addWidget(self.chart)
        card.body.addLayout(tools)
        return card

    def _orders_card(self) -> Card:
        card = Card()
        self.finder.setFixedWidth(240)
        top = row(label(self.words("schedule.orders"), "heading"), None, self.finder)
        top.setContentsMargins(6, 0, 10, 0)
        card.body.setContentsMargins(8, 8, 2, 6)
        card.body.setSpacing(2)
        card.body.addLayout(top)
        card.body.addWidget(self.orders)
        self.orders.setMinimumHeight(72)
        return card

    def _show_schedule(self) -> None:
        job, judged, words = self.document.job, self.document.judged, self.words
        schedule = schedule_of(judged) if judged else None
        has_work = schedule is not None and any(schedule.machines.values())
        self.enquire.setVisible(judged is not None)
        self.best.setVisible(has_work)
        self.forget.setVisible(judged is not None and any(run.placed for run in judged.plan.runs))
        self.show_empty(None if has_work else self.empty)
        self.subtitle.setText(dates_in_brief(schedule, words) if schedule and has_work else "")
        if schedule is None or not has_work:
            state = "no_plan" if job.plan is None else "no_work" if judged else "faulty"
            self.empty.heading.setText(words(f"schedule.empty.{state}.heading"))
            self.empty.text.setText(words(f"schedule.empty.{state}.text"))
            return
        self.assumed.say(words("calendar.assumed") if job.plant.calendar.shifts is None else "")
        self.chart.can_edit = not self.document.read_only
        for part in (self.chart, self.orders, self.workload):
            part.show_schedule(schedule)

    def _follow_clock(self) -> None:
        if self.isVisible() and not self.chart.is_dragging:
            self._show_schedule()

    def _remark(self) -> None:
        bar, picture = self.chart.bar, self.chart.picture
        if bar and picture:
            self.status_line.say(description(bar, picture.schedule, self.words).replace("\n", " · "))
        else:
            self.status_line.say(self.words("schedule.stale" if self.document.job.stale else "schedule.keys"))

    def _light(self, order_id: str | None) -> None:
        self.chart.light(order_id)
        if self.orders.current and is_compact():  # its list has no room for all the columns
            self.status_line.say(self.orders.describe(self.orders.current).replace("\n", " · "))
        else:
            self._remark()

    def _place(self, run_id: str, place: int) -> None:
        self.status_line.say_change(*take_place(self.document, run_id, place))

    def _order(self, forgets_places: bool) -> None:
        if (before := self.document.judged) is None:
            return
        plan, step = forget_places(before.plan) if forgets_places else before.plan, Message("schedule.step.best")
        after = in_best_order(replace(before, plan=plan))
        change = change_of_dates(schedule_of(before), schedule_of(after), self.words)[0]
        self.document.apply(step, after.job, judged=after)
        if self.document.job.plan == before.plan:
            self.status_line.say(self.words("schedule.no_better"), "plain")
        else:
            self.status_line.say(f"{self.words(step)}: {change}", "good", can_undo=True)
