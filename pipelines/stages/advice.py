"""Which keys would help the governing check most, from how the hand checks answer to a small change in each."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from ...analysis.hand.sheet import Check
from ...design.errors import DesignError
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
    for key, value in (*entries(design.data), *entries(dict(design.assumed))) if design.spec.has_formulas else ():
        for changed in _enlarged(str(value)) if is_designers_choice(key) else ():
            with suppress(DesignError):
                found[key, changed] = calculate(validate(design.file, {**design.changes, key: changed}).spec).checks
    return found


def _enlarged(value: str) -> Iterator[str]:
    """A section gets a thicker wall."""
    if match := re.fullmatch(r"(\D*[\d.]+x(?:[\d.]+x)?|)(\d+(?:\.\d+)?)( ?[^\d\s.,/]\S*|)", value):
        yield f"{match[1]}{float(match[2]) * (1 + _STEP):.6g}{match[3]}"


def advice_for(result: Result, before: Mapping[str, Check], found: Responses) -> list[Advice]:
    return advice_on(result.governing or "", before, found)[:3]


def advice_on(check_id: str, before: Mapping[str, Check], found: Responses) -> list[Advice]:
    """The strongest first. For an FE check, the same part's highest hand check stands in."""
    part = check_id.partition(".")[0]
    part_checks = (
        [check_id]
        if check_id in before
        else [key for key in before if key.startswith(f"{part}.") and before[key].unit == "MPa"]
    )
    if not part_checks:
        return []
    check = max(part_checks, key=lambda key: before[key].utilisation)
    changes = [
        Advice(key, value, check, checks[check].utilisation / before[check].utilisation - 1)
        for (key, value), checks in found.items()
        if check in checks and before[check].utilisation
    ]
    helpful = [advice for advice in changes if abs(advice.change) > 0.01]
    return sorted(helpful, key=lambda advice: -abs(advice.change))
