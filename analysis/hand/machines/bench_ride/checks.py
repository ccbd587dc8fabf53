"""The bench ride's hand calculation, after B. Paraska, "Design of bench rotating mechanism" (2012)."""

import math
from dataclasses import replace

import numpy as np

from .....design.linkages.bench_ride import ARMS
from .....design.machines.bench_ride import SLEEVE, BenchRide
from ...codes.fatigue import check_ranges, enter_duty
from ...codes.welds import check_rectangle, check_ring, throat_of
from ...elements.members import Span, section_modulus
from ...elements.shafts import check_bearing_life, check_spline, shaft_stress
from ...masses import structure_mass
from ...sheet import Diagram, Sheet
from ...statics.frames import equivalent_stress, record_stress
from ...statics.planar import worst
from ...strength import allowable_stress
from .as_built import as_built, shaft_mass
from .frame import check_bench_and_rod, check_frame
from .statics import TURN, Side, Turning

_LEVEL, _RUNNING_UP = "level, steady", "level, running up"
_BEAMS = "3D beam model"
_ANGLE = "bench arm's angle from straight down (°)"


def calculate(ride: BenchRide) -> Sheet:
    sheet, load = Sheet(), ride.load
    sheet.assumptions += [
        "The two arms share the bench equally, and the run-up's acceleration is taken together with full speed.",
        "Drive and brake act beside the counter arms, and react on the frame's corners.",
        "The seats and the riders have their centre of mass on the axis of the bench's beam.",
        "The as_built values add what the publication leaves out: the bench's offset, and the fittings' and shafts' weight.",
    ]
    sheet.not_assessed += ["bearings and drive beyond their ratings", "the foundation", "wind"]
    sheet.not_assessed += ["the seats", "the counterweight's pin under the coupling rod's force, if one drive fails"]
    if not enter_duty(sheet, ride.duty, "a turn, full and running up"):
        sheet.warnings.append(
            "The stress in arms and shaft reverses on every turn: add a [duty] table for their fatigue."
        )
    sheet.given("rpm", n=ride.motion.speed)
    sheet.given("rad", phi=ride.motion.run_up_angle)
    sheet.given("kg", m_b=load.bench_mass, m_r=load.rider_mass)
    sheet.given("1", z=load.riders, q=ride.counter_arm.balanced_occupancy)
    sheet.found("motion.angular_speed", "Angular speed", "omega", ride.motion.speed, "rad/s", "motion.speed")
    sheet.step("motion.frequency", "Turns a second", "f = omega / (2 * pi)", "Hz", "kinematics")
    alpha = sheet.step(
        "motion.angular_acceleration",
        "Run-up acceleration",
        "alpha = omega**2 / (2 * phi)",
        "rad/s^2",
        "Paraska eq. 17",
    )
    sides = (
        _arm(sheet, ride, "bench_arm", "m = (m_b + z * m_r) / 2"),
        _arm(sheet, ride, "counter_arm", "m = (m_b + q * z * m_r) / 2"),
    )
    riders, radius = load.riders * load.rider_mass / 2, ride.bench_arm.length
    bench = Side(sides[0].mass - riders, sides[0].first_moment - riders * radius, sides[0].inertia - riders * radius**2)
    turns = [Turning(ride, TURN, sides, alpha), Turning(ride, TURN, (bench, sides[1]), alpha, "empty")]
    built = [as_built(turning) for turning in turns]
    _drive(sheet, ride, turns)
    _shaft(sheet, ride, built[0], sides)
    _bearings(sheet, ride, turns)
    _as_built(sheet, ride, built)
    braking = _braking(sheet, ride, built)
    check_frame(sheet, ride, turns[0], [*built, *braking])
    check_bench_and_rod(sheet, ride, max(alpha, -braking[0].acceleration))
    _welds(sheet, ride, built[0])
    check_ranges(
        sheet, {"bench_arm.pin_stress": 1, "counter_arm.pin_stress": 1, "bench.stress": 1, "coupling_rod.stress": 2}
    )
    frame = ride.frame
    structure_mass(
        sheet,
        {
            "arms": 2 * sum(sheet[f"{arm}.mass"] for arm in ARMS),
            "shafts": 2 * shaft_mass(ride),
            "frame": ride.beam.mass_per_length * frame.span + 2 * frame.mass_per_length * frame.height,
        },
    )
    return sheet


