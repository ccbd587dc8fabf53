"""The scissor lift's fits, and its clearances over the whole travel."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise, product

import numpy as np

from ...catalogues.retaining_rings import ring_for
from ...figures import figure
from ...linkages.scissor_layout import Axis, Layout
from ...linkages.scissor_lift import Pose
from ...machines.scissor_lift import SLEEVE, ScissorLift
from ..clearance import Outline, clearance, rectangle
from ..fit import Fit, room_in
from ..outlines import cylinder_outlines, nearest

_POSES = 15


def fits(lift: ScissorLift) -> list[Fit]:
    layout = Layout(lift)
    return [*_sizes(lift, layout), *_clearances(_Outlines(layout))]


def _sizes(lift: ScissorLift, layout: Layout) -> Iterator[Fit]:
    section, platform = lift.arms.section, lift.platform
    flat = section.depth - 2 * max(section.corner, section.wall)
    remedy = f"Make it less than {figure(flat / SLEEVE, 4)} mm, or choose a deeper arms.section"
    yield Fit(
        "sleeve", "A pin's sleeve on the flat of the arm's side", lift.sleeve, flat, "pins.diameter", remedy, True
    )
    for key, arm in zip(("lower_at", "upper_at"), lift.cylinder_pins, strict=True):
        pitch, least = min(after - before for before, after in pairwise(lift.holes(arm))), 1.05 * lift.sleeve
        remedy = f"Put it on an end or centre pin, or more than {least:.0f} mm from them"
        title = f"The pitch of the sleeves in arm {arm}"
        yield Fit(f"{key.removesuffix('_at')}_sleeve", title, least, pitch, f"cylinder.{key}", remedy, True)
    spare = min(map(layout.tube_end, lift.cylinder_pins)) - lift.eye_wall - 1
    spare = min(spare, layout.rail_y - platform.section.width / 2 - 1)
    yield room_in("platform.width", platform.width, platform.width - 2 * spare, "frames", "Two side frames")
    least = platform.width - 2 * (lift.cylinder_room - lift.least_cylinder_offset)
    yield room_in("platform.width", platform.width, least, "cylinders", "Two side frames and their cylinders", False)
    reach = platform.overhang + lift.arms.length * math.cos(lift.arms.lowered_angle)
    yield room_in("platform.length", platform.length, reach, "track", "The lowered roller on its rail", False)


class _Outlines:
    """Of the side frame at positive y, in every pose. Further stages repeat the first and the last two."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.lift = layout, layout.lift
        arms, numbers = self.lift.arms, self.lift.arm_numbers
        self.pose = Pose(self.lift, np.linspace(arms.lowered_angle, arms.raised_angle, _POSES))
        self.arms = {arm: self._arm(arm) for arm in numbers if arm <= 6 or arm in numbers[-4:]}
        self.axes = [axis for axis in layout.axes if axis.arm in self.arms]
        self.eyes = {arm: self.pose.on_arm(arm, along) for arm, along in self.lift.cylinder_pins.items()}

    def describe(self, index: int) -> str:
        return f"angle {figure(math.degrees(self.pose.angle[index]))}°"

    def _arm(self, arm: int) -> Outline:
        half, length = self.lift.arms.section.depth / 2, self.lift.arms.length
        outline = rectangle((-half, length + half), (-half, half), self.layout.layer(arm))
        return outline.posed(self.pose.on_arm(arm, 0), self.pose.direction(arm))

    def pin(self, axis: Axis) -> Outline:
        ring = ring_for(self.lift.pins.diameter)
        y = axis.y[0] - ring.overhang, axis.y[1] + ring.overhang
        return Outline([(self.pose.on_arm(axis.arm, axis.along), ring.outside / 2)], y)

    def support(self, axis: Axis) -> Outline:
        """A wheel or a bracket."""
        foot = [(corner, 0.0) for corner in self.layout.bracket_foot(bool(axis.level))]
        discs = [(0j, self.lift.wheel_radius)] if axis.has_wheel else [(0j, self.lift.pins.diameter), *foot]
        return Outline(discs, self.layout.beside(axis.arm)).posed(self.pose.on_arm(axis.arm, axis.along))

    def cross_tube(self, arm: int) -> list[Outline]:
        """With its necks."""
        at, radius = self.eyes[arm], self.lift.cylinder.cross_tube.diameter / 2
        return [
            Outline([(at, radius)], (0, self.layout.tube_end(arm))),
            Outline([(at, self.lift.sleeve / 2)], (0, self.layout.layer(arm)[0])),
        ]

    def cylinder(self) -> list[Outline]:
        shape, y, half = self.layout.cylinder, self.lift.cylinder_offset, self.lift.cylinder.rod / 2
        eyes = [Outline([(at, shape.eye / 2)], (y - half, y + half)) for at in self.eyes.values()]
        foot, head = self.eyes.values()
        return [*cylinder_outlines(shape, foot, head, y), *eyes]

    def surroundings(self) -> list[Outline]:
        """The base, and the platform's deck, rail and cross beams."""
        lift, layout, section, radius = self.lift, self.layout, self.lift.platform.section, self.lift.wheel_radius
        half, z = section.width / 2, (radius, radius + section.depth)
        platform = [
            rectangle(layout.deck_x, (z[1], z[1] + layout.deck_thickness)),
            rectangle(layout.rail_x, z, (layout.rail_y - half, layout.rail_y + half)),
            *(rectangle((x - half, x + half), z) for x in layout.beams_x),
        ]
        base = rectangle((-2 * radius, lift.arms.length + 2 * radius), (-2 * radius, -radius))
        return [base, *(outline.posed(self.pose.corner(0, lift.arms.stages)) for outline in platform)]


