import math
import tomllib
from dataclasses import replace

import pytest

from engine.model import Band, Plant
from engine.storage import load_plant, plant_text
from engine.wording import Wording
from gui.page import PageName
from tests.builders import coil, job, order, plan_of, plant, run, strip


@pytest.fixture
def page(window):
    return window.show_page(PageName.SETTINGS)


def enter(field, text):
    field.setText(text)
    field.editingFinished.emit()


def test_the_form_has_every_setting_of_the_plant_file(page):
    written = tomllib.loads(plant_text(Plant("Mill", "R$")))
    paths = {f"{name}.{key}" for name, section in written.items() if isinstance(section, dict) for key in section}
    assert page.settings.keys() == paths | {"name", "currency"}


def test_a_change_applies_outdates_the_plan_and_is_kept_for_the_next_job(page, window, document, user):
    document.start(job([coil()], [order()], plan=plan_of(run("C1", strip("O1", 100)))))
    enter(page.settings["costs.scrap_per_t"].field, "1,250.5")
    assert (document.job.plant.costs.scrap_per_t, document.job.stale) == (1250.5, True)
    user.answers = ["Don't save"]
    window.job_file.new()
    assert document.job.plant == plant(costs={"scrap_per_t": 1250.5})


def test_only_untouched_guesses_are_called_our_default(page):
    scrap, from_the_paper = page.settings["costs.scrap_per_t"], page.settings["laminator.max_width_mm"]
    assert (scrap.assumed.isVisible(), from_the_paper.assumed.isVisible()) == (True, False)
    enter(scrap.field, "600")
    assert not scrap.assumed.isVisible()


@pytest.mark.parametrize(
    ("path", "text", "said"),
    [
        ("laminator.min_width_mm", "500", "Narrowest coil is 500, but must be at most 456."),
        ("costs.scrap_per_t", "-1", "Scrap is -1, but must be at least 0."),
        ("slitter.run_minutes", "soon", "Time per coil is “soon”, but must be a number."),
        ("slitter.run_minutes", "", "Time per coil is “”, but must be a number."),
    ],
)
def test_an_impossible_value_is_refused_in_the_words_of_the_form(page, document, path, text, said):
    enter(page.settings[path].field, text)
    assert page.settings[path].help.text() == f"Not applied. {said}"
    assert (page.settings[path].field.text(), document.job.plant) == (text, Plant())


@pytest.mark.parametrize(("text", "value"), [("1.250", 1250), ("1.250,5", 1250.5), ("0,125", 0.125), ("0.5", 0.5)])
def test_portuguese_numbers(window, document, text, value):
    document.speak(Wording("pt_BR"))
    enter(window.show_page(PageName.SETTINGS).settings["costs.scrap_per_t"].field, text)
    assert document.job.plant.costs.scrap_per_t == value


def test_leaving_the_page_tells_of_a_value_that_was_refused(page, window):
    enter(page.settings["costs.scrap_per_t"].field, "-1")
    window.show_page(PageName.STOCK)
    assert window.toast.label.text().startswith("Not applied. Scrap")


def test_an_empty_capacity_is_no_limit(page, document):
    field = page.settings["annealing.capacity_t"].field
    enter(field, "40")
    assert document.job.plant.annealing.capacity_t == 40
    enter(field, "")
    assert document.job.plant.annealing.capacity_t == math.inf


def test_knife_bands_are_added_changed_and_removed(page, document):
    bands = page.settings["slitter.bands"]
    bands.add.click()
    enter(bands.lines[1].fields[1], "11")
    assert document.job.plant.slitter.bands == (Band(3, 12, 6), Band(9.5, 11, 8), Band(16, 10, 8))
    enter(bands.lines[1].fields[0], "2")
    assert "from thin to thick" in bands.help.text()
    bands.lines[0].remove.click()
    assert document.job.plant.slitter.bands == (Band(9.5, 11, 8), Band(16, 10, 8))
    document.undo()
    assert [line.fields[0].text() for line in bands.lines] == ["3", "9.5", "16"]


def test_settings_go_to_a_file_and_come_back(page, document, user, tmp_path):
    enter(page.settings["currency"].field, "R$")
    page.settings["laminator.enabled"].field.click()
    wanted = replace(plant(laminator={"enabled": False}), currency="R$")
    user.files = [tmp_path / "mill", tmp_path / "mill.toml"]
    page.save.click()
    page.restore.click()
    assert (load_plant(tmp_path / "mill.toml"), document.job.plant) == (wanted, Plant(currency="R$"))
    page.load.click()
    assert document.job.plant == wanted
    assert page.settings["costs.scrap_per_t"].unit.text() == "R$/t"


def test_a_bad_plant_file_changes_nothing(page, document, user, tmp_path):
    (tmp_path / "bad.toml").write_text("[costs]\nscrap = 1\n")
    user.files = [tmp_path / "bad.toml"]
    page.load.click()
    assert "costs.scrap is not a setting" in user.prompts[0]
    assert document.job.plant == Plant()
