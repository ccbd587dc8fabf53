"""The bench ride's FE cases: each arm held by its hub, the shaft as a free body, and the frame on its feet."""

import math
from dataclasses import replace

import numpy as np

from ...analysis.fem.problem import Bearing, BodyLoad, Case, Cut, Load, Mass, Moment, Support, SupportKind, Weld
from ...analysis.fem.results import Solved
from ...analysis.hand.machines.bench_ride.statics import Turning
from ...analysis.hand.sheet import Sheet
from ...design.linkages.bench_ride import ARMS
from ...design.machines.bench_ride import SLEEVE, BenchRide
from ...design.units import GRAVITY
from ...geometry.machines.bench_ride import weld_sections
from ...geometry.model import Model
from ...geometry.shapes import X, Y
from ..planning.beam_pairings import distinct, to_part_axes, weight
from ..planning.plan import (
    BEAM_THEORY,
    CasePlan,
    Margin,
    Pairing,
    PartPlan,
    bending,
    cycled,
    extreme_fibre,
    moment,
    on_and_off,
    part_plan,
    welded,
)
from ..planning.ring_welds import sleeve_welds, with_welds

_STOCKY = 0.10  # the joints are a large share of each member's length
_JOINTS = (
    "The beam model runs on centre lines without shear; the solid has stiff corner blocks, and members that shear."
)
_BEARINGS = ("bearing_a", "bearing_b")


def plan(ride: BenchRide, sheet: Sheet, model: Model) -> list[PartPlan]:
    shaft = distinct({"bearing-b": sheet.poses["bearing_b"], "bearing-a": sheet.poses["bearing_a"]})
    cases = {
        "frame": [_frame("level", sheet.poses["level"], sheet), _frame("worst", sheet.poses["frame"], sheet)],
        "shaft": [_shaft(name, pose, sheet) for name, pose in shaft.items()],
        **{arm: [_arm(ride, arm, sheet)] for arm in ARMS},
    }
    if sheet.service:
        rising = replace(sheet.poses["bearing_b"], angle=math.pi / 2)
        turn = {"rising": rising, "falling": replace(rising, angle=-math.pi / 2)}
        cases["frame"] += [_frame(name, pose, sheet) for name, pose in turn.items()]
        cases["shaft"] += [_shaft(name, pose, sheet, pose.direction(ARMS[0])) for name, pose in turn.items()]
        for arm in ARMS:
            cases[arm].append(_arm(ride, arm, sheet, is_falling=True))
    plans = [
        part_plan(model.parts[name], getattr(ride, name).material, sheet, part_cases)
        for name, part_cases in cases.items()
    ]
    plans = [
        cycled(
            welded(planned, sheet, weld_sections(ride)),
            sheet,
            ("run-up" if planned.part.name in ARMS else "rising", "falling"),
        )
        for planned in plans
    ]
    bench = part_plan(model.parts["bench"], ride.bench_arm.material, sheet, [_bench(ride, sheet, model)], "bench_arm")
    return [
        with_welds(planned, _sleeve_welds(ride, planned.part.name, sheet))
        for planned in (*plans, on_and_off(bench, sheet))
    ]


def _sleeve_welds(ride: BenchRide, part: str, sheet: Sheet) -> list[Weld]:
    if part not in (*ARMS, "bench"):
        return []
    pin = getattr(ride, part if part in ARMS else ARMS[0]).pin_diameter
    places = {"sleeve": ride.load_radius(part) if part in ARMS else ride.frame.span / 2}
    return sleeve_welds(sheet.throats[f"{part}.sleeve_weld"], getattr(ride, part).section, SLEEVE * pin, places)


def _bench(ride: BenchRide, sheet: Sheet, model: Model) -> CasePlan:
    force = sheet["bench_arm.carried_mass"] * sheet["bench_arm.pin_acceleration"]
    loads: list[Load] = [Bearing(side, (0, 0, force)) for side in ("left", "right")]
    loads.append(BodyLoad((0, 0, -2 * force / model.parts["bench"].mass)))
    reason = "The formula spreads the load between the pins, and FE also over the beam's ends beyond them."
    return CasePlan(
        Case("lowest", loads, sections={"middle": Cut((0, 0, 0), X)}),
        "Full, at the bottom of its turn: a free body on its pins, with the seats and the riders spread along it.",
        [Pairing("bench.stress", bending("middle"), _STOCKY, reason)],
    )


