"""Bytes that are not Unicode. Nothing in them says which code page they are in, so the reading comes with a warning.

A detector is no help: a file with one or two accented words is too little for it, and it is wrong more often than right.
"""

import codecs
import locale
import re
from collections.abc import Iterable
from contextlib import suppress

_WESTERN = "cp1252"
_MOST_WORDS = 4


def decode_legacy(raw: bytes) -> tuple[str, str]:
    """The text, and the name of the code page that it was read in.

    That is the computer's own if it has one, as Windows does, since Excel and CAD programs save in it.
    """
    with suppress(UnicodeDecodeError, LookupError):
        own = codecs.lookup(locale.getencoding()).name
        return raw.decode(own), _usual_name(own)
    return raw.decode(_WESTERN, errors="replace"), _usual_name(_WESTERN)


def _usual_name(codec: str) -> str:
    return codec.replace("cp", "Windows-") if codec.startswith("cp") else codec.upper()


def words_beyond_ascii(text: str) -> list[str]:
    """Those with such a letter come before those with only a sign, such as °, on which the code pages mostly agree."""
    words = dict.fromkeys(word for word in re.split(r"""[ \t\r\n"',;=]+""", text) if not word.isascii())
    return sorted(words, key=lambda word: not any(letter.isalpha() and not letter.isascii() for letter in word))


def guess_warning(file: str, code_page: str, words: Iterable[str], remedy: str) -> str:
    quoted = [f'"{word[:40]}"' for word in dict.fromkeys(words)]
    listed = ", ".join(quoted[:_MOST_WORDS]) + ", …" * (len(quoted) > _MOST_WORDS)
    return f"{file} is not UTF-8 and was read as {code_page}, which gives {listed}. If that is wrong, {remedy}."
