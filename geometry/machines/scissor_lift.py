"""The scissor lift's solids. The origin is midway between the base's fixed pins; x points to the rollers and z up.

An arm's own origin is its lower pin, and a cross tube's the middle of its axis.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import cadquery as cq

from ...design.catalogues.retaining_rings import ring_for
from ...design.errors import refusal
from ...design.linkages.scissor_layout import Axis, Layout
from ...design.linkages.scissor_lift import Pose
from ...design.machines.scissor_lift import ScissorLift
from ...design.shared_tables import PLAY
from ..fittings import bar, barrel_and_rod, between_pins, drill, hollow, on_hole, pair, posed, tube
from ..model import DARK, STEEL, YELLOW, FaceTest, Model, Part, Placement, Seam, make_part
from ..pins import RetainedPin, retained_pin, ring_groove, ring_levels, ring_part
from ..shapes import Span, Y, centred, joined, on_cylinder, on_plane, rod
from .scissor_platform import base, deck, platform

_ENDS = ("lower", "upper")


def build(lift: ScissorLift) -> Model:
    layout, angle, warnings = Layout(lift), _angle(lift), []
    if not 0 < angle < math.pi / 2:
        raise refusal("pose.angle", "is not a pose of a scissor lift", "Give an angle between 0 and 90 deg")
    if not lift.arms.lowered_angle - 1e-9 <= angle <= lift.arms.raised_angle + 1e-9:
        warnings.append("pose.angle is outside the lift's travel, which is all that the checks cover.")
    arms = [_arm(lift, arm) for arm in lift.arm_numbers]
    tubes = [_cross_tube(layout, end, arm) for end, arm in zip(_ENDS, lift.cylinder_pins, strict=True)]
    parts = [*arms, *tubes, base(layout), platform(layout), deck(layout), *_fittings(layout)]
    groups = {"arms": [arm.name for arm in arms], "cross_tube": [each.name for each in tubes]}
    groups |= {f"{end}_cross_pin": [each.name] for end, each in zip(_ENDS, tubes, strict=True)}  # their spigots
    return Model(placements(lift, {part.name: part for part in parts}), warnings, groups)


def placements(lift: ScissorLift, parts: Mapping[str, Part]) -> list[Placement]:
    """In the design's pose. Of each pair, that at positive y comes first."""
    layout, pose, placed = Layout(lift), Pose(lift, _angle(lift)), []
    for arm in lift.arm_numbers:
        low, way = pose.on_arm(arm, 0), pose.direction(arm)
        placed += [posed(parts[f"arm_{arm}"], low, way, side * lift.layer(arm)) for side in (1, -1)]
    top = pose.corner(0, lift.arms.stages)
    placed += [posed(parts["base"], 0j), posed(parts["platform"], top), posed(parts["deck"], top)]
    for axis in layout.axes:
        placed += _on_axis(layout, parts, axis, pose.on_arm(axis.arm, axis.along))
    eyes, y = [pose.on_arm(*pin) for pin in lift.cylinder_pins.items()], lift.cylinder_offset
    collars = centred(lift.cylinder.rod + 2 * PLAY + lift.eye_wall, y)
    for end, arm, at in zip(_ENDS, lift.cylinder_pins, eyes, strict=True):
        placed.append(posed(parts[f"{end}_cross_tube"], at, pose.direction(arm)))
        placed += [posed(parts["eye_collar"], at, y=side * level) for side in (1, -1) for level in collars]
    for side in (1, -1):
        placed += between_pins((parts["cylinder_barrel"], parts["cylinder_rod"]), eyes[0], eyes[1], side * y)
    return placed


def _angle(lift: ScissorLift) -> float:
    return lift.arms.raised_angle if lift.pose.angle is None else lift.pose.angle


def _pin_name(axis: Axis) -> str:
    return "joint_pin" if axis.mate else "end_pin"


def _on_axis(layout: Layout, parts: Mapping[str, Part], axis: Axis, at: complex) -> list[Placement]:
    """Both sides' pins, rings and wheels."""
    diameter, ring, placed = layout.lift.pins.diameter, parts["pin_ring"], []
    for side in (1, -1):
        if axis.is_spigot:
            placed.append(posed(ring, at, y=side * ring_levels(diameter, axis.y)[1]))
        else:
            pin = RetainedPin(parts[_pin_name(axis)], ring, diameter, axis.y[1] - axis.y[0])
            placed += pin.at(at, side * sum(axis.y) / 2)
        if axis.has_wheel:
            placed.append(posed(parts["roller"], at, y=side * sum(layout.beside(axis.arm)) / 2))
    return placed


