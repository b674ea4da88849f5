"""Two windows on one job. The tests call for each exchange with the folder, which a timer does in the program."""

from dataclasses import replace
from functools import partial

import pytest

from engine import planning, shop_floor, storage
from engine.model import Message, Priority
from engine.sharing import read_job
from gui.document import Document
from gui.page import PageName
from tests.builders import order, plan_of, run, strip
from tests.engine.sharing.share import away, cuts, shared_day
from tests.engine.shop_floor.days import adding, changed, day

EDIT = Message("jobs.step.import")


@pytest.fixture
def path(tmp_path):
    return shared_day(tmp_path)


@pytest.fixture
def open_window(new_window, path):
    def open_window(is_floor=False):
        window = new_window(Document(), is_floor)
        assert window.job_file.open(path)
        return window

    return open_window


def exchange(*windows):
    for window in windows:
        for step in (window.job_file.link.finish, window.job_file.link.exchange, window.job_file.link.finish):
            step()


def tick(window, name):
    window.show_page(PageName.FLOOR).card.ticks[name].click()


def test_the_floor_and_the_planner_see_each_others_work_and_undo_loses_no_cut(open_window, path):
    office, floor = open_window(), open_window(is_floor=True)
    office.document.apply(EDIT, replace(office.document.job, coils=changed(day().coils, "C2", hold=True)))
    tick(floor, "C1")
    exchange(floor, office, floor)
    page = floor.page(PageName.FLOOR)
    assert cuts(office.document.job) == ["C1"] and "Do not cut C2#1" in page.stop.text.text()
    assert page.outcome.text.text().startswith("C1 is recorded") and page.undo.isVisible()
    office.document.undo()
    exchange(office, floor)
    assert cuts(storage.load_job(path)) == ["C1"] and not page.stop.isVisible()
    page.undo.click()
    exchange(floor, office)
    assert cuts(office.document.job) == [] and office.close() and floor.close()


def test_the_planners_window_takes_the_nights_cuts_into_the_file(open_window, path):
    floor = open_window(is_floor=True)
    tick(floor, "C1")
    exchange(floor)
    assert cuts(storage.load_job(path)) == []
    exchange(open_window())
    assert cuts(storage.load_job(path)) == ["C1"]


def test_the_floors_window_has_nothing_but_the_floor_page(open_window):
    floor = open_window(is_floor=True)
    before = floor.document.job
    assert floor.show_page(PageName.SETTINGS) is floor.page(PageName.FLOOR) and not floor.sidebar.isVisible()
    assert not floor.page(PageName.FLOOR).plan_rest.isVisible()
    floor.document.apply(EDIT, replace(before, name="other"))
    assert floor.document.job is before and "only records cuts" in floor.toast.label.text()
    assert open_window().document.read_only is None


def test_the_page_says_that_cuts_wait_while_the_share_is_away(open_window, path):
    floor = open_window(is_floor=True)
    with away(path):
        tick(floor, "C1")
        exchange(floor)
        assert floor.sharing.isVisible() and "1 record waits on this PC" in floor.sharing.text.text()
    exchange(floor)
    assert not floor.sharing.isVisible() and cuts(read_job(path)[0]) == ["C1"]


def test_a_second_planner_can_look_and_takes_over_when_the_first_has_left(open_window, monkeypatch):
    monkeypatch.setattr("gui.files.link.RENEW_SECONDS", 0)
    first, second = open_window(), open_window()
    assert "is planning this job on" in second.sharing.text.text() and not first.sharing.isVisible()
    second.document.apply(EDIT, replace(second.document.job, name="second"))
    first.document.apply(EDIT, replace(first.document.job, name="first"))
    assert first.close()
    exchange(second)
    assert (second.document.job.name, second.document.read_only, second.sharing.isVisible()) == ("first", None, False)


def test_a_job_does_not_save_itself_over_somebody_elses_save(open_window, path):
    office = open_window()
    office.document.apply(EDIT, replace(office.document.job, name="ours"))
    storage.save_job(replace(day(), name="theirs"), path)
    exchange(office, office)
    assert storage.load_job(path).name == "theirs" and "Somebody else has saved" in office.sharing.text.text()


def test_a_job_saved_under_another_name_is_one_file_with_all_its_cuts(open_window, user, tmp_path):
    office, floor = open_window(), open_window(is_floor=True)
    tick(floor, "C1")
    exchange(floor, office)
    user.files = [tmp_path / "archive"]
    assert office.job_file.save_as() and office.close()
    assert [cuts(storage.load_job(each)) for each in tmp_path.glob("archive*")] == [["C1"]]


def test_undo_and_edits_leave_issued_runs_in_the_plan(document):
    document.start(replace(day(), plan=None))
    document.apply(EDIT, day())
    document.record_issue(shop_floor.issue(document.job))
    document.undo()
    assert set(document.job.plan.runs) == set(day().plan.runs)
    document.apply(EDIT, replace(document.job, plan=plan_of(run("C1", strip("W", 1100)))))
    assert set(document.job.plan.runs) == set(day().plan.runs)


def test_after_a_search_a_recall_that_would_meet_an_order_is_offered(window, document, qtbot, monkeypatch):
    monkeypatch.setattr(planning, "plan", partial(planning.plan, method="repetition"))
    issued = shop_floor.issue(replace(day(), coils=day().coils[:3]))
    document.start(adding(issued, order("RUSH", 478, 9000, priority=Priority.HIGH)))
    page = window.show_page(PageName.PLAN)
    page.run_main_action()
    qtbot.waitUntil(page.recall.take.isVisible, timeout=20_000)
    assert "would meet RUSH" in page.recall.text.text() and len(document.job.issued_runs) == 3
    page.recall.take.click()
    assert document.job.recalling and not document.judged.orders["RUSH"].short and not page.recall.isVisible()
