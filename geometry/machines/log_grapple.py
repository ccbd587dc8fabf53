"""The log grapple's solids. The origin is the closed opening's centre; x points to the right-hand jaw and z up.

A jaw plate's own origin is its pivot. The link works on two cranks outside the frame, each pinned to its jaw twice.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import cadquery as cq
import numpy as np

from ...design.errors import DesignError, refusal
from ...design.figures import figure
from ...design.linkages.log_grapple import Linkage
from ...design.machines.log_grapple import BOSS, MOST_LAG, LogGrapple
from ...design.schema import exceeds
from ...design.shared_tables import PLAY
from ..fittings import (
    barrel_diameter,
    between_pins,
    clashes,
    cylinder_parts,
    drill,
    in_space,
    on_hole,
    pin,
    posed,
    prism,
)
from ..model import DARK, ORANGE, RED, YELLOW, Model, Part, Placement, make_part, place
from ..shapes import Z, both, box, centred, joined, on_plane, rod, solid_of


def build(grapple: LogGrapple) -> Model:
    _require_room(grapple)
    jaw, cylinder, linkage = grapple.jaw, grapple.cylinder, Linkage(grapple)
    pivots, arm = (jaw.pivot, -jaw.pivot.conjugate()), grapple.horn - jaw.pivot
    closed, pins = linkage.pins(0), linkage.pins(grapple.pose.opening * grapple.swing)
    boss, cheek, pairs = _boss_width(grapple), grapple.pivot_pin.cheek_thickness, math.ceil(jaw.plates / 2)
    pitch, first = boss + cheek + 2 * PLAY, max(barrel_diameter(cylinder.bore), 0.3 * jaw.inner_radius)
    cheeks = [first + k * pitch for k in range(2 * pairs + 1)]
    crank_at, eye = cheeks[-1] + cheek + PLAY, 2 * grapple.link_pin.boss_width
    crank_at += (grapple.crank.thickness - cheek) / 2
    outside = crank_at + grapple.crank.thickness / 2
    pivot_pin = pin("pivot_pin", grapple.pivot_pin.diameter, 2 * outside, grapple.pivot_pin.grease_bore)
    cylinder_pin, link_pin = (
        pin("cylinder_pin", grapple.cylinder_pin.diameter, 2 * outside),
        pin("link_pin", grapple.link_pin.diameter, _eye_width(grapple) + 2 * PLAY),
    )
    plate, placements, horns = _jaw(grapple), [place(_frame(grapple, cheeks))], []
    for k, side in enumerate(("right", "left")):
        turn, side_arm = pins[k] / closed[k], -arm.conjugate() if k else arm
        layers = [y + pitch / 2 for y in cheeks[1 - k : -1 : 2]]
        for y in (*layers, *(-layer for layer in layers)):
            placed = posed(plate, pivots[k], turn, y)
            placements.append(Placement(plate, placed.location * cq.Location((0, 0, 0), Z, 180 * k)))
        for name, share, fill in (("tip_bar", 0.04, 0.0), ("cross_tube", 0.5, 0.7)):
            depth = jaw.depth(share * jaw.pivot_angle)
            size = min(0.6 * depth, 1.5 * share * jaw.pivot_angle * jaw.inner_radius)
            tie = pin(f"{side}_{name}", size, 2 * layers[0] - jaw.thickness, fill * size)
            at = jaw.at(share * jaw.pivot_angle, depth / 2) - jaw.pivot
            placements.append(posed(tie, pivots[k] + turn * (-at.conjugate() if k else at)))
        horns.append(pivots[k] + side_arm * turn)
        placements += [
            posed(pivot_pin, pivots[k]),
            posed(cylinder_pin, horns[k]),
            posed(_crank(grapple, f"{side}_crank", side_arm, closed[k]), pivots[k], turn, -crank_at),
            posed(link_pin, pivots[k] + pins[k], y=-outside - PLAY - _eye_width(grapple) / 2),
        ]
    ends = [pivot + crank_pin for pivot, crank_pin in zip(pivots, pins, strict=True)]
    placements.append(
        posed(_link(grapple), sum(ends) / 2, ends[0] - ends[1], -outside - PLAY - _eye_width(grapple) / 2)
    )
    ram = cylinder_parts(
        "cylinder",
        cylinder.bore,
        cylinder.rod,
        0.97 * cylinder.closed_length,
        grapple.cylinder_pin.diameter,
        min(eye, first),
    )
    placements += between_pins(ram, horns[1], horns[0])
    warnings = clashes(
        placements,
        ("cylinder_pin", "frame"),
        ("cylinder_barrel", "frame"),
        ("cylinder_barrel", "pivot_pin"),
        ("cylinder_rod", "cylinder_barrel"),
    )
    if linkage.lag > MOST_LAG:
        warnings.append(
            f"With a link of this length, one jaw lags the other by up to {math.degrees(linkage.lag):.0f}°."
        )
    if jaw.plates % 2:
        warnings.append(f"The assembly is drawn with {jaw.plates + 1} plates a jaw; all loads are for {jaw.plates}.")
    return Model(placements, warnings)


def _require_room(grapple: LogGrapple) -> None:
    small, large = grapple.cylinder_pin.diameter, grapple.pivot_pin.diameter
    reach = (grapple.horn - grapple.jaw.pivot).real
    least = math.sqrt(max((BOSS * (small + large) / 2 + 2 * PLAY) ** 2 - reach**2, 0))
    problems = list(exceeds("jaw.cylinder_lever", grapple.jaw.cylinder_lever, least, "the two pins' bosses"))
    if grapple.jaw.pivot_depth <= (BOSS + 0.2) * large:
        cause = f"the plate is {figure(grapple.jaw.pivot_depth, 3)} mm deep at the pivot, too little for the boss"
        raise refusal("jaw.pivot_height", cause, "Move the pivot further from the opening's centre")
    if problems:
        raise DesignError(*problems)


def _boss_width(grapple: LogGrapple) -> float:
    return max(grapple.cylinder_pin.boss_width, grapple.jaw.thickness)


def _eye_width(grapple: LogGrapple) -> float:
    return max(2 * grapple.link_pin.boss_width, grapple.link.thickness)


def _flat(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _jaw(grapple: LogGrapple) -> Part:
    """The outer edge leaves its curve on a tangent to the horn, so that the outline has no notch."""
    jaw, horn, end = grapple.jaw, grapple.horn - grapple.jaw.pivot, grapple.jaw.pivot_depth / 2
    horn_radius = max(1.3 * grapple.cylinder_pin.diameter, end - 0.8 * abs(horn))
    angles = np.linspace(0, jaw.pivot_angle, 49)
    outer = [jaw.at(angle, jaw.depth(angle)) - jaw.pivot for angle in angles]
    ahead = -1j * cmath.exp(1j * jaw.pivot_angle)

    def normal_from(point: complex) -> complex:
        return cmath.rect(1, cmath.phase(point - horn) + math.acos(horn_radius / abs(point - horn)))

    clear = [k for k in range(24, len(outer)) if abs(outer[k] - horn) > 1.05 * horn_radius]
    last = max(clear, key=lambda k: cmath.phase(normal_from(outer[k]) / ahead))
    leaving, over = (
        normal_from(outer[last]),
        cmath.rect(1, cmath.phase(horn) + math.acos((end - horn_radius) / abs(horn))),
    )

    def halfway(start: complex, stop: complex) -> complex:
        return start * cmath.exp(0.5j * (cmath.phase(stop / start) % math.tau))

    # One short spline from depth to depth: CAD systems integrate a long one's volume badly.
    inner_knots = [section.angle for section in jaw.sections if section.angle < angles[last] - 0.02]
    knots = sorted([0.0, angles[last], *inner_knots])
    outline = cq.Workplane("XZ", origin=(0, jaw.thickness / 2, 0)).moveTo(*_flat(outer[0]))
    for start, stop in pairwise(knots):
        points = [_flat(jaw.at(angle, jaw.depth(angle)) - jaw.pivot) for angle in np.linspace(start, stop, 7)[1:]]
        outline = outline.spline(points, includeCurrent=True)
    outline = (
        outline.lineTo(*_flat(horn + horn_radius * leaving))
        .threePointArc(_flat(horn + horn_radius * halfway(leaving, over)), _flat(horn + horn_radius * over))
        .lineTo(*_flat(end * over))
        .threePointArc(_flat(end * halfway(over, -ahead)), _flat(-end * ahead))
        .threePointArc(_flat(jaw.at(jaw.pivot_angle / 2, 0) - jaw.pivot), _flat(jaw.at(0, 0) - jaw.pivot))
    )
    belly = [jaw.at(jaw.pivot_angle * (0.5 + side * 0.06), 0) - jaw.pivot for side in (-1, 1)]
    holes = {"pivot": (grapple.pivot_pin.diameter, 0j), "cylinder": (grapple.cylinder_pin.diameter, horn)}
    bosses = [drill(BOSS * size, at, _boss_width(grapple)) for size, at in holes.values()]
    shape = joined(solid_of(outline.close().extrude(jaw.thickness)), *bosses)
    shape = shape.cut(*(drill(*hole, 2 * _boss_width(grapple)) for hole in holes.values()))
    shape = shape.split(*(cq.Edge.makeLine(*(in_space(at, y) for y in centred(jaw.thickness))) for at in belly))
    faces = {role: on_hole(size, at) for role, (size, at) in holes.items()}
    middle = cq.Vector(in_space(sum(belly) / 2))
    faces["belly"] = both(
        on_hole(2 * jaw.inner_radius, -jaw.pivot),
        lambda face: (face.Center() - middle).Length < 0.02 * jaw.inner_radius,
    )
    return make_part("jaw", shape, YELLOW, jaw.material, faces | {"tip": on_plane((-1, 0, 0), jaw.pivot_offset)})


def _link(grapple: LogGrapple) -> Part:
    """Its origin is its middle."""
    link, diameter, ends = grapple.link, grapple.link_pin.diameter, centred(grapple.link.length)
    eyes = [drill(max(2.2 * diameter, 1.2 * link.depth), x, _eye_width(grapple)) for x in ends]
    shape = joined(box(ends, centred(link.thickness), centred(link.depth)), *eyes)
    shape = shape.cut(*(drill(diameter, x, 2 * _eye_width(grapple)) for x in ends))
    faces = {role: on_hole(diameter, x) for role, x in zip(("left_eye", "right_eye"), ends, strict=True)}
    return make_part("link", shape, ORANGE, link.material, faces)


def _crank(grapple: LogGrapple, name: str, horn: complex, link_pin: complex) -> Part:
    thickness, small = grapple.crank.thickness, grapple.cylinder_pin.diameter
    radius = grapple.crank.radius
    pieces = [drill(2 * radius, at, thickness) for at in (0j, horn, link_pin)]
    for at in (horn, link_pin):
        side = 0.99j * radius * at / abs(at)
        pieces.append(prism([side, -side, at - side, at + side], centred(thickness)))
    holes = drill(grapple.pivot_pin.diameter, 0j, 2 * thickness), drill(small, horn, 2 * thickness)
    return make_part(name, joined(*pieces).cut(*holes), DARK)


def _frame(grapple: LogGrapple, cheeks: Sequence[float]) -> Part:
    """Cheeks from pivot to pivot, which hang from a head plate with a stub for the rotator."""
    jaw, diameter, thickness = grapple.jaw, grapple.pivot_pin.diameter, grapple.pivot_pin.cheek_thickness
    ends, level, half = centred(2 * jaw.pivot_offset), jaw.pivot.imag, 0.2 * grapple.cylinder.closed_length
    top = level + abs(grapple.horn - jaw.pivot) + barrel_diameter(grapple.cylinder.bore)
    eyes = (drill(2 * grapple.frame.cheek_radius, complex(x, level), thickness) for x in ends)
    bar = box(ends, centred(thickness), centred(grapple.cheek_depth, level))
    cheek = joined(bar, *eyes, box((-half, half), centred(thickness), (level, top)))
    cheek = cheek.cut(*(drill(diameter, complex(x, level), 2 * thickness) for x in ends))
    head = box((-half, half), centred(2 * cheeks[-1] + thickness), (top, top + 2 * thickness))
    plates = (cheek.translate((0, side * y, 0)) for y in cheeks for side in (-1, 1))
    return make_part("frame", joined(head, rod(1.2 * half, Z, (top, top + half)), *plates), RED)