def _arm(ride: BenchRide, arm: str, sheet: Sheet, is_falling: bool = False) -> CasePlan:
    speed, alpha, radius = ride.motion.speed, sheet["motion.angular_acceleration"], ride.load_radius(arm)
    gravity, supports = GRAVITY if is_falling else -GRAVITY, (Support("hub", SupportKind.FIXED),)
    carried = sheet[f"{arm}.carried_mass"] * complex(speed**2 * radius, gravity - alpha * radius)
    pin = Bearing("pin", to_part_axes(carried), at=(radius, ride.bench_offset, 0) if arm == ARMS[0] else None)
    loads = [pin, BodyLoad((0, 0, gravity), (0, -speed, 0), (0, -alpha, 0))]
    if is_falling:
        return CasePlan(Case("falling", loads, supports), "Half a turn later, when its weight pulls the other way.")
    sections, pairings = {}, []
    if span := sheet.spans.get(arm):
        reason = "The solid also carries its sleeve and its cap, which the uniform bar lacks."
        sections, pairings = (
            {"span": Cut((span.root, 0, 0), X)},
            [Pairing(f"{arm}.span_stress", extreme_fibre("span"), BEAM_THEORY, reason)],
        )
    description = "Level and rising, at full speed and still accelerating, with the hub's bore held."
    return CasePlan(Case("run-up", loads, supports, sections=sections), description, pairings)


def _shaft(name: str, pose: Turning, sheet: Sheet, direction: complex = 1) -> CasePlan:
    """With a `direction`, in axes that turn with the shaft."""
    torque, half_weight = float(pose.torque(ARMS[0])), -0.5j * GRAVITY * pose.shaft_mass
    loads: list[Load] = [
        Bearing(face, to_part_axes(force + half_weight * (face in ARMS), direction), crowned=True)
        for face, force in pose.forces().items()
    ]
    for arm, sign in zip(ARMS, (1, -1), strict=True):
        couple = complex(pose.couple(arm) / direction)
        loads.append(Moment(arm, (couple.imag, sign * torque, -couple.real)))
    description = f"At {pose.describe()}: a free body under the arms' and bearings' forces and the bench arm's torque."
    if name != "bearing-b":
        return CasePlan(Case(name, loads), description)
    reason = "The section lies too near a step or a bearing for the stress to be linear across it."
    pairing = Pairing("shaft.span_stress", lambda solved: solved.sections["span"].von_mises, BEAM_THEORY, reason)
    return CasePlan(
        Case(name, loads, sections={"span": Cut((0, sheet.spans["shaft"].root, 0), Y)}), description, [pairing]
    )


def _frame(name: str, pose: Turning, sheet: Sheet) -> CasePlan:
    frame, forces = pose.ride.frame, pose.forces()
    seats = {f"{side}_{bearing}": bearing for side in ("left", "right") for bearing in _BEARINGS}
    loads = [
        *(Bearing(face, to_part_axes(-forces[bearing]), crowned=True) for face, bearing in seats.items()),
        weight(),
    ]
    description = (
        f"At {pose.describe()}: the bearings' forces in their housings and its own weight, with the feet clamped."
    )
    supports = (Support("feet", SupportKind.FIXED),)
    if name != "level":
        loads += [Moment(face, (0, float(pose.drive_torque) / 2, 0)) for face in seats]
        return CasePlan(Case(name, loads, supports), f"{description} The housings also take the drive's reaction.")
    places = {
        "midspan": 0.0,
        "near_corner": sheet.spans["frame"].root,
        "left_corner": -frame.span / 2,
        "right_corner": frame.span / 2,
    }
    sections = {
        key: Cut((x, 0, frame.height), X, np.hypot(pose.ride.beam.section.depth, pose.ride.beam.section.width) / 2)
        for key, x in places.items()
    }
    at, apart = pose.ride.stations, pose.ride.shaft.bearing_span
    masses = [
        Mass(side.mass, {f"{corner}_bearing_a": 0.5 - at[arm] / apart, f"{corner}_bearing_b": 0.5 + at[arm] / apart})
        for arm, side in zip(ARMS, pose.sides, strict=True)
        for corner in ("left", "right")
    ]

    def corners(solved: Solved, motion: str, axis: int) -> float:
        return abs(sum(getattr(solved.sections[f"{side}_corner"], motion)[axis] for side in ("left", "right"))) / 2

    pairings = [
        Pairing("frame.beam_mid_stress", bending("midspan"), _STOCKY, _JOINTS),
        Pairing("transverse_beam.mid_stress", bending("midspan"), _STOCKY, _JOINTS),
        Pairing("transverse_beam.mid_moment", moment("midspan"), _STOCKY, _JOINTS),
        Pairing("frame.beam_corner_stress", bending("near_corner"), _STOCKY, _JOINTS),
        Pairing("frame.sway", lambda solved: corners(solved, "displacement", 0), _STOCKY, _JOINTS),
        Pairing("frame.twist", lambda solved: corners(solved, "rotation", 2), _STOCKY, _JOINTS),
    ]
    # At a third of resonance a static analysis is 12 % low.
    title = "Turning frequency against a third of the first natural frequency"
    margin = Margin(
        "frame.resonance", title, sheet["motion.frequency"], lambda solved: solved.mode("frequencies") / 3, "Hz"
    )
    description += " The frequencies count the arms and their loads as masses at the ends of stiff shafts."
    return CasePlan(
        Case(name, loads, supports, sections=sections, modes=3, masses=masses), description, pairings, margins=[margin]
    )
