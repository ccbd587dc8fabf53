"""The bench ride's solids. The origin is on the ground at the frame's middle; x runs along it, y to the back, z up.

An arm's origin is the middle of its hub, with x along the arm. A shaft's is in the frame's plane.
"""

from collections.abc import Mapping
from dataclasses import replace

import cadquery as cq

from ...design.catalogues.sections import HollowSection
from ...design.duty import BUTT
from ...design.linkages.bench_ride import ARMS, Pose
from ...design.machines.bench_ride import SLEEVE, BenchRide
from ...design.shared_tables import PLAY
from ..fittings import bar, drill, hollow, in_space, on_hole, posed
from ..model import BLUE, DARK, ORANGE, RED, STEEL, YELLOW, Model, Part, Placement, Point, Seam, make_part, place
from ..pins import RetainedPin, retained_pin
from ..shapes import Span, X, Y, Z, box, centred, joined, on_cylinder, on_plane, rod, stations, turned

_COLOURS = {"bench_arm": YELLOW, "counter_arm": ORANGE}
_PINS = {"bench_arm": "bench_pin", "counter_arm": "counterweight_pin"}


def build(ride: BenchRide) -> Model:
    bearing = rod(ride.housing_bore, Y, centred(ride.bearing_width), bore=ride.shaft.seat_diameter)
    diameter, thickness = ride.counterweight
    disc = rod(diameter, Y, centred(thickness), bore=ride.counter_arm.pin_diameter)
    parts = [_frame(ride), _shaft(ride), make_part("bearing", bearing, DARK), make_part("counterweight", disc, DARK)]
    parts += [_coupling_rod(ride), _bench(ride)]
    for arm, name in _PINS.items():
        start, end = ride.pin_grip(arm)
        pin = retained_pin(name, getattr(ride, arm).pin_diameter, end - start, material=ride.shaft.material)
        parts += [_arm(ride, arm), pin.pin, pin.ring]
    return Model(placements(ride, {part.name: part for part in parts}), groups={"transverse_beam": ["frame"]})


def placements(ride: BenchRide, parts: Mapping[str, Part]) -> list[Placement]:
    at, pose, middle = ride.stations, Pose(ride, ride.pose.angle), 1j * ride.frame.height
    reaches = {arm: ride.load_radius(arm) * complex(pose.direction(arm)) for arm in ARMS}
    disc = ride.hub_width("counter_arm") / 2 + PLAY + ride.counterweight[1] / 2
    placed = [place(parts["frame"])]
    for corner in (middle + x for x in centred(ride.frame.span)):
        placed.append(posed(parts["shaft"], corner))
        placed += [posed(parts["bearing"], corner, y=at[name]) for name in ("bearing_a", "bearing_b")]
        for arm, name in _PINS.items():
            start, end = ride.pin_grip(arm)
            pin = RetainedPin(parts[name], parts[f"{name}_ring"], getattr(ride, arm).pin_diameter, end - start)
            placed += [
                posed(parts[arm], corner, reaches[arm], at[arm]),
                *pin.at(corner + reaches[arm], at[arm] + (start + end) / 2),
            ]
        placed += [posed(parts["counterweight"], corner + reaches[ARMS[1]], y=at[ARMS[1]] + y) for y in (-disc, disc)]
    placed.append(posed(parts["coupling_rod"], middle + reaches[ARMS[1]], y=at[ARMS[1]] + ride.rod_offset))
    return [*placed, posed(parts["bench"], middle + reaches[ARMS[0]], y=at[ARMS[0]] + ride.bench_offset)]


def weld_sections(ride: BenchRide) -> dict[str, tuple[Point, Point]]:
    """For each weld that FE reads: a point on the section just beside it, and that section's normal."""
    frame, beam, half = ride.frame, ride.beam.section, ride.frame.span / 2
    side, under = (
        (frame.section.width - frame.section.wall) / 2,
        frame.height - max(frame.section.depth, beam.depth) / 2,
    )
    sections = {
        "frame.beam_weld": ((half - frame.section.depth / 2 - PLAY, (beam.width - beam.wall) / 2, frame.height), X),
        "frame.column_weld": ((half, side, under - PLAY), Z),
        "frame.foot_weld": ((half, side, PLAY), Z),
    }
    for arm in ARMS:
        section = getattr(ride, arm).section
        sections[f"{arm}.hub_weld"] = (ride.hub_diameter(arm) / 2 + PLAY, 0, (section.depth - section.wall) / 2), X
    return sections


