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
from ..model import DARK, STEEL, YELLOW, Model, Part, Placement, Seam, make_part
from ..pins import RetainedPin, retained_pin, ring_groove, ring_levels, ring_part
from ..shapes import Y, centred, joined, on_cylinder, on_plane, rod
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
    groups = {"arms": [arm.name for arm in arms]}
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
    lift, section, diameter = layout.lift, layout.lift.cylinder.cross_tube, layout.lift.pins.diameter
    (face, outer), step, axis = layout.layer(arm), layout.tube_end(arm), layout.spigot(arm)
    joint, bore = step - lift.eye_wall, section.diameter - 2 * section.wall
    plug = joined(
        rod(bore, Y, (joint - layout.plug_depth(arm), joint)),
        rod(section.diameter, Y, (joint, step)),
        rod(lift.sleeve, Y, (step, face)),
        rod(diameter, Y, (face, axis.y[1] + ring_for(diameter).overhang if axis else outer)),
    )
    pipe, name = rod(section.diameter, Y, (-joint, joint), bore=bore), f"{end}_cross_tube"
    necks = [on_cylinder(size, Y, spans=pair((step, math.inf))) for size in (lift.sleeve, diameter)]
    faces = {
        "tube": on_cylinder(section.diameter, Y, spans=[(-step, step)]),
        "necks": lambda found: any(test(found) for test in necks),
    }

    eyes = centred(lift.cylinder.rod, lift.cylinder_offset)
    for name_of_side, side in (("near", -1), ("far", 1)):
        seat = on_cylinder(section.diameter, Y, spans=[(side * eyes[0], side * eyes[1])])
        faces |= (
            {f"{name_of_side}_eye": seat, f"{name_of_side}_weld": on_plane((0, side, 0), face)}
            if eyes[1] < step
            else {}
        )
    rims = [cq.Edge.makeCircle(section.diameter / 2, (0, side * y, 0), Y) for y in eyes for side in (-1, 1)]

    def weldment(plug: cq.Shape) -> Part:
        plugs = [plug, plug.mirror("XZ")]
        part = make_part(name, joined(pipe, *plugs).split(*rims), STEEL, lift.arms.material, faces)
        seam = Seam(("plug", "tube"), lift.welds.cross_tubes, (0.0, -joint, section.diameter / 2), 2, is_flush=True)
        return replace(part, pieces={"tube": [pipe], "plug": plugs}, seams=[seam])

    if not axis:
        return weldment(plug)
    grooved = plug.cut(ring_groove(diameter, ring_levels(diameter, axis.y)[1]))
    return replace(weldment(grooved), simplified=weldment(plug))
