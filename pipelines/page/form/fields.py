"""One key of a design as a field of the page."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ....design.formulas.worksheet import Worksheet
from ....design.lifting_codes import OWN_PART_CODES
from ....design.reading.design_file import value_of_expression
from ....design.reading.overrides import is_free_text
from ....design.schema import as_listed
from ....design.units import split_quantity
from ..documents.data import Data, Steps, dotted, value_at
from .catalogues import about_material, has_catalogue
from .keys import Key, Shape
from .labels import HELP, KINDS, label_of, sentence_case
from .typed import text_of, unit_in

_SLIDER_REACH = 0.25, 2.0  # times the value that the design was opened with


@dataclass(frozen=True)
class Slider:
    low: float
    high: float
    step: float
    value: float
    unit: str


@dataclass
class Field:
    """`texts` has one text for each box: empty where the file leaves the key out, and `assumed` is then used.

    `unit` is the one that a bare number gets. `choices` pairs each value with its words. The `op` of its edits is "set",
    or "rename" for the name of an entry.
    """

    id: str
    path: Steps
    label: str
    kind: str
    texts: list[str]
    assumed: str = ""
    unit: str = ""
    help: str = ""
    choices: Sequence[tuple[str, str]] = ()
    slider: Slider | None = None
    op: str = "set"
    errors: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Context:
    """What fields are drawn from. `opened` is the data that the design was opened with, and `assumed` goes by dotted key.

    `solids` has the name that the design file can call each of an own part's solids by, and the one that CAD gave it.
    """

    data: Data
    opened: Data
    assumed: Mapping[str, Any]
    travel: Mapping[str, tuple[float, float, str]]
    comments: Mapping[Steps, str]
    solids: Sequence[tuple[str, str]] = ()
    quantities: Mapping[str, Sequence[str]] = field(default_factory=dict)  # what `of` may name, by case or combination
    worksheet: Worksheet | None = None

    def table_at(self, *steps: str) -> dict[str, Any]:
        table = value_at(self.data, steps)
        return table if isinstance(table, dict) else {}


def unit_for(key: Key, value: Any) -> str:
    """The value's own, or that of a vector's other components, or else the usual one."""
    written = [unit_in(each) for each in (value if isinstance(value, list) else [value])]
    return next(filter(None, written), key.unit)


def field_of(steps: Steps, key: Key, context: Context) -> Field:
    value, name = value_at(context.data, steps), dotted(steps)
    assumed = context.assumed.get(name, _plain_default(key)) if value is None else None
    made = Field(name, steps, sentence_case(label_of(steps)), "text", [text_of(value)], text_of(assumed))
    made.help = context.comments.get(steps, "") or HELP.get(steps[-1], "") * (len(steps) > 2 or not key.unit)
    if key.shape == Shape.MATERIAL:
        material = assumed if value is None else value
        made.kind, made.help = "search", about_material(material, context.data) if material else ""
        made.texts, made.assumed = [_name_of(value)], _name_of(assumed)
    elif key.shape == Shape.FLAG and isinstance(value, bool | None):
        made.kind, made.texts = "flag", [text_of(key.default is True if value is None else value)]
    elif key.shape == Shape.VECTOR and (value is None or isinstance(value, list) and len(value) == 3):
        made.kind, made.unit = "vector", unit_for(key, value)
        made.texts = [f"0 {made.unit}" if each == 0 else text_of(each) for each in value or [None] * 3]
    elif (choices := _choices(steps, key, context)) or key.shape == Shape.PAIR:
        _give_choices(made, key, value, choices)
    elif has_catalogue(key, steps):
        made.kind = "search"
    elif key.shape == Shape.VALUE and not is_free_text(name):
        made.unit = unit_for(key, assumed if value is None else value)
        made.slider = _slider(steps, key, assumed if value is None else value, context)
    if made.kind != "text" and made.help.startswith("or "):  # a comment that names what the list shows
        made.help = ""
    made.help = "; ".join(filter(None, (_worked_out(steps, value, context), made.help)))
    return made


def _worked_out(steps: Steps, value: Any, context: Context) -> str:
    """What an expression or a formula comes to."""
    if context.worksheet and steps[::2] == ("formulas", "formula"):
        return f"= {context.worksheet[dotted(steps)]}"
    return f"= {found}" if (found := value_of_expression(value, context.worksheet)) else ""


def _name_of(material: Any) -> str:
    return text_of(material.get("name") if isinstance(material, dict) else material)


def _plain_default(key: Key) -> Any:
    """A quantity's default is in internal units, and a vector's is zero."""
    if isinstance(key.default, float) and not key.unit:
        return f"{key.default:g}"
    return key.default if type(key.default) in (str, int) else None


def _choices(steps: Steps, key: Key, context: Context) -> list[tuple[str, str]]:
    table, name = steps[0], steps[-1]
    solids = [(word, f"solid {word}" if word.isdecimal() else word) for word, _ in context.solids]
    if key.shape == Shape.CHOICE:
        words = KINDS.get(steps[-3], {}) if len(steps) > 2 else {}
        return [(choice, words.get(choice, choice)) for choice in key.choices]
    if (table, name) in (("cases", "face"), ("bolts", "holes")):
        return [(face, face) for face in context.table_at("faces")]
    if name == "of":
        return [(of, of.replace(".", " › ").replace("_", " ")) for of in context.quantities.get(dotted(steps[:2]), ())]
    if steps == ("code",) and "part" in context.data:
        return [(code, code) for code in OWN_PART_CODES]
    if (table, name) == ("fatigue", "between"):
        tables = [given for key in ("cases", "combinations") if isinstance(given := context.data.get(key), list)]
        cases = [str(value_at(case, ("name",))) for given in tables for case in given]
        return [*((case, case) for case in cases), ("none", "none (unloaded)")]
    if (table, name) == ("welds", "solids"):
        return [*solids, ("all", "every joint")]
    return solids if (table, name) in (("joints", "solids"), ("faces", "solid")) else []


def _give_choices(made: Field, key: Key, value: Any, choices: list[tuple[str, str]]) -> None:
    """A value that is none of them is listed too, or the box would show another."""
    values = value if key.shape == Shape.PAIR and isinstance(value, list) and value else [value]
    listed = [choice for choice, _ in choices]
    made.kind, made.texts = "choice", [text_of(each) for each in values]
    if key.shape == Shape.CHOICE or made.texts[0].lower() == "all":
        made.texts = [as_listed(text, listed) for text in made.texts]
    if key.shape == Shape.PAIR and made.texts != ["all"]:
        made.texts += [""] * (2 - len(made.texts))
    others = [(text, text) for text in dict.fromkeys(made.texts) if text and text not in listed]
    may_be_empty = "" in made.texts or not key.is_required
    made.choices = [*[("", f"({made.assumed})" if made.assumed else "")] * may_be_empty, *choices, *others]


def is_free_number(steps: Steps) -> bool:
    """A script's parameter or an input, whose unit no schema knows."""
    return steps[:2] == ("part", "parameters") or steps[0] == "inputs"


