"""A symbol's new name, in the text of a formula or an expression."""

import re

from .parsing import NAME

# What may look like a symbol and is none: a quoted text, and a number with a word after it.
_PIECES = re.compile(rf"""'[^']*'|"[^"]*"|(?<!\w)[0-9][0-9.]*(?:[eE][+-]?[0-9]+)?(?: ?{NAME})?|({NAME})(?!\w| *\()""")


def with_symbol_renamed(text: str, old: str, new: str) -> str:
    return _PIECES.sub(lambda match: new if match[1] == old else match[0], text)
