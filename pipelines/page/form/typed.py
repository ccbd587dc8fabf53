"""Between a value in the design file and the text in its field. Nobody types quotes or brackets."""

import re
from contextlib import suppress
from typing import Any

from ....design.units import parse_number, parse_unit, split_quantity
from ..documents.data import Number, loads
from ..documents.rewriting import value_text
from .keys import Key, Shape


def text_of(value: Any) -> str:
    if isinstance(value, list):
        return ("; " if any(isinstance(item, list) for item in value) else ", ").join(map(text_of, value))
    if isinstance(value, dict | bool):
        return value_text(value)
    return "" if value is None else str(value)


def unit_in(value: Any) -> str:
    """The unit that the value is written in, if it is a quantity."""
    with suppress(ValueError):
        if isinstance(value, str) and (unit := split_quantity(value)[1]) and parse_unit(unit):
            return unit
    return ""


def _is_number(text: str) -> bool:
    with suppress(ValueError):
        parse_number(text)
        return True
    return False


def value_of(text: str, unit: str = "") -> Any:
    """A bare number takes the unit, which the field shows."""
    text = text.strip()
    if unit and _is_number(text):
        return f"{text} {unit}"
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    with suppress(ValueError, RecursionError):
        value = loads(f"value = {text}")["value"]
        if isinstance(value, int | Number | list):
            return value
    return text


def _split(group: str) -> list[str]:
    """At the commas, but for those between an expression's brackets."""
    if "=" not in group:
        return re.split(r"\s*,\s*", group.strip(" []()"))
    words = [""]
    for piece in group.strip(" []").split(","):
        is_inside = words[-1].count("(") > words[-1].count(")")
        words[-1:] = [f"{words[-1]},{piece}"] if is_inside else [words[-1], piece]
    return [word.strip() for word in words]


def list_of(text: str, key: Key) -> Any:
    """Commas part a vector's numbers, or plain entries. Semicolons part vectors."""
    groups = [[value_of(word, key.unit) for word in _split(group) if word] for group in text.split(";")]
    groups = [group for group in groups if group]
    if key.shape == Shape.DIRECTION:
        return groups[0] if len(groups) == 1 and len(groups[0]) > 1 else text.strip()
    holds_vectors = key.item is not None and key.item.shape == Shape.DIRECTION
    entries = []
    for group in groups:
        is_vector = holds_vectors and len(group) > 1 and not all(re.search("[xyzXYZ]", str(word)) for word in group)
        entries += [group] if is_vector else group
    return entries