def _as_built(sheet: Sheet, ride: BenchRide, turns: list[Turning]) -> None:
    """The publication's checks again, with the bench where it hangs and with every weight."""
    built, full, where = sheet.branch(), turns[0], "the worst of a turn"
    source = "half the hub's width and half the bench's"
    built.found("bench.offset", "From the arm's middle plane to the bench's", "e_b", -ride.bench_offset, "mm", source)
    beam = ride.bench.section.area * ride.frame.span * ride.bench_arm.material.density
    built.fit("bench.mass", "The bench's beam is a part of load.bench_mass", beam, ride.load.bench_mass, "kg")
    _drive(built, ride, turns)
    _bearings(built, ride, turns)
    moment = max(full.shaft_moment(ride.stations[bearing]).max() for bearing in ("bearing_a", "bearing_b"))
    torque = max(abs(full.torque(arm)).max() for arm in ARMS)
    shaft_stress(
        built, "shaft.seat_stress", "Stress at a bearing seat", moment, torque, ride.shaft.seat_diameter, where
    )
    built.at_most("shaft.seat_stress", sheet["shaft.allowable_stress"])
    check_spline(built, ride.spline, torque)
    for arm in ARMS:
        forces, section = full.root_forces(arm), getattr(ride, arm).section
        index = int(equivalent_stress(forces, section).argmax())
        record_stress(built, f"{arm}.nominal_stress", forces[index], section, "statics", full.describe(index))
        built.at_most(f"{arm}.nominal_stress", sheet[f"{arm}.allowable_stress"])
    sheet.adopt(built, "as_built.")
    sheet.poses |= {f"as_built.{name}": pose for name, pose in built.poses.items() if name.startswith("bearings.")}


def _arm(sheet: Sheet, ride: BenchRide, name: str, carried: str) -> Side:
    arm, radius = getattr(ride, name), ride.load_radius(name)
    section_modulus(sheet, name, arm)
    sheet.given("mm", L=arm.length, r=radius)
    sheet.given("kg/m^3", rho=arm.material.density)
    mass = sheet.step(f"{name}.carried_mass", "Mass at the arm's end", carried, "kg", "half of the whole")
    mass += sheet.step(f"{name}.mass", "The arm's own mass", "m_a = rho * A * L", "kg", "a uniform bar")
    first = sheet.step(
        f"{name}.first_moment", "First moment of mass", "S = m * r + m_a * L / 2", "kg*m", "about the shaft"
    )
    inertia = sheet.step(
        f"{name}.inertia", "Moment of inertia", "J = m * r**2 + m_a * L**2 / 3", "kg*m^2", "about the shaft"
    )
    sheet.step(
        f"{name}.axial_force", "Axial force", "N = (m + m_a) * g + omega**2 * S", "N", "Paraska eq. 47", "hanging"
    )
    sheet.step(f"{name}.moment_steady", "Root moment", "M_g = g * S", "N*m", "Paraska eq. 49", _LEVEL)
    sheet.step(f"{name}.moment", "Root moment", "M = M_g + alpha * J", "N*m", "Paraska eq. 65", _RUNNING_UP)
    sheet.step(
        f"{name}.nominal_stress",
        "Root stress",
        "sigma = M / W + omega**2 * S / A",
        "MPa",
        "Paraska eq. 67",
        _RUNNING_UP,
    )
    sheet.step(
        f"{name}.stress_range", "Stress range in a turn", "sigma_r = 2 * M_g / W", "MPa", "beam theory", "steady"
    )
    sheet.at_most(f"{name}.nominal_stress", sheet[f"{name}.allowable_stress"])
    span = Span(1.6 * arm.section.depth, radius - 1.3 * arm.section.depth)
    if span.root < span.tip:
        sheet.spans[name] = span
        sheet.given("mm", x=span.root)
        formula = "M_a = m_a * (L - x)**2 / L * (g / 2 + alpha * (2 * L + x) / 6)"
        sheet.step(
            f"{name}.span_own_moment",
            "The arm's own moment, a depth from the hub",
            formula,
            "N*m",
            "statics",
            _RUNNING_UP,
        )
        formula = "M = m * (g + alpha * r) * (r - x) + M_a"
        sheet.step(f"{name}.span_moment", "Moment a depth from the hub", formula, "N*m", "statics", _RUNNING_UP)
        formula = "sigma = M / W + omega**2 * (m * r + m_a * (L**2 - x**2) / (2 * L)) / A"
        if name == ARMS[0]:  # the bench also pulls beside it
            sheet.given("mm", e=-ride.bench_offset)
            sheet.given("cm^3", W_z=arm.section.modulus_lateral)
            formula += " + omega**2 * m * r * e / W_z"
        sheet.step(f"{name}.span_stress", "Stress a depth from the hub", formula, "MPa", "beam theory", _RUNNING_UP)
    return Side(mass, first, inertia)