def _sleeved(section: HollowSection, span: Span, pin: float, places: list[float]) -> tuple[cq.Shape, list[cq.Shape]]:
    """A tube with a hole for each sleeve, and the sleeves."""
    sleeves = [rod(SLEEVE * pin, Y, centred(section.width), (x, 0, 0), bore=pin) for x in places]
    holes = (drill(SLEEVE * pin, x, 2 * section.width) for x in places)
    return bar(section, span).cut(hollow(section, span), *holes), sleeves


def _sleeve_seam(ride: BenchRide, section: HollowSection, pin: float, x: float, count: int) -> Seam:
    return Seam(("tube", "sleeve"), ride.welds.sleeves, (x, -section.width / 2, SLEEVE * pin / 2), count, is_flush=True)


def _arm(ride: BenchRide, name: str) -> Part:
    arm, radius, outside = getattr(ride, name), ride.load_radius(name), ride.hub_diameter(name)
    # The cap keeps the tube square under the pin's moment.
    end = ride.arm_end(name) - arm.section.wall
    cap = bar(arm.section, (end, ride.arm_end(name)))
    tube, (sleeve,) = _sleeved(arm.section, (0, end), arm.pin_diameter, [radius])
    tube = tube.cut(drill(outside, 0j, 2 * ride.hub_width(name)))
    hub = rod(outside, Y, centred(ride.hub_width(name)), bore=ride.shaft.end_diameter)
    faces = {"hub": on_hole(ride.shaft.end_diameter, 0j), "pin": on_hole(arm.pin_diameter, radius + 0j)}
    seams = [
        Seam(("tube", "hub"), ride.welds.hubs, (outside / 2, -arm.section.width / 2, 0)),
        _sleeve_seam(ride, arm.section, arm.pin_diameter, radius, 2),
        Seam(("tube", "cap"), BUTT, (end, -arm.section.width / 2, 0)),
    ]
    part = make_part(name, joined(tube, hub, sleeve, cap), _COLOURS[name], arm.material, faces)
    return replace(part, pieces={"tube": [tube], "hub": [hub], "sleeve": [sleeve], "cap": [cap]}, seams=seams)


def _shaft(ride: BenchRide) -> Part:
    """Each fillet starts where a hub or bearing ends."""
    shaft, at, fillet = ride.shaft, ride.stations, ride.shaft.fillet
    end, seat, shoulder = (
        diameter / 2 for diameter in (shaft.end_diameter, shaft.seat_diameter, shaft.shoulder_diameter)
    )
    hubs = {arm: centred(ride.hub_width(arm), at[arm]) for arm in ARMS}
    loaded: dict[str, Span] = {arm: centred(ride.spline.length, at[arm]) for arm in ARMS}
    loaded |= {name: centred(ride.bearing_width, at[name]) for name in ("bearing_a", "bearing_b")}
    outline = cq.Workplane("XY").moveTo(hubs["bench_arm"][0], 0)

    def run(radius: float, *along: float) -> None:
        nonlocal outline
        for x in stations(along):
            if (outline.val().endPoint() if outline.edges().size() else outline.val()) != cq.Vector(x, radius, 0):  # type: ignore
                outline = outline.lineTo(x, radius)

    def step_up(x: float, low: float) -> None:
        nonlocal outline
        outline = outline.radiusArc((x + fillet, low + fillet), -fillet)

    def step_down(x: float, low: float) -> None:
        nonlocal outline
        run(low + fillet, x - fillet)
        outline = outline.radiusArc((x, low), -fillet)

    run(end, *hubs["bench_arm"], *loaded["bench_arm"])
    step_up(hubs["bench_arm"][1], end)
    run(seat, hubs["bench_arm"][1] + fillet, *loaded["bearing_a"])
    step_up(loaded["bearing_a"][1], seat)
    run(shoulder, loaded["bearing_a"][1] + fillet, loaded["bearing_b"][0] - fillet)
    step_down(loaded["bearing_b"][0], seat)
    run(seat, loaded["bearing_b"][1], hubs["counter_arm"][0] - fillet)
    step_down(hubs["counter_arm"][0], end)
    run(end, *loaded["counter_arm"], hubs["counter_arm"][1])
    shape = turned(outline.lineTo(hubs["counter_arm"][1], 0)).rotate((0, 0, 0), Z, 90)
    faces = {name: on_cylinder(2 * (end if name in ARMS else seat), Y, spans=[span]) for name, span in loaded.items()}
    return make_part("shaft", shape, STEEL, shaft.material, faces)


