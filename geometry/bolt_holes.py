"""Where a bolt goes: the holes that lie in line with one that is named, and any bolt, nut or washer that the CAD has there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import cadquery as cq
import numpy as np
from numpy import ndarray

from ..design.bolts import Bolts
from ..design.errors import DesignError, refusal
from ..design.figures import figure
from .importing.features import Round, round_of
from .rays import corners_of

_LEVEL = 0.01  # mm
_TAPPED = 0.74, 0.995  # of the bolt's diameter: from the thread's minor diameter to just under its own
_HARDWARE = 1.6, 1.25  # of the bolt's diameter: the radius of a large washer, and the height of a tall nut
_CHAMFER = 0.15  # of the bolt's diameter
ENGAGED = 1.5  # of the bolt's diameter: the most thread that carries load


@dataclass(frozen=True)
class Hole:
    """In the solid of this number, between two levels along its line."""

    solid: int
    start: float
    end: float
    diameter: float
    wrap: float  # the share of a whole cylinder that its faces are


@dataclass(frozen=True, eq=False)
class Line:
    origin: ndarray
    axis: ndarray

    def at(self, level: float) -> ndarray:
        return self.origin + level * self.axis

    def level_of(self, point: cq.Vector) -> float:
        return float((np.array(point.toTuple()) - self.origin) @ self.axis)

    def distance_of(self, point: cq.Vector) -> float:
        return float(np.linalg.norm(np.array(point.toTuple()) - self.at(self.level_of(point))))

    def is_axis_of(self, face: Round, within: float) -> bool:
        is_parallel = abs(np.dot(face.cylinder.axis.toTuple(), self.axis)) > 0.99999
        return is_parallel and self.distance_of(face.cylinder.point) < within


@dataclass(frozen=True, eq=False)
class Stack:
    """A bolt's holes from its head on. The line starts under the head. The first and the last include their chamfers."""

    line: Line
    holes: Sequence[Hole]
    is_tapped: bool
    hardware: Sequence[int]  # the solids that stand for this bolt in the CAD

    @property
    def pairs(self) -> set[tuple[int, int]]:
        """Of the solids that it clamps together."""
        pairs = ((above.solid, below.solid) for above, below in pairwise(self.holes))
        return {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}

    @property
    def pinched(self) -> set[int]:
        """The solids of which it draws two ears together."""
        return {above.solid for above, below in pairwise(self.holes) if above.solid == below.solid}

    def shares_a_hole_with(self, other: "Stack") -> bool:
        middle = cq.Vector(*other.line.at(other.holes[0].end / 2))
        return (
            self.line.distance_of(middle) < self.holes[0].diameter / 2
            and 0 < self.line.level_of(middle) < self.holes[-1].end
        )


class HoleFinder:
    def __init__(self, solids: Sequence[cq.Solid]) -> None:
        self._solids = solids
        self._faces = [solid.Faces() for solid in solids]
        self._round_of, self._corners = cache(round_of), cache(corners_of)
        self._bores = [
            (number, found)
            for number, faces in enumerate(self._faces)
            for found in map(self._round_of, faces)
            if found and found.is_hollow
        ]
        self._bore_points = np.reshape([bore.cylinder.point.toTuple() for _, bore in self._bores], (-1, 3))

    def stacks(self, named: Sequence[cq.Face], bolts: Bolts, key: str) -> list[Stack]:
        """In the order of their heads' x, y and z."""
        diameter, found = bolts.fastener.diameter, list[Stack]()
        bores = [each for each in map(self._round_of, named) if each and each.is_hollow]
        if not bores:
            raise refusal(f"{key}.holes", f'"{bolts.holes}" has no round hole', "Name the holes' cylindrical faces")
        for bore in bores:
            middle = (bore.ends[0] + bore.ends[1]) / 2
            if not any(_holds(stack, bore, middle, diameter) for stack in found):
                found.append(_Search(self, bore, bolts, key).stack())
        return sorted(found, key=lambda stack: tuple(stack.line.origin.round(2)))

    def holes_on(self, line: Line, bolts: Bolts) -> list[Hole]:
        """That could take the bolt, by rising level. A counterbore is wider. Each joins the faces of one bore."""
        diameter, holes = bolts.fastener.diameter, list[Hole]()
        is_near = np.linalg.norm(np.cross(self._bore_points - line.origin, line.axis), axis=1) < 0.1 * diameter
        near = (self._bores[k] for k in np.flatnonzero(is_near))
        pieces = [_hole(number, bore, line) for number, bore in near if line.is_axis_of(bore, 0.1 * diameter)]
        for piece in sorted(pieces, key=lambda hole: (hole.solid, hole.start)):
            if not _TAPPED[0] * diameter <= piece.diameter < 0.96 * bolts.fastener.seat_diameter:
                continue
            if holes and holes[-1].solid == piece.solid and piece.start < holes[-1].end + _LEVEL:
                holes[-1] = _joined(holes[-1], piece)
            else:
                holes.append(piece)
        return sorted(holes, key=lambda hole: hole.start)

    def compact_solids(self, line: Line, radius: float) -> Iterator[tuple[int, float, float]]:
        """Those that lie round the line and within this radius of it, with their lowest and highest level."""
        for number, solid in enumerate(self._solids):
            if line.distance_of(cq.Vector(*self._corners(solid).mean(axis=0))) < 0.25 * radius:
                points = [vertex.Center() for vertex in solid.Vertices()]
                if max(map(line.distance_of, points)) < radius:
                    yield number, min(map(line.level_of, points)), max(map(line.level_of, points))

    def has_metal_at(self, solid: int, point: ndarray) -> bool:
        return self._solids[solid].isInside(tuple(point), 1e-6)  # type: ignore

    def flat_levels(self, solid: int, line: Line, radius: float) -> list[float]:
        """Of the solid's flat faces that are square to the line, and may reach within this radius of it."""
        levels = []
        for face in (face for face in self._faces[solid] if face.geomType() == "PLANE"):
            low, high = self._corners(face)
            level = line.level_of(cq.Vector(*(low + high) / 2))
            is_near = (low - radius < line.at(level)).all() and (line.at(level) < high + radius).all()
            if is_near and abs(np.dot(face.normalAt().toTuple(), line.axis)) > 0.9999:
                levels.append(line.level_of(face.Vertices()[0].Center()))
        return levels


