"""Variants of a design: `--vary` grids, stock sizes and spreadsheets. Each is a set of changes, as `--set` takes them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from ..catalogues.rolled import ISection, rolled_sections
from ..catalogues.sections import CHS_SIZES, RHS_SIZES
from ..catalogues.stock import STOCK
from ..errors import refusal
from ..units import in_unit, parse_quantity, split_quantity, tidy
from .overrides import split_setting
from .spreadsheets import Variant, read_variants
from .thousands import point_warnings

_STOCK_BY_ENDING = {"thickness": "plate", "diameter": "pin", "cylinder.bore": "bore", "cylinder.rod": "rod"}
_NUMBER = r"[+-]?\d*[.,]?\d+"
_RANGE = re.compile(r"([+-]?[\d.,].*?)\.\.(.+?)(?::\s*(.*))?")


def variants_of(options: Sequence[str], spreadsheet: str | None, most: int, keys: Iterable[str] = ()) -> list[Variant]:
    """Each of the spreadsheet's rows with every combination of the options' values."""
    if not options and not spreadsheet:
        raise refusal(
            "--vary", "is missing", 'Write it like --vary "load.rated=10 t,16 t", or give --variants FILE.csv'
        )
    rows, axes = read_variants(Path(spreadsheet), keys) if spreadsheet else [Variant({})], {}
    settings = [split_setting(option, "--vary") for option in options]
    for key, text in settings:
        if key in axes or any(key in row.changes for row in rows):
            raise refusal("--vary", f"{key} is varied twice", "Give all its values in one place")
        try:
            axes[key] = _values(key, text, most)
        except ValueError as error:
            raise refusal(f"--vary {key}", str(error)) from None
    if (count := len(rows) * math.prod(map(len, axes.values()))) > most:
        raise refusal("--vary", f"{count:,} variants are more than the limit of {most:,}", "Vary fewer keys or values")
    warnings = tuple(point_warnings((key, end) for key, text in settings for end in _ends_of_range(text)))
    return [
        replace(row, changes=row.changes | dict(zip(axes, values, strict=True)), warnings=row.warnings + warnings)
        for row in rows
        for values in product(*axes.values())
    ]


def stock_kind(key: str) -> str:
    """The list of stock sizes that the key takes its values from, if any."""
    return next((kind for ending, kind in _STOCK_BY_ENDING.items() if key.endswith(ending)), "")


def _values(key: str, text: str, most: int) -> list[str]:
    word, kind = text.casefold(), stock_kind(key)
    if word in ("rhs", "chs"):
        return RHS_SIZES if word == "rhs" else CHS_SIZES
    rolled = (
        [name for name, section in rolled_sections().items() if isinstance(section, ISection)]
        if "section" in key or key.startswith("inputs.")
        else []
    )
    if word == "sections":
        return [*(name for name in rolled if not name.startswith("W")), *RHS_SIZES]
    if family := [name for name in rolled if name.casefold().startswith(f"{word} ")]:
        return family
    if word in ("plate", "pin") and not key.endswith("name") or word == "stock" and kind:
        return [f"{size} mm" for size in STOCK[kind if word == "stock" else word]]
    if match := _RANGE.fullmatch(text):
        return _range(*match.groups(), kind=kind, most=most)
    return _listed(text)


def _ends_of_range(text: str) -> list[str]:
    """As typed, each with its unit."""
    if not (match := _RANGE.fullmatch(text)):
        return []
    ends = [match[1].strip(), match[2].strip()]
    units = [split_quantity(end)[1] for end in ends]
    shared_unit = units[0] or units[1]
    return [end if unit else f"{end} {shared_unit}".strip() for end, unit in zip(ends, units, strict=True)]


def _range(start: str, stop: str, count: str | None, kind: str, most: int) -> list[str]:
    (low, unit), (high, high_unit) = split_quantity(start), split_quantity(stop)
    if unit and high_unit:
        high = in_unit(parse_quantity(stop, unit), unit)
    unit = unit or high_unit
    if not math.isfinite(high - low):
        raise ValueError("the range is not finite. Give real values")
    if count is None:
        if not kind:
            raise ValueError(f"this key has no stock sizes. Say how many values: {start}..{stop}:5")
        low, high = sorted(parse_quantity(f"{bound} {unit}", "mm") for bound in (low, high))
        if not (sizes := [f"{size} mm" for size in STOCK[kind] if low - 1e-9 <= size <= high + 1e-9]):
            raise ValueError(f"no stock size lies in this range. They are {', '.join(map(str, STOCK[kind]))} mm")
        return sizes
    if not count.isdecimal() or not 2 - (low == high) <= int(count) <= most:
        raise ValueError(f'"{count}" is not a count of values. Give a whole number from 2 to {most:,}')
    return [
        f"{round(low + (high - low) * k / max(int(count) - 1, 1), 12) + 0:.10g} {unit}".strip()
        for k in range(int(count))
    ]


def _listed(text: str) -> list[str]:
    """Split at semicolons if there are any, and else at commas outside brackets. A last unit serves for all."""
    separator, values, depth = ";" if ";" in text else ",", [""], 0
    for letter in text:
        depth += (letter in "[{") - (letter in "]}")
        values[-1:] = [values[-1], ""] if letter == separator and not depth else [values[-1] + letter]
    is_tight = separator == "," and bool(re.search(r"\d,\d", text))
    if not (values := [value.strip() for value in values if value.strip()]):
        raise ValueError("has no values. Write them like 10 mm,12 mm or 10..20 mm:6")
    bare = [bool(re.fullmatch(_NUMBER, tidy(value))) for value in values]
    units = [re.fullmatch(rf"{_NUMBER} ?([^\d\s.,]\S*)", tidy(value)) for value in values]
    if any(bare) and any(units):
        if not all(bare[:-1]) or not units[-1] or (is_tight and len(values) == 2):
            raise ValueError(
                f'"{text}" is ambiguous. Give every value its unit, and with decimal commas separate them by ";"'
            )
        values[:-1] = [f"{value} {units[-1][1]}" for value in values[:-1]]
    return values
