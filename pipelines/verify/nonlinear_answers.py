"""Large displacement, plasticity and failure loads that are known from theory, and the buckling curves of EN 1993-1-1."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import cadquery as cq
from scipy.optimize import brentq

from ...analysis.fem.problem import Case, Force, Moment, Pressure, Strength, Support, SupportKind
from ...analysis.fem.results import Solved
from ...analysis.hand.strength import IMPERFECTION_FACTORS, Metal
from ...design.catalogues.rolled import ISection
from ...geometry.shapes import X, Y, Z, box, centred, on_cylinder, on_plane, rod
from .limit_answers import HALF_ON_FORKS, critical_moment, i_beam, quarter_cylinder
from .stress_answers import MATERIAL, STRENGTH, Benchmark, Reading, ends

_YIELD, _E, _NU = STRENGTH.yield_strength, MATERIAL.elastic_modulus, MATERIAL.poisson_ratio
_SPRING_STEEL = Strength(2000.0, 2000.0 / 1.5, 1.5)
_CURVE_BAND = (-0.10, 0.03)
_I_SECTION = ISection("", 200.0, 100.0, 5.6, 8.5, 0.0)  # an IPE 200 without its fillets
_SWAY = 1 / 1000  # the tilt that a straight member is given as its imperfection


def _movement(axis: int) -> Reading:
    def read(solved: Solved) -> tuple[float, float, str]:
        probe = solved.probes["point"]
        return abs(probe.displacement[axis]), probe.error, probe.state

    return read


def _stability(solved: Solved) -> tuple[float, float, str]:
    assert solved.limits
    return solved.limits.stability.factor, solved.limits.stability.error, solved.limits.stability.kind


def elastica() -> Benchmark:
    """A cantilever under a tip load of 5 EI / L², which turns its end by 70 degrees. The sag is from Mattiasson, 1981."""
    length, side = 1000.0, 5.0
    force = 5 * _E * side**4 / 12 / length**2
    loads, supports = [Force("right", (0, 0, -force))], (Support("left", SupportKind.FIXED),)
    case = Case("case", loads, supports, probes={"point": (length / 2, 0, 0)}, nonlinear=True)
    shape = box(centred(length), centred(side), centred(side))
    return Benchmark(shape, ends(length), case, _movement(2), 0.71379 * length, "mm", strength=_SPRING_STEEL)


def partly_plastic_cylinder() -> Benchmark:
    """Hill's, in plane strain, which has yielded out to the radius c. His formula is for small strain and Tresca's rule,
    scaled to von Mises'.
    """
    a, b, c, steel = 100.0, 200.0, 140.0, Strength(240.0, 240.0 / 1.5, 1.5)
    flow = 2 / 3**0.5 * steel.yield_strength
    pressure = flow * (math.log(c / a) + (1 - c**2 / b**2) / 2)
    shape, faces, supports = quarter_cylinder(a, b)
    case = Case("case", [Pressure("bore", pressure)], supports, probes={"point": (b, 0, 0)}, nonlinear=True)
    known = flow * c**2 * (1 - _NU**2) / (_E * b)
    return Benchmark(shape, faces, case, _movement(0), known, "mm", uncertainty=0.01, strength=steel)


def snap_through() -> Benchmark:
    """One of two pinned bars that meet at a shallow angle. It is too stocky to buckle by itself."""
    length, side, rise = 400.0, 40.0, 6.0
    force = _E * side**2 * (rise / length - _SWAY) ** 3 / 27**0.5
    shape = box(centred(length), centred(side), centred(side))
    tilt = rise / length
    knee, along = (-tilt, 0.0, -math.sqrt(1 - tilt**2)), (math.sqrt(1 - tilt**2), 0.0, -tilt)
    supports = Support("left", SupportKind.HELD, (X, Y, Z)), Support("right", SupportKind.HELD, (along, Y))
    case = Case("case", [Force("right", (force * knee[0], 0, force * knee[2]))], supports, collapse=True)
    return Benchmark(shape, ends(length), case, _stability, 1.0, "1", uncertainty=0.02, most_error=0.03)


def ring_under_pressure() -> Benchmark:
    """A slice of a long tube. A pressure that kept its direction would buckle it at 4 EI / R³, not 3."""
    radius, wall, length = 100.0, 2.0, 10.0
    pressure = 3 * _E / (1 - _NU**2) * wall**3 / 12 / radius**3 * radius / (radius + wall / 2)
    shape = rod(2 * radius + wall, Z, centred(length), bore=2 * radius - wall)
    faces = {"top": on_plane(Z, length / 2), "bottom": on_plane((0, 0, -1), length / 2)}
    supports = tuple(Support(name, SupportKind.SLIDING) for name in faces)
    case = Case("case", [Pressure("outside", pressure)], supports, buckling=1)

    def read(solved: Solved) -> tuple[float, float, str]:
        assert solved.limits
        stability = solved.limits.stability
        return pressure * (stability.linear_factor or 0.0), stability.linear_error, solved.mode_state

    faces["outside"] = on_cylinder(2 * radius + wall, Z)
    return Benchmark(shape, faces, case, read, pressure, uncertainty=wall / radius / 2, most_error=0.03)


def reduction(slenderness: float, curve: str) -> float:
    """EN 1993-1-1, 6.3.1.2 for struts and 6.3.2.2 for beams."""
    phi = (1 + IMPERFECTION_FACTORS[curve] * (slenderness - 0.2) + slenderness**2) / 2
    return 1 / (phi + math.sqrt(phi**2 - slenderness**2))


def _on_its_curve(shape: cq.Shape, length: float, case: Case, slenderness: float, curve: str) -> Benchmark:
    """The case's load is the plastic one, so the factor is the reduction."""
    strength = replace(STRENGTH, metal=Metal(imperfection_factor=IMPERFECTION_FACTORS[curve]))
    known = reduction(slenderness, curve)
    return Benchmark(shape, ends(length), case, _stability, known, "1", band=_CURVE_BAND, strength=strength)


