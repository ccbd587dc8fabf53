"""The bench ride on its feet, at full speed."""

import math
from dataclasses import replace

import numpy as np

from ....analysis.fem.multibody.model import AXES, Circuit, Joint, PointLoad, clamp
from ....analysis.fem.problem import BodyLoad
from ....analysis.hand.machines.bench_ride.statics import CORNERS, Turning, portal
from ....analysis.hand.sheet import Sheet
from ....design.linkages.bench_ride import ARMS
from ....design.machines.bench_ride import BenchRide
from ....design.units import GRAVITY
from ....geometry.fittings import in_space
from ....geometry.machines.bench_ride import placements
from ....geometry.model import Model
from ....geometry.shapes import X, Y, Z
from ..plan import WEIGHT, Assembling, HandForce, Stance, WholePlan, force_in, in_pose, joint_force, moment_in

_SIDES = {"left": -1, "right": 1}
_CARRIED = {"bench_arm": ("bench_pin",), "counter_arm": ("counterweight", "counterweight_pin")}
_FRAMES = 12
_AS_BUILT = (
    "The publication has the bench in its arms' plane, and no weight of hubs, pins, shafts or rod. "
    "The as_built values and checks have all that."
)
_FEET = (
    "The frame is statically indeterminate, and the beam model has neither its stiff corners nor its members' shear."
)


def plan(ride: BenchRide, sheet: Sheet, model: Model) -> WholePlan:
    materials = {name: getattr(ride, name).material for name in ("frame", "shaft", *ARMS)}
    materials |= {"bench": ride.bench_arm.material, "coupling_rod": ride.counter_arm.material}
    poses = {"bearing-a": "as_built.bearings.force_a", "bearing-b": "as_built.bearings.force_b", "frame": "frame"}
    governing = []
    for name, key in poses.items():
        turning, machine_forces = sheet.poses[key], []
        if key != "frame":
            bearing, published = key.replace("as_built.bearings.force", "bearing"), key.removeprefix("as_built.")
            measure, factor = force_in(*(f"{side}_{bearing}" for side in _SIDES)), sheet[key] / sheet[published]
            machine_forces = [HandForce(key, measure), HandForce(published, measure, None, factor, _AS_BUILT)]
        stance = _stance(name, turning, sheet, model, list(materials))
        governing.append(replace(stance, forces=[*machine_forces, *_hand_forces(name, turning)]))
    full = replace(sheet.poses["bearing_b"], acceleration=0.0)
    turn = [replace(full, angle=math.tau * k / _FRAMES) for k in range(_FRAMES)]
    travel = [_stance("", turning, sheet, model, list(materials)) for turning in turn]
    return WholePlan(materials, governing, travel, ride.frame.required_safety)


