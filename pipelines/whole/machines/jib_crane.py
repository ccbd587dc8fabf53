"""The jib crane on its slewing ring."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....analysis.fem.multibody.equilibrium import Machine
from ....analysis.fem.multibody.model import Anchor, Circuit, Joint, PointLoad, Strut, hinge
from ....analysis.fem.problem import ZERO
from ....analysis.hand.machines.jib_crane.statics import Posed
from ....analysis.hand.sheet import Sheet
from ....analysis.hand.statics.planar import DOWN
from ....design.machines.jib_crane import JibCrane
from ....design.units import GRAVITY
from ....geometry.fittings import in_space
from ....geometry.machines.jib_crane import placements
from ....geometry.model import Model
from ....geometry.shapes import X, Y, Z
from ...planning.beam_pairings import distinct
from ..plan import Assembling, HandForce, Stance, WholePlan, force_in, in_pose, joint_force

_TUBES = ("boom", "extension", "column")
_ANGLES, _SEATS = 7, 12
_SAG = "The hand value is for three plain tubes in bending. FE also lets the column's flange and the lugs bend."
_FLANGE = (
    "With its flange and lugs the column weighs more than its tube and column.fittings_mass. "
    "More weight on the ring relieves its bolts."
)
_SPREAD = (
    "The publication spreads the weight of boom and extension along the line of the pins, from the pivot to the hook."
)


def plan(crane: JibCrane, sheet: Sheet, model: Model) -> WholePlan:
    governing = {name: sheet.poses[name] for name in ("cylinder", "pivot", "pads", "column")}
    hoisting = governing["column"].crane  # with the hoisting factor in its load
    level = [Posed(hoisting, math.pi / 2, extension) for extension in (0.0, crane.extension.travel)]
    governing |= {"level": level[0], "level-out": level[1]}
    stances = [
        replace(_stance(name, pose, model), forces=_hand_forces(name, pose, sheet, model))
        for name, pose in distinct(governing).items()
    ]
    angles = np.linspace(crane.boom.min_angle, crane.boom.max_angle, _ANGLES).tolist()
    luffing = [Posed(hoisting, angle, 0.0) for angle in angles]
    luffing += [Posed(hoisting, angle, crane.extension.travel) for angle in angles[::-1]]
    materials = {name: getattr(crane, name).material for name in _TUBES}
    safety = max(getattr(crane, name).required_safety for name in _TUBES)
    return WholePlan(materials, stances, [_stance("", pose, model) for pose in luffing], safety)


def _stance(name: str, pose: Posed, model: Model) -> Stance:
    crane = pose.crane
    machine = Assembling(placements(in_pose(crane, angle=pose.angle, extension=pose.extension), model.parts), _TUBES)
    foot = machine.on("column", "cylinder")
    joints: list[Joint | Circuit] = [
        *_on_the_ring(machine, crane),
        hinge("pivot", machine.on("boom", "pivot"), machine.on("column", "pivot")),
        Circuit([Strut("cylinder", machine.on("boom", "cylinder"), foot)]),
        *_slide(machine, pose),
    ]
    loads = [PointLoad(machine.on("extension", "hook"), in_space(pose.rated * DOWN))]
    loads.append(PointLoad(foot, in_space(crane.cylinder.mass * DOWN)))
    # The fittings' masses take in the pins, the pads and the extension's cylinder.
    posed = machine.pose(joints, loads, model.parts, {tube: pose.mass(tube) for tube in _TUBES})
    return Stance(name, f"At {pose.describe()}, with the load of the chart.", machine.placements, posed)


def _on_the_ring(machine: Assembling, crane: JibCrane) -> Iterator[Joint]:
    """The ring is rigid, and holds the flange along its circle of bolts. Within that, the flange bends."""
    middle, circle = machine.on("column", "flange", ZERO), crane.bolts.inner.circle
    yield Joint("ring", middle, Anchor(ZERO), [X, Y], [Z])
    for k in range(_SEATS):
        at = cmath.rect(circle / 2, math.tau * k / _SEATS)
        seat = machine.on("column", "flange", (at.real, at.imag, 0.0), (circle / _SEATS, circle / _SEATS, math.inf))
        yield Joint(f"ring_{k + 1}", seat, Anchor(seat.at), [Z])


def _ring_force(machine: Machine) -> float:
    return float(np.linalg.norm(sum(force[:3] for name, force in machine.forces.items() if name.startswith("ring"))))


def _ring_moment(machine: Machine) -> float:
    seats = [joint for joint in machine.pose.connections if joint.name.startswith("ring_")]
    return abs(float(sum(seat.first.at[0] * machine.forces[seat.name][2] for seat in seats)))


def _slide(machine: Assembling, pose: Posed) -> list[Joint | Circuit]:
    """A pad only pushes, so the hand statics say which one bears. Side guides keep the extension from turning."""
    along, statics, joints = in_space(complex(pose.direction)), pose.telescope(), list[Joint | Circuit]()
    for pad, sliding in (("front_pad", "extension"), ("rear_pad", "boom")):
        side, ends = "lower" if statics.sizes[pad] > 0 else "upper", []
        at = in_space(complex(statics.joints[pad][0].at))
        for tube in ("extension", "boom"):
            place = f"{pad}_{'out' if pose.extension else 'in'}" if tube == sliding else pad
            ends.append(machine.on(tube, f"{place}_{side}", at))
        joints.append(
            Joint(pad, ends[0], ends[1], [in_space(1j * complex(pose.direction)), Y], [along] * (pad == "front_pad"))
        )
    thrust: list[Anchor] = [machine.on(tube, "thrust") for tube in ("extension", "boom")]
    return [*joints, Circuit([Strut("thrust", *thrust)])]


def _hand_forces(name: str, pose: Posed, sheet: Sheet, model: Model) -> list[HandForce]:
    heavier = max(model.parts["column"].mass - pose.mass("column"), 0.0) * GRAVITY
    factor, on_ring = 1 + heavier / float(pose.one_beam().magnitude("base")), ("base.force", f"joints.{name}.base")
    return [
        replace(force, factor=factor, reason=_FLANGE) if force.hand in on_ring else force
        for force in (*_checked_forces(pose, sheet), *_joint_forces(name, pose))
    ]


def _checked_forces(pose: Posed, sheet: Sheet) -> list[HandForce]:
    """The sheet's own values that are for this pose."""
    forces = [
        HandForce("cylinder.force_max", force_in("cylinder"), reason=_SPREAD),
        HandForce("cylinder.force_level", force_in("cylinder"), reason=_SPREAD),
        HandForce("pivot_pin.force", force_in("pivot"), reason=_SPREAD),
        HandForce("pivot_pin_extended.force", force_in("pivot"), reason=_SPREAD),
        HandForce("base.force", _ring_force),
        HandForce("base.moment", _ring_moment, reason=_SPREAD),
        HandForce("load.tip_deflection", _hook_sag, reason=_SAG, is_binding=False, is_limited=True),
    ]
    places = [pose.describe(), *["level, extension in"] * ((pose.angle, pose.extension) == (math.pi / 2, 0))]
    return [force for force in forces if sheet.has(force.hand) and sheet.values[force.hand].where in places]


def _hook_sag(machine: Machine) -> float:
    """Under the load alone."""
    load = machine.pose.loads[0]
    return -float(Machine(replace(machine.pose, loads=[load], gravity=ZERO), machine.parts).movement(load.anchor)[2])


def _joint_forces(name: str, pose: Posed) -> list[HandForce]:
    whole, sliding, where = pose.one_beam(), pose.telescope(), pose.describe()
    joints = {"cylinder": whole, "pivot": whole, "front_pad": sliding, "rear_pad": sliding, "thrust": sliding}
    forces = [
        joint_force(
            name, joint, f"Force at the {joint.replace('_', ' ')}", statics.magnitude(joint), force_in(joint), where
        )
        for joint, statics in joints.items()
    ]
    moment = sum(action.couple for action in whole.joints["base"] if action.body == "column")
    forces.append(joint_force(name, "base", "Weight on the ring", whole.magnitude("base"), _ring_force, where))
    return [*forces, joint_force(name, "base_moment", "Moment on the ring", moment, _ring_moment, where, "N*m")]
