"""A point that groups thousands is never silently taken for a decimal point."""

import pytest
from liftwright.design.machines import EXAMPLES
from liftwright.design.reading.spreadsheets import read_variants
from liftwright.design.reading.variants import variants_of
from liftwright.pipelines import check, load
from liftwright.pipelines.variants.sweep import reading_warnings


def doubted(warnings):
    return [text.partition(":")[0] for text in warnings if "read as a decimal point" in text]


@pytest.mark.parametrize(
    ("key", "typed", "is_doubtful"),
    [
        ("duty.cycles", "120.000", True),
        ("duty.cycles", "120000", False),
        ("duty.cycles", "1.500.000", False),
        ("duty.safety", "1.250", False),
        ("load.rated", "16.000 kg", True),
        ("load.rated", "1.255 KG", True),
        ("load.rated", "7.850 daN", True),
        ("load.rated", "2.500 t", False),
        ("plate.thickness", "25.000 mm", True),
        ("plate.thickness", "22.225 mm", False),
        ("plate.thickness", "1.250 in", False),
    ],
)
def test_a_change_that_looks_like_thousands_is_warned_of(key, typed, is_doubtful):
    assert doubted(check("lifting-lug", set={key: typed}).warnings) == [key] * is_doubtful


def test_so_is_a_plain_number_in_the_file_until_it_is_changed(tmp_path):
    text = (EXAMPLES / "lifting-lug.toml").read_text(encoding="utf-8").replace("50000", "50.000")
    (path := tmp_path / "lug.toml").write_text(text, encoding="utf-8")
    assert doubted(check(path).warnings) == ["duty.cycles"]
    assert doubted(check(path, set={"duty.cycles": 50000}).warnings) == []
    spectrum = {"duty.cycles": 1, "duty.spectrum": "[{share = 0.5, cycles = 200.000}]"}
    assert doubted(check(path, set=spectrum).warnings) == ["duty.spectrum.0.cycles"]


@pytest.mark.parametrize("option", ["load.rated=1.500..3000 kg:3", "load.rated=1.500 kg;2.500 kg"])
def test_a_sweep_warns_once_for_a_key(option):
    assert doubted(reading_warnings(load("lifting-lug"), variants_of([option], None, 9))) == ["load.rated"]


def test_among_decimal_commas_such_a_row_is_refused(tmp_path):
    (path := tmp_path / "t.csv").write_text("name;load.rated [t];duty.cycles\n1.250;6,5;900\nB;2.500;120.000\n")
    sound, torn = read_variants(path)
    assert not sound.fault
    assert "Write 2500, or 2,5; duty.cycles" in torn.fault and "Write 120000, or 120,0" in torn.fault


def test_among_decimal_points_it_is_a_number(tmp_path):
    (path := tmp_path / "t.csv").write_text("load.rated [t];plate.thickness [in]\n6.5;1.125\n2.500;0.750\n")
    assert [(row.fault, *row.changes.values()) for row in read_variants(path)] == [
        ("", "6.5 t", "1.125 in"),
        ("", "2.500 t", "0.750 in"),
    ]
