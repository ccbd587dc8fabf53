"""Numbers such as 120.000, whose point may group thousands. Taken for a decimal point, it makes a load vanish."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..units import parse_unit, tidy

_THREE_DECIMALS = re.compile(r"(?P<whole>[+-]?[1-9]\d{0,2})\.(?P<decimals>\d{3})(?: ?(?P<unit>[^\d\s.,].*))?")
_DECIMAL_COMMA = re.compile(r"[+-]?(?:[\d.' ]*,(?!\d{3}\b)\d+|\d+(?:\.\d{3}){2,})(?: ?[^\d\s.,].*)?")
# Values in these units run to thousands, and are hardly ever given to three decimals.
_SMALL_UNITS = "kg", "lb", "N", "daN", "kgf", "lbf", "Nm", "Nmm", "kPa", "MPa", "psi", "kg/m^3", "h"


def point_warnings(typed: Iterable[tuple[str, Any]]) -> Iterator[str]:
    """One for each key that has a value which looks like thousands."""
    doubtful = {key: value for key, value in typed if _looks_like_thousands(key, tidy(str(value)))}
    for key, value in doubtful.items():
        yield f'{key}: the point in "{value}" was read as a decimal point. If it groups thousands, leave it out.'


def _looks_like_thousands(key: str, text: str) -> bool:
    if not (match := _THREE_DECIMALS.fullmatch(text)):
        return False
    if not match["unit"]:
        return key.endswith("cycles")
    try:
        unit = parse_unit(match["unit"])
    except ValueError:
        return False
    if unit == parse_unit("mm"):
        return match["decimals"].endswith("0")  # not 3.175 mm, which is 1/8 in
    return unit in map(parse_unit, _SMALL_UNITS)


def has_decimal_commas(cells: Iterable[str]) -> bool:
    """Whether any cell is written like 12,5 or 1.500.000."""
    return any(_DECIMAL_COMMA.fullmatch(tidy(cell)) for cell in cells)


def clash_with_decimal_commas(cell: str) -> str:
    """Why this cell cannot be read among decimal commas, if it cannot."""
    if not (match := _THREE_DECIMALS.fullmatch(tidy(cell))):
        return ""
    whole, rest = match["whole"], match["decimals"]
    decimals = (rest.rstrip("0") or "0") if rest.endswith("0") else f"{rest}0"  # 1,125 is as doubtful as 1.125
    return f'"{cell}" is ambiguous in a table with decimal commas. Write {whole}{rest}, or {whole},{decimals}'
