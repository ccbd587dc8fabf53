"""The scissor lift on its base, with the load on its platform's middle line."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....analysis.fem.multibody.model import Anchor, Circuit, Joint, PointLoad, Strut, clamp, hinge
from ....analysis.hand.machines.scissor_lift.statics import Posed, travel
from ....analysis.hand.sheet import Sheet
from ....analysis.hand.statics.planar import DOWN, Equilibrium, worst
from ....design.linkages.scissor_layout import Axis, Layout
from ....design.machines.scissor_lift import ScissorLift
from ....geometry.fittings import in_space
from ....geometry.machines.scissor_lift import placements
from ....geometry.model import Model
from ....geometry.shapes import Z
from ...planning.beam_pairings import distinct
from ..plan import Assembling, HandForce, MachineMeasure, Stance, WholePlan, force_in, in_pose, joint_force

_SIDES = {"back": 1, "front": -1}
_TUBES = ("lower_cross_tube", "upper_cross_tube")
_FRAMES = 10
_AS_BUILT = (
    "The publication weighs only the arms' tubes and the platform. Sleeves, pins, wheels, cross tubes and cylinders add "
    "to that, and the as_built values and checks have them."
)


def plan(lift: ScissorLift, sheet: Sheet, model: Model) -> WholePlan:
    every, arms = travel(lift), lift.arms
    statics, meshed = every.solve(), [*model.groups["arms"], *_TUBES, "platform"]
    near, far = (every.pick((end, -1)) for end in (0, 1))
    poses = {
        "cylinder": every.pick(worst(statics.magnitude("cylinder"))),
        "pins": every.pick(worst(_largest(statics))),
        "raised": far,
        "raised-near": near,
        "arms": sheet.poses[max(model.groups["arms"], key=lambda arm: sheet[f"{arm}.nominal_stress"])],
    }
    governing = [
        replace(_stance(name, pose, model, meshed), forces=[*_published(pose, poses), *_joint_forces(name, pose)])
        for name, pose in distinct(poses).items()
    ]
    angles = np.linspace(arms.lowered_angle, arms.raised_angle, _FRAMES).tolist()
    rising = [_stance("", replace(far, angle=angle), model, meshed) for angle in angles]
    return WholePlan(dict.fromkeys(meshed, arms.material), governing, rising, arms.required_safety)


def _largest(statics: Equilibrium) -> np.ndarray:
    return np.max([statics.magnitude(joint) for joint in statics.joints], axis=0)


def _stance(name: str, pose: Posed, model: Model, meshed: list[str]) -> Stance:
    lift, layout = pose.lift, Layout(pose.lift)
    machine = Assembling(placements(in_pose(lift, angle=pose.angle), model.parts), meshed)
    joints, rams, loads = list[Joint | Circuit](), [], []
    deck = complex(pose.corner(0, lift.arms.stages)) + 1j * (lift.wheel_radius + lift.platform.section.depth)
    for side, sign in _SIDES.items():
        joints += [_pin(machine, layout, pose, axis, side) for axis in layout.axes]
        eyes = []
        for tube, (arm, along) in zip(_TUBES, lift.cylinder_pins.items(), strict=True):
            at, width = complex(pose.on_arm(arm, along)), lift.arms.section.width
            sleeve = _hole(machine, lift, arm, along, in_space(at, sign * layout.layer(arm)[0]))
            neck = machine.on(tube, "necks", sleeve.at, (math.inf, width, math.inf))
            joints.append(clamp(f"{side}_{tube}", neck, sleeve))
            reach = math.inf, max(lift.cylinder.rod, lift.cylinder.cross_tube.diameter) / 2, math.inf
            eyes.append(machine.on(tube, "tube", in_space(at, sign * lift.cylinder_offset), reach))
        rams.append(Strut(f"{side}_cylinder", eyes[1], eyes[0]))
        for x, mass in ((pose.load_at, lift.load.rated), (sum(layout.deck_x) / 2, model.parts["deck"].mass)):
            loads.append(PointLoad(_on_rail(machine, layout, deck + x, sign), in_space(mass / 2 * DOWN)))
    posed = machine.pose([*joints, Circuit(rams)], loads, ("base", "deck"))
    return Stance(name, f"At {pose.describe()}.", machine.placements, posed)


def _hole(machine: Assembling, lift: ScissorLift, arm: int, along: float, at: tuple[float, float, float]) -> Anchor:
    return machine.nearest(f"arm_{arm}", f"hole_{lift.holes(arm).index(along) + 1}", at)


def _on_rail(machine: Assembling, layout: Layout, at: complex, sign: int) -> Anchor:
    """The rail is divided into stretches, so that the poses share a few ports."""
    section, anchor = layout.lift.platform.section, machine.on("platform", "tracks", in_space(at, sign * layout.rail_y))
    middle = float(np.clip(section.depth * round(at.real / section.depth), *layout.rail_x))
    port = replace(anchor.port, near=(middle, anchor.at[1], 0.0), reach=(section.depth, section.width, math.inf))
    return replace(anchor, port=port)


def _pin(machine: Assembling, layout: Layout, pose: Posed, axis: Axis, side: str) -> Joint:
    """It has the name that the hand statics give it, after its side."""
    lift, sign, at = pose.lift, _SIDES[side], complex(pose.on_arm(axis.arm, axis.along))
    own = _hole(machine, lift, axis.arm, axis.along, in_space(at, sign * layout.layer(axis.arm)[1]))
    if axis.mate:
        along = min(lift.holes(axis.mate), key=lambda hole: abs(pose.on_arm(axis.mate or 0, hole) - at))
        corner, level = lift.corners(axis.arm)[axis.along > 0]
        name = f"centre_{(axis.arm + 1) // 2}" if axis.along == lift.arms.length / 2 else f"knee_{level}_{corner}"
        return hinge(f"{side}_{name}", own, _hole(machine, lift, axis.mate, along, own.at))
    own = replace(own, at=in_space(at, sign * sum(layout.beside(axis.arm)) / 2))
    name = f"{side}_{'platform' if axis.level else 'base'}_{'roller' if axis.has_wheel else 'pin'}"
    if axis.has_wheel:  # nothing guides it sideways
        return Joint(name, own, _on_rail(machine, layout, at, sign) if axis.level else Anchor(own.at), [Z])
    bracket = machine.on("platform", "pins", own.at, (math.inf, lift.wheel_width, math.inf))
    return hinge(name, own, bracket if axis.level else Anchor(own.at))


def _on_either_side(*joints: str) -> MachineMeasure:
    return force_in(*(f"{side}_{joint}" for side in _SIDES for joint in joints))


def _joint_forces(name: str, pose: Posed) -> Iterator[HandForce]:
    statics = pose.solve(as_built=True)
    for joint in statics.joints:
        title = f"Force at the {joint.replace('_', ' ')}, as built"
        yield joint_force(name, joint, title, statics.magnitude(joint), _on_either_side(joint), pose.describe())


def _published(pose: Posed, poses: dict[str, Posed]) -> Iterator[HandForce]:
    """The sheet's own values that are for this pose."""
    plain, built = pose.solve(), pose.solve(as_built=True)

    def beside(value_id: str, joints: list[str], frames: int = 1) -> HandForce:
        sizes = [max(float(statics.magnitude(joint)) for joint in joints) for statics in (built, plain)]
        measure = _on_either_side(*joints)
        return HandForce(value_id, lambda machine: frames * measure(machine), None, sizes[0] / sizes[1], _AS_BUILT)

    if pose == poses["cylinder"]:
        yield beside("cylinder.force_max", ["cylinder"])
    if pose == poses["pins"]:
        yield beside("pins.force", list(plain.joints))
    if pose == poses["raised"]:
        yield from (
            beside(f"raised.{name}_force", [f"platform_{end}"], 2)
            for name, end in (("roller", "roller"), ("fixed", "pin"))
        )
    raised = [poses["raised"], poses["raised-near"]]
    if pose == max(raised, key=lambda each: float(each.solve().magnitude("cylinder"))):
        yield beside("raised.cylinder_force", ["cylinder"])
    if pose == max(raised, key=lambda each: float(_largest(each.solve()))):
        yield beside("raised.pin_force", list(plain.joints))
