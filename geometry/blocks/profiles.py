"""A catalogue section's sizes, and a length of it along x, with its centroid on that axis and its depth along z."""

from dataclasses import dataclass
from functools import cache

import cadquery as cq

from ...design.catalogues.rolled import Channel, ISection
from ...design.catalogues.sections import Section, parse_section
from ..beams import beam, stiffener
from ..shapes import Span


@dataclass(frozen=True)
class Sizes:
    """In mm and mm². Of a hollow section, `web` and `flange` are both its wall."""

    name: str
    depth: float
    width: float
    web: float
    flange: float
    area: float


def section(name: str) -> Sizes:
    """The sizes of a section such as "RHS 100x50x4" or "IPE 200"."""
    found = parse_section(name)
    web, flange = (found.web, found.flange) if isinstance(found, ISection | Channel) else (found.wall, found.wall)
    return Sizes(found.name, found.depth, found.width, web, flange, area_of(found))


def area_of(profile: Section) -> float:
    return _channel(profile).Area() if isinstance(profile, Channel) else profile.area


def stock(profile: Section, span: Span) -> cq.Shape:
    if isinstance(profile, Channel):
        return cq.Solid.extrudeLinear(_channel(profile).translate((span[0], 0, 0)), (span[1] - span[0], 0, 0))
    return beam(profile, span)


def filled_stock(profile: Section, span: Span) -> cq.Shape:
    """A tube without its hollow. An open section has none."""
    return stock(profile, span) if isinstance(profile, ISection | Channel) else stiffener(profile, span)


def sides(profile: Section) -> Span:
    """Where the section starts and ends along y."""
    back = _channel(profile).BoundingBox().ymin if isinstance(profile, Channel) else -profile.width / 2
    return back, back + profile.width


@cache
def _channel(profile: Channel) -> cq.Face:
    """The tapered flanges point along y.

    Up to UPN 300 they slope by 8 %, and have their nominal thickness at half the width. Above it they slope by 5 %,
    and have it halfway between the web and the toe. The toe's radius is half the root's.
    """
    top, width, web = profile.depth / 2, profile.width, profile.web
    slope, gauge = (0.08, width / 2) if profile.depth <= 300 else (0.05, (width + web) / 2)
    toe, root = ((y, top - profile.flange + slope * (y - gauge)) for y in (width, web))
    upper = [(0.0, top), (width, top), toe, root]
    corners = [(0.0, y, z) for y, z in upper] + [(0.0, y, -z) for y, z in reversed(upper)]
    face = cq.Face.makeFromWires(cq.Wire.makePolygon(corners, close=True))
    for (y, z), radius in ((root, profile.radius), (toe, profile.radius / 2)):
        face = face.fillet2D(radius, [at for at in face.Vertices() if abs(at.Y - y) + abs(abs(at.Z) - z) < 1e-6])
    return face.translate(cq.Vector(0, -face.Center().y, 0))
