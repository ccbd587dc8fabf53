"""The scissor lift's hand calculation, after "Lifting platform, scissor mechanism, loading capacity 500 kg"."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from .....design.linkages.scissor_layout import THINNEST_DECK, Layout
from .....design.machines.scissor_lift import SLEEVE, ScissorLift
from ...codes.fatigue import check_ranges, enter_duty
from ...elements.cylinders import check_ram
from ...elements.members import Envelope, beam_reference, force_diagrams, nominal_stress, section_modulus
from ...elements.pins import check_pin, check_pin_bending
from ...masses import cylinder_mass, round_bar, structure_mass
from ...sheet import Diagram, Sheet, judge_between
from ...statics.planar import Equilibrium, worst
from .space import check_space_frame
from .statics import Posed, travel
from .weights import cross_tube_mass

_STATICS = "planar statics of one frame"


def calculate(lift: ScissorLift) -> Sheet:
    sheet, poses = Sheet(), travel(lift)
    statics = poses.solve()
    sheet.assumptions += [
        "The two side frames share the load equally. The load stands at either end of the platform, which covers the rest.",
        "Pins, arms and the cross tubes welded between them also take a space frame's forces, with no play in any joint.",
        "The as_built values and the space frame also weigh the sleeves, pins, wheels, cross tubes and cylinders.",
        "Loads are static. The base lies on a firm floor along its whole length.",
    ]
    sheet.not_assessed += ["rollers, cylinders and the deck's covering beyond their ratings"]
    if enter_duty(
        sheet, lift.duty, "the load is put on and taken off in the worst pose, at the platform's middle line"
    ):
        sheet.not_assessed.append("fatigue of the weld toes of cross tubes, platform and base")
    _travel(sheet, lift)
    arms = {arm: Envelope.of(statics, poses.member(arm)) for arm in lift.arm_numbers}
    joints = np.max([statics.magnitude(name) for name in statics.joints], axis=0)
    _raised(sheet, statics, arms, joints)
    check_ram(sheet, lift.cylinder, statics.sizes["cylinder"], poses.cylinder_length, poses.describe)
    _arms(sheet, poses, statics, arms)
    _pins(sheet, poses, statics)
    _as_built(sheet, poses)
    check_space_frame(sheet, lift)
    check_ranges(sheet, {"pins.equivalent_stress": 1, "platform.rail_stress": 2, "platform.beam_stress": 2})
    _lifting_off(sheet, poses)
    curves = {"cylinder": statics.magnitude("cylinder"), "first centre pin": statics.magnitude("centre_1")}
    curves = {name: (forces.max(axis=0) / 1e3).tolist() for name, forces in curves.items()}
    angles = np.degrees(poses.angle[0]).tolist()
    sheet.diagrams["forces"] = Diagram(
        "Forces in one frame over the travel", "arm angle (°)", "force (kN)", angles, curves
    )
    stresses = {f"arm {arm}": forces.stress(lift.arms).max(axis=(0, 2)).tolist() for arm, forces in arms.items()}
    sheet.diagrams["stress"] = Diagram(
        "Nominal stress over the travel", "arm angle (°)", "stress (MPa)", angles, stresses
    )
    tube, count, shortest = lift.arms, 4 * lift.arms.stages, sheet["cylinder.length_min"]
    structure_mass(
        sheet,
        {
            "arms": count * tube.mass_per_length * (tube.length + tube.section.depth),
            "pins with sleeves": round_bar(SLEEVE * lift.pins.diameter, (3 * count + 4) * tube.section.width),
            "cross tubes": sum(cross_tube_mass(Layout(lift), arm) for arm in lift.cylinder_pins),
            "cylinders": 2 * cylinder_mass(lift.cylinder, shortest),
        },
    )
    return sheet


def _travel(sheet: Sheet, lift: ScissorLift) -> None:
    sheet.given("kg", m=lift.load.rated, m_p=lift.platform.mass)
    sheet.given("mm", L=lift.arms.length)
    sheet.given("deg", theta_1=lift.arms.lowered_angle, theta_2=lift.arms.raised_angle)
    sheet.given("1", n=lift.arms.stages)
    sheet.step("load.force", "Weight of the load", "F = m * g", "N", "the publication's eq. 3")
    sheet.step("platform.weight", "Weight of the platform", "G = m_p * g", "N", "the publication's eq. 2")
    sheet.step("lift.height", "Raised height between the pins", "H = n * L * sin(theta_2)", "mm", "geometry")
    sheet.step("lift.travel", "Travel", "s = H - n * L * sin(theta_1)", "mm", "geometry")


def _raised(sheet: Sheet, statics: Equilibrium, arms: dict[int, Envelope], joints: ndarray) -> None:
    both, far = "planar statics of both frames; negative lifts off", "raised, load at the far end"
    for name, joint in (("roller", "platform_roller"), ("fixed", "platform_pin")):
        force = 2 * statics.force(joint, "platform")[1, -1].imag
        sheet.found(f"raised.{name}_force", f"Support force at the platform's {name} end", "R", force, "N", both, far)
    moment = max(abs(forces.moment[:, -1]).max() for forces in arms.values())
    cylinder = statics.magnitude("cylinder")[:, -1].max()
    sheet.found("raised.cylinder_force", "Cylinder force", "F_c", cylinder, "N", _STATICS, "raised")
    sheet.found("raised.arm_moment", "Largest arm moment", "M", moment, "N*m", _STATICS, "raised")
    sheet.found("raised.pin_force", "Largest joint force", "R", joints[:, -1].max(), "N", _STATICS, "raised")


def _pins(sheet: Sheet, poses: Posed, statics: Equilibrium) -> None:
    pins, wall = poses.lift.pins, poses.lift.arms.section.wall
    joints = np.max([statics.magnitude(name) for name in statics.joints], axis=0)
    where, source = poses.describe(worst(joints)), f"{_STATICS}, over all poses"
    force = sheet.found("pins.force", "Largest joint force", "R", joints.max(), "N", source, where)
    check_pin(sheet, "pins", pins, force, 2 * wall, planes=1, where=where)
    check_pin_bending(sheet, "pins", 2 * wall + pins.gap, pins.allowable_stress, where)


def _as_built(sheet: Sheet, poses: Posed) -> None:
    """Cylinder, pins and arms again, with every part's weight."""
    lift, branch, statics = poses.lift, sheet.branch(), poses.solve(as_built=True)
    check_ram(branch, lift.cylinder, statics.sizes["cylinder"], poses.cylinder_length, poses.describe)
    _pins(branch, poses, statics)
    _worst_arm(branch, poses, {arm: Envelope.of(statics, poses.member(arm)) for arm in lift.arm_numbers})
    branch.values = {key: value for key, value in branch.values.items() if value != sheet.values.get(key)}
    branch.warnings = []
    sheet.adopt(branch, "as_built.")
    if (mass := sum(mass for _, mass in Layout(lift).platform_masses)) > 1.001 * lift.platform.mass:
        sheet.warnings.append(
            f"The platform's frame and a {THINNEST_DECK:g} mm deck weigh {1e3 * mass:.0f} kg, more than platform.mass. "
            "The as_built values and the space frame take that."
        )


