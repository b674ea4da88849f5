"""A search goes on behind every page and dialog, and may end at any moment. Nothing may act on the plan before it."""

import random
import threading
from dataclasses import replace
from functools import partial

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog

from engine import planning, shop_floor
from engine.model import Message
from engine.planning import Progress, alternatives
from engine.sharing import read_job
from gui import background
from gui.page import PageName
from gui.pages.floor.weights import WeightsDialog
from gui.pages.printing import page as print_page
from gui.widgets.prompts import Prompt
from tests.builders import plan_of
from tests.gui.pages.plan.desk import planned_job

STEP = Message("printing.all")  # any name will do
STEPS = 50
NOT_PRESSED = ("new", "open", "sample", "quit")  # they leave the job, or the program


@pytest.fixture
def search(window, monkeypatch):
    """It finds another plan than the job's at once, and goes on until it is stopped or `search.end()` is called."""
    quickly, may_end = partial(planning.plan, method="repetition"), threading.Event()

    def slowly(job, *, start, should_stop, on_progress=lambda _: None, **_):
        found = quickly(job, start=start)
        on_progress(Progress(1.0, 4.0, found))
        while not (should_stop() or may_end.wait(0.002)):
            pass
        return found

    def end():
        may_end.set()
        while search.is_running:
            QApplication.processEvents()
        may_end.clear()

    monkeypatch.setattr(planning, "plan", slowly)
    monkeypatch.setattr(alternatives, "plan", quickly)
    window.document.start(planned_job())
    search = window.page(PageName.PLAN).search
    search.end = end
    return search


def test_print_during_a_search_prints_the_plan_that_it_found(window, search, qtbot, monkeypatch):
    document, printed = window.document, []
    monkeypatch.setattr(print_page, "print_pdf", lambda *arguments: printed.append(arguments[-1]()))
    older = document.job.plan
    window.show_page(PageName.PLAN, run=True)
    qtbot.waitUntil(lambda: search.progress.best is not None)
    found = search.progress.best.plan
    window.show_page(PageName.PRINT, run=True)
    qtbot.waitUntil(lambda: bool(printed), timeout=30_000)
    assert {run.lanes for run in document.job.issued.runs} == {run.lanes for run in found.runs}
    assert {run.lanes for run in found.runs} != {run.lanes for run in older.runs} and not search.is_running


@pytest.mark.parametrize("is_issued", [False, True])
def test_weights_are_recorded_only_for_the_run_that_was_shown(window, search, qtbot, monkeypatch, is_issued):
    document = window.document
    if is_issued:
        document.start(shop_floor.issue(document.job, {"C1"}))
    monkeypatch.setattr(WeightsDialog, "exec", lambda _: search.end() or QDialog.DialogCode.Accepted)
    window.show_page(PageName.PLAN, run=True)
    floor = window.show_page(PageName.FLOOR)
    floor.recorder.open("C1")
    assert "C1" in {run.coil for run in (*document.job.plan.runs, *(cut.run for cut in document.job.cuts))}
    assert document.job.is_cut("C1") == is_issued
    assert ("Nothing was recorded" in floor.outcome.text.text()) != is_issued


def test_undo_takes_back_a_cut_that_an_undo_has_put_back(document):
    document.start(planned_job())
    document.record(STEP, shop_floor.record_cut(document.job, "C1"))
    document.record(STEP, shop_floor.undo_cut(document.job, "C1"))
    for step, is_cut in [(document.undo, True), (document.undo, False), (document.redo, True), (document.redo, False)]:
        step()
        assert document.job.is_cut("C1") == is_cut


def test_undoing_a_plan_keeps_no_run_of_it_that_was_cut_and_taken_back(document):
    document.start(first := planned_job())
    document.apply(STEP, replace(first, plan=plan_of(replace(first.plan.runs[0], coil="C4"))))
    document.record(STEP, shop_floor.record_cut(document.job, "C4"))
    document.undo()
    document.undo()
    assert document.job == first


