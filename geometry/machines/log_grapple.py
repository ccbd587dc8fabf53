"""The log grapple's solids. The origin is the closed opening's centre; x points to the right-hand jaw and z up.

A jaw plate's own origin is its pivot. On each side of the frame a link works on two cranks, each pinned to its jaw twice.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import cadquery as cq
import numpy as np

from ...design.linkages.grapple_layout import SIDES, Layout, mirrored
from ...design.machines.log_grapple import BOSS, MOST_LAG, LogGrapple
from ..fittings import barrel_and_rod, between_pins, drill, in_space, on_hole, posed, prism
from ..model import DARK, ORANGE, STEEL, YELLOW, Model, Part, Placement, Seam, make_part, place
from ..pins import RetainedPin, retained_pin
from ..shapes import Span, Y, Z, both, box, centred, joined, on_plane, rod, solid_of
from .grapple_frame import frame

_TIES = {"tip_bar": 0.0, "cross_tube": 0.7}  # the bore, as a share of the diameter


def build(grapple: LogGrapple) -> Model:
    layout, warnings = Layout(grapple), []
    parts = [frame(layout), _jaw(layout), _link(layout), _spacer(layout), *barrel_and_rod("cylinder", layout.cylinder)]
    for side in (0, 1):
        parts += [_crank(layout, side), *(_tie(layout, side, name) for name in _TIES)]
    for name, (start, end) in _grips(layout).items():
        bore = grapple.pivot_pin.grease_bore * (name == "pivot_pin")
        pin = retained_pin(name, getattr(grapple, name).diameter, end - start, bore)
        parts += [pin.pin, pin.ring]
    if layout.linkage.lag > MOST_LAG:
        lag = math.degrees(layout.linkage.lag)
        warnings.append(f"With a link of this length, one jaw lags the other by up to {lag:.0f}°.")
    return Model(placements(grapple, {part.name: part for part in parts}), warnings)


def placements(grapple: LogGrapple, parts: Mapping[str, Part]) -> list[Placement]:
    """In the design's pose. The right jaw's come first, and those at positive y before their mirror images."""
    layout, opened = Layout(grapple), grapple.pose.opening * grapple.swing
    turns, horns = layout.linkage.turns(opened), layout.horns(opened)
    eyes = [pivot + pin for pivot, pin in zip(layout.pivots, layout.linkage.pins(opened), strict=True)]
    placed = [place(parts["frame"])]

    def pinned(name: str, at: complex, side: int = 1) -> list[Placement]:
        start, end = _grips(layout)[name]
        pin = RetainedPin(parts[name], parts[f"{name}_ring"], getattr(grapple, name).diameter, end - start)
        return pin.at(at, side * (start + end) / 2)

    for k, (name, pivot, turn) in enumerate(zip(SIDES, layout.pivots, turns, strict=True)):
        for y in (side * layer for side in (1, -1) for layer in grapple.layers(k)):
            location = posed(parts["jaw"], pivot, turn, y).location
            placed.append(Placement(parts["jaw"], location * cq.Location((0, 0, 0), Z, 180 * k)))
        placed += [posed(parts[f"{name}_{tie}"], pivot + turn * mirrored(layout.tie(tie)[0], k)) for tie in _TIES]
        placed += pinned("pivot_pin", pivot) + pinned("cylinder_pin", horns[k])
        for side in (1, -1):
            placed.append(posed(parts[f"{name}_crank"], pivot, turn, side * sum(layout.crank_y) / 2))
            placed.append(posed(parts["spacer"], pivot, y=side * (layout.cheeks_end + layout.crank_y[0]) / 2))
            placed += pinned("link_pin", eyes[k], side)
    placed += [
        posed(parts["link"], sum(eyes) / 2, eyes[0] - eyes[1], side * sum(layout.link_y) / 2) for side in (1, -1)
    ]
    return placed + between_pins((parts["cylinder_barrel"], parts["cylinder_rod"]), horns[1], horns[0])


def _grips(layout: Layout) -> dict[str, Span]:
    """What each pin holds, in y."""
    through = centred(2 * layout.crank_y[1])
    return {"pivot_pin": through, "cylinder_pin": through, "link_pin": (layout.crank_y[0], layout.link_y[1])}


def _spacer(layout: Layout) -> Part:
    """On a pivot's pin, between the frame and a crank."""
    diameter, length = layout.grapple.pivot_pin.diameter, layout.crank_y[0] - layout.cheeks_end
    return make_part("spacer", rod(1.2 * diameter, Y, centred(length), bore=diameter), STEEL)


def _tie(layout: Layout, side: int, name: str) -> Part:
    """Welded between a jaw's two innermost plates."""
    jaw, size = layout.grapple.jaw, layout.tie(name)[1]
    length = 2 * layout.grapple.layers(side)[0] - jaw.thickness
    shape = rod(size, Y, centred(length), bore=_TIES[name] * size)
    seam = Seam((name, "jaw"), layout.grapple.welds.bosses, (0.0, -length / 2, size / 2), 2)
    return replace(make_part(f"{SIDES[side]}_{name}", shape, YELLOW, jaw.material), seams=[seam])


