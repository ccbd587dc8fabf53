"""A bought shackle, as a design file names it."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import model_validator

from .catalogues.shackles import SHACKLES, ShackleSize, shackle_rated
from .errors import Problem
from .figures import figure
from .schema import Length, Margin, RatedLoad, Table, exceeds, stays_under

_SIZES = "pin_diameter", "jaw", "inside_length", "bow_width"
_ROPE_PER_ROOT_TONNE = 9.0  # mm: a steel wire rope with a safety of 5


class Shackle(Table):
    """The sizes are for another maker's shackle. `sling` is the diameter of whatever lies in the bow."""

    wll: RatedLoad
    sling: Length | None = None
    pin_diameter: Length | None = None
    jaw: Length | None = None
    inside_length: Length | None = None
    bow_width: Length | None = None
    safety_factor: Margin = 6.0  # its breaking load over its WLL

    @model_validator(mode="before")
    @classmethod
    def _by_its_limit_alone(cls, given: Any) -> Any:
        return {"wll": given} if isinstance(given, str) else given

    @property
    def size(self) -> ShackleSize:
        listed = shackle_rated(self.wll) or min(SHACKLES, key=lambda size: abs(size.wll - self.wll))
        return ShackleSize(
            self.wll,
            self.pin_diameter or listed.largest_pin,
            self.pin_diameter or listed.pin,
            self.jaw or listed.jaw,
            self.inside_length or listed.inside_length,
            self.bow_width or listed.bow_width,
        )

    @property
    def sling_diameter(self) -> float:
        return self.sling or _ROPE_PER_ROOT_TONNE * math.sqrt(self.wll)

    def problems(self, table: str) -> Iterator[Problem]:
        if not shackle_rated(self.wll) and not all(getattr(self, key) for key in _SIZES):
            listed = ", ".join(f"{size.wll:g}" for size in SHACKLES)
            remedy = f"Choose from {listed} t, or give its maker's {', '.join(_SIZES)}"
            yield Problem(f"{table}.wll", f"the catalogue has no shackle of {figure(self.wll)} t", remedy)
        yield from exceeds(f"{table}.inside_length", self.size.inside_length, self.size.bow_width / 2, "the bow")

    def misfits(self, table: str, hole: float, thickness: float) -> Iterator[Problem]:
        """What only fails a hand check, but leaves no solids to build. `table` is the padeye's."""
        yield from exceeds(f"{table}.hole", hole, self.size.pin * (1 - 1e-9), "the shackle's pin")
        yield from stays_under(f"{table}.thickness", thickness, self.size.jaw * (1 + 1e-9), "the shackle's jaw")
