"""Raises the load in automatic steps, until it reaches a target or the part fails."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..solving.buckling import LEAST_FACTOR
from .equilibrium import Guess, Outcome, Step, Trial, length
from .solids import Response
from .springs import StraightSprings
from .structure import Structure, Tangent

_FIRST_TURN, _LARGEST_TURN = 0.04, 0.08  # radians in one step
_IF_ELASTIC = 3.0  # times those, where the stretch of a straight guess cannot be taken for yielding
_SNAP = 0.005  # of the part's size: a shorter jump, as of a pin in its hole, is no failure
_NEAR_CRITICAL = 0.85  # a part that stands beyond this is held by something that its mode has left out
_MOST_ATTEMPTS = 200


@dataclass(frozen=True, eq=False)
class Point:
    """A stable equilibrium. `plastic_strain` is the averaged one."""

    factor: float
    displacement: ndarray
    plastic_strain: float = 0.0


class LoadPath:
    """`end` says why the last step failed, at the factor `failed_at` and with the shape `failed`."""

    def __init__(self, structure: Structure, strain_limit: float = np.inf, critical: float = np.inf) -> None:
        """`critical` is the buckling factor of the imperfection's mode, which tells how that will grow."""
        self.structure, self._strain_limit, self._critical = structure, strain_limit, critical
        self.points = [Point(0.0, structure.at_rest)]
        self.response: Response = structure.solids.respond(self.points[0].displacement, structure.solids.virgin)
        self.end, self.failed_at, self.failed = Outcome.STABLE, np.inf, self.points[0].displacement
        self.last_joints: list[StraightSprings] = structure.joints
        self.tangent: Tangent | None = None  # at the last point

    @property
    def factor(self) -> float:
        return self.points[-1].factor

    def follow(self, target: float, resolution: float, first: float = np.inf) -> bool:
        """Says whether it gets there. A failure is located to within the share `resolution` of its factor.

        `first` is a guess of a step that the part can take.
        """
        size, ceiling = min(first, target), self.failed_at
        for _ in range(_MOST_ATTEMPTS):
            if self.factor >= target:
                return True
            shortest, room = max(resolution * self.factor, LEAST_FACTOR), min(ceiling, target) - self.factor
            if self.factor < _NEAR_CRITICAL * self._critical:
                size = min(size, (self._critical - self.factor) / 2)  # so a bow at most doubles
            size = min(max(size, shortest), self._longest_step(), room)
            factor = min(ceiling, target) if 1.05 * size >= room else self.factor + size
            is_decisive = size <= shortest
            if self._step_to(float(factor), is_decisive):
                # A long step may have failed only for its length.
                ceiling = np.inf if factor >= ceiling else ceiling
                size = min(2 * size, (ceiling - factor) / 2)
            elif is_decisive:
                return False
            else:
                ceiling, size = factor, size / (2 if self.factor else 4)
        self.end = Outcome.UNCONVERGED
        return False

    def unload(self, factor: float) -> ndarray | None:
        """The displacement back at this lower factor. The path stays as it is."""
        last, joints = self.points[-1], self.structure.joints
        displacement, history = last.displacement, self.response.history
        count = 1 + int(self.structure.solids.turn(displacement) / _LARGEST_TURN)
        for lower in np.linspace(last.factor, factor, count + 1)[1:]:
            guess = displacement - self._elastic_rate() * (last.factor - factor) / count
            step = Step(self.structure, lower, history, self._reach(displacement), np.inf)
            outcome, found = step.solve(Guess(self.structure.admissible(guess, lower), guess - displacement), True)
            if outcome != Outcome.STABLE:
                return None
            displacement, history = found.displacement, found.response.history
        self.structure.joints = joints
        return displacement

    def _elastic_rate(self) -> ndarray:
        return self.structure.linear * (not self.structure.has_gaps)

    def _rate(self) -> ndarray:
        """The displacement for each unit of the factor, in the last step."""
        if len(self.points) < 2 + self.structure.has_gaps:
            return self._elastic_rate()
        before, last = self.points[-2:]
        return (last.displacement - before.displacement) / (last.factor - before.factor)

    def _longest_step(self) -> float:
        is_first = len(self.points) < 2 + self.structure.has_gaps
        turn = self.structure.solids.turn(self.structure.linear if is_first else self._rate())
        most = (_FIRST_TURN if is_first else _LARGEST_TURN) * (1 if self.structure.options.can_yield else _IF_ELASTIC)
        return most / max(turn, 1e-12)

    def _guess(self, factor: float) -> tuple[ndarray, ndarray]:
        """The predicted displacement, and its `Guess.leap`."""
        last = self.points[-1]
        if len(self.points) == 1:
            growth = min(factor / max(self._critical - factor, 1e-9), 1.0)
            growth *= not self.structure.solution.model.frictions  # which the mode may have left out
            static = self.structure.linear * (1.0 if self.structure.has_gaps else factor)
            guess = static + growth * self.structure.domain.restrict(self.structure.imperfection)
            return last.displacement + guess, guess
        move = self._rate() * (factor - last.factor)
        if len(self.points) > 2 + self.structure.has_gaps and not last.plastic_strain:  # a parabola follows a turn
            first, before = self.points[-3:-1]
            bend = self._rate() - (before.displacement - first.displacement) / (before.factor - first.factor)
            move += bend * (factor - last.factor) * (factor - before.factor) / (last.factor - first.factor)
            return last.displacement + move, 0 * move
        return last.displacement + move, move * ((factor - self.points[-2].factor) / (factor - last.factor)) ** 0.5

    def _reach(self, predicted: ndarray) -> float:
        return max(_SNAP * self.structure.domain.whole.diagonal, 2 * length(predicted), 3 * self.structure.play)

    def _step_to(self, factor: float, is_decisive: bool) -> bool:
        structure, last = self.structure, self.points[-1]
        structure.joints = self.last_joints
        guess, leap = self._guess(factor)
        guess = structure.admissible(guess, factor)
        if self.tangent:
            guess = structure.on_its_supports(guess, factor, last.displacement, last.factor, self.tangent)
        reach = self._reach(guess - last.displacement)
        step = Step(structure, factor, self.response.history, reach, self._strain_limit)
        outcome, found = step.solve(Guess(guess, leap, self.tangent), is_decisive)
        is_far = length(found.displacement - guess) > reach
        if outcome == Outcome.STABLE and (is_far or not is_decisive) and self._has_jumped(step, found):
            outcome = Outcome.RAN_AWAY
        if outcome != Outcome.STABLE:
            if is_decisive:
                self.end, self.failed_at, self.failed = outcome, factor, found.displacement
            return False
        self.points.append(Point(factor, found.displacement, structure.solids.averaged_strain(found.response)))
        self.response, self.last_joints, self.tangent = found.response, structure.joints, step.tangent
        if factor >= self.failed_at:
            self.end, self.failed_at = Outcome.STABLE, np.inf
        return True

    def _has_jumped(self, step: Step, found: Trial) -> bool:
        """A long step may land beyond a snap-through. Then half of the way takes far less than half of its load."""
        start = self.points[-1].displacement
        moved = found.displacement - start
        if length(moved) < self._reach(0 * moved) or (len(self.points) == 1 and self.structure.has_gaps):
            return False
        at_start, half_way = (np.vdot(step.trial(start + share * moved).residual, moved) for share in (0, 0.5))
        return bool(half_way < 0.8 * at_start)
