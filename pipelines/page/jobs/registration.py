"""How a shape has moved between two files: the rigid motion that most of its unchanged faces agree on."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

_SAME_PLACE = 0.01  # mm
_LEAST_FACES = 3  # that must agree on a rotation, as three points fix a rigid body


@dataclass(frozen=True)
class FaceSignature:
    """What a face is recognised by. `direction` is a plane's normal or a cylinder's axis, and zero for any other."""

    kind: str
    area: float
    centre: np.ndarray
    direction: np.ndarray
    origin: np.ndarray  # a point of the plane, or of the axis


@dataclass(frozen=True)
class Motion:
    """First the rotation about the origin, and then the translation."""

    rotation: np.ndarray
    translation: np.ndarray

    @property
    def degrees(self) -> int:
        return round(float(np.degrees(Rotation.from_matrix(self.rotation).magnitude())))

    def of_point(self, point: np.ndarray) -> np.ndarray:
        return self.rotation @ point + self.translation

    def of_face(self, face: FaceSignature) -> FaceSignature:
        centre, origin = self.of_point(face.centre), self.of_point(face.origin)
        return replace(face, centre=centre, direction=self.rotation @ face.direction, origin=origin)


def _principal_axes(faces: Collection[FaceSignature]) -> np.ndarray:
    spread = np.cov([face.centre for face in faces], rowvar=False, aweights=[face.area for face in faces], ddof=0)
    axes = np.linalg.eigh(spread)[1]
    return axes * np.linalg.det(axes)  # right-handed


def _candidate_rotations(old: Collection[FaceSignature], new: Collection[FaceSignature]) -> Iterator[np.ndarray]:
    """Quarter turns about x, y and z, as between two CAD programs, and those that align the principal axes."""
    of_a_cube = Rotation.create_group("O").as_matrix()
    yield from (rotation for rotation in of_a_cube if not np.allclose(rotation, np.eye(3)))
    before, after = _principal_axes(old), _principal_axes(new)
    for first, second in product((1, -1), repeat=2):  # an axis may point either way
        yield after @ np.diag([first, second, first * second]) @ before.T


class _Pairs:
    """Each old face with each new one that has its kind and area. Every pair votes for one translation."""

    def __init__(self, old: Collection[FaceSignature], new: Collection[FaceSignature]) -> None:
        kinds, new_kinds = (np.array([face.kind for face in faces]) for faces in (old, new))
        areas, new_areas = (np.array([face.area for face in faces]) for faces in (old, new))
        rows, columns = np.nonzero((kinds[:, None] == new_kinds) & np.isclose(areas[:, None], new_areas, rtol=1e-4))
        self._old_centres = np.array([face.centre for face in old])[rows]
        self._new_centres = np.array([face.centre for face in new])[columns]
        self._old_directions = np.array([face.direction for face in old])[rows]
        self._new_directions = np.array([face.direction for face in new])[columns]
        self._is_plane = kinds[rows] == "plane"

    def best_with(self, rotation: np.ndarray) -> tuple[int, Motion]:
        """The most votes that a translation gets after this rotation, and the shortest one that gets them."""
        before, after = self._old_directions @ rotation.T, self._new_directions
        is_parallel = np.linalg.norm(np.cross(before, after), axis=1) < 1e-4
        is_reversed = self._is_plane & ((before * after).sum(axis=1) < 0)
        translations = (self._new_centres - self._old_centres @ rotation.T)[is_parallel & ~is_reversed]
        if not len(translations):
            return 0, Motion(rotation, np.zeros(3))
        votes = np.asarray(KDTree(translations).query_ball_point(translations, _SAME_PLACE, return_length=True))
        return int(votes.max()), Motion(rotation, min(translations[votes == votes.max()], key=np.linalg.norm))


def likeliest_motions(old: Collection[FaceSignature], new: Collection[FaceSignature]) -> list[Motion]:
    """Of the motions that most faces agree on, those with the smallest angle. A symmetric shape may have several."""
    pairs = _Pairs(old, new)
    unrotated_votes, unrotated = pairs.best_with(np.eye(3))
    if unrotated_votes >= min(len(old), len(new)):
        return [unrotated]
    rotated = [pairs.best_with(rotation) for rotation in _candidate_rotations(old, new)]
    most = max(votes for votes, _ in rotated)
    if most <= unrotated_votes or most < _LEAST_FACES:
        return [unrotated]
    best = [motion for votes, motion in rotated if votes == most]
    smallest = min(motion.degrees for motion in best)
    return [motion for motion in best if motion.degrees == smallest]