def _welds(sheet: Sheet, ride: BenchRide, turn: Turning) -> None:
    """An arm's weight reverses on every turn, so its range is twice its stress."""
    for name in ARMS:
        arm, force = getattr(ride, name), abs(turn.forces()[name]).max()
        hub, sleeve = (
            throat_of(name, size, arm.material, arm.section.wall, arm.required_safety)
            for size in (ride.welds.hubs, ride.welds.sleeves)
        )
        forces = abs(turn.root_forces(name)).max(axis=0)
        check_rectangle(sheet, f"{name}.hub_weld", hub, arm.section.depth, arm.section.width, forces, 2)
        near_wall = max(force, force / 2 + abs(turn.couple(name)).max() / (arm.section.width - arm.section.wall))
        check_ring(sheet, f"{name}.sleeve_weld", sleeve, SLEEVE * arm.pin_diameter, near_wall, ranges=2)
    arm = ride.bench_arm
    sleeve = throat_of(ARMS[0], ride.welds.sleeves, arm.material, ride.bench.section.wall, arm.required_safety)
    check_ring(sheet, "bench.sleeve_weld", sleeve, SLEEVE * arm.pin_diameter, abs(turn.bench_force).max() / 2)


def _drive(sheet: Sheet, ride: BenchRide, turns: list[Turning]) -> None:
    torques = {turning.occupancy: 2 * sum(turning.torque(arm) for arm in ARMS) for turning in turns}
    turn = max(turns, key=lambda turning: np.max(torques[turning.occupancy]))
    bench, counter = turn.sides
    sheet.given("cm^3", V=ride.drive.displacement)
    sheet.given("MPa", p=ride.drive.pressure)
    sheet.given("1", i=ride.drive.gear_ratio)
    sheet.given("kg*m", S_b=bench.first_moment, S_c=counter.first_moment)
    sheet.given("kg*m^2", J_b=bench.inertia, J_c=counter.inertia)
    sheet.step("drive.motor_torque", "Motor torque", "T_m = V * p / (2 * pi)", "N*m", "Paraska eq. 108")
    available = sheet.step("drive.torque_available", "Torque at the shafts", "T_s = i * T_m", "N*m", "no losses")
    formula = "T = 2 * (g * abs(S_b - S_c) + alpha * (J_b + J_c))"
    sheet.step(
        "drive.torque_needed", "Torque needed", formula, "N*m", "both shafts", f"{_RUNNING_UP}, {turn.occupancy}"
    )
    sheet.at_most("drive.torque_needed", available)
    curves = {name: (np.asarray(torque) / 1e6).tolist() for name, torque in torques.items()}
    sheet.diagrams["torque"] = Diagram(
        "Drive torque while running up", _ANGLE, "torque (kN·m)", np.degrees(TURN).tolist(), curves
    )


def _shaft(sheet: Sheet, ride: BenchRide, turn: Turning, published: tuple[Side, Side]) -> None:
    shaft, at, together = ride.shaft, ride.stations, "worst moment with worst torque"
    allowed = allowable_stress(sheet, "shaft", shaft, shaft.shoulder_diameter, is_round=True)
    for bearing, side, overhang in zip("ab", published, (shaft.bench_overhang, shaft.counter_overhang), strict=True):
        sheet.given("kg", m=side.mass)
        sheet.given("kg*m", S=side.first_moment)
        sheet.given("mm", a=overhang)
        formula = f"M_{bearing.upper()} = a * (m * g + S * sqrt(omega**4 + alpha**2))"
        title = f"Moment at bearing {bearing.upper()}"
        sheet.step(f"shaft.moment_{bearing}", title, formula, "N*m", "the worst of a turn")
    sheet.given("N*m", M_b=sheet["bench_arm.moment"], M_c=sheet["counter_arm.moment"])
    torque = sheet.step("shaft.torque", "Torque", "T = max(M_b, M_c)", "N*m", "the larger arm moment")
    formula = "d_min = cbrt(32 * sqrt(max(M_A, M_B)**2 + 3 * T**2 / 4) / (pi * sigma_a))"
    sheet.step("shaft.min_diameter", "Least diameter", formula, "mm", "Paraska eq. 135", together)
    moment = max(sheet["shaft.moment_a"], sheet["shaft.moment_b"])
    shaft_stress(sheet, "shaft.seat_stress", "Stress at a bearing seat", moment, torque, shaft.seat_diameter, together)
    moment = max(turn.shaft_moment(at[arm] - math.copysign(ride.hub_width(arm) / 2, at[arm])).max() for arm in ARMS)
    shaft_stress(sheet, "shaft.end_stress", "Stress beside a hub", moment, torque, shaft.end_diameter, together)
    core = ride.spline.mean_diameter - ride.spline.flank_height
    shaft_stress(sheet, "spline.core_stress", "Stress in the spline's core", moment, torque, core, together)
    for value_id in ("shaft.seat_stress", "shaft.end_stress", "spline.core_stress"):
        sheet.at_most(value_id, allowed)
    check_spline(sheet, ride.spline, torque)
    twist = 0.75 * turn.torque(ARMS[0]) ** 2
    for bearing in ("bearing_a", "bearing_b"):
        sheet.poses[bearing] = replace(turn, angle=TURN[np.argmax(turn.shaft_moment(at[bearing]) ** 2 + twist)])
    pose = sheet.poses["bearing_b"]
    middle = (at["bearing_b"] + ride.bearing_width / 2 + at["counter_arm"] - ride.hub_width("counter_arm") / 2) / 2
    sheet.spans["shaft"] = Span(middle, middle)
    title, torque = "Stress between bearing B and the hub", abs(pose.torque(ARMS[0]))
    shaft_stress(
        sheet, "shaft.span_stress", title, pose.shaft_moment(middle), torque, shaft.seat_diameter, pose.describe()
    )
    along = list(at.values())
    curves = {"M": [float(pose.shaft_moment(y)) / 1e3 for y in along], "T": [torque / 1e3] * len(along)}
    title = f"shaft: moments at {pose.describe()}"
    sheet.diagrams["shaft-moment"] = Diagram(
        title, "position from the frame's plane (mm)", "moment (N·m)", along, curves
    )