def _holds(stack: Stack, bore: Round, middle: cq.Vector, diameter: float) -> bool:
    """Whether this is one of its holes, or its nut's."""
    is_within = -_HARDWARE[1] * diameter < stack.line.level_of(middle) < stack.holes[-1].end + 3 * diameter
    return is_within and stack.line.is_axis_of(bore, 0.1 * diameter)


def _hole(solid: int, bore: Round, line: Line) -> Hole:
    start, end = sorted(map(line.level_of, bore.ends))
    diameter = 2 * bore.cylinder.radius
    return Hole(solid, start, end, diameter, bore.area / (math.pi * diameter * max(end - start, 1e-9)))


def _joined(first: Hole, second: Hole) -> Hole:
    end = max(first.end, second.end)
    wrapped = sum(hole.wrap * (hole.end - hole.start) for hole in (first, second))
    return Hole(first.solid, first.start, end, min(first.diameter, second.diameter), wrapped / (end - first.start))


class _Search:
    """For one bolt, from one of its holes."""

    def __init__(self, finder: HoleFinder, bore: Round, bolts: Bolts, key: str) -> None:
        self._finder, self._bore, self._bolts, self._key = finder, bore, bolts, key
        self._diameter, axis = bolts.fastener.diameter, np.array(bore.cylinder.axis.toTuple())
        through = Line(np.array(bore.cylinder.point.toTuple()), axis * np.sign(axis[abs(axis).argmax()]))
        self._line = replace(through, origin=through.at(through.level_of((bore.ends[0] + bore.ends[1]) / 2)))

    def _refusal(self, cause: str, remedy: str, key: str = "holes") -> DesignError:
        at = ", ".join(figure(round(coordinate, 2) + 0.0, 5) for coordinate in self._line.origin)
        return refusal(f"{self._key}.{key}", f"the hole at ({at}) mm {cause}", remedy)

    def stack(self) -> Stack:
        holes = self._finder.holes_on(self._line, self._bolts)
        if not any(hole.start < 0 < hole.end for hole in holes):
            size, name = figure(2 * self._bore.cylinder.radius), self._bolts.size.name
            raise self._refusal(f"has a diameter of {size} mm, which does not suit {name}", "Check the size", "size")
        holes, hardware = self._without_hardware(self._run_with_the_named(holes))
        if len(holes) < 2:
            raise self._refusal(
                "has no second hole in line with it",
                "A bolt joins two solids or more. Model what it goes into, such as a base plate, with a plain hole",
            )
        if min(hole.wrap for hole in holes) < 0.7:
            raise self._refusal("is a slot, or is open at one side", "Only round holes can be bolted")
        is_reversed, is_tapped = self._ends(holes)
        line, holes = _reversed(self._line, holes) if is_reversed else (self._line, holes)
        holes[0] = replace(holes[0], start=-self._seat(replace(line, axis=-line.axis), holes[0].solid, -holes[0].start))
        if is_tapped:
            holes[-1] = self._engaged(line, holes, hardware)
        else:
            holes[-1] = replace(holes[-1], end=self._seat(line, holes[-1].solid, holes[-1].end))
        top = holes[0].start
        holes = [replace(hole, start=hole.start - top, end=hole.end - top) for hole in holes]
        return Stack(replace(line, origin=line.at(top)), holes, is_tapped, hardware)

    def _engaged(self, line: Line, holes: Sequence[Hole], hardware: Sequence[int]) -> Hole:
        """The part of the tapped hole that carries load. A screw in the CAD may reach less far."""
        tapped, compact = holes[-1], self._finder.compact_solids(line, _HARDWARE[0] * self._diameter)
        tips = [high for number, _, high in compact if number in hardware and high > holes[0].start + _LEVEL]
        end = min(tapped.end, tapped.start + ENGAGED * self._diameter, max(tips, default=math.inf))
        if end < tapped.start + _CHAMFER * self._diameter:
            raise self._refusal("has a screw in the CAD that does not reach into its thread", "Draw a longer screw")
        return replace(tapped, end=end)

    def _run_with_the_named(self, holes: Sequence[Hole]) -> list[Hole]:
        """A bolt crosses no gap longer than `longest_gap`, and no metal."""
        runs, longest = [[holes[0]]], math.inf if self._bolts.longest_gap is None else self._bolts.longest_gap
        for above, below in pairwise(holes):
            is_blind = self._is_blind(above, above.end, 1) or self._is_blind(below, below.start, -1)
            if is_blind or below.start - above.end > longest + 2 * _CHAMFER * self._diameter:
                runs.append([])
            runs[-1].append(below)
        return next(run for run in runs if any(hole.start < 0 < hole.end for hole in run))

    def _is_blind(self, hole: Hole, level: float, way: int) -> bool:
        """Behind its end there is a flat bottom, or a drill's point."""
        beyond = (level + way * share * hole.diameter for share in (0.01, 0.32))
        return any(self._finder.has_metal_at(hole.solid, self._line.at(each)) for each in beyond)

    def _without_hardware(self, holes: Sequence[Hole]) -> tuple[list[Hole], list[int]]:
        """Hardware is small and round the line. A bolt fills the holes, and nuts and washers are short and lie outside."""
        radius, height = (share * self._diameter for share in _HARDWARE)
        compact = list(self._finder.compact_solids(self._line, radius))
        short = {number for number, low, high in compact if high - low <= height}
        plates = [hole for hole in holes if hole.solid not in short]
        if not plates:
            return list(holes), []
        start, end, hardware = plates[0].start, plates[-1].end, []
        for number, low, high in compact:
            is_outside = start - 2 * height < high < start + _LEVEL or end - _LEVEL < low < end + 2 * height
            inside = self._line.at((max(low, start) + min(high, end)) / 2)
            if (number in short and is_outside) or (
                low < end and high > start and self._finder.has_metal_at(number, inside)
            ):
                hardware.append(number)
        return [hole for hole in holes if hole.solid not in hardware], hardware

    def _ends(self, holes: Sequence[Hole]) -> tuple[bool, bool]:
        """Whether the head is at the high end, and whether the other end is tapped. Else the head is nearest the named hole."""
        is_narrow = [hole.diameter < _TAPPED[1] * self._diameter for hole in holes]
        low = is_narrow[0] or self._is_blind(holes[0], holes[0].start, -1)
        high = is_narrow[-1] or self._is_blind(holes[-1], holes[-1].end, 1)
        if (low and high) or any(is_narrow[1:-1]):
            cause = f"leaves {self._bolts.size.name} no way in: only the last hole may be tapped or blind"
            raise self._refusal(cause, "Check the size, and the holes' diameters", "size")
        if low or high:
            return low, True
        return holes[-1].end < -holes[0].start + _LEVEL, self._bolts.tapped

    def _seat(self, line: Line, solid: int, level: float) -> float:
        """The level of the flat face at which a hole ends, at this level or a chamfer beyond it."""
        levels = self._finder.flat_levels(solid, line, self._bolts.fastener.seat_diameter / 2)
        if found := [each for each in levels if level - _LEVEL < each < level + _CHAMFER * self._diameter]:
            return min(found)
        raise self._refusal(
            "does not end in a flat face that is square to it, for a head or a nut",
            "Give it a spot face or a counterbore. Countersunk bolts are not covered",
        )


def _reversed(line: Line, holes: Sequence[Hole]) -> tuple[Line, list[Hole]]:
    return replace(line, axis=-line.axis), [replace(hole, start=-hole.end, end=-hole.start) for hole in holes[::-1]]


def renumbered(stack: Stack, numbers: Mapping[int, int]) -> Stack:
    """Once the hardware has been taken out of the solids."""
    return replace(stack, holes=[replace(hole, solid=numbers[hole.solid]) for hole in stack.holes], hardware=())
