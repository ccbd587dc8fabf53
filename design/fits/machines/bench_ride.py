"""The bench ride's fits, over a whole turn."""

from collections.abc import Iterator

from ...catalogues.retaining_rings import ring_for
from ...linkages.bench_ride import ARMS
from ...machines.bench_ride import SLEEVE, BenchRide
from ...shared_tables import PLAY
from ..fit import Fit, room_for, room_in


def fits(ride: BenchRide) -> Iterator[Fit]:
    yield from _shaft(ride)
    for arm, key in zip(ARMS, ("bench_overhang", "counter_overhang"), strict=True):
        yield from _arm(ride, arm, key)
    yield from _turning(ride)
    section, pin = ride.bench.section, ride.bench_arm.pin_diameter
    flat = section.depth - 2 * max(section.wall, section.corner)
    remedy = "Choose a deeper bench.section, or a thinner bench_arm.pin_diameter"
    yield Fit("bench_sleeve", "The pin's sleeve in the bench's side", SLEEVE * pin, flat, "bench.section", remedy)


def _shaft(ride: BenchRide) -> Iterator[Fit]:
    shaft = ride.shaft
    step = min(shaft.seat_diameter - shaft.end_diameter, shaft.shoulder_diameter - shaft.seat_diameter) / 2
    room = min(1.0001 * step, (shaft.bearing_span - ride.bearing_width) / 2)
    yield room_for("shaft.fillet", shaft.fillet, room, "shaft_fillet", "The fillets at the shaft's steps")
    tips, title = ride.spline.mean_diameter + ride.spline.flank_height, "A bearing over the spline's tips"
    yield Fit("spline", title, tips, shaft.seat_diameter, "spline.mean_diameter", "Make it about shaft.end_diameter")
    title = "The shaft's shoulder in the housing in the frame's corner"
    yield room_for("shaft.shoulder_diameter", shaft.shoulder_diameter, ride.housing_bore, "shaft_shoulder", title)


def _arm(ride: BenchRide, arm: str, key: str) -> Iterator[Fit]:
    table, overhang = getattr(ride, arm), getattr(ride.shaft, key)
    behind_arm = table.section.width / 2 + ring_for(table.pin_diameter).overhang
    beside_frame = (ride.corner_width - ride.shaft.bearing_span) / 2 + ride.shaft.fillet + PLAY
    needed = max(ride.hub_width(arm) / 2, behind_arm) + beside_frame
    yield room_in(f"shaft.{key}", overhang, needed, f"{arm}_hub", "The hub beside the frame")
    radius_key = "bench_arm.length" if arm == ARMS[0] else "counter_arm.weight_at"
    needed = ride.hub_diameter(arm) / 2 + 2 * table.pin_diameter
    yield room_in(radius_key, ride.load_radius(arm), needed, f"{arm}_pin", "The pin beside the hub")


def _turning(ride: BenchRide) -> Iterator[Fit]:
    """Each arm passes the other shaft's hub and the ground, and the inner counterweights pass both shafts."""
    frame, shaft = ride.frame, ride.shaft.seat_diameter / 2
    tips = {arm: abs(complex(ride.arm_end(arm), getattr(ride, arm).section.depth / 2)) for arm in ARMS}
    weight, disc = ride.counter_arm.weight_at, ride.counterweight[0] / 2
    needed = max(3 * frame.section.depth, *(tips[arm] + ride.hub_diameter(arm) / 2 for arm in ARMS))
    yield room_in("frame.span", frame.span, needed, "arms", "The beam, and the arms between the hubs")
    needed = max(weight + disc + shaft, 2 * disc)
    yield room_in("frame.span", frame.span, needed, "far_shaft", "A counterweight beside the other shaft", False)
    yield room_in(
        "counter_arm.weight_at", weight, disc + shaft, "near_shaft", "A counterweight beside its shaft", False
    )
    lowest = max(*tips.values(), weight + disc, ride.bench_arm.length + ride.bench.section.depth / 2)
    yield room_in("frame.height", frame.height, lowest, "ground", "Arms, bench and weights above the ground", False)
