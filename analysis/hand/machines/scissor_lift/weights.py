"""The masses that one side frame of the lift has beyond its arms' plain tubes. Each is by its distance along an arm."""

from collections import defaultdict
from typing import Any

from .....design.catalogues.retaining_rings import ring_for
from .....design.linkages.scissor_layout import Layout
from .....design.linkages.scissor_lift import Pose
from .....design.machines.scissor_lift import ScissorLift
from ...masses import round_bar


def welded_in(lift: ScissorLift, arm: int) -> dict[float, float]:
    """The arm's sleeves, and its tube beyond the end pins."""
    section, density = lift.arms.section, lift.arms.material.density
    sleeve = round_bar(lift.sleeve, section.width - 2 * section.wall, density)
    sleeve -= round_bar(lift.pins.diameter, section.width, density)
    end = lift.arms.mass_per_length * section.depth / 2
    return {along: sleeve + end * (along in (0, lift.arms.length)) for along in lift.holes(arm)}


def carried(pose: Pose) -> dict[tuple[int, float], Any]:
    """Pins, wheels, half of each cross tube, and the cylinder by the lever rule. Each hangs in a hole of one arm."""
    lift, layout, masses = pose.lift, Layout(pose.lift), defaultdict(float)
    diameter = lift.pins.diameter
    wheel = round_bar(2 * lift.wheel_radius, lift.wheel_width) - round_bar(diameter, lift.wheel_width)
    for axis in layout.axes:
        pin = round_bar(diameter, axis.y[1] - axis.y[0] + 2 * ring_for(diameter).overhang)
        masses[axis.arm, axis.along] += pin * (not axis.is_spigot) + wheel * axis.has_wheel
    for (arm, along), share in zip(lift.cylinder_pins.items(), _cylinder(layout, pose.cylinder_length), strict=True):
        masses[arm, along] += cross_tube_mass(layout, arm) / 2 + share
    return masses


def cross_tube_mass(layout: Layout, arm: int) -> float:
    lift, tube, axis = layout.lift, layout.lift.cylinder.cross_tube, layout.spigot(arm)
    bore, density, (face, outer) = tube.diameter - 2 * tube.wall, lift.arms.material.density, layout.layer(arm)
    steps = (
        (tube.diameter, layout.tube_end(arm)),
        (bore, layout.plug_depth(arm) + lift.eye_wall - layout.tube_end(arm)),  # the hollow, so it is negative
        (lift.sleeve, lift.neck_length),
        (lift.pins.diameter, (axis.y[1] if axis else outer) - face),
    )
    return max(2 * sum(round_bar(*step, density) for step in steps), 0.0)


def _cylinder(layout: Layout, length: Any) -> tuple[Any, Any]:
    """On its foot and on its head."""
    shape, (start, end) = layout.cylinder, layout.cylinder.barrel_span
    barrel = round_bar(shape.outside, end - start) - round_bar(shape.bore, end - start - 3 * shape.wall)
    rod = round_bar(shape.rod, shape.rod_length - start)
    eye = round_bar(shape.eye, shape.rod) - round_bar(shape.hole, shape.rod)
    on_head = (barrel * (start + end) / 2 + rod * (length - (start + shape.rod_length) / 2)) / length
    return eye + barrel + rod - on_head, eye + on_head
