import json
from dataclasses import replace

import pytest

from engine.files import user_folder
from engine.model import Plant
from engine.storage import preference, remember_plant, remembered_plant, set_preference
from engine.wording import Wording
from tests.builders import plant


@pytest.fixture
def config():
    user_folder("config").mkdir(parents=True)
    return user_folder("config")


def test_a_choice_is_remembered():
    assert preference("language", "en") == "en"
    set_preference("language", "pt_BR")
    set_preference("recent", [["Aço.xlsx"]])
    assert (preference("language", "en"), preference("recent", [])) == ("pt_BR", [["Aço.xlsx"]])


@pytest.mark.parametrize(("stored", "default", "found"), [("9", 5, 5), (True, 5, 5), (1, False, False), (3, 1.5, 3.0)])
def test_a_value_of_another_type_gives_the_default(stored, default, found):
    set_preference("x", stored)
    assert repr(preference("x", default)) == repr(found)


@pytest.mark.parametrize("content", [b"", b"{", b"[1]", b"\xff\xfe\xfd"])
def test_damaged_preferences_give_the_defaults_and_are_started_again(config, content):
    (config / "preferences.json").write_bytes(content)
    assert preference("theme", "light") == "light"
    set_preference("theme", "dark")
    assert preference("theme", "light") == "dark"


def test_what_a_newer_release_stored_is_kept(config):
    (config / "preferences.json").write_text('{"format": 7, "unheard_of": [1]}')
    set_preference("theme", "dark")
    assert json.loads((config / "preferences.json").read_text()) == {"format": 7, "unheard_of": [1], "theme": "dark"}


def test_a_folder_that_cannot_be_made_stops_nothing():
    user_folder("config").write_text("a file in its place")
    set_preference("theme", "dark")
    assert preference("theme", "light") == "light"


def test_the_plant_is_remembered():
    assert remembered_plant() == (Plant(), ())
    ours = replace(plant(costs={"scrap_per_t": 2750.5}), name="Tubos São João", currency="R$")
    remember_plant(ours, Wording("pt_BR"))
    assert remembered_plant() == (ours, ())


@pytest.mark.parametrize("text", ["[costs]\nscrap_per_t = -1\n", "format = 99\n"])
def test_unreadable_settings_are_reported_and_set_aside(config, text):
    (config / "plant.toml").write_text(text)
    found, problems = remembered_plant()
    assert (found, problems[0].key, len(problems)) == (Plant(), "storage.default_plant_used", 2)
    remember_plant(Plant())
    assert (config / "plant-unreadable.toml").read_text() == text
    assert remembered_plant() == (Plant(), ())
