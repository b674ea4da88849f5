import re
import tomllib
from dataclasses import fields, replace
from pathlib import Path

import pytest

from engine.model import Band, InputError, Plant
from engine.model.plant import SECTIONS
from engine.storage import load_plant, plant_text, save_plant
from engine.wording import LANGUAGES, Wording
from tests.builders import SHARED, plant
from tests.engine.planning.random_jobs import random_job

MANUAL = Path(__file__).resolve().parents[3] / "docs" / "plant-settings.md"


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "plant.toml").write_bytes(text.encode(encoding))
        return load_plant(tmp_path / "plant.toml")

    return load


def problems(load, text):
    with pytest.raises(InputError) as caught:
        load(text)
    return [Wording()(message) for message in caught.value.messages]


def test_a_file_names_only_what_differs(load):
    assert load("") == Plant()
    text = "[costs]\nscrap_per_t = 700\n[[recutter.bands]]\nup_to_mm = 4\nmax_cuts = 6\nedge_trim_mm = 3.5"
    assert load(text) == plant(costs={"scrap_per_t": 700}, recutter={"bands": (Band(4, 6, 3.5),)})


@pytest.mark.skipif(not SHARED.exists(), reason="needs the shared folder")
def test_our_defaults_are_those_of_the_contract():
    assert tomllib.loads(plant_text(Plant())) == tomllib.loads((SHARED / "default_plant.toml").read_text("utf-8"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_saved_plant_loads_as_it_was(tmp_path, language):
    for seed in range(15):
        ours = replace(random_job(seed).plant, name='Aço "&" Cia\n# \\ [costs]', currency="")
        save_plant(ours, tmp_path / "plant.toml", Wording(language))
        assert load_plant(tmp_path / "plant.toml") == ours


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepads_encodings_are_read(load, encoding):
    assert load('name = "Tubos São João"\r\n', encoding).name == "Tubos São João"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[costs]\nscrap_per_ton = 5", "costs.scrap_per_ton is not a setting. Did you mean costs.scrap_per_t?"),
        ("setup_minutes = 5", "Did you mean slitter.setup_minutes?"),
        ("[slitter]\nmax_cuts = 5", "Did you mean slitter.bands[1].max_cuts?"),
        ("[costs]\ncurrency = 'R$'", "Put currency at the top"),
        ("[annealing]\nzzz = 1", "Here you can set: hours, capacity_t."),
        ("[costs]\nscrap_per_t = 5,5", "Line 2 cannot be read: “scrap_per_t = 5,5”"),
        ("[costs]\nscrap_per_t = 5\nscrap_per_t = 6\n", "Line 3 repeats"),
        ("[costs]\nscrap_per_t = -5", "costs.scrap_per_t"),
        ("[costs]\nscrap_per_t = nan", "costs.scrap_per_t"),
        ("[costs]\nscrap_per_t = " + "9" * 400, "costs.scrap_per_t"),
        ("[costs]\nscrap_per_t = '5'", "costs.scrap_per_t"),
        ("[laminator]\nenabled = 'no'", "laminator.enabled"),
        ("[laminator]\nmin_width_mm = 500", "laminator.min_width_mm"),
        ("[slitter]\nbands = []", "slitter.bands"),
        ("[slitter]\nbands = 3", "slitter.bands must be a list of bands"),
        ("[slitter]\nbands = [{up_to_mm = 3, max_cuts = 9}]", "slitter.bands[1].edge_trim_mm is missing"),
        ("costs = 5", "costs must be a section"),
        ("name = 5", "name must be text"),
        ("format = 2\n[robots]", "newer Coilplan"),
    ],
)
def test_a_mistake_is_named_with_its_file(load, text, said):
    (problem,) = problems(load, text)
    assert said in problem and "plant.toml" in problem


def test_all_mistakes_are_reported_at_once(load):
    assert len(problems(load, "colour = 1\n[costs]\nscrap_per_t = -1\nremnant_each = true\n[orders]\nover = 1")) == 4


def test_a_saved_file_marks_the_defaults_that_are_only_ours():
    def help_of(name, ours):
        return re.search(rf"((?:# .*\n)+){name} =", plant_text(ours))[1].replace("\n# ", " ")

    assert "set your own" in help_of("scrap_per_t", Plant())
    assert "set your own" not in help_of("scrap_per_t", plant(costs={"scrap_per_t": 700}))
    assert "set your own" not in help_of("setup_minutes", Plant())


def test_the_manual_gives_every_default_and_an_example_that_loads(load):
    manual = MANUAL.read_text("utf-8")
    for section in SECTIONS:
        for setting in fields(getattr(Plant(), section)):
            default = "" if setting.name == "bands" else f" {str(setting.default).lower()} |"
            assert f"| `{section}.{setting.name}` |{default}" in manual
    assert load(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]) != Plant()
