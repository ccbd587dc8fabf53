"""Which keys would help the governing check most, from how the hand checks answer to a small change in each."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from ...analysis.hand.sheet import Check
from ...design.errors import DesignError
from ...design.formulas.amounts import Amount
from ...design.formulas.worksheet import Expression
from ...design.reading.design_file import Design, entries
from ...outputs.result import Advice, Result
from .hand import calculate
from .loading import validate

_STEP = 0.1
# Loads, limits and safeties are the task, and not the designer's to relax.
_GIVEN = re.compile(
    r"^(load|lift|pose|duty|motion)\.|safety|allowable|required|factor|ratio$|material|efficiency|mass|reliability|friction|shackle|rated"
)

Responses = Mapping[tuple[str, str], Mapping[str, Check]]  # by key and its new value


def is_designers_choice(key: str) -> bool:
    return not _GIVEN.search(key)


def responses(design: Design) -> Responses:
    found = {}
    for key, value in _choices(design) if design.spec.has_hand_checks else ():
        for changed in _enlarged(str(value)):
            with suppress(DesignError):
                found[key, changed] = calculate(validate(design.file, {**design.changes, key: changed}).spec).checks
    return found


def _choices(design: Design) -> list[tuple[str, Any]]:
    every = [*entries(design.data), *entries(dict(design.assumed))]
    if design.spec.is_built_in:
        return [(key, value) for key, value in every if is_designers_choice(key)]
    shaping = shaping_inputs(design)
    return [(key, value) for key, value in every if key in shaping]


def shaping_inputs(design: Design) -> list[str]:
    """The keys of an own part's inputs that its script's parameters rest on. A STEP file has none, so its lengths stand in."""
    if not (worksheet := design.worksheet):
        return []
    parameters = worksheet.with_expressions(design.data["part"].get("parameters", {})).values()
    given = [each for value in parameters for each in (value if isinstance(value, list) else [value])]
    names = {
        name
        for each in given
        if isinstance(each, Expression) and each.has_symbols_to_use
        for name in each.worked().inputs
    }
    keys = [f"inputs.{name}" for name in worksheet.given.inputs]
    if design.spec.runs_code:
        return [key for key in keys if key.removeprefix("inputs.") in names]
    return [key for key in keys if isinstance(value := worksheet[key].value, Amount) and value.usual_unit == "mm"]


def _enlarged(value: str) -> Iterator[str]:
    """A section gets a thicker wall."""
    if match := re.fullmatch(r"(\D*[\d.]+x(?:[\d.]+x)?|)(\d+(?:\.\d+)?)( ?[^\d\s.,/]\S*|)", value):
        yield f"{match[1]}{float(match[2]) * (1 + _STEP):.6g}{match[3]}"


def advice_for(result: Result, before: Mapping[str, Check], found: Responses) -> list[Advice]:
    return advice_on(result.governing or "", before, found)[:3]


def _standing_in(check_id: str, hand: Mapping[str, Check]) -> list[str]:
    """All of an own part's formulas are of its one part. None is known to be like a weld, a cycle or a user's limit."""
    part, stresses = check_id.partition(".")[0], [key for key in hand if hand[key].unit == "MPa"]
    if part == "part":
        return [] if ".limit." in check_id or ".welds." in check_id else stresses
    return [key for key in stresses if key.startswith(f"{part}.")]


def advice_on(check_id: str, before: Mapping[str, Check], found: Responses) -> list[Advice]:
    """The strongest first. For an FE check, the same part's highest hand check stands in."""
    if not (part_checks := [check_id] if check_id in before else _standing_in(check_id, before)):
        return []
    check = max(part_checks, key=lambda key: before[key].utilisation)
    changes = [
        Advice(key, value, check, checks[check].utilisation / before[check].utilisation - 1)
        for (key, value), checks in found.items()
        if check in checks and before[check].utilisation
    ]
    helpful = [advice for advice in changes if abs(advice.change) > 0.01]
    return sorted(helpful, key=lambda advice: -abs(advice.change))
