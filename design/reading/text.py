"""Text files as editors and spreadsheets save them."""

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..encodings import decode_legacy, guess_warning, words_beyond_ascii
from ..errors import DesignError, Problem, refusal

SIZE_LIMIT = 1_000_000  # bytes
_CODE_FENCE = re.compile(r"^[ \t]*(?:`{3,}|~{3,})[ \t]*\w*[ \t,;]*$", re.M)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def read_text(path: Path, remedy: str = "save it as UTF-8") -> tuple[str, tuple[str, ...]]:
    """The file's text with plain line ends, and a warning if its encoding had to be assumed."""
    return text_of(read_bytes(path), path, remedy)


def read_bytes(path: Path) -> bytes:
    """Just enough of a large file for `text_of` to refuse it."""
    try:
        with path.open("rb") as file:
            return file.read(SIZE_LIMIT + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal("", f"cannot be read ({cause})", "Check the path", str(path)) from None


def text_of(raw: bytes, path: Path, remedy: str = "save it as UTF-8") -> tuple[str, tuple[str, ...]]:
    if len(raw) > SIZE_LIMIT:
        raise refusal("", "is larger than the limit of 1 MB", "Check that this is the right file", str(path))
    warnings: tuple[str, ...] = ()
    try:
        text = raw.decode(unicode_encoding(raw))
    except UnicodeDecodeError:
        text, code_page = decode_legacy(raw.removeprefix(codecs.BOM_UTF8))
        warnings = (guess_warning(path.name, code_page, words_beyond_ascii(text), remedy),)
    if "\0" in text:
        raise refusal("", "is not a text file", "Save it as plain UTF-8 text", str(path))
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a"), warnings


@contextmanager
def adding_to_errors(warnings: Sequence[str]) -> Iterator[None]:
    """Adds the warnings to a `DesignError` from the block, since a wrongly guessed encoding may be its cause."""
    try:
        yield
    except DesignError as error:
        error.problems += tuple(Problem("", warning) for warning in warnings)
        raise


def without_code_fence(text: str) -> str:
    """Text pasted from a chat or a wiki comes between two lines of ```. They are left empty, so line numbers hold."""
    return _CODE_FENCE.sub("", text)


def unicode_encoding(raw: bytes) -> str:
    """If the bytes are Unicode. A byte order mark stays in the text that this encoding gives."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if raw.count(0) > len(raw) / 4:
        return "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    return "utf-8"
