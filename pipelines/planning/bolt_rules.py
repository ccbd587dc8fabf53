"""What each of a part's bolts is judged by, from its place in the solids."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...analysis.fem.element import vector
from ...analysis.hand.codes.bolts import BoltRules, Plate, distance_checks
from ...design.bolts import Bolts
from ...design.errors import MODELLING
from ...design.figures import figure
from ...geometry.model import Bolt, Part, Ply

_STAINLESS_MODULUS = 203e3  # MPa: stainless steel, cast iron and light metals are all less stiff
_LONG_GAP = 5.0  # bolt diameters
_NEAR = 6.0  # hole diameters, beyond which another hole takes nothing off a bolt's bearing


def rules_of(
    part: Part, bolt: Bolt, given: Bolts, tensile_strengths: Mapping[int, float], factor: float, has_code: bool
) -> BoltRules:
    """The tensile strengths are by body."""
    faying = [joint.friction for joint in part.joints if not joint.is_bonded and bolt.joins(joint.bodies)]
    friction = min(faying) if len(faying) and _is_closed(bolt.gaps, given) else 0.0
    head, nut = (sum(face.Area() for face in seat) for seat in bolt.seats)
    return BoltRules(
        fastener=given.fastener,
        preload=given.preload_force,
        factor=given.required_safety or factor,
        plates=[_plate(part, bolt, ply, tensile_strengths[ply.body]) for ply in bolt.plies],
        seat_areas=(head, nut),
        gaps=bolt.gaps,
        is_tapped=bolt.is_tapped,
        by_yield=bool(given.required_safety),
        friction=friction,
        slip=None if given.slip == "allowed" or not (friction and given.preload_force) else given.slip,
        has_code=has_code,
    )


def _is_closed(gaps: Sequence[float], given: Bolts) -> bool:
    """Whether the holes are no further apart than their chamfers take."""
    return max(gaps) < 0.3 * given.fastener.diameter


def _plate(part: Part, bolt: Bolt, ply: Ply, tensile_strength: float) -> Plate:
    centre, neighbours = _centre(bolt, ply), []
    for other in (other for other in part.bolts if other is not bolt and abs(np.dot(other.axis, bolt.axis)) > 0.99):
        for arm in (_centre(other, each) - centre for each in other.plies if each.body == ply.body):
            if abs(arm @ bolt.axis) < ply.end - ply.start and np.linalg.norm(arm) < _NEAR * ply.diameter:
                neighbours.append(vector(arm - np.multiply(bolt.axis, arm @ bolt.axis)))
    body = part.bodies[ply.body]
    is_carbon_steel = body.material.elastic_modulus > _STAINLESS_MODULUS
    return Plate(body.name, ply.end - ply.start, ply.diameter, tensile_strength, ply.edges, neighbours, is_carbon_steel)


def _centre(bolt: Bolt, ply: Ply) -> np.ndarray:
    return bolt.head + np.multiply(bolt.axis, (ply.start + ply.end) / 2)


def bolt_warnings(given: Bolts, rules: Sequence[BoltRules]) -> Iterator[str]:
    """Of one entry's bolts."""
    name, first = f'the bolts "{given.name}"', rules[0]
    if (gap := max(max(each.gaps) for each in rules)) > _LONG_GAP * given.fastener.diameter:
        yield (
            f"{MODELLING}{name} run through all holes in line, across a gap of {figure(gap, 3)} mm. "
            'If each side has bolts of its own, give longest_gap = "0 mm".'
        )
    if first.preload and not first.friction and given.slip != "allowed" and _is_closed(first.gaps, given):
        yield f"{MODELLING}{name} are preloaded, but clamp no faces with friction, so they bear all shear. Give part.friction."
    closest = max(
        (check for each in rules for check in distance_checks(each)), key=lambda check: check.utilisation, default=None
    )
    if closest and not closest.passed and not first.has_code:
        yield (
            f"{MODELLING}{name} lie closer than EN 1993-1-8 allows, so their bearing is beyond its range. "
            f"{closest.title}: {figure(closest.capacity, 3)} mm, against {figure(closest.demand, 3)} mm."
        )
    if given.fastener.property_class in ("9.8", "12.9") and not first.by_yield:
        yield f"EN 1993-1-8 does not cover class {given.fastener.property_class}. Its formulas are used for {name} all the same."
