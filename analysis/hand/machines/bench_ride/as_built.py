"""What the publication leaves out: the bench hangs in front of its arms, and hubs, pins, shafts and rod have weight."""

from dataclasses import replace

from .....design.linkages.bench_ride import ARMS
from .....design.machines.bench_ride import SLEEVE, BenchRide
from ...masses import round_bar
from .statics import Side, Turning


def shaft_mass(ride: BenchRide) -> float:
    shaft = ride.shaft
    steps = [(shaft.shoulder_diameter, shaft.bearing_span - ride.bearing_width)]
    for arm, overhang in zip(ARMS, (shaft.bench_overhang, shaft.counter_overhang), strict=True):
        seat = overhang + (ride.bearing_width - ride.hub_width(arm)) / 2
        steps += [(shaft.end_diameter, ride.hub_width(arm)), (shaft.seat_diameter, seat)]
    return sum(round_bar(*step, shaft.material.density) for step in steps)


def as_built(turning: Turning) -> Turning:
    ride, (bench, counter) = turning.ride, turning.sides
    carried = bench.mass - ride.bench_arm.mass_per_length * ride.bench_arm.length
    bench = bench.plus(-carried, ride.bench_arm.length).plus(carried, ride.bench_arm.length, ride.bench_offset)
    rod = ride.coupling_rod
    half_rod = rod.depth * rod.thickness * ride.frame.span / 2 * ride.counter_arm.material.density
    counter = counter.plus(half_rod, ride.counter_arm.weight_at, ride.rod_offset)
    sides = _with_fittings(ride, ARMS[0], bench), _with_fittings(ride, ARMS[1], counter)
    return replace(turning, sides=sides, shaft_mass=shaft_mass(ride), corner_mass=_corner_mass(ride))


def _with_fittings(ride: BenchRide, name: str, side: Side) -> Side:
    """The hub takes the place of the tube's first stretch."""
    arm, radius, grip = getattr(ride, name), ride.load_radius(name), ride.pin_grip(name)
    hub, width, density = ride.hub_diameter(name), ride.hub_width(name), arm.material.density
    side = side.plus(round_bar(hub, width, density) - round_bar(ride.shaft.end_diameter, width, density), 0)
    side = side.plus(-arm.mass_per_length * hub / 2, hub / 4)
    side = side.plus(arm.mass_per_length * (ride.arm_end(name) - arm.length), (ride.arm_end(name) + arm.length) / 2)
    side = side.plus((SLEEVE**2 - 1) * round_bar(arm.pin_diameter, arm.section.width - 2 * arm.section.wall), radius)
    cap = (arm.section.depth * arm.section.width - arm.section.area) * arm.section.wall * density
    side = side.plus(cap, ride.arm_end(name))
    return side.plus(round_bar(arm.pin_diameter, grip[1] - grip[0]), radius, sum(grip) / 2)


def _corner_mass(ride: BenchRide) -> float:
    """The bored block with its bearings, less the tubes that the beam model runs on to its middle."""
    frame, beam = ride.frame, ride.beam
    block = (
        frame.section.depth
        * max(frame.section.depth, beam.section.depth)
        * max(frame.section.width, beam.section.width)
    )
    bore = round_bar(ride.housing_bore, ride.shaft.bearing_span - ride.bearing_width, 1)
    bore += round_bar(ride.shaft.seat_diameter, 2 * ride.bearing_width, 1)
    tubes = (frame.mass_per_length + beam.mass_per_length) * frame.section.depth / 2
    return max((block - bore) * frame.material.density - tubes, 0.0)