def _frame(ride: BenchRide) -> Part:
    """Each corner is a solid block, bored for the two bearings."""
    frame, section, at = ride.frame, ride.frame.section, ride.stations
    half, depth, bore, beam = frame.span / 2, section.depth, ride.housing_bore, ride.beam.section
    tall, wide = max(depth, beam.depth), max(section.width, beam.width)
    under, inboard = frame.height - tall / 2, half - depth / 2
    seats = {name: centred(ride.bearing_width, at[name]) for name in ("bearing_a", "bearing_b")}
    width = ride.shaft.bearing_span + ride.bearing_width
    relief = (bore + ride.shaft.shoulder_diameter) / 2 + 0.8 * (bore - ride.shaft.shoulder_diameter) / 2
    pieces = {
        "beam": [bar(beam, (-inboard, inboard), frame.height).cut(hollow(beam, (-inboard, inboard), frame.height))]
    }
    pieces |= {"column": [], "corner": []}
    faces = {"feet": on_plane((0, 0, -1), 0)}
    for side, x in (("left", -half), ("right", half)):
        corner, cuts = complex(x, frame.height), [drill(relief, complex(x, frame.height), 2 * max(width, wide))]
        for (name, seat), sign in zip(seats.items(), (-1, 1), strict=True):
            cuts.append(rod(bore, Y, seat, in_space(corner)))
            if wide > width + PLAY:
                cuts.append(rod(bore + section.wall / 2, Y, (sign * width / 2, sign * wide), in_space(corner)))
            faces[f"{side}_{name}"] = on_cylinder(bore, Y, in_space(corner), [seat])
        block = box(centred(depth, x), centred(wide), centred(tall, frame.height))
        pieces["corner"].append(joined(block, drill(bore + 2 * section.wall, corner, width)).cut(*cuts))
        column = bar(section, (0, under), -x).cut(hollow(section, (0, under), -x))
        pieces["column"].append(column.rotate((0, 0, 0), Y, -90))
    seams = [
        Seam(("beam", "corner"), ride.welds.corners, (-inboard, -beam.width / 2, frame.height), 2),
        Seam(("column", "corner"), ride.welds.corners, (half, -section.width / 2, under), 2),
        Seam(("column", "foundation"), ride.welds.feet, (half, -section.width / 2, 0), 2),
    ]
    shape = joined(*(piece for copies in pieces.values() for piece in copies))
    return replace(make_part("frame", shape, RED, frame.material, faces), pieces=pieces, seams=seams)


def _coupling_rod(ride: BenchRide) -> Part:
    diameter, ends, coupling = ride.counter_arm.pin_diameter, centred(ride.frame.span), ride.coupling_rod
    shape = joined(
        box(ends, centred(coupling.thickness), centred(coupling.depth)),
        *(drill(2 * diameter, x, coupling.thickness) for x in ends),
    )
    shape = shape.cut(*(drill(diameter, x, 2 * coupling.thickness) for x in ends))
    faces = {side: on_hole(diameter, x) for side, x in zip(("left", "right"), ends, strict=True)}
    return make_part("coupling_rod", shape, STEEL, ride.counter_arm.material, faces)


def _bench(ride: BenchRide) -> Part:
    """The beam that carries the seats, with its origin midway between its pins."""
    section, pin, ends = ride.bench.section, ride.bench_arm.pin_diameter, centred(ride.frame.span)
    tube, sleeves = _sleeved(section, centred(ride.frame.span + 2.4 * pin), pin, list(ends))
    faces = {"left": on_hole(pin, ends[0]), "right": on_hole(pin, ends[1])}
    part = make_part("bench", joined(tube, *sleeves), BLUE, ride.bench_arm.material, faces)
    return replace(
        part, pieces={"tube": [tube], "sleeve": sleeves}, seams=[_sleeve_seam(ride, section, pin, ends[0], 4)]
    )
