"""What one case's collapse and buckling factors are known to lie between, from mesh to mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...states import State
from ..results import Collapse, Limit, Limits, Stability
from .imperfection import STOCKY, reduced, reduced_as_a_shell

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
    shell: float = 0.0  # radius over wall, where a curved wall buckles
    tips_over: bool = False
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
    def is_linear_final(self) -> bool:
        """Converged, or so high that it takes nothing off the plastic factor."""
        return self.is_linear_converged or self.linear.low > STOCKY * self.plastic.high

    def _stability(self, shell: float = 0.0) -> tuple[float, float]:
        """Its range by the strut curve, or with the knock-down of such a shell."""
        plastic, linear = self.plastic, self.linear
        high = linear.high if math.isinf(plastic.high) else reduced_as_a_shell(plastic.high, linear.high, shell)
        return reduced_as_a_shell(plastic.low, linear.low, shell), high

    def _straddles(self, low: float, high: float) -> bool:
        return low < self.required <= high

    def undecided(self) -> list[Limit]:
        """Those that a finer mesh could still decide."""
        collapse = self._straddles(self.plastic.low, self.plastic.high) and not self.is_plastic_converged
        stability = self._straddles(*self._stability()) or self._straddles(*self._stability(self.shell))
        return [Limit.COLLAPSE] * collapse + [Limit.STABILITY] * (stability and not self._is_converged())

    def can_flow_decide(self) -> bool:
        """Not if the linear factor's own range leaves stability open, whatever the plastic factor."""
        is_open = self.linear.low < self.required <= reduced(self.plastic.low, self.linear.high)
        return not is_open

    def _is_converged(self) -> bool:
        return self.is_plastic_converged and self.is_linear_final

    def limits(self) -> Limits:
        plastic = self.plastic
        if self.is_plastic_converged:
            collapse = Collapse(plastic.best, State.CONVERGED, max(plastic.error, _LEAST_ERROR))
        else:
            collapse = Collapse(plastic.low, State.AT_LEAST, _above(plastic.low, plastic.high))
        stability, undecided = self._stability_result(collapse), self.undecided()
        is_shell_open = (
            stability.kind == State.AT_LEAST
            and Limit.STABILITY not in undecided
            and self._straddles(
                stability.factor, stability.factor * (1 + stability.error) if stability.error else math.inf
            )
        )
        return Limits(collapse, stability, undecided, self.shell, is_shell_open, self.tips_over)

    def _stability_result(self, collapse: Collapse) -> Stability:
        plastic, linear = self.plastic, self.linear
        linear_factor = linear.best if math.isfinite(linear.best) else None
        linear_error = max(linear.error, self._whole_error)
        low, high = self._stability(self.shell)[0], self._stability()[1]
        if self._is_converged():
            low, high = reduced_as_a_shell(plastic.best, linear.best, self.shell), reduced(plastic.best, linear.best)
        if not self._is_converged() or low < high:
            return Stability(linear_factor, low, State.AT_LEAST, _above(low, high), linear_error)
        least_linear = linear.best * (1 - min(linear_error, 0.5))  # a rough mode's error can exceed 1
        error = 1 - reduced(plastic.best * (1 - collapse.error), least_linear) / high
        return Stability(linear_factor, high, State.CONVERGED, max(error, _LEAST_ERROR), linear_error)


def _least(factor: float, error: float) -> float:
    return factor / (1 + _LINEAR_ROOM * error + _LOCKED_ROOM * error**3)


def _above(low: float, high: float) -> float:
    """Zero where nothing is known of the top: the bound itself has no error."""
    return high / low - 1 if math.isfinite(high) else 0.0
