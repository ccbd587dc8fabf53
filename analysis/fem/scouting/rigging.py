"""How a part comes to rest under one hook, on legs of given lengths. All is in the part's own coordinates.

For any place of the hook, the part turns about it until its loads are lowest. So the only unknown is that place, which moves
from above the part for as long as the loads can sink, and the legs let them.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray
from scipy.linalg import cholesky, null_space, solve_triangular
from scipy.optimize import nnls

from ..element import unit

_MOST_STEPS = 5000
_AT_REST, _NEARLY = 1e-9, 2e-4  # of the loads, for the force that is left over
_TAUT = 1e-4  # of the highest tension
_FLAT = 30.0  # times the loads: legs that pull harder lie within 2° of flat
_NUDGE = np.array([1.0, 0.618, 0.382]) * 2e-3  # of a leg's length, in no direction that a design prefers


class CannotHang(Exception):
    """Has the cause and the remedy."""


@dataclass(frozen=True, eq=False)
class Rig:
    """`stretch` is each leg's, per unit of tension. `forces` act at `points`, and keep their direction in space.

    `flexibility` (ends, 3, ends, 3) is the part's, and `sag` how far the loads alone move each end.
    """

    ends: ndarray
    lengths: ndarray
    stretch: ndarray
    points: ndarray
    forces: ndarray
    flexibility: ndarray | None = None
    sag: ndarray | float = 0.0

    @property
    def weight(self) -> float:
        return float(np.linalg.norm(self.forces.sum(axis=0)))


@dataclass(frozen=True, eq=False)
class Rest:
    """`turn` takes a direction in the part to that in space."""

    hook: ndarray
    turn: ndarray
    tensions: ndarray
    directions: ndarray

    @property
    def is_taut(self) -> ndarray:
        return self.tensions > _TAUT * self.tensions.max()


def hang(rig: Rig, start: ndarray | None = None) -> Rest:
    """A balance that the least push would upset, as over two legs, is left for the one that the part falls into."""
    if rig.weight <= 1e-6 * np.linalg.norm(rig.forces, axis=1).sum():
        raise CannotHang("its loads add up to no force, so it hangs in no direction", "Add its weight, or its payload")
    rest = _settled(rig, _above(rig) if start is None else start)
    nudge = _NUDGE * rig.lengths.min()
    pushed = _settled(rig, rest.hook + nudge)
    return pushed if np.linalg.norm(pushed.hook - rest.hook) > 2 * np.linalg.norm(nudge) else rest


def _above(rig: Rig) -> ndarray:
    middle = rig.ends.mean(axis=0)
    heights = np.sqrt(np.maximum(rig.lengths**2 - np.sum((rig.ends - middle) ** 2, axis=1), (rig.lengths / 10) ** 2))
    return middle - unit(rig.forces.sum(axis=0)) * heights.mean()


def _turn_about(rig: Rig, hook: ndarray) -> ndarray:
    """That in which the loads have done most work (Kabsch's solution). Of several such, the smallest."""
    first_moment = rig.forces.T @ (rig.points - hook)
    left, _, right = np.linalg.svd(first_moment + 1e-7 * np.linalg.norm(first_moment) * np.eye(3))
    return left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right


def _settled(rig: Rig, hook: ndarray) -> Rest:
    """Each step is a linear problem with legs that only pull. Their own sideways stiffness keeps the steps short."""
    tensions = np.full(len(rig.ends), rig.weight / len(rig.ends))
    for step in range(_MOST_STEPS):
        turn, distances = _turn_about(rig, hook), np.maximum(np.linalg.norm(hook - rig.ends, axis=1), 1e-9)
        directions, pull = (hook - rig.ends) / distances[:, None], -rig.forces.sum(axis=0) @ turn
        sideways = max(float(tensions @ (1 / distances)), rig.weight / distances.max())
        excess = distances - rig.lengths - np.sum(directions * rig.sag, axis=1)
        lower = cholesky(_compliance(rig, directions) + directions @ directions.T / sideways, lower=True)
        tensions = nnls(lower.T, solve_triangular(lower, excess + directions @ pull / sideways, lower=True))[0]
        left = pull - tensions @ directions
        if np.linalg.norm(left) <= (_AT_REST if step < _MOST_STEPS - 1 else _NEARLY) * rig.weight:
            break
        hook = hook + left / max(sideways, float(np.linalg.norm(left)) / (0.1 * rig.lengths.min()))
        if step > 100 and tensions.sum() > _FLAT * rig.weight:
            break
    else:
        raise CannotHang("it finds no stable position", "Raise the lifting points above the centre of gravity")
    if tensions.sum() > _FLAT * rig.weight:
        raise CannotHang("its legs are too short to meet above it", "Make them longer")
    return Rest(hook, turn, tensions, directions)


def _compliance(rig: Rig, directions: ndarray) -> ndarray:
    """Rigid legs on a rigid part share their load as very stiff ones would."""
    own = np.diag(rig.stretch + 1e-8 * rig.lengths / rig.weight)
    return (
        own if rig.flexibility is None else own + np.einsum("ia,iajb,jb->ij", directions, rig.flexibility, directions)
    )


def with_short_legs(rest: Rest, skew: float) -> dict[int, Rest]:
    """Where statics alone does not share the load: for each leg, the state in which it is so short that it pulls `skew` times
    as hard, or until another goes slack. The legs of one diagonal give one state, by the harder-pulling of them.
    """
    taut = np.flatnonzero(rest.is_taut)
    free = null_space(rest.directions[taut].T, rcond=1e-3)
    patterns, states = free @ free.T, dict[int, ndarray]()
    for k in np.argsort(-rest.tensions[taut] / np.maximum(np.diag(patterns), 1e-9) ** 0.5):
        pattern, tensions = patterns[k], rest.tensions[taut]
        if pattern[k] > 1e-3 and all(unit(pattern) @ unit(change) < 0.999 for change in states.values()):
            until_slack = np.min(tensions[pattern < 0] / -pattern[pattern < 0], initial=np.inf)
            states[int(taut[k])] = pattern * min((skew - 1) * tensions[k] / pattern[k], until_slack)
    spread = np.eye(len(rest.tensions))[taut]
    return {leg: replace(rest, tensions=rest.tensions + change @ spread) for leg, change in states.items()}
