"""Collapse and buckling loads that are known from theory, in steel. Each load is the known one, so each factor is 1."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import cadquery as cq

from ...analysis.fem.problem import Case, Force, Load, Moment, Pressure, Support, SupportKind
from ...analysis.fem.results import Solved
from ...design.catalogues.rolled import ISection
from ...geometry.model import FaceTest
from ...geometry.shapes import X, Y, Z, box, centred, joined, on_cylinder, on_plane, rod
from .stress_answers import MATERIAL, STRENGTH, Benchmark, ends

_YIELD, _E = STRENGTH.yield_strength, MATERIAL.elastic_modulus
_G = _E / (2 * (1 + MATERIAL.poisson_ratio))
_MOST_ERROR = 0.03
HALF_ON_FORKS = Support("left", SupportKind.SLIDING), Support("right", SupportKind.ALONG, (Y, Z))


def _collapse(
    shape: cq.Shape, faces: Mapping[str, FaceTest], loads: Sequence[Load], supports: tuple[Support, ...], known: float,
    unit: str, uncertainty: float = 0.0,
) -> Benchmark:  # fmt: skip
    def read(solved: Solved) -> tuple[float, float, str]:
        assert solved.limits
        return known * solved.limits.collapse.factor, solved.limits.collapse.error, solved.limits.collapse.kind

    case = Case("case", loads, supports, collapse=True)
    return Benchmark(shape, faces, case, read, known, unit, uncertainty=uncertainty, most_error=_MOST_ERROR)


def quarter_cylinder(a: float, b: float) -> tuple[cq.Shape, dict[str, FaceTest], tuple[Support, ...]]:
    """Between these radii, with its faces and the supports that keep it in plane strain."""
    length = 30.0
    shape = rod(2 * b, Z, centred(length), bore=2 * a).intersect(box((0, 2 * b), (0, 2 * b), centred(length)))
    planes = {"x": ((-1, 0, 0), 0), "y": ((0, -1, 0), 0), "top": (Z, length / 2), "bottom": ((0, 0, -1), length / 2)}
    faces = {name: on_plane(*plane) for name, plane in planes.items()} | {"bore": on_cylinder(2 * a, Z)}
    return shape, faces, tuple(Support(name, SupportKind.SLIDING) for name in planes)


def thick_cylinder() -> Benchmark:
    a, b = 100.0, 200.0
    pressure = 2 / 3**0.5 * _YIELD * math.log(b / a)
    shape, faces, supports = quarter_cylinder(a, b)
    return _collapse(shape, faces, [Pressure("bore", pressure)], supports, pressure, "MPa")


def _with_fat_ends(
    bar: cq.Shape, fat: Callable[[tuple[float, float]], cq.Shape], length: float, turn: tuple[float, ...]
) -> Benchmark:
    """A linear traction on the section itself would exceed the yield strength at its rim before the hinge forms."""
    shape = joined(bar, fat((length / 2, length / 2 + 20)), fat((-length / 2 - 20, -length / 2)))
    x, y, z = turn
    loads = [Moment("left", (-x, -y, -z)), Moment("right", (x, y, z))]
    return _collapse(shape, ends(length + 40), loads, (), math.hypot(*turn) / 1e3, "N*m")


def plastic_hinge() -> Benchmark:
    width, depth, length = 10.0, 20.0, 100.0
    bar = box(centred(length), centred(width), centred(depth))
    moment = _YIELD * width * depth**2 / 4
    return _with_fat_ends(bar, lambda span: box(span, centred(width), centred(2 * depth)), length, (0, moment, 0))


def plastic_torsion() -> Benchmark:
    radius, length = 10.0, 60.0
    torque = 2 * math.pi / 3 * radius**3 * _YIELD / 3**0.5
    return _with_fat_ends(rod(2 * radius, X, centred(length)), partial(rod, 3 * radius, X), length, (torque, 0, 0))


def holed_plate() -> Benchmark:
    side, stress = 100.0, 0.8 * _YIELD
    shape = box(centred(side), centred(side), centred(2)).cut(rod(0.2 * side, Z, centred(10)))
    return _collapse(shape, ends(side), [Pressure("left", -stress), Pressure("right", -stress)], (), stress, "MPa")


def circular_plate() -> Benchmark:
    """A quarter of it. The rim may turn, and draw in."""
    radius, thickness = 100.0, 5.0
    pressure = 6.52 * _YIELD * thickness**2 / 4 / radius**2
    shape = rod(2 * radius, Z, (0, thickness)).intersect(box((0, 2 * radius), (0, 2 * radius), (0, thickness)))
    faces = {
        "x": on_plane((-1, 0, 0), 0), "y": on_plane((0, -1, 0), 0), "top": on_plane(Z, thickness),
        "rim": on_cylinder(2 * radius, Z),
    }  # fmt: skip
    supports = (
        Support("x", SupportKind.SLIDING),
        Support("y", SupportKind.SLIDING),
        Support("rim", SupportKind.ALONG, (Z,)),
    )
    return _collapse(shape, faces, [Pressure("top", pressure)], supports, pressure, "MPa")


def _tipping(
    shape: cq.Shape,
    length: float,
    load: Load,
    supports: tuple[Support, ...],
    known: float,
    unit: str,
    uncertainty: float,
) -> Benchmark:
    def read(solved: Solved) -> tuple[float, float, str]:
        assert solved.limits
        stability = solved.limits.stability
        return known * (stability.linear_factor or 0.0), stability.linear_error, solved.mode_state

    case = Case("case", [load], supports, buckling=1)
    return Benchmark(shape, ends(length), case, read, known, unit, uncertainty=uncertainty, most_error=_MOST_ERROR)


def _torsion_constant(long: float, short: float) -> float:
    return long * short**3 / 3 * (1 - 0.63 * short / long)


def narrow_cantilever() -> Benchmark:
    """Prandtl's formula lets the fixed end warp, and leaves out the sag before buckling, as linear buckling does."""
    length, depth, width = 3000.0, 40.0, 5.0
    force = 4.013 * math.sqrt(_E * depth * width**3 / 12 * _G * _torsion_constant(depth, width)) / length**2
    shape = box(centred(length), centred(width), centred(depth))
    # The fixed end's warping dies out within about half a depth, which shortens the beam by that much.
    return _tipping(
        shape, length, Force("right", (0, 0, -force)), (Support("left", SupportKind.FIXED),), force, "N", depth / length
    )