def _fittings(layout: Layout) -> list[Part]:
    lift, diameter, held = layout.lift, layout.lift.pins.diameter, layout.lift.cylinder.cross_tube.diameter
    grips = {_pin_name(axis): axis.y[1] - axis.y[0] for axis in layout.axes}
    wheel = make_part("roller", rod(2 * lift.wheel_radius, Y, centred(lift.wheel_width), bore=diameter), DARK)
    collar = make_part("eye_collar", rod(held + lift.eye_wall, Y, centred(lift.eye_wall), bore=held), DARK)
    cylinder = layout.cylinder
    closed = min(cylinder.closed, Pose(lift, _angle(lift)).cylinder_length)  # a pose may lie outside the travel
    return [
        *(retained_pin(name, diameter, grip).pin for name, grip in grips.items()),
        ring_part("pin_ring", diameter),
        replace(wheel, rating=f"track roller Ø{2 * lift.wheel_radius:g} × {lift.wheel_width:g}, bore {diameter:g}"),
        replace(collar, rating=f"split clamp collar, bore {held:g}, {lift.eye_wall:g} wide"),
        *barrel_and_rod("cylinder", replace(cylinder, closed=closed)),
    ]


def _arm(lift: ScissorLift, arm: int) -> Part:
    section, diameter, holes = lift.arms.section, lift.pins.diameter, lift.holes(arm)
    span = (-section.depth / 2, lift.arms.length + section.depth / 2)
    seats = [drill(lift.sleeve, x, section.width) for x in holes]
    shape = bar(section, span).cut(
        hollow(section, span).cut(*seats), *(drill(diameter, x, section.width) for x in holes)
    )
    faces = {f"hole_{k}": on_hole(diameter, x) for k, x in enumerate(holes, 1)}
    sleeves = [rod(lift.sleeve, Y, centred(section.width), (x, 0, 0), diameter) for x in holes]
    at = (0.0, -section.width / 2, lift.sleeve / 2)
    return replace(
        make_part(f"arm_{arm}", shape.clean(), YELLOW, lift.arms.material, faces),
        pieces={"tube": [tube(section, span).cut(*seats)], "sleeve": sleeves},
        seams=[Seam(("sleeve", "tube"), lift.welds.sleeves, at, 2 * len(holes), is_flush=True)],
    )


def _cross_tube(layout: Layout, end: str, arm: int) -> Part:
    """A tube with a plug in each end. The plug's neck is welded to the arm's sleeve, and its spigot runs through that."""
    lift, section, axis = layout.lift, layout.lift.cylinder.cross_tube, layout.spigot(arm)
    joint, radius, plain = layout.tube_end(arm) - lift.eye_wall, section.diameter / 2, _plug(layout, arm)
    pipe = rod(section.diameter, Y, (-joint, joint), bore=section.diameter - 2 * section.wall)
    rims = [cq.Edge.makeCircle(radius, (0, y, 0), Y) for eye in _eyes(lift) for y in eye]
    seams = [
        Seam(("plug", "tube"), lift.welds.cross_tubes, (0.0, -joint, radius), 2, is_flush=True),
        Seam(("plug", f"arm_{arm}"), 0.0, (0.0, -layout.layer(arm)[0], lift.sleeve / 2), 2),
    ]

    def weldment(plug: cq.Shape) -> Part:
        plugs, faces = [plug, plug.mirror("XZ")], _tube_faces(layout, arm)
        part = make_part(f"{end}_cross_tube", joined(pipe, *plugs).split(*rims), STEEL, lift.arms.material, faces)
        return replace(part, pieces={"tube": [pipe], "plug": plugs}, seams=seams)

    if not axis:
        return weldment(plain)
    groove = ring_groove(lift.pins.diameter, ring_levels(lift.pins.diameter, axis.y)[1])
    return replace(weldment(plain.cut(groove)), simplified=weldment(plain))


def _plug(layout: Layout, arm: int) -> cq.Shape:
    lift, section, diameter = layout.lift, layout.lift.cylinder.cross_tube, layout.lift.pins.diameter
    (face, outer), step, axis = layout.layer(arm), layout.tube_end(arm), layout.spigot(arm)
    joint = step - lift.eye_wall
    return joined(
        rod(section.diameter - 2 * section.wall, Y, (joint - layout.plug_depth(arm), joint)),
        rod(section.diameter, Y, (joint, step)),
        rod(lift.sleeve, Y, (step, face)),
        rod(diameter, Y, (face, axis.y[1] + ring_for(diameter).overhang if axis else outer)),
    )


def _eyes(lift: ScissorLift) -> tuple[Span, Span]:
    return pair(centred(lift.cylinder.rod, lift.cylinder_offset))


def _tube_faces(layout: Layout, arm: int) -> dict[str, FaceTest]:
    """The far side is at positive y. A lift that is too narrow has its cylinders' eyes beside the tube."""
    lift, step, outside = layout.lift, layout.tube_end(arm), layout.lift.cylinder.cross_tube.diameter
    necks = [on_cylinder(size, Y, spans=pair((step, math.inf))) for size in (lift.sleeve, lift.pins.diameter)]
    faces = {
        "tube": on_cylinder(outside, Y, spans=[(-step, step)]),
        "necks": lambda face: any(test(face) for test in necks),
    }
    for name, side, eye in zip(("far", "near"), (1, -1), _eyes(lift), strict=True):
        faces[f"{name}_weld"] = on_plane((0, side, 0), layout.layer(arm)[0])
        if max(map(abs, eye)) < step:
            faces[f"{name}_eye"] = on_cylinder(outside, Y, spans=[eye])
    return faces
