"""The bench ride's solids. The origin is on the ground at the frame's middle; x runs along it, y to the back, z up.

An arm's origin is the middle of its hub, with x along the arm. A shaft's is in the frame's plane.
"""

import math

import cadquery as cq

from ...design.catalogues.grades import STEEL_DENSITY
from ...design.errors import DesignError
from ...design.linkages.bench_ride import Pose
from ...design.machines.bench_ride import BenchRide
from ...design.schema import exceeds, stays_under
from ...design.shared_tables import PLAY
from ..fittings import bar, clashes, drill, hollow, in_space, on_hole, pin, posed
from ..model import BLUE, DARK, ORANGE, RED, STEEL, YELLOW, Model, Part, Point, make_part, place
from ..shapes import Span, X, Y, Z, box, centred, joined, on_cylinder, on_plane, rod, stations, turned

_ARMS = {"bench_arm": (1, YELLOW), "counter_arm": (-1, ORANGE)}


def build(ride: BenchRide) -> Model:
    _require_room(ride)
    at, frame, direction = ride.stations, ride.frame, Pose(ride, ride.pose.angle).direction("bench_arm")
    corners = [complex(side * frame.span / 2, frame.height) for side in (-1, 1)]
    shaft = _shaft(ride)
    bearing = make_part(
        "bearing", rod(_housing_bore(ride), Y, centred(ride.bearing_width), bore=ride.shaft.seat_diameter), DARK
    )
    placements = [place(_frame(ride))]
    for corner in corners:
        placements += [
            posed(shaft, corner),
            *(posed(bearing, corner, y=at[name]) for name in ("bearing_a", "bearing_b")),
        ]
    for name, (sign, _) in _ARMS.items():
        arm = _arm(ride, name)
        placements += [posed(arm, corner, sign * direction, at[name]) for corner in corners]
    front, back = at["bench_arm"] - ride.hub_width("bench_arm") / 2 - PLAY, at["counter_arm"]
    seat, weights = direction * ride.bench_arm.length, -direction * ride.counter_arm.weight_at
    disc, length = _counterweight(ride)
    beside, diameter = ride.hub_width("counter_arm") / 2 + PLAY, _pin_diameter(ride, "counter_arm")
    reach = (back - beside - length, back + beside + length + ride.coupling_rod.thickness + PLAY)
    hanger = (front - _pin_diameter(ride, "bench_arm"), at["bench_arm"] + ride.bench_arm.section.width / 2)
    bench_pin = pin("bench_pin", _pin_diameter(ride, "bench_arm"), hanger[1] - hanger[0])
    weight_pin = pin("counterweight_pin", diameter, reach[1] - reach[0])
    for corner in corners:
        placements += [posed(disc, corner + weights, y=back + side * (beside + length / 2)) for side in (-1, 1)]
        placements += [
            posed(weight_pin, corner + weights, y=sum(reach) / 2),
            posed(bench_pin, corner + seat, y=sum(hanger) / 2),
        ]
    placements.append(
        posed(_coupling_rod(ride), 1j * frame.height + weights, y=reach[1] - ride.coupling_rod.thickness / 2)
    )
    placements.append(posed(_bench(ride), 1j * frame.height + seat, y=front))
    return Model(
        placements,
        clashes(placements, ("frame", "counterweight"), ("counterweight", "shaft")),
        {"transverse_beam": ["frame"]},
    )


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
    for arm in _ARMS:
        section = getattr(ride, arm).section
        sections[f"{arm}.hub_weld"] = (_hub_diameter(ride, arm) / 2 + PLAY, 0, (section.depth - section.wall) / 2), X
    return sections


def _housing_bore(ride: BenchRide) -> float:
    """A heavy ball bearing's outside, where the frame's wall leaves room for it."""
    return min(2.1 * ride.shaft.seat_diameter, ride.frame.section.depth - 3 * ride.frame.section.wall)


def _pin_diameter(ride: BenchRide, arm: str) -> float:
    return getattr(ride, arm).pin_diameter


def _require_room(ride: BenchRide) -> None:
    shaft, section = ride.shaft, ride.frame.section
    step = min(shaft.seat_diameter - shaft.end_diameter, shaft.shoulder_diameter - shaft.seat_diameter) / 2
    clear = (
        max(ride.bearing_width / 2, (max(section.width, ride.beam.section.width) - shaft.bearing_span) / 2)
        + shaft.fillet
        + PLAY
    )
    problems = [
        *stays_under(
            "shaft.fillet",
            shaft.fillet,
            min(1.0001 * step, (shaft.bearing_span - ride.bearing_width) / 2),
            "the shaft's steps",
        ),
        *stays_under(
            "shaft.shoulder_diameter", shaft.shoulder_diameter, _housing_bore(ride), "the housing in the frame's corner"
        ),
        *exceeds(
            "frame.span",
            ride.frame.span,
            max(3 * section.depth, *(ride.load_radius(arm) + 2 * getattr(ride, arm).section.depth for arm in _ARMS)),
            "the beam and the arms",
        ),
    ]
    for arm, key in zip(_ARMS, ("bench_overhang", "counter_overhang"), strict=True):
        radius_key = "bench_arm.length" if arm == "bench_arm" else "counter_arm.weight_at"
        problems += exceeds(
            f"shaft.{key}", getattr(shaft, key), ride.hub_width(arm) / 2 + clear, "the hub beside the frame"
        )
        problems += exceeds(
            radius_key, ride.load_radius(arm), _hub_diameter(ride, arm) / 2 + 2 * _pin_diameter(ride, arm), "the hub"
        )
    if problems:
        raise DesignError(*problems)


def _hub_diameter(ride: BenchRide, arm: str) -> float:
    return max(1.2 * getattr(ride, arm).section.depth, 1.5 * ride.shaft.end_diameter)