def _flat(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _plate(layout: Layout) -> cq.Shape:
    """The outer edge leaves its curve on a tangent to the horn, so that the outline has no notch."""
    jaw, horn, horn_radius = layout.grapple.jaw, layout.arms[0], layout.horn_radius
    end = jaw.pivot_depth / 2
    angles = np.linspace(0, jaw.pivot_angle, 49)
    outer = [jaw.at(angle, jaw.depth(angle)) - jaw.pivot for angle in angles]
    ahead = -1j * cmath.exp(1j * jaw.pivot_angle)

    def normal_from(point: complex) -> complex:
        return cmath.rect(1, cmath.phase(point - horn) + math.acos(horn_radius / abs(point - horn)))

    before_horn = [k for k in range(24, len(outer)) if angles[k] < cmath.phase(1j * layout.grapple.horn)]
    clear = [k for k in before_horn if abs(outer[k] - horn) > 1.05 * horn_radius]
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
    return solid_of(outline.close().extrude(jaw.thickness))


def _jaw(layout: Layout) -> Part:
    grapple, jaw, plate = layout.grapple, layout.grapple.jaw, _plate(layout)
    belly = [jaw.at(jaw.pivot_angle * (0.5 + side * 0.06), 0) - jaw.pivot for side in (-1, 1)]
    holes = {"pivot": (grapple.pivot_pin.diameter, 0j), "cylinder": (grapple.cylinder_pin.diameter, layout.arms[0])}
    bosses = {role: drill(BOSS * size, at, grapple.boss_width) for role, (size, at) in holes.items()}
    drills = [drill(*hole, 2 * grapple.boss_width) for hole in holes.values()]
    shape = joined(plate, *bosses.values()).cut(*drills)
    shape = shape.split(*(cq.Edge.makeLine(*(in_space(at, y) for y in centred(jaw.thickness))) for at in belly))
    faces = {role: on_hole(size, at) for role, (size, at) in holes.items()}
    middle = cq.Vector(in_space(sum(belly) / 2))
    faces["belly"] = both(
        on_hole(2 * jaw.inner_radius, -jaw.pivot),
        lambda face: (face.Center() - middle).Length < 0.02 * jaw.inner_radius,
    )
    part = make_part("jaw", shape, YELLOW, jaw.material, faces | {"tip": on_plane((-1, 0, 0), jaw.pivot_offset)})
    pieces = {"plate": [plate.cut(*bosses.values())]}
    pieces |= {f"{role}_boss": [boss.cut(*drills)] for role, boss in bosses.items()}
    seams = [
        Seam(
            (f"{role}_boss", "plate"), grapple.welds.bosses, in_space(at + 0.5j * BOSS * size, -jaw.thickness / 2),
            is_on_both_sides=True, is_flush=(grapple.boss_width - jaw.thickness) / 2 < 2**0.5 * grapple.welds.bosses,
        )
        for role, (size, at) in holes.items()
    ]  # fmt: skip
    return replace(part, pieces=pieces, seams=seams)


def _link(layout: Layout) -> Part:
    """Its origin is its middle."""
    grapple, link, width = layout.grapple, layout.grapple.link, layout.link_eye_width
    diameter, ends = grapple.link_pin.diameter, centred(link.length)
    bar, eyes = (
        box(ends, centred(link.thickness), centred(link.depth)),
        [drill(grapple.link_eye, x, width) for x in ends],
    )
    drills = [drill(diameter, x, 2 * width) for x in ends]
    faces = {role: on_hole(diameter, x) for role, x in zip(("left_eye", "right_eye"), ends, strict=True)}
    part = make_part("link", joined(bar, *eyes).cut(*drills), ORANGE, link.material, faces)
    # A butt weld, since the link is checked as one piece.
    seam = Seam(("bar", "eye"), 0.0, (ends[1] - grapple.link_eye / 2, -link.thickness / 2, 0.0), 2)
    return replace(part, pieces={"bar": [bar.cut(*eyes)], "eye": [eye.cut(*drills) for eye in eyes]}, seams=[seam])


def _crank(layout: Layout, side: int) -> Part:
    """One plate, with its origin on the pivot and its jaw closed."""
    grapple, thickness, radius = layout.grapple, layout.grapple.crank.thickness, layout.grapple.crank.radius
    places = {"pivot": 0j, "cylinder": layout.arms[side], "link": complex(layout.linkage.pins(0.0)[side])}
    holes = {role: (getattr(grapple, f"{role}_pin").diameter, at) for role, at in places.items()}
    pieces = [drill(2 * max(radius, 0.6 * size), at, thickness) for size, at in holes.values()]
    for at in (places["cylinder"], places["link"]):
        across = 0.99j * radius * at / abs(at)
        pieces.append(prism([across, -across, at - across, at + across], centred(thickness)))
    shape = joined(*pieces).cut(*(drill(*hole, 2 * thickness) for hole in holes.values()))
    faces = {role: on_hole(*hole) for role, hole in holes.items()}
    return make_part(f"{SIDES[side]}_crank", shape, DARK, grapple.link.material, faces)
