"""The inputs that *Size* may vary, each with the values that it tries at first."""

from collections.abc import Iterator
from typing import Any

from ....design.catalogues.sections import parse_section
from ....design.reading.variants import stock_kind
from ....design.schema import Spec
from ...stages.advice import is_designers_choice
from .fields import Field, is_free_number
from .keys import key_at
from .labels import full_label, sentence_case
from .tree import Node

_STEPS = 7
_FAMILIES = {
    "sections": "IPE 200",
    "IPE": "IPE 200",
    "HEA": "HEA 200",
    "HEB": "HEB 200",
    "rhs": "RHS 100x50x4",
    "chs": "CHS 114.3x4",
}
_FAMILY_WORDS = {"sections": "every I section and RHS", "rhs": "RHS", "chs": "CHS"}


def sizable(root: Node, schema: type[Spec]) -> Iterator[dict[str, Any]]:
    """`families` is for a section. Any other input has a range, in `count` steps or else in stock sizes."""
    usual = [setting.partition("=")[0] for setting in schema.sized_by]
    for each in root.everything():
        if (
            isinstance(each, Field)
            and each.op == "set"
            and is_designers_choice(each.id)
            and (offer := _offer(each, schema))
        ):
            yield {"id": each.id, "label": sentence_case(full_label(each.id)), "isChosen": each.id in usual} | offer


def _offer(field: Field, schema: type[Spec]) -> dict[str, Any] | None:
    key, is_parameter = key_at(schema, field.path), is_free_number(field.path)
    parse = parse_section if field.path[0] == "inputs" and _takes(parse_section, field.texts[0]) else None
    if parse := parse or (key.parse if field.path[-1] == "section" and field.texts[0] else None):
        families = [name for name, sample in _FAMILIES.items() if _takes(parse, sample)]
        return {"families": [(name, _FAMILY_WORDS.get(name, name)) for name in families], "now": field.texts[0]}
    if not field.slider or not (is_parameter or (key.unit == "mm" and schema.is_built_in)):
        return None
    size, unit = field.slider.value, field.slider.unit
    low, high = (f"{share * size:g} {unit}".strip() for share in (0.5, 1.5))
    return {
        "low": low,
        "high": high,
        "count": "" if unit and stock_kind(field.id) else _STEPS,
        "now": f"{size:g} {unit}",
    }


def _takes(parse: Any, name: str) -> bool:
    try:
        parse(name)
    except ValueError:
        return False
    return True
