"""The scissor lift's FE cases: each arm and each cross tube as a free body, in the poses that load it most."""

import numpy as np

from ...analysis.fem.element import vector
from ...analysis.fem.problem import Bearing, Case, Cut, Force, Load, Moment
from ...analysis.hand.machines.scissor_lift.space import Loaded, LoadedTube
from ...analysis.hand.machines.scissor_lift.statics import Posed
from ...analysis.hand.machines.scissor_lift.weights import carried
from ...analysis.hand.sheet import Sheet
from ...analysis.hand.statics.planar import DOWN
from ...design.machines.scissor_lift import ScissorLift
from ...geometry.model import Model, Part
from ...geometry.shapes import X, Y
from ..planning.beam_pairings import beside_beam, distinct, to_part_axes, weight
from ..planning.plan import CasePlan, Pairing, PartPlan, on_and_off, part_plan
from ..planning.ring_welds import sleeve_welds, with_welds

_RIVAL = 0.6  # of the highest arm's stress in the space frame, above which an arm gets that case too


def plan(lift: ScissorLift, sheet: Sheet, model: Model) -> list[PartPlan]:
    plans = []
    for arm in lift.arm_numbers:
        part = model.parts[f"arm_{arm}"]
        poses = distinct({"bending": sheet.poses[part.name], "pins": sheet.poses[f"{part.name}.pins"]})
        cases = [_case(arm, part, name, pose, sheet) for name, pose in poses.items()]
        if sheet[f"{part.name}.space_stress"] > _RIVAL * max(
            sheet[f"arm_{number}.space_stress"] for number in lift.arm_numbers
        ):
            cases.append(_in_space(lift, part, sheet.poses[f"{part.name}.space"]))
        sleeves = {f"sleeve_{k}": along for k, along in enumerate(lift.holes(arm), 1)}
        welds = sleeve_welds(sheet.throats["arms.sleeve_weld"], lift.arms.section, lift.sleeve, sleeves)
        planned = with_welds(part_plan(part, lift.arms.material, sheet, cases, "arms"), welds)
        plans.append(on_and_off(planned, sheet, ["space"]))
    for name, arm in zip(("lower_cross_tube", "upper_cross_tube"), lift.cylinder_pins, strict=True):
        if "far_eye" in model.parts[name].faces:  # a lift that is too narrow has its cylinders beside the tube
            case = _cross_tube(lift, arm, sheet.poses[name])
            plans.append(part_plan(model.parts[name], lift.arms.material, sheet, [case], "arms"))
    return plans


def _case(arm: int, part: Part, name: str, pose: Posed, sheet: Sheet) -> CasePlan:
    statics, member = pose.solve({arm: (part.mass, part.centre[0])}, as_built=True), pose.member(arm)
    holes, hung = pose.lift.holes(arm), carried(pose)
    forces = {along: hung.get((arm, along), 0.0) * DOWN for along in holes}
    actions = [action for joint in statics.joints.values() for action in joint if action.body == part.name]
    for action in actions:
        along = statics.along(member, action.at).item()
        forces[min(holes, key=lambda hole: abs(hole - along))] += complex(action.force)
    loads = [Bearing(f"hole_{k}", to_part_axes(force, member.direction)) for k, force in enumerate(forces.values(), 1)]
    sections, pairings = beside_beam(sheet, part.name, lambda at: Cut((at, 0, 0), X)) if name == "bending" else ({}, [])
    case = Case(name, [*loads, weight(member.direction)], sections=sections)
    return CasePlan(case, f"At {pose.describe()}: a free body under its pins' pressure and its own weight.", pairings)


def _in_space(lift: ScissorLift, part: Part, loaded: Loaded) -> CasePlan:
    holes, tube = lift.holes(loaded.arm), lift.arms.mass_per_length * lift.arms.length
    ends = np.concatenate([np.zeros((1, 6)), loaded.forces.reshape(-1, 6), np.zeros((1, 6))])
    actions, gravity = ends[::2] - ends[1::2], weight(loaded.direction, tube / part.mass)
    # The solid's centre of mass is not quite the tube's.
    actions[0, 3:] -= np.cross((part.centre[0] - lift.arms.length / 2, 0, 0), part.mass * np.array(gravity.gravity))
    loads: list[Load] = [gravity]
    for k, action in enumerate(actions, 1):
        loads += [Bearing(f"hole_{k}", vector(action[:3])), Moment(f"hole_{k}", vector(action[3:]))]
    reason = "The section is too near a sleeve, or the mesh too coarse there."
    pairing = Pairing(f"{part.name}.torque", lambda solved: abs(solved.sections["upper"].moment[0]), 0.03, reason)
    case = Case("space", loads, sections={"upper": Cut((sum(holes[-2:]) / 2, 0, 0), X)})
    return CasePlan(case, f"At {loaded.where}: the space frame's forces and moments in its sleeves.", [pairing])


def _cross_tube(lift: ScissorLift, arm: int, loaded: LoadedTube) -> CasePlan:
    """The tube is round, so the lift's axes serve as its own. The eyes take what balances the two necks."""
    forces, moments, end = loaded.actions[:, :3], loaded.actions[:, 3:], lift.layer(arm) - lift.arms.section.width / 2
    moment = moments.sum(axis=0) + np.cross((0, end, 0), forces[1] - forces[0])
    shared, couple = -forces.sum(axis=0) / 2, np.cross(Y, moment) / (2 * lift.cylinder_offset)
    loads: list[Load] = []
    for k, (name, side) in enumerate((("near", -1), ("far", 1))):
        loads += [Force(f"{name}_weld", vector(forces[k])), Moment(f"{name}_weld", vector(moments[k]))]
        loads.append(Bearing(f"{name}_eye", vector(shared + side * couple)))
    description = f"At {loaded.where}: the cylinders' eyes, and the space frame's forces on the necks' welds."
    return CasePlan(Case("space", loads), description)
