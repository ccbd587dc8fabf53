"""What a user's solid is made like: its holes, the pins in them, and the stock that it is cut from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import cadquery as cq

from ..kernel import Cylinder, cylinder_of, points_along
from .thickest import thickest

_ALIGNED = 1e-3
_FIT = 0.02  # of the radius


@dataclass(frozen=True)
class Round:
    """A cylindrical face. `ends` are its furthest points along its axis."""

    cylinder: Cylinder
    is_hollow: bool
    ends: tuple[cq.Vector, cq.Vector]
    area: float
    face: cq.Face

    def span(self, axis: cq.Vector) -> list[float]:
        return sorted(end.dot(axis) for end in self.ends)

    def is_coaxial(self, other: "Round") -> bool:
        first, second = self.cylinder, other.cylinder
        offset = (first.point - second.point).cross(first.axis).Length
        return first.axis.cross(second.axis).Length < _ALIGNED and offset < _FIT * first.radius


def round_of(face: cq.Face) -> Round | None:
    if not (cylinder := cylinder_of(face)):
        return None
    rim = sorted(points_along(face.outerWire(), 40), key=cylinder.axis.dot)
    point = rim[len(rim) // 2]
    inward = cylinder.point - point
    inward -= cylinder.axis * inward.dot(cylinder.axis)
    return Round(cylinder, face.normalAt(point).dot(inward) > 0, (rim[0], rim[-1]), face.Area(), face)


def _rounds(faces: Sequence[cq.Face], is_hollow: bool) -> list[Round]:
    """The cylindrical faces that, with the other pieces of their cylinder, go about half way round or more: no fillets."""
    found = [face_round for face_round in map(round_of, faces) if face_round and face_round.is_hollow == is_hollow]

    def angle(piece: Round) -> float:
        low, high = piece.span(piece.cylinder.axis)
        return piece.area / (piece.cylinder.radius * max(high - low, 1e-9))

    def is_piece(one: Round, other: Round) -> bool:
        return (
            abs(one.cylinder.radius - other.cylinder.radius) < _ALIGNED
            and one.is_coaxial(other)
            and _overlap(one, other)
        )

    return [one for one in found if sum(angle(other) for other in found if is_piece(one, other)) > 0.8 * math.pi]


def _overlap(one: Round, other: Round) -> bool:
    (low, high), (start, end) = one.span(one.cylinder.axis), other.span(one.cylinder.axis)
    return min(high, end) - max(low, start) > _ALIGNED


def round_holes(faces: Sequence[cq.Face]) -> dict[cq.Face, Round]:
    return {found.face: found for found in _rounds(faces, is_hollow=True)}


def is_hole(faces: Sequence[cq.Face]) -> bool:
    return bool(_rounds(faces, is_hollow=True))


def pins_in_holes(solids: dict[int, cq.Solid]) -> Iterator[tuple[int, int]]:
    """The numbers of each solid that fills a hole, and of the solid that has the hole."""
    holes, pins = ({k: _rounds(solid.Faces(), hollow) for k, solid in solids.items()} for hollow in (True, False))
    for pair in combinations(solids, 2):
        for pin, eye in (pair, pair[::-1]):
            if any(
                hole.is_coaxial(pin_face)
                and _overlap(hole, pin_face)
                and abs(pin_face.cylinder.radius / hole.cylinder.radius - 1) < 0.1
                for hole in holes[eye]
                for pin_face in pins[pin]
            ):
                yield pin, eye


def ruling_size(solid: cq.Shape) -> tuple[float, bool]:
    """The size that sets a material's strength, and whether it is the diameter of a round bar."""
    volume, bounds = solid.Volume(), solid.BoundingBox()
    cylinders = filter(None, (cylinder_of(face) for face in solid.Faces() if face.geomType() == "CYLINDER"))
    widest = max(cylinders, key=lambda cylinder: cylinder.radius, default=None)
    if (
        widest
        and 0.4 * math.pi * widest.radius**2 * 2 * widest.radius
        < volume
        < math.pi * widest.radius**2 * bounds.DiagonalLength
    ):
        axis, through, radius = widest.axis, widest.point, widest.radius
        points = [vertex.Center() for vertex in solid.Vertices()]
        length = max(map(axis.dot, points)) - min(map(axis.dot, points))
        is_inside = all((point - through).cross(axis).Length < 1.001 * radius for point in points)
        if is_inside and length >= 2 * radius and volume > 0.4 * math.pi * radius**2 * length:
            return round(2 * radius, 2), True
    # 4 V / A is twice an even wall's thickness, which errs towards the lower strength, but it misses a heavy boss.
    return round(thickest(solid, 4 * volume / solid.Area(), min(bounds.xlen, bounds.ylen, bounds.zlen)), 2), False