def _bearings(sheet: Sheet, ride: BenchRide, turns: list[Turning]) -> None:
    means, curves = {}, {}
    for letter in "ab":
        name, label = f"bearing_{letter}", f"bearing {letter.upper()}"
        forces = np.array([abs(turn.forces()[name]) for turn in turns])
        turn, index = worst(forces)
        source = "statics, the worst of a turn"
        sheet.found(
            f"bearings.force_{letter}", f"Force on {label}", "R", forces.max(), "N", source, turns[turn].describe(index)
        )
        sheet.poses[f"bearings.force_{letter}"] = replace(turns[turn], angle=TURN[index])
        curves[label] = (forces[0] / 1e3).tolist()
        for turning in turns:
            means[f"{label}, {turning.occupancy}"] = np.cbrt(
                np.mean(abs(replace(turning, acceleration=0).forces()[name]) ** 3)
            )
    where = max(means, key=means.__getitem__)
    mean = sheet.found(
        "bearings.mean_force", "Mean bearing force", "P", means[where], "N", "cubic mean over a steady turn", where
    )
    check_bearing_life(sheet, ride.bearings, mean, sheet["motion.frequency"])
    sheet.diagrams["bearings"] = Diagram(
        "Bearing forces, full and running up", _ANGLE, "force (kN)", np.degrees(TURN).tolist(), curves
    )


def _braking(sheet: Sheet, ride: BenchRide, turns: list[Turning]) -> list[Turning]:
    """Checks braking from full speed, in any pose."""
    where, shaft = "level, braking", ride.shaft
    sheet.given("rad", phi=ride.motion.braking_angle)
    slowing = sheet.step("braking.deceleration", "Deceleration", "beta = omega**2 / (2 * phi)", "rad/s^2", "kinematics")
    braking = [replace(turning, acceleration=-slowing) for turning in turns]
    largest = max(abs(turning.drive_torque).max() for turning in braking)
    sheet.found(
        "braking.torque", "Torque that the brake must hold", "T", 2 * largest, "N*m", "both shafts, the worst of a turn"
    )
    for name, side in zip(ARMS, turns[0].sides, strict=True):
        sheet.given("kg*m", S=side.first_moment)
        sheet.given("kg*m^2", J=side.inertia)
        sheet.given("cm^3", W=sheet[f"{name}.section_modulus"])
        sheet.given("mm^2", A=sheet[f"{name}.area"])
        formula = "sigma = (g * S + beta * J) / W + omega**2 * S / A"
        sheet.step(f"{name}.braking_stress", "Root stress", formula, "MPa", "as for the run-up", where)
        sheet.at_most(f"{name}.braking_stress", sheet[f"{name}.allowable_stress"])
    full, at = braking[0], ride.stations
    moment = max(full.shaft_moment(at[bearing]).max() for bearing in ("bearing_a", "bearing_b"))
    torque = max(abs(full.torque(arm)).max() for arm in ARMS)
    shaft_stress(
        sheet, "shaft.braking_stress", "Stress at a bearing seat", moment, torque, shaft.seat_diameter, "braking"
    )
    sheet.at_most("shaft.braking_stress", sheet["shaft.allowable_stress"])
    check_spline(sheet, ride.spline, torque, "spline.braking_pressure")
    return braking
