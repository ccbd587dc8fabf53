"""A case on legs of given lengths, turned into one on ropes to the hook where that really is."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ....design.errors import refusal
from ..elasticity.tractions import Loader, radial_offsets
from ..element import unit, vector
from ..meshing.mesh import Mesh
from ..problem import Bearing, BodyLoad, Case, Force, Load, Problem, Support, SupportKind, Vector
from ..solving.statics import Statics
from .rigging import CannotHang, Rest, Rig, hang, with_short_legs

_MOST_TILT = 95.0  # degrees; a plate that is lifted by one edge turns by 90


@dataclass(frozen=True)
class Leg:
    """`stiffness` is its EA, and zero if it does not stretch."""

    face: str
    length: float
    stiffness: float = 0.0
    is_hole: bool = False


@dataclass(frozen=True)
class Hanging:
    """Angles are in radians, and the legs' are from the vertical. `swivel` is the turn about that.

    The loads' centre lies `drop` below the hook.
    """

    case: Case
    hook: Vector
    tilt: float
    swivel: float
    drop: float
    angles: Mapping[str, float]
    slack: Sequence[str]
    longest_leg: float


class Rigger:
    """The part's flexibility comes from this mesh, with its contacts tied."""

    def __init__(self, mesh: Mesh, problem: Problem, loader: Loader, threads: int) -> None:
        self._mesh, self._problem, self._loader, self._threads = mesh, problem, loader, threads
        self._responses: dict[str, ndarray] = {}

    def hung(
        self, case: Case, legs: Sequence[Leg], up: Vector | None, key: str, skew: float = 1.0
    ) -> dict[str, Hanging]:
        """The case as it hangs, under "". With a `skew`, also each state with a short leg, under that leg's face."""
        try:
            rest = self._rest(case, legs)
        except CannotHang as error:
            raise refusal(key, f"the part cannot hang: {error.args[0]}", error.args[1]) from None
        vertical = unit(np.array(up or -np.sum([self._resultant(load)[1] for load in case.loads], axis=0)))
        states = {legs[k].face: state for k, state in with_short_legs(rest, skew).items()} if skew > 1 else {}
        drop = self._drop(case, rest)
        hung = {name: _hanging(case, legs, state, vertical, drop) for name, state in ({"": rest} | states).items()}
        if (tilt := math.degrees(hung[""].tilt)) > _MOST_TILT:
            remedy = (
                "Raise the lifting points above the centre of gravity, or add a leg. If it is meant, model the part so"
            )
            raise refusal(key, f"the part would turn over, by {tilt:.0f}°", remedy)
        return hung

    def _drop(self, case: Case, rest: Rest) -> float:
        points, forces = np.array([self._resultant(load) for load in case.loads]).swapaxes(0, 1)
        return float(np.sum((forces @ rest.turn) * (points - rest.hook)) / np.linalg.norm(forces.sum(axis=0)))

    def _rest(self, case: Case, legs: Sequence[Leg]) -> Rest:
        points, forces = np.array([self._resultant(load) for load in case.loads]).swapaxes(0, 1)
        ends = np.array([self._loader.patch(leg.face).centre for leg in legs])
        stretch = [leg.length / leg.stiffness if leg.stiffness else 0.0 for leg in legs]
        rest = hang(rig := Rig(ends, np.array([leg.length for leg in legs]), np.array(stretch), points, forces))
        if len(legs) < 3:  # statics alone shares the load
            return rest
        responses = np.array([self._response(leg.face) for leg in legs])
        flexibility = np.tensordot(np.array([self._unit_forces(leg.face) for leg in legs]), responses, ((2, 3), (2, 3)))
        flexibility = (flexibility + flexibility.transpose(2, 3, 0, 1)) / 2
        for _ in range(2):  # the sag depends a little on the tilt. By reciprocity it needs no solve of its own
            loads = np.sum([self._loader.forces(_turned(load, rest.turn)) for load in case.loads], axis=0)
            rest = hang(replace(rig, flexibility=flexibility, sag=np.tensordot(responses, loads, 2)), rest.hook)
        return rest

    def _resultant(self, load: Load) -> tuple[ndarray, ndarray]:
        """Where it acts, and its force."""
        if isinstance(load, BodyLoad):
            masses = self._mesh.densities(self._problem.materials) @ self._mesh.node_moments
            return masses[1:] / masses[0], masses[0] * np.array(load.gravity)
        assert isinstance(load, Bearing | Force)
        centre = self._loader.patch(load.face).centre
        if isinstance(load, Bearing) and len(marks := self._loader.marks(load.face)) == 1 and marks[0].axis:
            centre = centre - radial_offsets(centre, marks[0])  # a pin presses through the axis, also of half a hole
        return np.array(load.at or centre), np.array(load.force)

    def _unit_forces(self, face: str) -> ndarray:
        return np.array([self._loader.forces(Force(face, vector(axis))) for axis in np.eye(3)])

    @cached_property
    def _free_body(self) -> Statics:
        tied = replace(self._problem, joints=[replace(joint, is_bonded=True) for joint in self._problem.joints])
        return Statics(self._mesh, tied, self._threads)

    def _response(self, face: str) -> ndarray:
        """The free part's displacement under a unit force on this face, along x, y and z."""
        if face not in self._responses:
            cases = (Case("unit force", [Force(face, vector(axis))]) for axis in np.eye(3))
            self._responses[face] = np.array([self._free_body.solution(case, True).displacement for case in cases])
        return self._responses[face]


def _turned(load: Load, turn: ndarray) -> Load:
    """As the tilted part feels it. The turn is rounded, so that round-off does not spoil a symmetry."""
    turn = np.round(turn, 7)
    if isinstance(load, BodyLoad):
        return BodyLoad(vector(load.gravity @ turn))
    assert isinstance(load, Bearing | Force)
    return replace(load, force=vector(load.force @ turn))


def _angle(one: ndarray, other: ndarray) -> float:
    return round(math.atan2(float(np.linalg.norm(np.cross(one, other))), float(one @ other)), 7)


def _hanging(case: Case, legs: Sequence[Leg], rest: Rest, vertical: ndarray, drop: float) -> Hanging:
    hook, up = vector(np.round(rest.hook, 3) + 0.0), vertical @ rest.turn
    taut = [(leg, tension) for leg, tension, is_taut in zip(legs, rest.tensions, rest.is_taut, strict=True) if is_taut]
    supports = [
        Support(leg.face, SupportKind.SLING, to=hook, is_hole=leg.is_hole, tension=float(f"{tension:.7g}"))
        for leg, tension in taut
    ]
    loads = [_turned(load, rest.turn) for load in case.loads]
    tilt, whole_turn = _angle(up, vertical), math.acos(np.clip((np.trace(rest.turn) - 1) / 2, -1, 1))
    return Hanging(
        case=replace(case, loads=loads, supports=tuple(supports), shares=()),
        hook=hook,
        tilt=tilt,
        swivel=2 * math.acos(min(math.cos(whole_turn / 2) / max(math.cos(tilt / 2), 1e-9), 1.0)),
        drop=drop,
        angles={leg.face: _angle(direction, up) for leg, direction in zip(legs, rest.directions, strict=True)},
        longest_leg=max(leg.length for leg in legs),
        slack=[leg.face for leg, is_taut in zip(legs, rest.is_taut, strict=True) if not is_taut],
    )