class Monkey:
    """Presses whatever the window offers, and answers each question at random."""

    def __init__(self, window, search, seed, folder):
        self.window, self.search, self.draw, self.folder = window, search, random.Random(seed), folder
        self.left_alone = {window.document.words(f"menu.{name}") for name in NOT_PRESSED}

    def step(self):
        if not self.search.is_running and self.draw.random() < 0.4:
            self.window.show_page(PageName.PLAN, run=True)
        self.draw.choice([self.go, self.use_menu, self.use_page, self.use_page, self.record, self.edit])()
        for dialog in filter(QDialog.isVisible, self.window.findChildren(QDialog)):
            self.answer(dialog)
            dialog.reject()
        self.wait()

    def wait(self):
        if self.draw.random() < 0.25:
            self.search.end()
        QApplication.processEvents()

    def go(self):
        self.window.show_page(self.draw.choice(list(PageName)), run=self.draw.random() < 0.5)

    def use_menu(self):
        self.press([each for title in self.window.menus.actions()[:2] for each in title.menu().actions()])

    def use_page(self):
        page = self.window.page(self.window.current)
        self.press(
            [*filter(QAbstractButton.isVisible, page.findChildren(QAbstractButton)), *page.findChildren(QAction)]
        )

    def record(self):
        recorder, job = self.window.show_page(PageName.FLOOR).recorder, self.window.document.job
        names = [*map(job.stem_of, job.plan.runs if job.plan else ()), *job.cut_by_id, "C4"]
        self.draw.choice([recorder.tick, recorder.open])(self.draw.choice(names))

    def edit(self):
        job = self.window.document.job
        chosen = self.draw.choice(job.orders)
        orders = tuple(replace(each, quantity=each.quantity * 2) if each is chosen else each for each in job.orders)
        self.window.document.apply(STEP, replace(job, orders=orders))

    def press(self, controls):
        usable = [each for each in controls if each.isEnabled() and each.text() not in {"", *self.left_alone}]
        if usable := [each for each in usable if not getattr(each, "menu", lambda: None)()]:
            control = self.draw.choice(usable)
            control.trigger() if isinstance(control, QAction) else control.click()

    def answer(self, dialog):
        self.wait()
        self.press(dialog.findChildren(QAbstractButton))
        return dialog.result()

    def print(self, *arguments):
        assert not self.search.is_running
        arguments[-1]()
        return 1

    def file_to_save(self, *_, **__):
        self.wait()
        return str(self.folder / f"file-{self.draw.randrange(10**9)}"), ""


@pytest.mark.parametrize(("seed", "is_large"), [(0, False), (1, False), (2, True)])
def test_random_actions_leave_a_legal_job_that_opens_again_and_can_be_undone(
    window, search, monkeypatch, tmp_path, seed, is_large
):
    if is_large:
        monkeypatch.setattr(background, "QUICK_ROWS", 0)
    document, monkey = window.document, Monkey(window, search, seed, tmp_path)
    for kind in (QDialog, Prompt):
        monkeypatch.setattr(kind, "exec", lambda dialog: monkey.answer(dialog))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", monkey.file_to_save)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: ([], ""))
    monkeypatch.setattr(print_page, "print_pdf", monkey.print)
    first = document.job
    for _ in range(STEPS):
        monkey.step()
        job = document.job
        assert job.stale or not document.faults
        assert all(
            run.lanes in [each.lanes for each in job.plan.runs] for run in (job.issued.runs if job.issued else ())
        )
    window.stop_work()
    assert window.job_file.save()
    assert read_job(document.path)[0] == document.job
    refusals = []
    document.refused.connect(refusals.append)
    while document.undo_name and not refusals:
        document.undo()
    job = document.job
    assert (refusals, job.cuts, set(job.coils), job.orders) == ([], (), set(first.coils), first.orders)
    assert job.revision or job.plan == first.plan  # only a recall frees an issued run
