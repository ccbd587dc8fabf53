"""A design's keys as the fields of a form, from its schema."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

import tomlkit
from pydantic import BaseModel

from ...design.catalogues.materials import Material
from ...design.machines import EXAMPLES
from ...design.reading.design_file import DesignFile, entries
from ...design.schema import as_listed
from ...design.units import split_quantity

_HIDDEN = "machine", "format", "part.step", "part.script"
_FIRST_NAMES = ("pin.jaw_width",)  # of keys that have a clearer one; shown only if the file has them
_LISTED = "faces.", "cases.", "probes.", "sections.", "welds.0", "fatigue."  # an own part's, which have no slider


@dataclass(frozen=True)
class Entry:
    """`value` is empty where the file leaves the key out. `slider` has its two ends and its unit."""

    key: str
    value: str = ""
    assumed: str = ""
    unit: str = ""
    help: str = ""
    choices: list[str] = field(default_factory=list)
    slider: tuple[float, float, str] | None = None


def _nested(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) not in (list, dict, tuple):
        for argument in get_args(annotation):
            yield from _nested(argument)


def _keys(schema: type[BaseModel], prefix: str = "") -> Iterator[Entry]:
    """Each with its unit, its choices and any plain default. Lists of tables are known only from the file."""
    for name, info in schema.model_fields.items():
        parts = [*_nested(info.annotation), *info.metadata]
        table = next((part for part in parts if isinstance(part, type) and issubclass(part, BaseModel)), None)
        if table and table is not Material:
            yield from _keys(table, f"{prefix}{name}.")
        elif prefix + name == "pairs":
            yield Entry(name)
        elif not any(get_origin(part) in (list, dict) for part in parts):
            units = (getattr(getattr(part, "func", None), "keywords", {}).get("unit") for part in parts)
            choices = [str(choice) for part in parts if get_origin(part) is Literal for choice in get_args(part)]
            choices = ["true", "false"] if info.annotation is bool else choices
            unit = next(filter(None, units), "")
            default = f"{info.default:g}" if isinstance(info.default, float) and not unit else ""
            default = info.default if choices and isinstance(info.default, str) else default
            yield Entry(prefix + name, assumed=default, unit=unit, choices=choices)


def _comments(text: str) -> dict[str, str]:
    comments, table = {}, ""
    for line in text.splitlines():
        line = line.removeprefix("# ")  # an example's optional keys have help too
        if match := re.match(r"\[([\w.]+)]", line):
            table = f"{match[1]}."
        elif match := re.match(r'(\w+) *= *(?:[^#"]|"[^"]*")*# *(.*)', line):
            comments[table + match[1]] = match[2]
    return comments


@cache
def _example_comments(machine: str) -> dict[str, str]:
    comments = _comments((EXAMPLES / f"{machine}.toml").read_text(encoding="utf-8"))
    return {key: re.sub(r"^assumed[:,]? ?", "", comment) for key, comment in comments.items()}


def _typed(value: Any) -> str:
    return value if isinstance(value, str) else tomlkit.item(value).as_string()


def _in_one_line(value: Any) -> str:
    (holder := tomlkit.inline_table())["value"] = value
    return tomlkit.item(holder.item("value")).as_string()  # the outer call only narrows the type, for pyright


def _slider(key: str, unit: str, text: str) -> tuple[float, float, str] | None:
    with suppress(ValueError):
        size, typed_unit = split_quantity(text)
        if unit in ("mm", "kg") and typed_unit and size > 0 and not key.startswith(_LISTED):
            return size / 4, 2 * size, typed_unit
    return None


def form_of(
    file: DesignFile, assumed: Mapping[str, Any], travel: Mapping[str, tuple[float, float, str]]
) -> list[Entry]:
    given, defaults = ({key: _typed(value) for key, value in entries(dict(table))} for table in (file.data, assumed))
    if pairs := file.data.get("pairs"):  # in one field, where a pair can be added
        given = {key: text for key, text in given.items() if not key.startswith("pairs.")} | {
            "pairs": _in_one_line(pairs)
        }
    helps = _example_comments(str(file.data["machine"]).strip().lower()) | _comments(file.text)
    known = {schema_key.key: schema_key for schema_key in _keys(file.schema)}
    # A material that is given as a table shows as that table's keys.
    keys: list[str] = []
    for key in (key for key in known if key in given or key not in _FIRST_NAMES):
        keys += [name for name in given | defaults if name.startswith(f"{key}.")] or [key]
    form = []
    for key in (name for name in dict.fromkeys([*keys, *given]) if name not in _HIDDEN):
        entry = known.get(key, Entry(key, unit="mm" * key.startswith("part.parameters.")))
        value, default = given.get(key, ""), defaults.get(key, entry.assumed * (key not in given))
        value = as_listed(value, entry.choices)
        slider = travel.get(key) or _slider(key, entry.unit, value or default)
        form.append(replace(entry, value=value, assumed=default, help=helps.get(key, ""), slider=slider))
    return form
