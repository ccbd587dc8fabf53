"""How a shape has been moved and turned between two files: the rigid motion that most of its unchanged faces agree on."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

SAME_PLACE = 0.01  # mm
_FIX_A_TURN = 3  # faces, as three points fix a rigid body


@dataclass(frozen=True)
class Outline:
    """Of a face. `direction` is a plane's normal or a cylinder's axis, and zero for any other."""

    kind: str
    area: float
    centre: np.ndarray
    direction: np.ndarray
    on_surface: np.ndarray  # a point of the plane, or of the axis


@dataclass(frozen=True)
class Motion:
    """First the turn about the origin, and then the shift."""

    turn: np.ndarray
    shift: np.ndarray

    @property
    def degrees(self) -> int:
        return round(float(np.degrees(Rotation.from_matrix(self.turn).magnitude())))

    def of_point(self, point: np.ndarray) -> np.ndarray:
        return self.turn @ point + self.shift

    def of_face(self, face: Outline) -> Outline:
        centre, on_surface = self.of_point(face.centre), self.of_point(face.on_surface)
        return replace(face, centre=centre, direction=self.turn @ face.direction, on_surface=on_surface)


def _principal_axes(faces: Collection[Outline]) -> np.ndarray:
    spread = np.cov([face.centre for face in faces], rowvar=False, aweights=[face.area for face in faces], ddof=0)
    axes = np.linalg.eigh(spread)[1]
    return axes * np.linalg.det(axes)


def _turns(old: Collection[Outline], new: Collection[Outline]) -> Iterator[np.ndarray]:
    """Quarter turns about x, y and z, as between two CAD programs, and any turn of a shape that is otherwise the same."""
    yield from (turn.as_matrix() for turn in Rotation.create_group("O") if turn.magnitude() > 1)
    before, after = _principal_axes(old), _principal_axes(new)
    for first, second in product((1, -1), repeat=2):
        yield after @ np.diag([first, second, first * second]) @ before.T


class _Pairs:
    """Each old face with each new one that has its kind and area."""

    def __init__(self, old: Collection[Outline], new: Collection[Outline]) -> None:
        kinds, new_kinds = (np.array([face.kind for face in faces]) for faces in (old, new))
        areas, new_areas = (np.array([face.area for face in faces]) for faces in (old, new))
        rows, columns = np.nonzero((kinds[:, None] == new_kinds) & np.isclose(areas[:, None], new_areas, rtol=1e-4))
        sides = (old, rows), (new, columns)
        self._centres = [np.array([face.centre for face in faces])[chosen] for faces, chosen in sides]
        self._directions = [np.array([face.direction for face in faces])[chosen] for faces, chosen in sides]
        self._is_plane = kinds[rows] == "plane"

    def best_with(self, turn: np.ndarray) -> tuple[int, Motion]:
        """The shortest shift that brings the most faces onto their like, and how many those are."""
        before, after = self._directions[0] @ turn.T, self._directions[1]
        is_parallel = np.linalg.norm(np.cross(before, after), axis=1) < 1e-4
        is_reversed = self._is_plane & ((before * after).sum(axis=1) < 0)
        shifts = (self._centres[1] - self._centres[0] @ turn.T)[is_parallel & ~is_reversed]
        if not len(shifts):
            return 0, Motion(turn, np.zeros(3))
        votes = np.asarray(KDTree(shifts).query_ball_point(shifts, SAME_PLACE, return_length=True))
        return int(votes.max()), Motion(turn, min(shifts[votes == votes.max()], key=np.linalg.norm))


def likeliest_motions(old: Collection[Outline], new: Collection[Outline]) -> list[Motion]:
    """Of those that explain the most faces, the least turns. A symmetric shape may have several."""
    pairs = _Pairs(old, new)
    unturned_votes, unturned = pairs.best_with(np.eye(3))
    turned = [pairs.best_with(turn) for turn in _turns(old, new)] if unturned_votes < min(len(old), len(new)) else []
    most = max((votes for votes, _ in turned), default=0)
    if most <= unturned_votes or most < _FIX_A_TURN:
        return [unturned]
    best = [motion for votes, motion in turned if votes == most]
    return [motion for motion in best if motion.degrees == min(each.degrees for each in best)]
