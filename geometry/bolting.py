"""Puts bolts into their holes: the faces that they press on, and how far each hole is from its plate's edges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import cadquery as cq
import numpy as np
from numpy import ndarray

from ..design.bolts import Bolts
from ..design.catalogues.fasteners import Fastener
from ..design.errors import refusal
from .bolt_holes import Hole, HoleFinder, Line, Stack
from .dividing import Divided
from .importing.features import round_of
from .model import Bolt, Ply
from .rays import Rays, corners_of

_DIRECTIONS = 24
_LEVEL = 0.02  # mm
_LEAST_SEAT = 0.7  # of a whole ring
_FAR = 4.0  # hole diameters, beyond which an edge takes nothing off a bolt's bearing


@dataclass(frozen=True)
class Wanted:
    """A bolt of the design's entry of this number."""

    name: str
    entry: int
    fastener: Fastener
    preload: float
    stack: Stack


def wanted_bolts(parts: Divided, entries: Sequence[Bolts]) -> list[Wanted]:
    """`parts` has each entry's holes among its named faces."""
    finder, bolts = HoleFinder(parts.solids), list[Wanted]()
    for entry, given in enumerate(entries):
        for number, stack in enumerate(finder.stacks(parts.named[given.holes], given, f"bolts.{entry}"), 1):
            if other := next((bolt for bolt in bolts if bolt.stack.shares_a_hole_with(stack)), None):
                raise refusal(f"bolts.{entry}.holes", f'one of these holes already has "{other.name}"', "Leave it out")
            bolts.append(Wanted(f"{given.name}/{number}", entry, given.fastener, given.preload_force, stack))
    return bolts


def _circle(line: Line, level: float, diameter: float) -> cq.Edge:
    return cq.Edge.makeCircle(diameter / 2, tuple(line.at(level)), tuple(line.axis))


def draw_seats(parts: Divided, bolts: Sequence[Wanted]) -> None:
    """Divides the faces at the rim of each head and nut, and at the end of each engaged thread."""
    edges: dict[int, list[cq.Edge]] = {}
    for bolt in bolts:
        line, first, last = bolt.stack.line, bolt.stack.holes[0], bolt.stack.holes[-1]
        edges.setdefault(first.solid, []).append(_circle(line, first.start, bolt.fastener.seat_diameter))
        diameter = last.diameter if bolt.stack.is_tapped else bolt.fastener.seat_diameter
        edges.setdefault(last.solid, []).append(_circle(line, last.end, diameter))
    for solid, circles in edges.items():
        parts.split(solid, circles)


class _Faces:
    """Those of one solid, by where they are."""

    def __init__(self, solid: cq.Solid) -> None:
        self._faces = solid.Faces()
        self._corners = np.array([corners_of(face) for face in self._faces])

    def _near(self, line: Line, start: float, end: float, radius: float) -> list[cq.Face]:
        ends = np.array([line.at(start), line.at(end)])
        low, high = ends.min(axis=0) - 1.05 * radius, ends.max(axis=0) + 1.05 * radius
        is_inside = (self._corners[:, 0] > low).all(axis=1) & (self._corners[:, 1] < high).all(axis=1)
        return [self._faces[k] for k in np.flatnonzero(is_inside)]

    def wall(self, line: Line, hole: Hole) -> list[cq.Face]:
        def is_wall(face: cq.Face) -> bool:
            found = round_of(face)
            if not found or not found.is_hollow or not line.is_axis_of(found, 0.15 * hole.diameter):
                return False
            return hole.start < line.level_of((found.ends[0] + found.ends[1]) / 2) < hole.end

        return list(filter(is_wall, self._near(line, hole.start, hole.end, hole.diameter)))

    def ring(self, line: Line, level: float, diameter: float) -> list[cq.Face]:
        def is_ring(face: cq.Face) -> bool:
            points = [vertex.Center() for vertex in face.Vertices()]
            is_level = face.geomType() == "PLANE" and all(abs(line.level_of(at) - level) < _LEVEL for at in points)
            return is_level and all(line.distance_of(at) < diameter / 2 + _LEVEL for at in points)

        return list(filter(is_ring, self._near(line, level, level, diameter / 2)))


