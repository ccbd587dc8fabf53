"""How often a design is loaded, and the size of its welds."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .errors import Problem
from .schema import Factor, Margin, Table, positive_length

BUTT = 0.0  # the throat of a weld with full penetration

Cycles = Annotated[Factor, Field(ge=1)]
Category = Annotated[Factor, Field(ge=10, le=500)]  # the stress range in MPa at two million cycles
Spectrum = tuple[tuple[float, float], ...]  # shares of the full range, with their cycles


def _throat(given: Any) -> float:
    return BUTT if str(given).strip().lower() == "butt" else positive_length(given)


Throat = Annotated[float, BeforeValidator(_throat)]


class Block(Table):
    share: Factor
    cycles: Cycles


class Cycling(Table):
    """`cycles` are those of the full range. `spectrum` adds others."""

    cycles: Cycles | None = None
    spectrum: list[Block] = []
    parent_category: Category = 160.0
    safety: Margin = 1.35

    @property
    def blocks(self) -> Spectrum:
        return (
            *[(1.0, self.cycles or 0.0)] * bool(self.cycles),
            *((block.share, block.cycles) for block in self.spectrum),
        )

    def problems(self, key: str) -> Iterator[Problem]:
        if not self.blocks:
            yield Problem(f"{key}.cycles", "is missing", "Give the number of cycles, or a spectrum")


class Duty(Cycling):
    toe_category: Category = 90.0
