"""A length of a catalogue section between two points."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import cadquery as cq

from ...design.catalogues.sections import Section, parse_section
from ..joints import TOUCHING
from ..kernel import cylinder_of
from ..shapes import Span, X, Z, on_plane
from .arguments import PARALLEL, Coordinates, direction, point, square_to
from .block import Block, pieces_of
from .profiles import filled_stock, sides, stock

ENDS = START, END = 0, 1


@dataclass(frozen=True, eq=False)
class Member(Block):
    """`overhangs` says how far its blank runs past each of its two `points`, to be cut back by a mitre or a cope."""

    profile: Section
    points: tuple[cq.Vector, cq.Vector]
    up: cq.Vector
    overhangs: tuple[float, float] = field(default=(0.0, 0.0), repr=False)

    @property
    def length(self) -> float:
        return (self.points[END] - self.points[START]).Length

    @property
    def axis(self) -> cq.Vector:
        return (self.points[END] - self.points[START]).normalized()

    @property
    def diagonal(self) -> float:
        """Of the section. No metal is this far from the axis."""
        return math.hypot(self.profile.depth, self.profile.width)

    @property
    def _plane(self) -> cq.Plane:
        return cq.Plane(self.points[START], self.axis, self.up)

    @property
    def _span(self) -> Span:
        return -self.overhangs[START], self.length + self.overhangs[END]

    def inwards(self, end: int) -> cq.Vector:
        return self.axis if end == START else -self.axis

    def extended(self, end: int, by: float) -> "Member":
        return replace(self, overhangs=(by, self.overhangs[END]) if end == START else (self.overhangs[START], by))

    def surrounds(self, place: cq.Vector) -> bool:
        """Whether the point is inside the box round the section, and not beyond the member's ends."""
        offset, (right, left) = place - self.points[START], sides(self.profile)
        return (
            self._span[0] - TOUCHING < offset.dot(self.axis) < self._span[1] + TOUCHING
            and right + TOUCHING < offset.dot(self._plane.yDir) < left - TOUCHING
            and abs(offset.dot(self.up)) < self.profile.depth / 2 - TOUCHING
        )

    def blank(self) -> cq.Shape:
        return stock(self.profile, self._span).moved(self._plane.location)

    @cached_property
    def outside(self) -> cq.Solid:
        """What another member is coped to: this one without its hollow and its holes."""
        filled = filled_stock(self.profile, self._span).moved(self._plane.location)
        return self.ranked(pieces_of(filled, self.neighbours))[0]

    def ranked(self, pieces: list[cq.Solid]) -> list[cq.Solid]:
        """The largest first, but a piece of overhang is waste however large it is."""
        return sorted(super().ranked(pieces), key=self._is_overhang)

    def _is_overhang(self, piece: cq.Solid) -> bool:
        return not 0 < (piece.Center() - self.points[START]).dot(self.axis) < self.length

    def reaches_tip(self, end: int) -> bool:
        """Whether some of the blank's own square end is left."""
        outwards = -self.inwards(end)
        is_tip = on_plane(outwards.toTuple(), self.points[end].dot(outwards) + self.overhangs[end])
        return any(map(is_tip, self.fitted.Faces()))

    def faces(self) -> dict[str, list[cq.Face]]:
        faces, middle = self.fitted.Faces(), self.fitted.Center()
        across = [face for face in faces if not self._runs_along(face)]
        named = {
            name: [face for face in across if (face.Center() - middle).dot(self.inwards(end)) < 0]
            for name, end in (("start", START), ("end", END))
        }
        for name, normal in (("top", self.up), ("bottom", -self.up)):
            level = self.points[START].dot(normal) + self.profile.depth / 2
            named[name] = list(filter(on_plane(normal.toTuple(), level), faces))
        return {name: found for name, found in named.items() if found}

    def _runs_along(self, face: cq.Face) -> bool:
        if cylinder := cylinder_of(face):
            return cylinder.axis.cross(self.axis).Length < PARALLEL
        return abs(face.normalAt().dot(self.axis)) < PARALLEL


def member(section_name: str, start: Coordinates, end: Coordinates, up: Coordinates | None = None) -> Member:
    """Its centroidal axis runs from `start` to `end`, and its depth points towards `up`.

    Without `up` that is z, or x for a vertical member.
    """
    profile, first, last = parse_section(section_name), point("start", start), point("end", end)
    if (last - first).Length < TOUCHING:
        raise ValueError("the member has no length. Give different points for start and end")
    axis = (last - first).normalized()
    choices = [cq.Vector(Z), cq.Vector(X)] if up is None else [direction("up", up)]
    for choice in choices:
        if (upright := square_to(axis, choice)) is not None:
            return Member(profile, (first, last), upright)
    raise ValueError("up is parallel to the member. Give the direction of the section's depth, across the member")
