"""Statics of rigid bodies in a plane, for many poses at once.

Points and forces are complex numbers, x + iy, or arrays of them with one entry for each pose. Moments are positive
anticlockwise. The last axis of the arrays must follow the mechanism's travel.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy import ndarray

from ....design.errors import refusal
from ....design.units import GRAVITY

Plane = Any  # a complex number, or an array of them
GROUND = "ground"
DOWN = -1j * GRAVITY  # the weight of a unit mass


def moment_of(arm: Plane, force: Plane) -> ndarray:
    return np.imag(np.conj(arm) * force)


@dataclass(frozen=True)
class Action:
    """A force and a couple on a body. With an `end`, the force is spread evenly from `at` to there."""

    body: str
    at: Plane
    force: Plane
    couple: Any = 0.0
    end: Plane = None

    @property
    def centre(self) -> Plane:
        return self.at if self.end is None else (self.at + self.end) / 2

    def times(self, size: ndarray) -> "Action":
        return Action(self.body, self.at, self.force * size, self.couple * size)


@dataclass(frozen=True)
class Member:
    """A straight axis in a body. Sections are placed by their distance along it from `origin`."""

    body: str
    origin: Plane
    direction: Plane


@dataclass(frozen=True)
class Equilibrium:
    """A solved mechanism. `sizes` has the magnitude of each joint's reaction: for a link, its compression."""

    shape: tuple[int, ...]
    loads: list[Action]
    joints: dict[str, list[Action]]
    sizes: dict[str, ndarray]

    def force(self, joint: str, on: str) -> ndarray:
        return np.sum([action.force for action in self.joints[joint] if action.body == on], axis=0)

    def magnitude(self, joint: str) -> ndarray:
        return abs(self.force(joint, self.joints[joint][0].body))

    def actions(self, body: str) -> list[Action]:
        reactions = [action for joint in self.joints.values() for action in joint]
        return [action for action in (*self.loads, *reactions) if action.body == body]

    def along(self, member: Member, point: Plane) -> ndarray:
        """The distance of a point along the member, with a last axis of one."""
        return np.broadcast_to(np.real((point - member.origin) / member.direction), self.shape)[..., None]

    def stations(self, member: Member) -> ndarray:
        """Both sides of every force on the member, and even steps between its ends, in order."""
        places = [self.along(member, action.at) for action in self.actions(member.body)]
        places += [self.along(member, action.end) for action in self.actions(member.body) if action.end is not None]
        points = np.concatenate(places, axis=-1)
        low, length = points.min(axis=-1, keepdims=True), np.ptp(points, axis=-1, keepdims=True)
        even = low + length * np.linspace(0.02, 0.98, 17)
        return np.sort(np.concatenate([points - 1e-7 * length, points + 1e-7 * length, even], axis=-1), axis=-1)

    def section_forces(self, member: Member, at: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """N (tension positive), V and M that the body beyond each section exerts on the body before it."""
        origin, direction = (np.asarray(vector)[..., None] for vector in (member.origin, member.direction))
        force, moment = np.zeros(at.shape, complex), np.zeros(at.shape)
        for action in self.actions(member.body):
            start, centre = self.along(member, action.at), np.asarray(action.at)[..., None]
            share = 1.0 * (start > at)
            if action.end is not None:
                end = np.asarray(action.end)[..., None]
                share = np.clip((self.along(member, action.end) - at) / (self.along(member, action.end) - start), 0, 1)
                centre = end - (end - centre) * share / 2
            beyond = share * np.asarray(action.force)[..., None]
            force = force + beyond
            moment = (
                moment
                + moment_of(centre - origin - at * direction, beyond)
                + share * np.asarray(action.couple)[..., None]
            )
        return np.real(force / direction), np.imag(force / direction), moment


@dataclass
class Mechanism:
    """`key` and `describe` name the design key and the pose, should it turn out not to be a structure."""

    key: str
    describe: Callable[[tuple[int, ...]], str] = str
    _loads: list[Action] = field(default_factory=list)
    _unknowns: list[tuple[str, Action, Action]] = field(default_factory=list)

    def load(self, body: str, at: Plane, force: Plane, end: Plane = None) -> None:
        """A spread load must run from `at` to `end` in the direction of the body's member."""
        self._loads.append(Action(body, at, force, end=end))

    def roller(self, name: str, body: str, other: str, at: Plane, normal: Plane) -> None:
        self._unknowns.append((name, Action(body, at, normal), Action(other, at, -normal)))

    def pin(self, name: str, body: str, other: str, at: Plane) -> None:
        for normal in (1, 1j):
            self.roller(name, body, other, at, normal)

    def clamp(self, name: str, body: str, other: str, at: Plane) -> None:
        self.pin(name, body, other, at)
        self._unknowns.append((name, Action(body, at, 0, 1.0), Action(other, at, 0, -1.0)))

    def link(self, name: str, body: str, at: Plane, other: str, other_at: Plane) -> None:
        """A two-force member, such as a cylinder."""
        if np.min(abs(at - other_at)) < 1e-6:
            raise refusal(self.key, f"the two ends of the {name} coincide", "Move one of them")
        push = (at - other_at) / abs(at - other_at)
        self._unknowns.append((name, Action(body, at, push), Action(other, other_at, -push)))

    def solve(self) -> Equilibrium:
        actions = [*self._loads, *(action for _, *pair in self._unknowns for action in pair)]
        bodies = list(dict.fromkeys(action.body for action in actions if action.body != GROUND))
        shape = np.broadcast_shapes(*(np.shape(part) for action in actions for part in (action.at, action.force)))
        lever = max(float(np.max(abs(action.at))) for action in actions) or 1.0
        if spare := 3 * len(bodies) - len(self._unknowns):
            kind = (
                f"a mechanism with {spare} free motion(s)" if spare > 0 else f"{-spare} times statically indeterminate"
            )
            raise refusal(self.key, f"the linkage is {kind}", "Each body needs three restraints")

        def column(applied: list[Action] | tuple[Action, ...]) -> ndarray:
            rows = np.zeros((*shape, len(bodies), 3))
            for action in applied:
                if action.body != GROUND:
                    moment = (moment_of(action.centre, action.force) + action.couple) / lever
                    for k, value in enumerate((np.real(action.force), np.imag(action.force), moment)):
                        rows[..., bodies.index(action.body), k] += value
            return rows.reshape(*shape, -1)

        matrix = np.stack([column(pair) for _, *pair in self._unknowns], axis=-1)
        self._require_structure(matrix / np.maximum(np.linalg.norm(matrix, axis=-2, keepdims=True), 1e-30))
        sizes = np.linalg.solve(matrix, -column(self._loads)[..., None])[..., 0]
        joints: dict[str, list[Action]] = {}
        for k, (name, *pair) in enumerate(self._unknowns):
            joints.setdefault(name, []).extend(action.times(sizes[..., k]) for action in pair)
        left_over = column([*self._loads, *(action for reactions in joints.values() for action in reactions)])
        if not abs(left_over).max() <= 1e-7 * max(abs(column(self._loads)).max(), 1e-30):
            raise refusal(
                self.key, "the joint forces do not balance the loads", "The linkage is too near a dead centre"
            )
        return Equilibrium(
            shape, self._loads, joints, {name: sizes[..., k] for k, (name, *_) in enumerate(self._unknowns)}
        )

    def _require_structure(self, matrix: ndarray) -> None:
        strengths = np.linalg.svd(matrix, compute_uv=False)
        is_dead = np.asarray(strengths[..., -1] < 1e-9 * strengths[..., 0])
        if is_dead.all() and is_dead.size > 1:
            raise refusal(
                self.key, "the linkage is a mechanism: it cannot hold its load in any pose", "Move the cylinder's pins"
            )
        if is_dead.ndim:
            # A determinant that changes its sign has passed through zero between two poses.
            is_dead[..., 1:] |= np.diff(np.linalg.slogdet(matrix)[0], axis=-1) != 0
        if is_dead.any():
            pose = self.describe(tuple(np.argwhere(is_dead)[0]))
            raise refusal(
                self.key, f"the linkage has a dead centre near {pose}", "Move the cylinder's pins, or limit the travel"
            )


def worst(values: ndarray) -> tuple[int, ...]:
    """The index of the largest value."""
    return tuple(int(k) for k in np.unravel_index(np.argmax(values), values.shape))