def _arm(ride: BenchRide, name: str) -> Part:
    arm, radius, diameter = getattr(ride, name), ride.load_radius(name), _pin_diameter(ride, name)
    section, hub = arm.section, drill(_hub_diameter(ride, name), 0j, ride.hub_width(name))
    span = (0, max(arm.length, radius + 1.2 * diameter))
    inside = hollow(section, span).cut(hub, drill(1.5 * diameter, radius, section.width))
    holes = {"hub": (ride.shaft.end_diameter, 0j), "pin": (diameter, radius + 0j)}
    shape = joined(bar(section, span), hub).cut(
        inside, *(drill(*hole, 2 * ride.hub_width(name)) for hole in holes.values())
    )
    faces = {role: on_hole(size, at) for role, (size, at) in holes.items()}
    return make_part(name, shape.clean(), _ARMS[name][1], arm.material, faces)


def _shaft(ride: BenchRide) -> Part:
    """Each fillet starts where a hub or bearing ends."""
    shaft, at, fillet = ride.shaft, ride.stations, ride.shaft.fillet
    end, seat, shoulder = (
        diameter / 2 for diameter in (shaft.end_diameter, shaft.seat_diameter, shaft.shoulder_diameter)
    )
    hubs = {arm: centred(ride.hub_width(arm), at[arm]) for arm in _ARMS}
    loaded: dict[str, Span] = {arm: centred(ride.spline.length, at[arm]) for arm in _ARMS}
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
    faces = {name: on_cylinder(2 * (end if name in _ARMS else seat), Y, spans=[span]) for name, span in loaded.items()}
    return make_part("shaft", shape, STEEL, shaft.material, faces)


def _frame(ride: BenchRide) -> Part:
    """Each corner is a solid block, bored for the two bearings."""
    frame, section, at = ride.frame, ride.frame.section, ride.stations
    half, depth, bore, beam = frame.span / 2, section.depth, _housing_bore(ride), ride.beam.section
    tall, wide = max(depth, beam.depth), max(section.width, beam.width)
    under, inboard = frame.height - tall / 2, half - depth / 2
    seats = {name: centred(ride.bearing_width, at[name]) for name in ("bearing_a", "bearing_b")}
    width = ride.shaft.bearing_span + ride.bearing_width
    relief = (bore + ride.shaft.shoulder_diameter) / 2 + 0.8 * (bore - ride.shaft.shoulder_diameter) / 2
    solids, cuts, faces = (
        [bar(beam, (-inboard, inboard), frame.height)],
        [hollow(beam, (-inboard, inboard), frame.height)],
        {},
    )
    for side, x in (("left", -half), ("right", half)):
        corner = complex(x, frame.height)
        solids += [
            bar(section, (0, under), -x).rotate((0, 0, 0), Y, -90),
            box(centred(depth, x), centred(wide), centred(tall, frame.height)),
            drill(bore + 2 * section.wall, corner, width),
        ]
        cuts += [
            hollow(section, (0, under), -x).rotate((0, 0, 0), Y, -90),
            drill(relief, corner, 2 * max(width, wide)),
        ]
        for (name, seat), sign in zip(seats.items(), (-1, 1), strict=True):
            cuts.append(rod(bore, Y, seat, in_space(corner)))
            if wide > width + PLAY:
                cuts.append(rod(bore + section.wall / 2, Y, (sign * width / 2, sign * wide), in_space(corner)))
            faces[f"{side}_{name}"] = on_cylinder(bore, Y, in_space(corner), [seat])
    faces["feet"] = on_plane((0, 0, -1), 0)
    return make_part("frame", joined(*solids).cut(*cuts), RED, frame.material, faces)


def _counterweight(ride: BenchRide) -> tuple[Part, float]:
    """One of an arm's two discs, and its thickness. Together they have the mass of the hand calculation."""
    load, hole = ride.load, _pin_diameter(ride, "counter_arm")
    mass = (load.bench_mass + ride.counter_arm.balanced_occupancy * load.riders * load.rider_mass) / 4
    room = ride.stations["counter_arm"] - ride.hub_width("counter_arm") / 2 - ride.frame.section.width / 2 - 2 * PLAY
    length = min(0.35 * (mass / STEEL_DENSITY) ** (1 / 3), room)
    diameter = math.sqrt(4 * mass / (STEEL_DENSITY * math.pi * length) + hole**2)
    return make_part("counterweight", rod(diameter, Y, centred(length), bore=hole), DARK), length


def _coupling_rod(ride: BenchRide) -> Part:
    diameter, ends, coupling = _pin_diameter(ride, "counter_arm"), centred(ride.frame.span), ride.coupling_rod
    shape = joined(
        box(ends, centred(coupling.thickness), centred(coupling.depth)),
        *(drill(2 * diameter, x, coupling.thickness) for x in ends),
    )
    return make_part("coupling_rod", shape.cut(*(drill(diameter, x, 2 * coupling.thickness) for x in ends)), STEEL)


def _bench(ride: BenchRide) -> Part:
    """A plain seat and back of the bench's mass, with its origin midway between its pins."""
    diameter, length = _pin_diameter(ride, "bench_arm"), ride.frame.span + 6 * _pin_diameter(ride, "bench_arm")
    thickness = min(ride.load.bench_mass / STEEL_DENSITY / length / (14 * diameter), 0.9 * diameter)
    back = box(centred(length), (-thickness, 0), (-6 * diameter, 2 * diameter))
    seat = box(centred(length), (-6 * diameter - thickness, 0), (-6 * diameter, thickness - 6 * diameter))
    holes = (drill(diameter, x, 4 * diameter) for x in centred(ride.frame.span))
    return make_part("bench", joined(back, seat).cut(*holes), BLUE)