def _stance(name: str, turning: Turning, sheet: Sheet, model: Model, meshed: list[str]) -> Stance:
    ride, angle = turning.ride, float(turning.angle)
    machine = Assembling(placements(in_pose(ride, angle=angle), model.parts), meshed)
    swirl = ride.motion.speed**2 - 1j * turning.acceleration
    reaches = {arm: ride.load_radius(arm) * complex(turning.direction(arm)) for arm in ARMS}
    felt = {arm: swirl * reach - 1j * GRAVITY for arm, reach in reaches.items()}
    motions = {"bench": BodyLoad(in_space(felt[ARMS[0]])), "coupling_rod": BodyLoad(in_space(felt[ARMS[1]]))}
    joints, loads, pins = list[Joint | Circuit](), [], {"bench": [], "coupling_rod": []}
    for side, sign in _SIDES.items():
        corner = complex(sign * ride.frame.span / 2, ride.frame.height)
        joints += _corner(machine, ride, side, corner)
        for arm in ARMS:
            hub, at = in_space(corner, ride.stations[arm]), corner + reaches[arm]
            body = machine.nearest(arm, "hub", hub).body
            motions[body] = BodyLoad(WEIGHT, (0, -ride.motion.speed, 0), (0, -turning.acceleration, 0), hub)
            joints.append(clamp(f"{side}_{arm}_hub", machine.on(body, "hub"), machine.nearest("shaft", arm, hub)))
            hung, offset = ("bench", ride.bench_offset) if arm == ARMS[0] else ("coupling_rod", ride.rod_offset)
            eye = in_space(at, ride.stations[arm] + offset)
            pins[hung].append(
                Joint(f"{side}_{hung}", machine.on(hung, side), machine.on(body, "pin", eye), [Y, Z], [X])
            )
            for placed in (each for each in machine.placements if each.part.name in _CARRIED[arm]):
                x, y, z = placed.matrix[:, 3]
                if abs(complex(x, z) - at) < 1:
                    anchor = machine.on(body, "pin", in_space(at, y))
                    loads.append(PointLoad(anchor, in_space(placed.part.mass * felt[arm])))
    # The pins' play is more than the corners move against each other, so both pins push bench and rod along alike.
    for both in pins.values():
        joints += [*both, Circuit([replace(pin, holds=[X], locks=()) for pin in both])]
    riders = ride.load.riders * ride.load.rider_mass * (turning.occupancy == "full")
    moving = [part for part in model.parts if part != "bearing"]
    pose = machine.pose(joints, loads, moving, {"bench": ride.load.bench_mass + riders}, motions=motions)
    return Stance(name, f"At {turning.describe()}.", machine.placements, pose)


def _corner(machine: Assembling, ride: BenchRide, side: str, corner: complex) -> list[Joint]:
    """Bearing A takes the thrust, and the drive holds the shaft beside bearing B."""
    foot, half = (corner.real, 0.0, 0.0), ride.frame.section.depth
    joints = [clamp(f"{side}_foot", machine.on("frame", "feet", foot, (2 * half, math.inf, math.inf)))]
    for bearing, holds in (("bearing_a", AXES), ("bearing_b", (X, Z))):
        housing = machine.on("frame", f"{side}_{bearing}")
        joints.append(Joint(f"{side}_{bearing}", machine.nearest("shaft", bearing, housing.at), housing, holds))
    return [*joints, Joint(f"{side}_drive", joints[-1].first, joints[-1].second, (), [Y])]


def _hand_forces(name: str, turning: Turning) -> list[HandForce]:
    forces, where, found = turning.forces(), turning.describe(), []

    def both(joint: str) -> list[str]:
        return [f"{side}_{joint}" for side in _SIDES]

    for joint in (*ARMS, "bearing_a", "bearing_b"):
        measure = force_in(*both(f"{joint}_hub" if joint in ARMS else joint))
        found.append(
            joint_force(
                name, joint, f"Force on the shaft at its {joint.replace('_', ' ')}", forces[joint], measure, where
            )
        )
    for arm in ARMS:
        measure = moment_in(*both(f"{arm}_hub"))
        found.append(
            joint_force(name, f"{arm}_torque", "Torque in the spline", turning.torque(arm), measure, where, "N*m")
        )
    drive, bench = moment_in(*both("drive")), force_in(*both("bench"))
    found.append(joint_force(name, "drive", "Torque of one drive", turning.drive_torque, drive, where, "N*m"))
    found.append(joint_force(name, "bench_pin", "The bench's force on a pin", turning.bench_force, bench, where))
    frame = portal(turning.ride)
    motion = frame.solve(dict.fromkeys(CORNERS, turning.corner_load(is_driven=True)))
    for side, beam, at in (("left", 0, 0.0), ("right", 2, frame.lengths[2])):
        size = np.linalg.norm(frame.section_forces(motion, beam, [at])[0, 0, :3])
        foot = joint_force(
            name, f"{side}_foot", "Force on a foot", size, force_in(f"{side}_foot", across=range(3)), where
        )
        found.append(replace(foot, reason=_FEET, is_binding=False))
    return found
