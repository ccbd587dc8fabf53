"""Ideal joints as functions of their two anchors' motions, to second order. The second order is their part in buckling.

The twelve motions are the first anchor's movement and rotation, and then the second's.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..element import tangents_of, unit
from .model import Joint, Strut

_MOTIONS = np.eye(12).reshape(4, 3, 12)
_APART, _TURNS = _MOTIONS[0] - _MOTIONS[2], (_MOTIONS[1], _MOTIONS[3])
_LEVER = 100.0  # mm, which makes a rotation's row about as large as a movement's


@dataclass(frozen=True, eq=False)
class Constraint:
    """Its multiplier times the `slope` gives the forces and moments on the two anchors."""

    joint: Joint | Strut
    slope: ndarray
    curvature: ndarray


def cross_matrix(vector: ndarray) -> ndarray:
    return np.cross(np.eye(3), vector)


def turning_work(dyad: ndarray) -> ndarray:
    """Forces f at arms r, with the `dyad` Σ f rᵀ, do the second-order work ½ θᵀ S θ in a rigid rotation θ. This is S."""
    return (dyad + dyad.T) / 2 - np.trace(dyad) * np.eye(3)


def constraints_of(joint: Joint | Strut) -> list[Constraint]:
    chord = np.subtract(joint.first.at, joint.second.at, dtype=float)
    if isinstance(joint, Strut):
        way = unit(chord)
        across = (np.eye(3) - np.outer(way, way)) / np.linalg.norm(chord)
        return [Constraint(joint, way @ _APART, _APART.T @ across @ _APART)]
    held = [_held(np.array(way, float), chord) for way in joint.holds]
    locked = [_locked(np.array(about, float), np.array(joint.axis, float)) for about in joint.locks]
    return [Constraint(joint, *derivatives) for derivatives in (*held, *locked)]


def _held(way: ndarray, chord: ndarray) -> tuple[ndarray, ndarray]:
    """Of the chord's length along a direction that turns with the second anchor."""
    turned = -cross_matrix(way) @ _TURNS[1]
    curvature = turned.T @ _APART + _APART.T @ turned + _TURNS[1].T @ turning_work(np.outer(chord, way)) @ _TURNS[1]
    return way @ _APART + chord @ turned, curvature


def _locked(about: ndarray, axis: ndarray) -> tuple[ndarray, ndarray]:
    """Of the cosine between two directions square to `about`. One turns with each anchor, and the second is the axis."""
    second = tangents_of(about[None])[0, 0] if abs(about @ axis) > 0.5 else axis
    first = np.cross(second, about)
    turned = [-cross_matrix(way) @ turn for way, turn in zip((first, second), _TURNS, strict=True)]
    curvature = turned[0].T @ turned[1] + turned[1].T @ turned[0]
    curvature += sum(turn.T @ turning_work(np.outer(first, second)) @ turn for turn in _TURNS)
    return _LEVER * (second @ turned[0] + first @ turned[1]), _LEVER * curvature