def i_beam(section: ISection, span: tuple[float, float]) -> cq.Shape:
    """Along x, with square corners."""
    clear = centred(section.depth - 2 * section.flange)
    gaps = [box(span, (side * section.web / 2, side * section.width), clear) for side in (-1, 1)]
    return box(span, centred(section.width), centred(section.depth)).cut(*gaps)


def critical_moment(section: ISection, length: float) -> float:
    """Uniform, on forks."""
    weak, torsion, warping = section.second_moment_lateral, section.torsion_constant, section.warping_constant
    return math.pi / length * math.sqrt(_E * weak * (_G * torsion + math.pi**2 * _E * warping / length**2))


def beam_on_forks() -> Benchmark:
    """Half of it."""
    length, section = 3000.0, ISection("", 100.0, 60.0, 6.0, 8.0, 0.0)
    shape, moment = i_beam(section, centred(length / 2)), critical_moment(section, length)
    return _tipping(shape, length / 2, Moment("right", (0, moment, 0)), HALF_ON_FORKS, moment / 1e3, "N*m", 0.005)


LIMIT_BENCHMARKS: dict[str, Callable[[], Benchmark]] = {
    "collapse-cylinder": thick_cylinder,
    "collapse-bending": plastic_hinge,
    "collapse-torsion": plastic_torsion,
    "collapse-holed-plate": holed_plate,
    "collapse-circular-plate": circular_plate,
    "narrow-cantilever": narrow_cantilever,
    "beam-on-forks": beam_on_forks,
}
