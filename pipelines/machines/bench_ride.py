"""The bench ride's FE cases: each arm held by its hub, the shaft as a free body, and the frame on its feet."""

import math
from dataclasses import replace

import numpy as np

from ...analysis.fem.problem import Bearing, BodyLoad, Case, Cut, Load, Mass, Moment, Support, SupportKind
from ...analysis.fem.results import Solved
from ...analysis.hand.machines.bench_ride.statics import Turning
from ...analysis.hand.sheet import Sheet
from ...design.linkages.bench_ride import ARMS
from ...design.machines.bench_ride import BenchRide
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
    part_plan,
    welded,
)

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
    return [
        cycled(
            welded(planned, sheet, weld_sections(ride)),
            sheet,
            ("run-up" if planned.part.name in ARMS else "rising", "falling"),
        )
        for planned in plans
    ]


def _arm(ride: BenchRide, arm: str, sheet: Sheet, is_falling: bool = False) -> CasePlan:
    speed, alpha, radius = ride.motion.speed, sheet["motion.angular_acceleration"], ride.load_radius(arm)
    gravity, supports = GRAVITY if is_falling else -GRAVITY, (Support("hub", SupportKind.FIXED),)
    carried = sheet[f"{arm}.carried_mass"] * complex(speed**2 * radius, gravity - alpha * radius)
    loads = [Bearing("pin", to_part_axes(carried)), BodyLoad((0, 0, gravity), (0, -speed, 0), (0, -alpha, 0))]
    if is_falling:
        return CasePlan(Case("falling", loads, supports), "Half a turn later, when its weight pulls the other way.")
    sections, pairings = {}, []
    if span := sheet.spans.get(arm):
        reason = "The solid also carries its pin's sleeve, which the uniform bar lacks."
        sections, pairings = (
            {"span": Cut((span.root, 0, 0), X)},
            [Pairing(f"{arm}.span_stress", extreme_fibre("span"), BEAM_THEORY, reason)],
        )
    description = "Level and rising, at full speed and still accelerating, with the hub's bore held."
    return CasePlan(Case("run-up", loads, supports, sections=sections), description, pairings)


def _shaft(name: str, pose: Turning, sheet: Sheet, direction: complex = 1) -> CasePlan:
    """With a `direction`, in axes that turn with the shaft."""
    torque = float(pose.torque(ARMS[0]))
    loads: list[Load] = [
        Bearing(face, to_part_axes(force, direction), crowned=True) for face, force in pose.forces().items()
    ]
    loads += [Moment(arm, (0, sign * torque, 0)) for arm, sign in zip(ARMS, (1, -1), strict=True)]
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
