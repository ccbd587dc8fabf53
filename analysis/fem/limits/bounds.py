"""What one case's collapse, elastic critical and stability factors are known to lie between, from mesh to mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...states import State
from ..results import Collapse, Failure, Limit, Limits, Stability
from ..solving.buckling import LEAST_FACTOR
from ..solving.restraint import STOCKY
from .shells import shell_factor

WIDE = 2.0  # times the required factor: a bound above this says enough
_LINEAR_ROOM = 3.0  # times the estimated error, which on a coarse mesh is too low
_LOCKED_ROOM = 10.0  # times its cube: where elements lock, the estimate levels off while the factor grows
WALLS_OVERRATED = 2.5  # at most, by elements nine times as long as the wall is thick
_HINGE_ERROR = 0.03  # either way, where four Gauss points stand for a yielding section
_ANOTHER_MODE = 1.3  # a critical factor that falls by more than this between meshes may belong to another mode
_LEAST_ERROR = 0.005


@dataclass(frozen=True)
class Range:
    """`best` is within `error` of the truth, once two meshes have shown that."""

    low: float
    high: float = math.inf
    best: float = math.nan
    error: float = math.inf


@dataclass(frozen=True)
class Reached:
    """What the nonlinear analysis found on one mesh. `failed_at` is infinite unless it has shown a `failure`.

    `critical` and `plastic` are that mesh's own elastic critical and collapse factors.
    """

    factor: float
    failed_at: float = math.inf
    failure: Failure | None = None
    has_yielded: bool = False
    has_stalled: bool = False
    critical: float = math.inf
    plastic: float = math.inf


@dataclass
class Bounds:
    """Until flow has been solved for, the plastic factor is known only to be above first yield."""

    required: float
    tolerance: float
    plastic: Range
    linear: Range = field(default_factory=lambda: Range(0.0))
    stable: Range = field(default_factory=lambda: Range(0.0))
    reached: Reached | None = None
    plastic_on_mesh: float = math.inf
    shell: float = 0.0  # radius over wall, where a curved wall buckles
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

    def range_of(self, reached: Reached) -> Range:
        """The mesh overrates stiffness and strength. Each counts against the factor by how near the part is to that limit."""
        factor, plastic, linear = reached.factor, self.plastic, self.linear
        by_stiffness = min(factor / reached.critical, 1) ** 2
        by_strength = min(factor / reached.plastic, 1) ** 2
        if reached.failure not in (None, Failure.TIPPING, Failure.SLIPPING):  # which a rigid part would do as well
            by_stiffness = max(by_stiffness, 1 - by_strength)
        error = by_stiffness * max(reached.critical / linear.low - 1, 0) if math.isfinite(reached.critical) else 0.0
        if reached.has_yielded or factor > plastic.low:
            error += _HINGE_ERROR + (by_strength and by_strength * max(reached.plastic / plastic.low - 1, 0))
        low = min(factor / (1 + error), plastic.low * max(1, factor / reached.plastic), linear.low)
        return Range(low, min(reached.failed_at * (1 + _HINGE_ERROR * reached.has_yielded), linear.high))

    def set_stable(self, reached: Reached) -> None:
        """Two meshes that both show the failure give its error."""
        before, found = self.reached, self.range_of(reached)
        if before and before.failure and reached.failure and reached.factor:
            now, last = ((each.factor + each.failed_at) / 2 for each in (reached, before))
            error = max(1.5 * (last / now - 1), 1 - last / now, now / reached.factor - 1, _LEAST_ERROR)
            found = replace(found, best=min(now / (1 + error), self.linear.best), error=error)
        self.reached, self.stable = reached, found

    def narrow_stable(self) -> None:
        """A finer mesh shows better how far off the last analysis was, which may spare another.

        If it buckles much sooner, it may have found another mode. Then the factor falls in step with the critical one.
        """
        if not (reached := self.reached) or not self.stable.low:
            return
        low, linear = self.range_of(reached).low, self.linear
        if linear.best < reached.critical / _ANOTHER_MODE and linear.low < STOCKY * reached.factor:
            low = min(low, reached.factor * linear.low / reached.critical)
        self.stable = replace(self.stable, low=low)

    @property
    def is_plastic_converged(self) -> bool:
        return self.plastic.error <= self.tolerance

    @property
    def is_linear_final(self) -> bool:
        """Converged, or so high that it takes nothing off the plastic factor."""
        return self.linear.error <= self.tolerance / 2 or self.linear.low > STOCKY * self.plastic.high

    @property
    def is_stable_converged(self) -> bool:
        """Two meshes may agree because both miss a neck or a wall's mode, so those must have converged too, if they matter."""
        is_far_from_collapse = self.stable.best < self.plastic.low
        is_resolved = self.is_linear_final and (self.is_plastic_converged or is_far_from_collapse)
        return self.stable.error <= self.tolerance and is_resolved

    def as_a_shell(self) -> Range:
        plastic, linear = self.plastic, self.linear
        if self.is_plastic_converged and self.is_linear_final:
            return Range(*[shell_factor(plastic.best, linear.best, self.shell)] * 2)
        return Range(
            shell_factor(plastic.low, linear.low, self.shell), shell_factor(plastic.high, linear.high, self.shell)
        )

    def _straddles(self, found: Range) -> bool:
        return found.low < self.required <= found.high

    def undecided(self) -> list[Limit]:
        """Those that a finer mesh could still decide."""
        collapse = self._straddles(self.plastic) and not self.is_plastic_converged
        stability = self._straddles(self.stable) and not self.is_stable_converged
        if self.shell and self.stable.high >= self.required:
            shell = self.as_a_shell()
            stability = self._straddles(shell) or (stability and shell.low >= self.required)
        return [Limit.COLLAPSE] * bool(collapse) + [Limit.STABILITY] * bool(stability)

    def limits(self) -> Limits:
        plastic, undecided = self.plastic, self.undecided()
        if self.is_plastic_converged:
            collapse = Collapse(plastic.best, State.CONVERGED, max(plastic.error, _LEAST_ERROR))
        else:
            collapse = Collapse(plastic.low, State.AT_LEAST, _above(plastic.low, plastic.high))
        stability = self._stability()
        is_shell_open = bool(self.shell) and stability.factor < self.required <= self.stable.high
        has_stalled = bool(self.reached and self.reached.has_stalled)
        return Limits(
            collapse, stability, undecided, self.shell, is_shell_open and Limit.STABILITY not in undecided, has_stalled
        )

    def _stability(self) -> Stability:
        stable, linear, failure = self.stable, self.linear, self.reached.failure if self.reached else None
        linear_factor = linear.best if math.isfinite(linear.best) else None
        linear_error = max(linear.error, self._whole_error)
        as_a_shell = self.as_a_shell().low if self.shell else math.inf
        if self.is_stable_converged and stable.best <= as_a_shell:
            return Stability(linear_factor, stable.best, State.CONVERGED, stable.error, linear_error, failure)
        low = max(min(stable.low, as_a_shell), LEAST_FACTOR)
        failure = failure or (Failure.BUCKLING if stable.high < self.required else None)
        return Stability(linear_factor, low, State.AT_LEAST, _above(low, stable.high), linear_error, failure)


def _least(factor: float, error: float) -> float:
    return factor / (1 + _LINEAR_ROOM * error + _LOCKED_ROOM * error**3)


def _above(low: float, high: float) -> float:
    """Zero where nothing is known of the top: the bound itself has no error."""
    return max(high / low - 1, _LEAST_ERROR) if math.isfinite(high) else 0.0
