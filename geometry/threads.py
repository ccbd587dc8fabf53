"""A trapezoidal thread by ISO 2904, drawn as rings: its true profile, without the lead."""

import math

import cadquery as cq

from ..design.catalogues.threads import Thread
from .shapes import Span, Y, Z, rod, turned

_FLANK = math.tan(math.radians(15))
_BACKLASH = 0.01  # pitches


def crest_clearance(thread: Thread) -> float:
    return 0.15 if thread.pitch < 2 else 0.25 if thread.pitch < 6 else 0.5 if thread.pitch < 14 else 1.0


def _grooves(thread: Thread, radii: Span, first: float, span: Span) -> list[cq.Shape]:
    """From their bottom to their mouth. One is centred at the level `first`, and they cover the `span` of z."""
    middle = (thread.diameter - thread.pitch / 2) / 2
    outward = math.copysign(1, radii[1] - radii[0])
    bottom, mouth = ((0.25 + _BACKLASH) * thread.pitch + outward * (radius - middle) * _FLANK for radius in radii)
    corners = [(-bottom, radii[0]), (bottom, radii[0]), (mouth, radii[1]), (-mouth, radii[1])]
    groove = turned(cq.Workplane("XY").polyline(corners)).rotate((0, 0, 0), Y, -90)
    numbers = range(math.ceil((span[0] - first) / thread.pitch), math.floor((span[1] - first) / thread.pitch) + 1)
    return [groove.translate((0, 0, first + number * thread.pitch)) for number in numbers]


def threaded_shank(shank: cq.Shape, thread: Thread, span: Span, nut_base: float) -> cq.Shape:
    core = (thread.diameter - thread.pitch) / 2 - crest_clearance(thread)
    reach = span[0], span[1] + 0.45 * thread.pitch
    return shank.cut(*_grooves(thread, (core, thread.diameter / 2 + 0.1 * thread.pitch), nut_base, reach))


def tapped(blank: cq.Shape, thread: Thread, span: Span) -> cq.Shape:
    """Its teeth lie in the grooves of a `threaded_shank`."""
    bore, root = thread.diameter - thread.pitch, thread.diameter / 2 + crest_clearance(thread)
    reach = span[0], span[1] + 0.45 * thread.pitch
    grooves = _grooves(thread, (root, bore / 2 - 0.1 * thread.pitch), span[0] + thread.pitch / 2, reach)
    return blank.cut(rod(bore, Z, span)).cut(*grooves)
