"""The welds round a machine's sleeves, bosses and collars. FE reads each on the joint's own surface, inside the solid."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from ...analysis.fem.problem import Band, Weld
from ...analysis.hand.codes.welds import Throat
from ...design.catalogues.sections import HollowSection
from ...geometry.fittings import in_space
from ...geometry.shapes import Span
from .plan import PartPlan

_POINTS = 120  # round an outline


def with_welds(plan: PartPlan, welds: Sequence[Weld]) -> PartPlan:
    return replace(plan, welds=[*plan.welds, *welds])


def _ring(at: complex, diameter: float, y: Span) -> Band:
    outline = [in_space(at + cmath.rect(diameter / 2, math.tau * k / _POINTS), y[0]) for k in range(_POINTS)]
    return Band(outline, (0, y[1] - y[0], 0))


def sleeve_welds(throat: Throat, section: HollowSection, diameter: float, places: Mapping[str, float]) -> list[Weld]:
    """A sleeve passes through both walls of a tube along x, and is welded to each from the outside."""
    welds, inner, outer = [], section.width / 2 - section.wall, section.width / 2
    for (name, x), (side, sign) in product(places.items(), (("front", -1), ("back", 1))):
        sides = ((0, sign, 0),) if throat.size else ()  # a butt weld goes right through the wall
        welds.append(Weld(f"{name}_{side}", throat, sides=sides, band=_ring(x, diameter, (sign * inner, sign * outer))))
    return welds


def boss_weld(name: str, throat: Throat, at: complex, diameter: float, thickness: float) -> Weld:
    """On both sides of a plate."""
    return Weld(name, throat, band=_ring(at, diameter, (-thickness / 2, thickness / 2)))


def collar_weld(throat: Throat, section: HollowSection, x: Span, z: float) -> Weld:
    """At both ends of a collar round a tube along x, whose axis lies at `z`."""
    corner = complex(section.width / 2 - section.corner, section.depth / 2 - section.corner)
    centres = [corner, -corner.conjugate(), -corner, corner.conjugate()]
    arcs = [
        [
            centre + cmath.rect(section.corner, math.pi / 2 * (quarter + k / 6))
            for k in range(7 if section.corner else 1)
        ]
        for quarter, centre in enumerate(centres)
    ]
    outline, steps = [], _POINTS // 4
    for arc, (following, *_) in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
        outline += [*arc, *(arc[-1] + (following - arc[-1]) * k / steps for k in range(1, steps))]
    return Weld("collar", throat, band=Band([(x[0], at.real, z + at.imag) for at in outline], (x[1] - x[0], 0, 0)))
