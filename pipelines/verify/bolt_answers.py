"""Bolt forces and friction that are known from theory."""

import math
from collections.abc import Callable
from functools import partial

import cadquery as cq

from ...analysis.fem.problem import Case, Force, Moment, Strength, Support, SupportKind
from ...analysis.fem.results import Solved
from ...analysis.hand.strength import Metal
from ...design.bolts import Bolts
from ...geometry.shapes import X, Y, Z, box, centred, on_cylinder, on_plane, rod
from .contact_answers import ContactBenchmark, in_plane_strain
from .stress_answers import MATERIAL

_DOWN, _LEFT = (0, 0, -1), (-1, 0, 0)
_FRICTION = 0.3
_ELASTIC = Strength(1e5, 1e4, 1.5)
_WITHIN = {"most_error": 0.03, "band": (-0.03, 0.03)}


def bolt_in_a_sleeve(load: float) -> ContactBenchmark:
    """The sleeve has two halves, and is pulled where head and nut press on it. This gives the rise of the bolt's force."""
    length, outer, inner, preload = 80.0, 28.0, 17.5, 50e3
    bolts = Bolts.model_validate({"name": "bolt", "holes": "hole", "size": "M16", "class": "8.8", "preload": "50 kN"})
    in_bolt = (
        length + 2 * 3 + (10 + 14.8) / 2
    ) / 156.7  # with its washers and half of head and nut, over its stress area
    in_sleeve = length / (math.pi / 4 * (outer**2 - inner**2))
    known = max(load * in_sleeve / (in_bolt + in_sleeve), load - preload)
    halves = [rod(outer, Z, span, bore=inner) for span in ((0, length / 2), (-length / 2, 0))]
    faces = {"top": on_plane(Z, length / 2), "bottom": on_plane(_DOWN, length / 2), "hole": on_cylinder(inner, Z)}
    case = Case("case", [Force("top", (0, 0, load)), Force("bottom", (0, 0, -load))], is_for_bolts=True)

    def rise(solved: Solved) -> tuple[float, float, str]:
        bolt = solved.bolts["bolt/1"]
        return bolt.working.tension - preload, bolt.error, bolt.state

    shape = cq.Compound.makeCompound(halves)
    return ContactBenchmark(shape, faces, case, rise, known, "N", strength=_ELASTIC, bolts=[bolts], **_WITHIN)


def sliding_wedge() -> ContactBenchmark:
    """A block under a weight is moved level against a slope, and the force that this takes is read."""
    slope, weight, span = math.tan(math.radians(20)), 10e3, (-20, 20)

    def prism(*corners: tuple[float, float]) -> cq.Shape:
        return cq.Workplane("XZ").polyline(list(corners)).close().extrude(span[1], both=True).solids().vals()[0]  # type: ignore

    block = prism((-30, -30 * slope), (30, 30 * slope), (30, 30), (-30, 30))
    ramp = prism((-60, -60 * slope), (-60, -50), (60, -50), (60, 60 * slope))
    faces = {"top": on_plane(Z, 30), "back": on_plane(_LEFT, 30), "base": on_plane(_DOWN, 50)}
    supports = Support("back", SupportKind.ALONG, (X,), displacement=(0.1, 0, 0)), Support("base", SupportKind.FIXED)
    known = weight * (slope + _FRICTION) / (1 - _FRICTION * slope)

    def push(solved: Solved) -> tuple[float, float, str]:
        return solved.reactions["back"][0], solved.imbalance, "converged"

    shape, case = cq.Compound.makeCompound([block, ramp]), Case("case", [Force("top", (0, 0, -weight))], supports)
    return ContactBenchmark(shape, faces, case, push, known, "N", strength=_ELASTIC, friction=_FRICTION, **_WITHIN)


def press_fit_torque() -> ContactBenchmark:
    """A thin ring on a disc. The torque at which it slips is the stability factor times the one that is applied."""
    diameter, outer, length, interference = 50.0, 100.0, 8.0, 0.04
    pressure = MATERIAL.elastic_modulus * interference * (1 - (diameter / outer) ** 2) / (2 * diameter)
    known = _FRICTION * pressure * math.pi * diameter**2 * length / 2
    solids = [rod(diameter + interference, Z, centred(length)), rod(outer, Z, centred(length), bore=diameter)]

    def is_disc(face: cq.Face) -> bool:
        return face.geomType() == "PLANE" and len(face.Wires()) == 1

    torque = known / 1.7
    case = Case("case", [Moment("disc", (0, 0, torque)), Moment("rim", (0, 0, -torque))], collapse=True)

    def slipping(solved: Solved) -> tuple[float, float, str]:
        assert solved.limits
        stability = solved.limits.stability
        return stability.factor * torque / 1e3, stability.error, stability.kind

    faces = {"disc": is_disc, "rim": on_cylinder(outer, Z)}
    # A brittle material needs no plastic analysis, which would take most of the time.
    shape, strength = cq.Compound.makeCompound(solids), Strength(1000, 600, 1.5, metal=Metal(is_brittle=True))
    return ContactBenchmark(
        shape, faces, case, slipping, known / 1e3, "N*m", strength=strength, friction=_FRICTION, **_WITHIN
    )


def partial_slip() -> ContactBenchmark:
    """Cattaneo and Mindlin's. An interference presses a cylinder on a block first, and then it is pushed sideways.

    This gives the stick zone's share of the contact, over √(1 − Q / μ P).
    """
    radius, thickness, push = 200.0, 2.0, 1900.0
    roller = rod(2 * radius, Y, centred(thickness), (0, 0, radius - 0.15)).intersect(
        box(centred(120), centred(9), (-1, 40))
    )
    faces, supports = in_plane_strain(thickness)
    faces |= {"top": on_plane(Z, 40), "base": on_plane(_DOWN, 40)}
    supports += (Support("top", SupportKind.SLIDING), Support("base", SupportKind.FIXED))

    def sticking(solved: Solved) -> tuple[float, float, str]:
        contact = solved.contacts["1", "2"]
        expected = math.sqrt(1 - push / (_FRICTION * abs(contact.force[2])))
        return (contact.stuck_area or 0.0) / contact.area / expected, contact.error, contact.state

    shape = cq.Compound.makeCompound([roller, box(centred(120), centred(thickness), (-40, 0))])
    case = Case("case", [Force("top", (push, 0, 0))], supports)
    return ContactBenchmark(
        shape, faces, case, sticking, 1.0, "1", strength=_ELASTIC, friction=_FRICTION, band=(-0.05, 0.05)
    )


BOLT_BENCHMARKS: dict[str, Callable[[], ContactBenchmark]] = {
    "bolt-in-sleeve": partial(bolt_in_a_sleeve, 40e3),
    "bolt-in-open-sleeve": partial(bolt_in_a_sleeve, 90e3),
    "sliding-wedge": sliding_wedge,
    "press-fit-torque": press_fit_torque,
    "partial-slip": partial_slip,
}
