"""What one case's collapse and buckling factors are known to lie between, from mesh to mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..results import Collapse, Limits, Stability
from .imperfection import STOCKY, reduced

MOST_FACTOR = 1e6  # stands for a case that stresses nothing
_LINEAR_ROOM = 3.0  # times the estimated error, which on a coarse mesh is too low
_LOCKED_ROOM = 10.0  # times its cube: where elements lock, the estimate levels off while the factor grows
WALLS_OVERRATED = 2.5  # at most, by elements nine times as long as the wall is thick
_LEAST_ERROR = 0.005


@dataclass(frozen=True)
class Range:
    """`best` is within `error` of the truth, once two meshes have shown that."""

    low: float
    high: float = math.inf
    best: float = math.nan
    error: float = math.inf


@dataclass
class Bounds:
    """Until flow has been solved for, the plastic factor is known only to be above first yield."""

    required: float
    tolerance: float
    plastic: Range
    linear: Range = field(default_factory=lambda: Range(0.0))
    shell: float = 0.0
    _whole_error: float = 0.0  # the linear factor's, with the share that is reported but not refined for

    def set_linear(self, factor: float | None, error: float, whole_error: float, ceiling: float) -> None:
        """A mesh is always too stiff. None is no factor below the ceiling."""
        self._whole_error = whole_error
        if factor is None:
            self.linear = Range(ceiling / 2, best=math.inf, error=0.0)
        else:
            self.linear = Range(_least(factor, error), factor, factor, error)

    def keep_linear(self) -> None:
        """No finer mesh will show it better."""
        self._whole_error = max(self._whole_error, self.linear.error)
        self.linear = replace(self.linear, error=0.0)

    def allow_for_walls(self, factors: Sequence[float], errors: Sequence[float], is_all: bool) -> None:
        """Elements much longer than a wall is thick overrate its buckling most, so a later mode may really be the first."""
        lows = [_least(factor, error) for factor, error in zip(factors, errors, strict=True)]
        low = min([self.linear.low, *lows, *[factors[-1] / WALLS_OVERRATED] * (not is_all)])
        self.linear = replace(self.linear, low=low, error=self.linear.error if low == self.linear.low else max(errors))

    @property
    def is_plastic_converged(self) -> bool:
        return self.plastic.error <= self.tolerance

    @property
    def is_linear_converged(self) -> bool:
        return self.linear.error <= self.tolerance / 2

    @property
    def is_linear_settled(self) -> bool:
        """Converged, or so high that it takes nothing off the plastic factor."""
        return self.is_linear_converged or self.linear.low > STOCKY * self.plastic.high

    def _stability(self) -> tuple[float, float]:
        high = self.linear.high if math.isinf(self.plastic.high) else reduced(self.plastic.high, self.linear.high)
        return reduced(self.plastic.low, self.linear.low), high

    def undecided(self) -> list[str]:
        ranges = {"collapse": (self.plastic.low, self.plastic.high), "stability": self._stability()}
        is_converged = {"collapse": self.is_plastic_converged, "stability": self._is_converged()}
        return [name for name, (low, high) in ranges.items() if low < self.required <= high and not is_converged[name]]

    def can_flow_decide(self) -> bool:
        """Not if the linear factor's own range leaves stability open, whatever the plastic factor."""
        is_open = self.linear.low < self.required <= reduced(self.plastic.low, self.linear.high)
        return not is_open

    def _is_converged(self) -> bool:
        return self.is_plastic_converged and self.is_linear_settled

    def limits(self) -> Limits:
        plastic, linear = self.plastic, self.linear
        if self.is_plastic_converged:
            collapse = Collapse(plastic.best, "converged", max(plastic.error, _LEAST_ERROR))
        else:
            collapse = Collapse(plastic.low, "at least", _above(plastic.low, plastic.high))
        linear_factor = linear.best if math.isfinite(linear.best) else None
        linear_error = max(linear.error, self._whole_error)
        if self._is_converged():
            factor = reduced(plastic.best, linear.best)
            least_linear = linear.best * (1 - min(linear_error, 0.5))  # a rough mode's error can exceed 1
            error = 1 - reduced(plastic.best * (1 - collapse.error), least_linear) / factor
            stability = Stability(linear_factor, factor, "converged", max(error, _LEAST_ERROR), linear_error)
        else:
            low, high = self._stability()
            stability = Stability(linear_factor, low, "at least", _above(low, high), linear_error)
        return Limits(collapse, stability, self.undecided(), self.shell)


def _least(factor: float, error: float) -> float:
    return factor / (1 + _LINEAR_ROOM * error + _LOCKED_ROOM * error**3)


def _above(low: float, high: float) -> float:
    """Zero where nothing is known of the top: the bound itself has no error."""
    return high / low - 1 if math.isfinite(high) else 0.0
