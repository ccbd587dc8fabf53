import os
import subprocess
import sys

import cadquery as cq
import numpy as np
import pytest
import pyvista as pv
from liftwright.design.schema import Project
from liftwright.geometry.drafting.notes import Notes
from liftwright.geometry.model import STEEL, Model, make_part, place
from liftwright.outputs import fonts
from liftwright.outputs.drawings.files import Drawings
from liftwright.outputs.drawings.paper import Paper
from liftwright.outputs.drawings.sheets import Title
from liftwright.outputs.pictures.captions import write_caption
from liftwright.outputs.pictures.plots import text_pixels
from pypdf import PdfReader

CHINESE, RUSSIAN = "吊耳", "Проушина"


@pytest.fixture
def chinese_font():
    if fonts.missing_letters(CHINESE):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no font with Chinese letters is installed")


@pytest.fixture
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_system_files", list)
    fonts._choice.cache_clear()
    yield
    fonts._choice.cache_clear()


def test_the_warning_names_only_the_letters_that_no_font_has(no_system_fonts):
    assert fonts.missing_letters(f"Závěs {RUSSIAN} {CHINESE}\u200b\u3000{CHINESE}") == CHINESE
    (warning,) = fonts.font_warnings(["Závěs", CHINESE, CHINESE])
    assert "letters 吊 耳 (" in warning and "Noto Sans CJK" in warning
    assert fonts.font_warnings(["Závěs", RUSSIAN]) == []


def test_an_installed_font_is_found(chinese_font):
    assert fonts.font_warnings([CHINESE, RUSSIAN]) == []
    assert len(fonts.fonts_for(CHINESE + RUSSIAN)) == 2


def test_a_damaged_font_is_passed_over(no_system_fonts, monkeypatch, tmp_path):
    (tmp_path / "bad.ttf").write_bytes(b"no font")
    monkeypatch.setattr(fonts, "_system_files", lambda: [tmp_path / "bad.ttf"])
    assert fonts.missing_letters(CHINESE) == CHINESE


def test_western_text_opens_no_font():
    code = (
        "import sys, liftwright.outputs.fonts as f; print(f.font_warnings(['Tr\\xe4ger']), 'matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[] False\n"


def embedded_fonts(pdf):
    fonts_used = PdfReader(pdf).pages[0]["/Resources"]["/Font"]
    return {font.get_object()["/BaseFont"].partition("+")[2] for font in fonts_used.values()}


def test_a_sheet_embeds_a_font_with_the_chinese_letters(chinese_font, tmp_path):
    plate = Model([place(make_part("plate", cq.Workplane().box(90, 60, 8).val(), STEEL))])
    Drawings(plate, Notes(), Title(f"{CHINESE} لا", Project(author=RUSSIAN))).write(tmp_path)
    text = PdfReader(tmp_path / "drawings/plate.pdf").pages[0].extract_text()
    assert CHINESE in text and RUSSIAN in text
    assert [name for name in embedded_fonts(tmp_path / "drawings/plate.pdf") if "DejaVu" not in name]


def test_square_letters_stay_inside_their_cell():
    paper = Paper()
    paper.write(CHINESE * 10, 0j, 50, 3.8)
    paper.write(CHINESE * 20, 0j, 50, 3.8)
    shrunk, shortened = paper.labels
    assert (shrunk.text, shrunk.size) == (CHINESE * 10, 2.5)
    assert shortened.text == CHINESE * 12 + "…" and paper.bounds[1].real <= 50


def test_a_plot_has_the_letters_and_not_their_boxes(chinese_font):
    """The box is the same for every Chinese letter."""
    assert not np.array_equal(text_pixels("吊", 20), text_pixels("耳", 20))


@pytest.mark.parametrize("word", [RUSSIAN, CHINESE])
def test_a_caption_shows_its_letters_in_place_of_the_last(word, chinese_font):
    def inked_columns(text):
        write_caption(plotter, text)
        plotter.render()
        return int((plotter.screenshot().max(axis=2) < 128).any(axis=0).sum())

    plotter = pv.Plotter(off_screen=True, window_size=[400, 100])
    plotter.set_background("white")
    twice, once = inked_columns(word * 2), inked_columns(word)
    plotter.close()
    assert once > 20 and twice == pytest.approx(2 * once, rel=0.2)
