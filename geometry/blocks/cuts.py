"""Cutting blocks to fit each other: mitres and copes."""

import math
from dataclasses import replace
from itertools import product
from typing import TypeVar

import cadquery as cq

from ...design.figures import figure
from ..joints import TOUCHING
from ..shapes import on_plane
from .block import Block, is_smaller
from .members import ENDS, Member
from .profiles import area_of

_SHARPEST = math.radians(1)
_SHARED = 0.9  # of the smaller mitre face. Tubes that differ only in their wall differ a little in their corners too.
_OVERRUN = 10  # diagonals of the sections: enough to pass right through the other member at about 10°

Coped = TypeVar("Coped", bound=Block)


def mitre(a: Member, b: Member) -> tuple[Member, Member]:
    """Both members, cut on the plane that halves the angle where their ends meet."""
    _require_members("mitre", a, b)
    end_a, end_b = _meeting_ends(a, b)
    corner, between = a.points[end_a], a.inwards(end_a) - b.inwards(end_b)
    if between.Length < _SHARPEST:
        raise ValueError("the two members lie in each other. Let them run in different directions from the corner")
    first, face_a = _mitred(a, end_a, corner, between.normalized())
    second, face_b = _mitred(b, end_b, corner, -between.normalized())
    if face_a.copy().intersect(face_b.copy(), tol=TOUCHING).Area() < _SHARED * min(face_a.Area(), face_b.Area()):
        raise ValueError(
            "the two ends do not match in the mitre. Give both members the same section, and turn them alike with up. "
            "If they are channels, let one start where the other ends"
        )
    return first, second


def _meeting_ends(a: Member, b: Member) -> tuple[int, int]:
    gap, end_a, end_b = min(((a.points[i] - b.points[k]).Length, i, k) for i, k in product(ENDS, ENDS))
    if gap > TOUCHING:
        raise ValueError(f"the members' nearest ends are {figure(gap)} mm apart. For a mitre, end both at one point")
    if a.overhangs[end_a] or b.overhangs[end_b]:
        raise ValueError("one of these ends has a mitre or a cope already. Cope a third member to the other two")
    return end_a, end_b


def _mitred(whole: Member, end: int, corner: cq.Vector, normal: cq.Vector) -> tuple[Member, cq.Face]:
    """The member on the side of the plane that `normal` points to, and its face on that plane."""
    cosine = normal.dot(whole.inwards(end))
    overhang = whole.diagonal / cosine
    waste = cq.Solid.makeCylinder(3 * overhang, 3 * overhang, corner, -normal)
    made = replace(whole.extended(end, overhang), neighbours=(*whole.neighbours, waste))
    is_on_plane = on_plane((-normal).toTuple(), -normal.dot(corner))
    faces = [face for piece in made.pieces for face in piece.Faces() if is_on_plane(face)]
    if len(faces) != 1 or faces[0].Area() * cosine < 0.999 * area_of(whole.profile):
        raise ValueError("the mitre runs into the member's other end. Make the member longer, or the corner less sharp")
    return made, faces[0]


def cope(a: Coped, *others: Member) -> Coped:
    """`a`, cut to fit the outside of the members that it runs into. Of the pieces, the largest is kept."""
    if not isinstance(a, Block):
        raise ValueError(f"cope cannot cut a {type(a).__name__}. Give a member or a padeye")
    if not others:
        raise ValueError("cope has nothing to fit the member to. Give the other members after it")
    _require_members("cope", *others)
    made = replace(a, neighbours=(*a.neighbours, *(other.outside for other in others)))
    if not made.pieces:
        raise ValueError("the cope removes everything. Let one end stand outside the other members")
    if len(made.pieces) > 1 and made.pieces[1].Volume() > made.fitted.Volume() / 2:
        raise ValueError("the cope cuts the member in two. Make it two members, and cope each one")
    coped = _run_in(made, others) if isinstance(made, Member) else made
    if coped is made and not is_smaller(made.fitted, a.fitted):
        raise ValueError("the cope removes nothing. Let the member run to the other's axis, or leave the cope out")
    if not coped.fitted.isValid():
        raise ValueError("the CAD kernel could not cut this cope. Make the member a little narrower than the other")
    return coped  # pyright: ignore[reportReturnType]


def _run_in(coped: Member, others: tuple[Member, ...]) -> Member:
    """With each end that lies in another member made longer, if that member then stops all of it.

    To end on the axis is not always enough: a channel's web lies behind it, and a skew beam's flange falls short.
    """
    for end in ENDS:
        around = [other for other in others if other.surrounds(coped.points[end])]
        if around and not coped.overhangs[end]:
            longer = coped.extended(end, _OVERRUN * max(each.diagonal for each in (coped, *around)))
            coped = coped if longer.reaches_tip(end) else longer
    return coped


def _require_members(action: str, *given: object) -> None:
    for each in given:
        if not isinstance(each, Member):
            raise ValueError(f"{action} cannot fit to a {type(each).__name__}. Give what member() returns")