def _squashed() -> Case:
    return Case("case", [Pressure("left", _YIELD), Pressure("right", _YIELD)], collapse=True)


def _strut_length(slenderness: float, gyration_radius: float) -> float:
    return slenderness * math.pi * (_E / _YIELD) ** 0.5 * gyration_radius


def solid_strut(slenderness: float) -> Benchmark:
    side = 20.0
    length = _strut_length(slenderness, side / 12**0.5)
    shape = box(centred(length), centred(1.5 * side), centred(side))
    return _on_its_curve(shape, length, _squashed(), slenderness, "c")


def tube_strut(slenderness: float) -> Benchmark:
    """A hot-finished rectangular hollow section, which has curve a."""
    width, depth, wall = 60.0, 40.0, 5.0
    inner_width, inner_depth = width - 2 * wall, depth - 2 * wall
    second_moment = (width * depth**3 - inner_width * inner_depth**3) / 12
    length = _strut_length(slenderness, math.sqrt(second_moment / (width * depth - inner_width * inner_depth)))
    bore = box(centred(2 * length), centred(inner_width), centred(inner_depth))
    shape = box(centred(length), centred(width), centred(depth)).cut(bore)
    return _on_its_curve(shape, length, _squashed(), slenderness, "a")


def beam_on_its_curve(slenderness: float, curve: str) -> Benchmark:
    """Half of an I-beam on forks under a uniform moment. Welded it has curve c, and rolled curve a."""
    section = _I_SECTION
    clear = section.depth - 2 * section.flange
    plastic = _YIELD * (section.width * section.flange * (clear + section.flange) + section.web * clear**2 / 4)
    length = float(brentq(lambda span: plastic / critical_moment(section, span) - slenderness**2, 100, 1e5))  # type: ignore
    case = Case("case", [Moment("right", (0, plastic, 0))], HALF_ON_FORKS, collapse=True)
    return _on_its_curve(i_beam(section, centred(length / 2)), length / 2, case, slenderness, curve)


NONLINEAR_BENCHMARKS: dict[str, Callable[[], Benchmark]] = {
    "elastica": elastica,
    "partly-plastic-cylinder": partly_plastic_cylinder,
}
STABILITY_BENCHMARKS: dict[str, Callable[[], Benchmark]] = {
    "snap-through": snap_through,
    "ring-under-pressure": ring_under_pressure,
    "strut-stocky": partial(solid_strut, 0.5),
    "strut-medium": partial(solid_strut, 1.0),
    "strut-slender": partial(solid_strut, 2.0),
    "strut-tube": partial(tube_strut, 1.0),
    "beam-stocky": partial(beam_on_its_curve, 0.6, "a"),
    "beam-medium": partial(beam_on_its_curve, 1.0, "c"),
    "beam-slender": partial(beam_on_its_curve, 1.5, "a"),
}
