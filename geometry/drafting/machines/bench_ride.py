"""The bench ride's sizes and bought-in items."""

from ....design.linkages.bench_ride import ARMS
from ....design.machines.bench_ride import BenchRide
from ....design.units import in_unit
from ...shapes import centred
from ..notes import Between, Fit, Notes, Round, Size, running_fits, section_sizes


def notes(ride: BenchRide) -> Notes:
    shaft, frame, at, rod = ride.shaft, ride.frame, ride.stations, ride.coupling_rod
    sizes: dict[str, list[Size]] = {
        arm: [
            Between(f"{arm}.{key}", "x", (0, ride.load_radius(arm))),
            *section_sizes(arm, getattr(ride, arm).section),
            Round(f"{arm}.pin_diameter", getattr(ride, arm).pin_diameter),
            Round("shaft.end_diameter", shaft.end_diameter),
        ]
        for arm, key in zip(ARMS, ("length", "weight_at"), strict=True)
    }
    sizes["shaft"] = [
        Between("shaft.bench_overhang", "y", (at["bench_arm"], at["bearing_a"])),
        Between("shaft.bearing_span", "y", (at["bearing_a"], at["bearing_b"])),
        Between("shaft.counter_overhang", "y", (at["bearing_b"], at["counter_arm"])),
        Between("spline.length", "y", centred(ride.spline.length, at["bench_arm"])),
        *(Round(f"shaft.{key}", getattr(shaft, key)) for key in ("end_diameter", "seat_diameter", "shoulder_diameter")),
    ]
    sizes["frame"] = [
        Between("frame.span", "x", centred(frame.span)),
        Between("frame.height", "z", (0, frame.height)),
        *section_sizes("frame", frame.section, frame.span / 2, "x"),
        section_sizes("transverse_beam", ride.beam.section, frame.height)[0],
    ]
    sizes["coupling_rod"] = [
        Between("frame.span", "x", centred(frame.span)),
        Between("coupling_rod.depth", "z", centred(rod.depth)),
        Between("coupling_rod.thickness", "y", centred(rod.thickness)),
    ]
    bought = {
        "bearing": f"bore {shaft.seat_diameter:g} mm, C {ride.bearings.dynamic_rating / 1e3:g} kN",
        "drive": f"{ride.drive.displacement / 1e3:g} cm³ at {ride.drive.pressure:g} MPa, geared {ride.drive.gear_ratio:g} : 1",
    }
    beam = ride.bench.section.area * ride.frame.span * ride.bench_arm.material.density
    bought["seats"] = (
        f"for {ride.load.riders} riders, {in_unit(max(ride.load.bench_mass - beam, 0), 'kg'):.0f} kg in all"
    )
    marking = f"{ride.load.riders} riders of {in_unit(ride.load.rider_mass, 'kg'):.4g} kg at most"
    return Notes(sizes, bought=bought, fits=_fits(ride), remarks=_remarks(ride), marking=marking, marked="bench")


def _fits(ride: BenchRide) -> dict[str, list[Fit]]:
    """The shaft turns under its load, so its bearings are tight on it."""
    bench, weight = (running_fits(getattr(ride, arm).pin_diameter) for arm in ARMS)
    seat = ride.shaft.seat_diameter
    return {
        **dict.fromkeys(("bench_arm", "bench", "bench_pin"), bench),
        **dict.fromkeys(("counter_arm", "coupling_rod", "counterweight", "counterweight_pin"), weight),
        "shaft": [Fit(seat, "k6" if seat <= 100 else "m6")],
        "frame": [Fit(ride.housing_bore, "H7")],
    }


def _remarks(ride: BenchRide) -> dict[str, list[str]]:
    teeth = ride.spline
    spline = (
        f"a spline of {teeth.teeth} teeth on a mean Ø{teeth.mean_diameter:g}, with flanks {teeth.flank_height:g} high and "
        f"{teeth.length:g} long. It is not drawn: choose its standard profile, and how the hub is held on."
    )
    return {
        "shaft": [f"At each end, with the teeth in line, {spline}", "The fillets must be free of tool marks."],
        **{arm: [f"In the hub, cut after welding, {spline}"] for arm in ARMS},
        "frame": ["The foundation and its anchors are not designed here."],
        "bench": ["The seats and their restraints are not designed here."],
    }
