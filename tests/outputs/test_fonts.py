import os
import subprocess
import sys

import pytest
from liftwright.outputs import fonts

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
