import pytest

from engine import importing, storage
from engine.model import Plant


def test_the_sample_is_full_and_the_template_empty(coilplan, folder):
    assert coilplan("sample").status == coilplan("template book.xlsx").status == 0
    sample, template = (importing.read_files(folder / name) for name in ("sample.xlsx", "book.xlsx"))
    assert sample.coils and sample.orders
    assert (template.coils, template.orders) == ((), ())


@pytest.mark.parametrize("language", ["en", "pt_BR"])
def test_the_plant_file_reads_back_as_the_default_plant(coilplan, folder, language):
    assert coilplan(f"plant --lang {language}").status == 0
    assert storage.load_plant("plant.toml") == Plant()
    assert "setup_minutes = 40" in (folder / "plant.toml").read_text("utf-8")


def test_a_file_with_other_work_is_replaced_only_by_force(coilplan, folder):
    mine = folder / "plant.toml"
    assert coilplan("plant").status == coilplan("plant").status == 0
    mine.write_text("# mine")
    assert "--force" in coilplan("plant").err and mine.read_text() == "# mine"
    assert coilplan("plant --force").status == 0 and "[slitter]" in mine.read_text("utf-8")