def _clearances(outlines: _Outlines) -> Iterator[Fit]:
    lift, arms, steeper = outlines.lift, outlines.arms, "Make it larger, or the arms longer or less deep"
    supports = {axis: outlines.support(axis) for axis in outlines.axes if not axis.mate}
    pins, around = {axis: outlines.pin(axis) for axis in outlines.axes}, outlines.surroundings()
    folded = [*combinations(arms.values(), 2), *combinations(supports.values(), 2)]
    folded += product(supports.values(), arms.values())
    folded += [(pins[axis], arms[arm]) for axis, arm in product(pins, arms) if arm not in (axis.arm, axis.mate)]
    folded += [(pins[axis], supports[other]) for axis, other in product(pins, supports) if axis != other]
    title = "Gap between the arms, rollers, brackets and pins"
    yield clearance("folding", title, nearest(folded), "arms.lowered_angle", steeper, outlines.describe)
    tubes = {arm: outlines.cross_tube(arm) for arm in lift.cylinder_pins}
    for key, arm in zip(("lower", "upper"), tubes, strict=True):
        others = [outline for other, outline in arms.items() if other != arm]
        others += [pin for axis, pin in pins.items() if axis != outlines.layout.spigot(arm)]
        others += [outline for other in tubes if other != arm for outline in tubes[other]]
        pairs = nearest([*product(tubes[arm], [*around, *others, *supports.values()])])
        remedy = "Move it along its arm, or choose a thinner cylinder.cross_tube or a larger arms.lowered_angle"
        title = f"Gap round the {key} cross tube"
        yield clearance(f"{key}_cross_tube", title, pairs, f"cylinder.{key}_at", remedy, outlines.describe)
    pairs, title = nearest([*product(outlines.cylinder(), around)]), "Gap from a cylinder to the base and the platform"
    remedy = "Make it smaller, or move the cylinder's pins away from the base and the platform"
    yield clearance("cylinder", title, pairs, "cylinder.bore", remedy, outlines.describe)
    stroke, room = float(np.ptp(outlines.pose.cylinder_length)), outlines.layout.cylinder.longest_stroke
    remedy = "Move the cylinder's pins so that it is longer when closed, or shorten the travel"
    yield Fit("stroke", "The stroke within the closed cylinder", stroke, room, "cylinder.upper_at", remedy)