def placed(solids: Sequence[cq.Solid], bolts: Sequence[Wanted]) -> list[Bolt]:
    """On solids that have their seats drawn, and will not be divided again."""
    faces_of, rays, found = cache(lambda solid: _Faces(solids[solid])), Rays(solids), []
    for bolt in bolts:
        stack, line = bolt.stack, bolt.stack.line
        first, last = stack.holes[0], stack.holes[-1]
        plies = [
            Ply(
                hole.solid,
                faces_of(hole.solid).wall(line, hole),
                hole.start,
                hole.end,
                hole.diameter,
                _edges(rays, bolt, hole, bolts),
            )
            for hole in stack.holes
        ]
        head = _seat(faces_of(first.solid), bolt, first, first.start)
        nut = plies[-1].faces if stack.is_tapped else _seat(faces_of(last.solid), bolt, last, last.end)
        origin, axis = (cq.Vector(*each).toTuple() for each in (line.origin, line.axis))
        found.append(
            Bolt(bolt.name, bolt.entry, bolt.fastener, bolt.preload, origin, axis, (head, nut), plies, stack.is_tapped)
        )
    return found


def _seat(faces: _Faces, bolt: Wanted, hole: Hole, level: float) -> list[cq.Face]:
    outer = bolt.fastener.seat_diameter
    ring = faces.ring(bolt.stack.line, level, outer)
    inner = min(hole.diameter + 0.3 * bolt.fastener.diameter, (hole.diameter + outer) / 2)  # with a chamfer
    if sum(face.Area() for face in ring) < _LEAST_SEAT * math.pi / 4 * (outer**2 - inner**2):
        cause = f'"{bolt.name}" has no room for its head or nut, which needs a flat ring of {outer:.3g} mm'
        raise refusal(f"bolts.{bolt.entry}.holes", cause, "Move the hole, or give a smaller bolt or washers = false")
    return ring


def _edges(rays: Rays, bolt: Wanted, hole: Hole, bolts: Sequence[Wanted]) -> list[tuple[float, float, float]]:
    """From the hole's centre to its plate's edge, in each of many directions in which that is near."""
    line, radius = bolt.stack.line, hole.diameter / 2
    centre, across = line.at((hole.start + hole.end) / 2), np.linalg.svd(line.axis[None])[2][1:]
    angles, found = np.linspace(0, math.tau, _DIRECTIONS, endpoint=False), []
    others = [each for each in bolts if each is not bolt]
    for direction in np.column_stack([np.cos(angles), np.sin(angles)]) @ across:
        length = 1.3 * radius + rays.length_in(
            hole.solid, centre + 1.3 * radius * direction, direction, _FAR * hole.diameter
        )
        if math.isfinite(length) and not _is_in_a_hole(centre + length * direction, others):
            found.append(cq.Vector(*(length * direction)).toTuple())
    is_round = len(found) == _DIRECTIONS and np.ptp(np.linalg.norm(found, axis=1)) < 0.1 * radius
    is_spacer = is_round and hole in bolt.stack.holes[1:-1]
    return [] if is_spacer else found


def _is_in_a_hole(point: ndarray, bolts: Sequence[Wanted]) -> bool:
    """Those count by their spacing, and not as edges."""
    lines = np.reshape([(bolt.stack.line.origin, bolt.stack.line.axis) for bolt in bolts], (-1, 2, 3))
    distances = np.linalg.norm(np.cross(point - lines[:, 0], lines[:, 1]), axis=1)
    return bool((distances < [bolt.fastener.seat_diameter / 2 for bolt in bolts]).any())
