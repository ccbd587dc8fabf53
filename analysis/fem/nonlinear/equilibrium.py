"""One load step: the search for a stable equilibrium, downhill in energy from a guess.

It is Newton's method with a line search. A factor serves for as long as the search converges quickly, corrected by BFGS
updates. Since it only goes downhill, a search that runs away has shown that no equilibrium holds the part.

A slender part turns easily but stretches hard, so its valley of energy is narrow and curved, and a line search only creeps
along it. There a hasty search leaps by Newton's whole step, and leaves that step's stretch out of the next tangent
(Magisano, Leonetti and Garcea, 2017). A leap may go uphill, so it can find an equilibrium but never show a failure.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from numpy import ndarray

from .solids import Response
from .structure import Structure, Tangent

_BALANCED = 1e-8  # of the solids' work, for the work of the next correction
_NEAR = 1e-4  # the same, for a tangent that may stand for the one at the equilibrium
_FOR_FRICTION = 1e-4  # the same, for a pressure that friction may follow
_WHOLE_CHANGES, _SLOWEST_FRICTION = 4, 0.1  # how often friction follows its pressure in full, and the least share
_MOST_ITERATIONS = 250
_HASTY_TANGENTS = 10
_SLOW, _OLDEST = 0.5, 10  # the fall of that work in one iteration, and the iterations, after which a factor is renewed
_TORN = 0.3  # a strain beyond the material model
_FAR = 4.0  # times the reach, beyond which a part has run away even if its tangent has stayed stable
_SEARCH_STEPS = 8
_LONGEST_LEAP = 0.1  # radians


class Outcome(Enum):
    STABLE = auto()
    RAN_AWAY = auto()
    OVERSTRAINED = auto()
    UNCONVERGED = auto()


@dataclass(frozen=True, eq=False)
class Trial:
    displacement: ndarray
    residual: ndarray
    response: Response


@dataclass(frozen=True, eq=False)
class Guess:
    """A step's predictor. `tangent` is the last equilibrium's, to start with.

    Extrapolating along straight lines stretches whatever turns. `leap` is the displacement whose quadratic strain equals
    that false stretch, so that the first tangent can leave it out.
    """

    displacement: ndarray
    leap: ndarray
    tangent: Tangent | None = None


def length(displacement: ndarray) -> float:
    return float(np.sqrt(np.einsum("ij,ij->i", displacement, displacement).max()))


class Step:
    """`reach` is how far the part may move from the guess, having lost its stiffness, before that is a failure."""

    def __init__(
        self, structure: Structure, factor: float, history: ndarray, reach: float, strain_limit: float
    ) -> None:
        self._structure, self._factor, self._history = structure, factor, history
        self._reach, self._strain_limit = reach, strain_limit
        self._updates: list[tuple[ndarray, ndarray]] = []
        self._has_leapt, self._friction_changes = False, 0
        self.tangent: Tangent | None = None  # at the equilibrium, once that is found

    def trial(self, displacement: ndarray) -> Trial:
        return Trial(displacement, *self._structure.residual(displacement, self._factor, self._history))

    def solve(self, guess: Guess, is_patient: bool) -> tuple[Outcome, Trial]:
        """Only a patient search can show a failure. A hasty one gives up early, for a shorter step to be tried."""
        self._follow_friction(guess.displacement)
        outcome, found = self._search(guess, self.trial(guess.displacement), False)
        if outcome == Outcome.STABLE or not is_patient:
            return outcome, found
        return self._search(
            replace(guess, tangent=None), self.trial(guess.displacement) if self._has_leapt else found, True
        )

    def _search(self, guess: Guess, now: Trial, is_patient: bool) -> tuple[Outcome, Trial]:
        structure, tangent = self._structure, guess.tangent
        leap = guess.leap * (now.displacement is guess.displacement)
        tangents, age, instabilities, first_work, last_work = 0, 0, 0, np.inf, np.inf
        for _ in range(_MOST_ITERATIONS):
            if is_fresh := tangent is None:
                if (tangents := tangents + 1) > _HASTY_TANGENTS and not is_patient:
                    break
                now = self.trial(now.displacement) if structure.follow_contacts(now.displacement) else now
                tangent = structure.tangent(now.displacement, self._factor, self._history, leap)
                self._updates, age, instabilities = [], 0, instabilities + (not tangent.is_stable)
            direction = self._direction(tangent, now.residual)
            gain = -float(np.vdot(direction, now.residual))
            work = gain / self._scale(now)
            first_work = work if is_fresh else first_work
            if outcome := self._ended(now, guess.displacement, instabilities, is_patient):
                return outcome, now
            if work < _FOR_FRICTION and self._follow_friction(now.displacement):
                now, self._updates, age = self.trial(now.displacement), [], 0
            elif work < _BALANCED:
                if structure.follow_contacts(now.displacement):
                    tangent, now = None, self.trial(now.displacement)
                elif first_work > _NEAR or not (is_fresh or tangent.is_stable):
                    tangent = None
                elif tangent.is_stable:
                    self.tangent = tangent
                    return self._accepted(now), now
                elif is_patient and (nudged := self._nudged(now, tangent)):
                    tangent, now = None, nudged
                else:
                    break
            elif not is_patient and tangent.is_stable and structure.solids.stretching_work(direction) > gain:
                if is_fresh:
                    leap = direction * min(1.0, _LONGEST_LEAP / structure.solids.turn(direction))
                    now, self._has_leapt = self.trial(now.displacement + leap), True
                tangent = None
            else:
                before, now, age = now, self._searched(now, direction), age + 1
                if now is before and is_fresh:
                    break
                is_slow = now is before or (tangent.is_stable and age > 2 and work > _SLOW * last_work)
                leap, last_work = now.displacement - before.displacement, work
                tangent = None if is_slow or age >= _OLDEST else tangent
        return Outcome.UNCONVERGED, now

    def _follow_friction(self, displacement: ndarray) -> bool:
        """Friction and its pressure can chase each other round in a circle, so it follows ever more slowly."""
        share = max(min(_WHOLE_CHANGES / (self._friction_changes + 1), 1.0), _SLOWEST_FRICTION)
        has_changed = self._structure.follow_friction(displacement, self._factor, share)
        self._friction_changes += has_changed
        return has_changed

    def _scale(self, now: Trial) -> float:
        solids = self._structure.solids
        squares = np.einsum("epi,epi,ep->e", now.response.mandel_stress, now.response.mandel_stress, solids.volumes)
        return float(squares @ (0.5 / solids.materials[:, 1])) + 1e-300

    def _ended(self, now: Trial, guess: ndarray, instabilities: int, is_patient: bool) -> Outcome | None:
        if length(now.displacement - guess) > self._reach * (1 if instabilities or not is_patient else _FAR):
            return Outcome.RAN_AWAY
        if self._is_overstrained(now, 1.5):
            return Outcome.OVERSTRAINED
        return Outcome.UNCONVERGED if instabilities > 2 and not is_patient else None

    def _is_overstrained(self, now: Trial, margin: float) -> bool:
        response, limit = now.response, margin * self._strain_limit
        if response.largest_strain > _TORN:
            return True
        return response.plastic_strain.max() > limit and self._structure.solids.averaged_strain(response) > limit

    def _accepted(self, now: Trial) -> Outcome:
        if self._structure.has_turned_too_far(now.displacement):
            return Outcome.UNCONVERGED
        return Outcome.OVERSTRAINED if self._is_overstrained(now, 1.0) else Outcome.STABLE

    def _direction(self, tangent: Tangent, residual: ndarray) -> ndarray:
        """By the two loops of limited-memory BFGS."""
        forces, shares = -residual, []
        for moved, change in reversed(self._updates):
            shares.append(np.vdot(moved, forces) / np.vdot(moved, change))
            forces = forces - shares[-1] * change
        direction = tangent.solve(forces)
        for (moved, change), share in zip(self._updates, reversed(shares), strict=True):
            direction += (share - np.vdot(change, direction) / np.vdot(moved, change)) * moved
        return direction

    def _searched(self, now: Trial, direction: ndarray) -> Trial:
        """Roughly where the energy stops falling along the direction."""
        start = float(np.vdot(now.residual, direction))
        longest = 0.7 * self._reach / length(direction)
        size, low, high, found = min(1.0, longest), (0.0, start), None, now
        for _ in range(_SEARCH_STEPS):
            tried = self.trial(now.displacement + size * direction)
            is_torn = tried.response.largest_strain > 1.3 * _TORN
            slope = -start if is_torn else float(np.vdot(tried.residual, direction))
            found = tried if not is_torn and slope < -0.5 * start else found
            if abs(slope) < -0.5 * start or (slope < 0 and size == longest):
                break
            low, high = ((size, slope), high) if slope < 0 else (low, (size, slope))
            if high:
                size = low[0] + (high[0] - low[0]) * min(max(low[1] / (low[1] - high[1]), 0.15), 0.85)
            else:
                size = min(3 * size, longest)
        moved, change = found.displacement - now.displacement, found.residual - now.residual
        if np.vdot(moved, change) > 0:
            self._updates.append((moved, change))
        return found

    def _nudged(self, now: Trial, tangent: Tangent) -> Trial | None:
        """Off an unstable equilibrium. Conjugate gradients meet a direction in which the stiffness is negative."""
        forces = self._structure.holds.released(np.random.default_rng(1).standard_normal(now.displacement.shape))
        direction, last_work = np.zeros_like(forces), 1.0
        for _ in range(100):
            smoothed = tangent.solve(forces)
            work = np.vdot(forces, smoothed)
            direction, last_work = smoothed + work / last_work * direction, work
            pushed = tangent.times(direction)
            if (stiffness := np.vdot(direction, pushed)) < 0:
                shift = 0.1 * self._reach / length(direction) * direction
                trials = [(self.trial(now.displacement + sign * shift), sign) for sign in (1, -1)]
                return min(trials, key=lambda pair: pair[1] * np.vdot(pair[0].residual, shift))[0]
            forces = forces - work / stiffness * pushed
        return None