def _size_of(value: Any) -> tuple[float, str]:
    with suppress(ValueError):
        if not isinstance(value, bool | list | dict | None):
            size, unit = split_quantity(str(value))
            return (size, unit) if not unit or unit_in(value) else (math.nan, "")
    return math.nan, ""


def _slider(steps: Steps, key: Key, value: Any, context: Context) -> Slider | None:
    """Its ends stay where they are until the value leaves them."""
    (size, unit), is_parameter = _size_of(value), is_free_number(steps)
    if travel := context.travel.get(dotted(steps)):
        low, high, travel_unit = travel
        return Slider(low, high, _round_step(high - low), size, unit) if unit == travel_unit and size == size else None
    if not 0 < size < math.inf or not (is_parameter or (key.unit and unit_in(value))):
        return None
    middle, opened_unit = _size_of(value_at(context.opened, steps))
    if not (opened_unit == unit and _SLIDER_REACH[0] * middle <= size <= _SLIDER_REACH[1] * middle):
        middle = size
    low, high = (share * middle for share in _SLIDER_REACH)
    step = max(_round_step(high - low), 1.0 if type(value) is int else 0.0)
    return Slider(math.ceil(low / step) * step, math.floor(high / step) * step, step, size, unit)


def _round_step(span: float) -> float:
    return 10.0 ** round(math.log10(max(span, 1e-9) / 100))