def _worst_arm(sheet: Sheet, poses: Posed, arms: dict[int, Envelope]) -> None:
    tube = poses.lift.arms
    arm = max(arms, key=lambda arm: arms[arm].stress(tube).max())
    nominal_stress(sheet, "arms", tube, arms[arm], lambda index: f"arm {arm}, {poses.describe(index)}")
    sheet.at_most("arms.nominal_stress", sheet["arms.allowable_stress"])


def _arms(sheet: Sheet, poses: Posed, statics: Equilibrium, arms: dict[int, Envelope]) -> None:
    lift, tube = poses.lift, poses.lift.arms
    section_modulus(sheet, "arms", tube, "mm^3")
    arm = max(arms, key=lambda arm: abs(arms[arm].moment).max())
    moments = abs(arms[arm].moment)
    where = f"arm {arm}, {poses.describe(worst(moments)[:-1])}"
    sheet.found("arms.moment", "Largest moment", "M", moments.max(), "N*m", f"{_STATICS}, over all poses", where)
    _worst_arm(sheet, poses, arms)
    for number, forces in arms.items():
        name, index = f"arm_{number}", forces.governing(tube)
        pose = sheet.poses[name] = poses.pick(index)
        arm_joints = [
            joint for joint, actions in statics.joints.items() if any(action.body == name for action in actions)
        ]
        largest_pin_force = np.max([statics.magnitude(joint) for joint in arm_joints], axis=0)
        sheet.poses[f"{name}.pins"] = poses.pick(worst(largest_pin_force))
        nominal_stress(sheet, name, tube, forces, poses.describe)
        force_diagrams(sheet, name, forces, index, pose.describe())
        built = pose.solve(as_built=True)
        beam_reference(
            sheet, name, tube, built, pose.member(number), (0, tube.length), lift.pins.diameter, pose.describe()
        )


def _lifting_off(sheet: Sheet, poses: Posed) -> None:
    """A fixed pin can pull, and then bends the base about the rollers. Nothing holds a roller down."""
    statics, lift = poses.solve(as_built=True), poses.lift
    pushes = {
        joint: 2 * np.imag(statics.force(joint, statics.joints[joint][0].body))
        for joint in ("platform_pin", "platform_roller", "base_pin", "base_roller")
    }
    for joint, push in pushes.items():
        name, where = joint.replace("_", "'s ").replace("pin", "fixed pin"), poses.describe(worst(-push))
        if "roller" in joint:
            check = judge_between(f"The {name}s stay on their track", float(push.min()), 0.0, None, "N", where)
            sheet.checks[f"lift.{joint}_force"] = replace(check, is_fit=True)
        elif push.min() < 0:
            sheet.warnings.append(f"The {name} lifts off with {-push.min():.0f} N ({where}), so its bracket pulls.")
    moments = np.maximum(-pushes["base_pin"], 0) * lift.arms.length * np.cos(poses.angle)
    sheet.given("N*m", M=moments.max())
    sheet.given("mm", b_b=lift.base_width, t=lift.base.thickness)
    source, where = "the fixed pins' pull, about the rollers; it is not anchored", poses.describe(worst(moments))
    sheet.step("base.stress", "Bending of the base", "sigma = 6 * M / (b_b * t**2)", "MPa", source, where)
    sheet.at_most("base.stress", sheet["arms.allowable_stress"])
