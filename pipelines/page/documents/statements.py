"""A TOML text as its statements, each of which knows the place in the data that it fills."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from .data import Steps, loads


@dataclass
class Statement:
    """A table's header, a key with its value, or a line that says nothing, which has no `steps`.

    `table` is the place of the header that it stands under. One that `is_commented_out` would fill its place
    without its #. `following` is text to put after it.
    """

    text: str
    table: Steps = ()
    steps: Steps | None = None
    is_header: bool = False
    is_commented_out: bool = False
    following: list[str] = field(default_factory=list)

    @property
    def is_live(self) -> bool:
        return self.steps is not None and not self.is_commented_out

    @property
    def source(self) -> str:
        return _uncommented(self.text) if self.is_commented_out else self.text

    def pieces(self) -> tuple[str, str, str]:
        """Of a key with its value: the text before the value, the value, and the rest of the line."""
        source = self.source
        start = _start_of_value(source)
        ends = (match.start() for match in re.finditer(r"[ \t]*(#|$)", source, re.M) if match.start() > start)
        end = next(end for end in ends if _parses(source[:end]))
        return source[:start], source[start:end], source[end:]

    @property
    def comment(self) -> str:
        """At the end of its line."""
        rest = self.source.rpartition("]")[2] if self.is_header else self.pieces()[2]
        return rest.strip().removeprefix("#").strip()


def _uncommented(line: str) -> str:
    return re.sub(r"^(\s*)# ?", r"\1", line, count=1)


def _parses(text: str) -> bool:
    with suppress(ValueError):
        loads(text)
        return True
    return False


def _start_of_value(text: str) -> int:
    """A quoted key may hold a = of its own."""
    return next(match.end() for match in re.finditer(r"=[ \t]*", text) if _parses(text[: match.end()] + "0"))


def _names(text: str) -> Steps:
    """The parts of the dotted name in a header, or in a key whose value is 0."""
    names, data = [], loads(text)
    while isinstance(data, dict) and data:
        ((name, data),) = data.items()
        names.append(name)
    return tuple(names)


def lines_of(text: str) -> list[str]:
    """With their ends. `splitlines` would also split at characters that a name or a comment may hold."""
    return re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)


def _chunks(text: str) -> Iterator[str]:
    chunk = ""
    for line in lines_of(text):
        chunk += line
        if _parses(chunk):
            yield chunk
            chunk = ""


def _place_of_header(source: str, counts: Counter[Steps]) -> Steps:
    """`counts` has the length so far of each list of tables."""
    *outer, last = _names(source)
    steps: Steps = ()
    for name in outer:
        steps = (*steps, name)
        steps = (*steps, counts[steps] - 1) if steps in counts else steps
    steps = (*steps, last)
    if source.lstrip().startswith("[["):
        counts[steps] += 1
        return (*steps, counts[steps] - 1)
    return steps


def statements_of(text: str) -> list[Statement]:
    statements, counts = [], Counter[Steps]()
    table: Steps = ()
    commented_table: Steps = ()  # commented-out keys belong to the commented-out header above them
    for chunk in _chunks(text):
        is_out = not loads(chunk)
        source = _uncommented(chunk) if is_out else chunk
        if not _parses(source) or not loads(source):
            statements.append(Statement(chunk, table))
        elif source.lstrip().startswith("["):
            commented_table = _place_of_header(source, counts.copy() if is_out else counts)
            table = table if is_out else commented_table
            statements.append(Statement(chunk, commented_table, commented_table, True, is_out))
        else:
            under = commented_table if is_out else table
            names = _names(source[: _start_of_value(source)] + "0")
            statements.append(Statement(chunk, under, (*under, *names), False, is_out))
    return statements


def key_text(names: Steps) -> str:
    return ".".join(tomlkit.key(name).as_string() for name in names if isinstance(name, str))


def comments_of(text: str) -> dict[Steps, str]:
    """Of each key, and of each that is commented out."""
    keys = [each for each in statements_of(text) if each.steps and not each.is_header]
    found: dict[Any, str] = {each.steps: each.comment for each in sorted(keys, key=lambda each: each.is_live)}
    return {steps: comment for steps, comment in found.items() if comment}
