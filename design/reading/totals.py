"""The rows of a spreadsheet that add up the others, and so are no variants."""

import math
import re
from collections.abc import Sequence

from ..units import split_quantity

_WORDS = (
    "(grand |sub-?)?totals?|sum|Σ|summe|gesamt|zwischensumme|celkem|součet|spolu|suma|razem|totale|totaal|somme|summa|"
    "итого|всего|合计|总计|合計|합계"
)
_LABEL = re.compile(rf"(?:{_WORDS})(?: ?[(\[].*[)\]])? ?[:：]?", re.I)
_FEWEST_ADDED = 3  # 10, 20, 30 are more likely three variants


def total_label(row: Sequence[str]) -> str:
    """Its first cell, if that is a word such as "Total"."""
    first = next(filter(None, row), "")
    return first if _LABEL.fullmatch(first) else ""


def ends_in_a_sum(columns: Sequence[Sequence[str]]) -> bool:
    """Whether each number in the last row is the sum of those above it."""
    numeric = [numbers for column in columns if len(numbers := _numbers(column)) > _FEWEST_ADDED and column[-1]]
    return bool(numeric) and all(last and math.isclose(sum(above), last, rel_tol=1e-3) for *above, last in numeric)


def _numbers(cells: Sequence[str]) -> list[float]:
    try:
        return [split_quantity(cell)[0] for cell in cells if cell]
    except ValueError:
        return []
