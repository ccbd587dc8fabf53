"""Which keys would help the governing check most, and at what cost to the others, from a small change in each."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from ...analysis.hand.sheet import Check
from ...design.errors import DesignError
from ...design.formulas.amounts import Amount
from ...design.formulas.worksheet import Expression
from ...design.reading.design_file import Design, entries
from ...outputs.result import Advice, Result, SideEffect
from .hand import calculate
from .loading import validate

_STEP = 0.1
# Loads, limits and safeties are the task, and not the designer's to relax.
_GIVEN = re.compile(
    r"^(load|lift|pose|duty|motion)\.|safety|allowable|required|factor|ratio$|material|efficiency|mass|reliability|friction|shackle|rated"
)
# A bought item's size goes with its rating, which the design file gives as a key of its own.
_WITH_A_RATING = re.compile(r"^(rope\.diameter|thrust_bearing\.(bore|outside_diameter))$")
_NOTICEABLE = 0.01

Responses = Mapping[tuple[str, str], Mapping[str, Check]]  # by key and its new value


def is_designers_choice(key: str) -> bool:
    return not _GIVEN.search(key)


def responses(design: Design) -> Responses:
    found = {}
    for key, value in _choices(design) if design.spec.has_hand_checks else ():
        for changed in _scaled(str(value), 1 + _STEP):
            with suppress(DesignError):
                found[key, changed] = calculate(validate(design.file, {**design.changes, key: changed}).spec).checks
    return found


def _choices(design: Design) -> list[tuple[str, Any]]:
    every = [*entries(design.data), *entries(dict(design.assumed))]
    if design.spec.is_built_in:
        return [(key, value) for key, value in every if is_designers_choice(key) and not _WITH_A_RATING.match(key)]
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


def _scaled(value: str, factor: float) -> Iterator[str]:
    """Of a section, the wall is scaled."""
    if match := re.fullmatch(r"(\D*[\d.]+x(?:[\d.]+x)?|)(\d+(?:\.\d+)?)( ?[^\d\s.,/]\S*|)", value):
        yield f"{match[1]}{float(match[2]) * factor:.6g}{match[3]}"


def advice_for(result: Result, design: Design, before: Mapping[str, Check], found: Responses) -> list[Advice]:
    return list(islice(advice_on(result.governing or "", design, before, found), 3))


def _standing_in(check_id: str, hand: Mapping[str, Check]) -> list[str]:
    """All of an own part's formulas are of its one part. None is known to be like a weld, a cycle or a user's limit."""
    part, stresses = check_id.partition(".")[0], [key for key in hand if hand[key].unit == "MPa"]
    if part == "part":
        return [] if ".limit." in check_id or ".welds." in check_id else stresses
    return [key for key in stresses if key.startswith(f"{part}.")]


def advice_on(check_id: str, design: Design, before: Mapping[str, Check], found: Responses) -> Iterator[Advice]:
    """The strongest first, and none that fails another check. For an FE check, its part's highest hand check stands in."""
    if not (part_checks := [check_id] if check_id in before else _standing_in(check_id, before)):
        return
    check = max(part_checks, key=lambda key: before[key].utilisation)
    changes = {
        (key, value): checks[check].utilisation / before[check].utilisation - 1
        for (key, value), checks in found.items()
        if check in checks and before[check].utilisation
    }
    for (key, value), change in sorted(changes.items(), key=lambda item: -abs(item[1])):
        if abs(change) <= _NOTICEABLE:
            return
        advised, after = (value, found[key, value]) if change < 0 else _lowered(design, key, value)
        helps = check in after and after[check].utilisation < before[check].utilisation
        fails = [
            name for name, each in after.items() if not each.passed and (name not in before or before[name].passed)
        ]
        if helps and not fails:
            yield Advice(key, value, check, change, advised, _side_effect(before, after))


def _lowered(design: Design, key: str, raised: str) -> tuple[str, Mapping[str, Check]]:
    """The value a step below the design's, and its checks. There are none if it is refused."""
    for value in _scaled(raised, (1 - _STEP) / (1 + _STEP)):
        with suppress(DesignError):
            return value, calculate(validate(design.file, {**design.changes, key: value}).spec).checks
    return "", {}


def _side_effect(before: Mapping[str, Check], after: Mapping[str, Check]) -> SideEffect | None:
    """Of the checks that the change raises, the one that ends highest."""
    raised = [
        SideEffect(name, before[name].utilisation, check.utilisation)
        for name, check in after.items()
        if name in before and check.utilisation > before[name].utilisation + _NOTICEABLE / 2 and not check.is_fit
    ]
    return max(raised, key=lambda effect: effect.after, default=None)
