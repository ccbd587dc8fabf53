"""A solid's holes, bars and radii, each put together from its faces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import cadquery as cq
import numpy as np
from numpy import ndarray

from ..kernel import cylinder_of, is_hollow

_SAME = 0.01  # mm


@dataclass(frozen=True, eq=False)
class Barrel:
    """The faces on one cylinder that lies along an axis. Each has its span along that, and a point `on` it."""

    axis: int
    centre: ndarray  # zero along the axis
    radius: float
    is_hole: bool
    spans: ndarray
    on: ndarray
    is_closed: bool

    @property
    def diameter(self) -> float:
        return 2 * self.radius

    @property
    def span(self) -> tuple[float, float]:
        return float(self.spans.min()), float(self.spans.max())

    @property
    def count(self) -> int:
        """Holes in line count one by one, where they are further apart than a groove would part them."""
        starts, ends = np.sort(self.spans, axis=0).T
        return 1 + int((starts[1:] - ends[:-1] > 0.25 * self.radius).sum()) * (self.is_hole and self.is_closed)

    def at(self, level: float) -> ndarray:
        return self.centre + level * np.eye(3)[self.axis]

    def is_coaxial(self, other: "Barrel") -> bool:
        return self.axis == other.axis and math.dist(self.centre, other.centre) < _SAME


@lru_cache(maxsize=256)
def barrels_of(solid: cq.Shape) -> list[Barrel]:
    found: dict[tuple, list[tuple[float, float, float, ndarray]]] = {}
    for face in solid.Faces():
        if not (cylinder := cylinder_of(face)) or (way := abs(np.array(cylinder.axis.toTuple()))).max() < 1 - 1e-7:
            continue
        axis, (start, end, low, high) = int(way.argmax()), face.uvBounds()
        levels = [vertex.toTuple()[axis] for vertex in face.Vertices()]
        centre = tuple(np.round(np.array(cylinder.point.toTuple()) * (way < 0.5) + 1e-7, 3).tolist())
        on = np.array(face.positionAt((start + end) / 2, (low + high) / 2).toTuple())
        turn = end - start
        if face.geomType() != "CYLINDER":  # a spline's parameter is no angle
            turn = face.Area() / cylinder.radius / max(max(levels) - min(levels), _SAME)
        key = axis, centre, round(cylinder.radius + 1e-8, 4), is_hollow(face)
        found.setdefault(key, []).append((min(levels), max(levels), turn, on))
    return [_barrel(key, faces) for key, faces in found.items()]


def _barrel(key: tuple, faces: Sequence[tuple[float, float, float, ndarray]]) -> Barrel:
    axis, centre, radius, is_hole = key
    spans, turns = np.array([face[:2] for face in faces]), np.array([face[2] for face in faces])
    round_at: list[float] = [
        turns[(spans[:, 0] <= middle) & (middle <= spans[:, 1])].sum() for middle in spans.mean(axis=1)
    ]
    on = np.array([face[3] for face in faces])
    return Barrel(axis, np.array(centre), radius, is_hole, spans, on, float(max(round_at)) > 1.6 * math.pi)


def depth_of(hole: Barrel, barrels: Sequence[Barrel]) -> float:
    """Of a recess round a smaller hole. Zero for any other."""
    inner = [each for each in barrels if each.is_hole and each.is_coaxial(hole) and each.radius < hole.radius]
    if not hole.is_hole or not inner:
        return 0.0
    floors, ends = np.concatenate([each.spans.ravel() for each in inner]), hole.spans[0]
    apart = abs(floors[:, None] - ends)
    nearest = apart[apart.min(axis=1).argmin()]
    return float(nearest.max()) if nearest.min() < 0.1 * hole.radius else 0.0  # a fillet may lie between


def pitch_circle(holes: Sequence[Barrel]) -> tuple[ndarray, float] | None:
    """The centre and the diameter, if these holes are evenly spaced on a circle. Four in a square are not taken so."""
    centres = np.array([hole.centre for hole in holes])
    arms: ndarray = np.delete(centres - centres.mean(axis=0), holes[0].axis, axis=1) @ (1, 1j)
    turns: ndarray = np.diff(np.sort(np.angle(arms)))
    if len(holes) < 3 or np.ptp(abs(arms)) > _SAME or np.ptp(turns) > 1e-3:
        return None
    if len(holes) == 4 and abs(abs(arms[0].real) - abs(arms[0].imag)) < _SAME:
        return None
    return centres.mean(axis=0), 2 * float(abs(arms).mean())


def turning_axis(barrels: Sequence[Barrel], low: ndarray, high: ndarray) -> Barrel | None:
    """The largest diameter of a part that is round all over."""
    for barrel in (each for each in barrels if each.is_closed and not each.is_hole):
        if abs(np.delete(high - low, barrel.axis) - barrel.diameter).max() < 2 * _SAME:
            return barrel
    return None


def chamfers_of(solid: cq.Shape, outside: Barrel) -> list[tuple[float, float, float, float]]:
    """A turned part's cones: each one's length, its angle to the axis in degrees, and its middle's level and radius."""
    found = []
    for face in (each for each in solid.Faces() if each.geomType() == "CONE"):
        start, _, low, high = face.uvBounds()
        points = np.array([face.positionAt(start, v).toTuple() for v in (low, high)]) - outside.centre
        levels, radii = points[:, outside.axis], np.linalg.norm(np.delete(points, outside.axis, axis=1), axis=1)
        if math.dist(np.delete(face.Center().toTuple(), outside.axis), np.delete(outside.centre, outside.axis)) < _SAME:
            angle = math.degrees(math.atan2(np.ptp(radii), np.ptp(levels)))
            found.append((float(np.ptp(levels)), angle, float(levels.mean()), float(radii.mean())))
    return found
