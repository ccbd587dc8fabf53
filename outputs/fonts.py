"""Which installed fonts have the letters of a user's text. Drawings, the PDF report, pictures and plots all ask here.

matplotlib lists and opens the fonts. It is slow to load, so that happens only for text beyond Latin-1.
"""

import shutil
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

_LATIN_1_ENDS = 0x100  # every renderer's own font has the letters below this
_MOST_NAMED = 12  # letters in a warning


@dataclass(frozen=True)
class Font:
    """`letters` are those of the wanted ones that it has. `plainness` ranks an upright, regular, sans-serif face highest."""

    path: Path
    family: str
    letters: frozenset[str]
    plainness: tuple[bool, ...]


def is_latin_1(text: str) -> bool:
    return not _letters_beyond_latin_1(text)


def fonts_for(text: str) -> list[Font]:
    """A few fonts that between them have the letters beyond Latin-1, as far as any has. The first choice comes first."""
    return list(_choice(_letters_beyond_latin_1(text))[0])


@contextmanager
def font_folder(text: str) -> Iterator[str]:
    """A folder with just those fonts, for Typst. It takes no single files, and would pick from all that lie beside them."""
    with tempfile.TemporaryDirectory() as folder:
        for number, font in enumerate(fonts_for(text)):
            shutil.copyfile(font.path, Path(folder, f"{number}{font.path.suffix}"))
        yield folder


def missing_letters(text: str) -> str:
    """The letters that no installed font has, each once."""
    return _choice(_letters_beyond_latin_1(text))[1]


def font_warnings(texts: Iterable[str]) -> list[str]:
    if not (missing := missing_letters("".join(texts))):
        return []
    named = " ".join(missing[:_MOST_NAMED]) + " …" * (len(missing) > _MOST_NAMED)
    # A terminal without the font cannot show the letters either, so one is given by its name.
    first = unicodedata.name(missing[0], f"U+{ord(missing[0]):04X}")
    return [
        f"No installed font has the letters {named} (the first is {first}), so they show as boxes in pictures and PDFs. "
        "Install a font that has them, such as Noto Sans CJK for Chinese, Japanese and Korean or the Noto Sans of "
        "their script, and run this again."
    ]


def _letters_beyond_latin_1(text: str) -> str:
    """Spaces and invisible marks need no font."""
    if text.isascii():
        return ""
    return "".join(
        letter
        for letter in dict.fromkeys(text)
        if ord(letter) >= _LATIN_1_ENDS
        and unicodedata.category(letter) not in ("Cf", "Cs", "Zs", "Zl", "Zp")
        and not unicodedata.name(letter, "").startswith("VARIATION SELECTOR")
    )


@cache
def _choice(letters: str) -> tuple[tuple[Font, ...], str]:
    """The fonts, and the letters that are left over."""
    chosen = []
    for list_files in (_bundled_files, _system_files):
        fonts = [font for path in list_files() if (font := _opened(path, letters))] if letters else []
        while fonts := [font for font in fonts if font.letters]:
            chosen.append(best := max(fonts, key=lambda font: (len(font.letters), font.plainness)))
            fonts = [replace(font, letters=font.letters - best.letters) for font in fonts]
            letters = "".join(letter for letter in letters if letter not in best.letters)
    return tuple(chosen), letters


def _opened(path: Path, letters: str) -> Font | None:
    from matplotlib.ft2font import FT2Font

    try:
        face = FT2Font(str(path))
    except (OSError, RuntimeError):  # a damaged file, or a bitmap font
        return None
    family = face.family_name
    if not face.scalable or "lastresort" in family.replace(" ", "").lower():  # that one has a box for every letter
        return None
    plainness = face.style_name in ("Regular", "Book"), "Serif" not in family, "Mono" not in family, "Sans" in family
    has = frozenset(letter for letter in letters if face.get_char_index(ord(letter)))
    return Font(path, family, has, plainness)


def _bundled_files() -> list[Path]:
    """It has most alphabets, and gives the same pictures on every computer."""
    import matplotlib

    return [Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")]


def _system_files() -> list[Path]:
    """Looked up afresh, since matplotlib's stored list lacks any font that was installed after it was made."""
    from matplotlib.font_manager import findSystemFonts

    return sorted(map(Path, findSystemFonts()))
