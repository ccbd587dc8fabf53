"""The jib crane's FE cases: boom and extension as free bodies and the column on its flange, in the poses that govern."""

from ...analysis.fem.problem import Bearing, Case, Cut, Force, Load, Support, SupportKind
from ...analysis.hand.machines.jib_crane.statics import Posed
from ...analysis.hand.sheet import Sheet
from ...analysis.hand.statics.planar import DOWN, Equilibrium
from ...design.machines.jib_crane import JibCrane
from ...geometry.machines.jib_crane import weld_sections
from ...geometry.model import Model
from ...geometry.shapes import X, Z, centred
from ..planning.beam_pairings import beside_beam, distinct, to_part_axes, weight
from ..planning.plan import CasePlan, PartPlan, on_and_off, part_plan, welded
from ..planning.ring_welds import collar_weld, with_welds
from .jib_base import base_plans

_WEIGHT = "Its own weight is scaled up to take in the fittings that are not drawn."


def plan(crane: JibCrane, sheet: Sheet, model: Model) -> list[PartPlan]:
    poses = sheet.poses
    wanted = {
        "boom": {"bending": poses["boom"], "cylinder": poses["cylinder"], "pads": poses["pads"]},
        "column": {"bending": poses["column"], "cylinder": poses["cylinder"], "pivot": poses["pivot"]},
        "extension": {"bending": poses["extension"], "pads": poses["pads"], "hook": poses["hook"]},
    }
    plans = [
        part_plan(
            model.parts[part],
            getattr(crane, part).material,
            sheet,
            [_case(part, name, pose, sheet, model) for name, pose in distinct(part_poses).items()],
        )
        for part, part_poses in wanted.items()
    ]
    plans = [on_and_off(welded(part, sheet, weld_sections(crane)), sheet) for part in plans]
    mouth = centred(crane.extension.pad_length, crane.boom.length)
    collar = collar_weld(sheet.throats["boom.collar_weld"], crane.boom.section, mouth, crane.boom.pin_offset)
    return [with_welds(plans[0], [collar]), *plans[1:], *base_plans(crane, sheet, model)]


def _case(part: str, name: str, pose: Posed, sheet: Sheet, model: Model) -> CasePlan:
    crane = pose.crane

    def cut(at: float) -> Cut:
        return Cut((0, 0, at), Z) if part == "column" else Cut((at, 0, 0), X)

    sections, pairings = beside_beam(sheet, part, cut) if name == "bending" else ({}, [])
    factors = {body: max(pose.mass(body) / model.parts[body].mass, 1.0) for body in ("boom", "extension", "column")}
    if part == "column":
        statics = pose.one_beam()
        loads: list[Load] = [
            Bearing("pivot", to_part_axes(statics.force("pivot", part))),
            Bearing("cylinder", to_part_axes(statics.force("cylinder", part) + crane.cylinder.mass * DOWN)),
            weight(factor=factors[part]),
        ]
        case = Case(name, loads, (Support("flange", SupportKind.FIXED),), sections=sections)
        return CasePlan(case, f"At {pose.describe()}: both pins' forces, with the flange held. {_WEIGHT}", pairings)
    solids = {
        body: (factors[body] * solid.mass, complex(solid.centre[0] + start, solid.centre[2]))
        for body, start in (("boom", 0), ("extension", pose.rear_pad))
        if (solid := model.parts[body])
    }
    statics = pose.telescope(solids)
    loads = [*_from_the_other_tube(part, pose, statics), weight(pose.direction, factors[part])]
    if part == "boom":
        loads += [
            Bearing(joint, to_part_axes(statics.force(joint, part), pose.direction)) for joint in ("pivot", "cylinder")
        ]
    else:
        loads.append(Bearing("hook", to_part_axes(pose.rated * DOWN, pose.direction)))
    description = f"At {pose.describe()}: a free body under its pins' and pads' forces. {_WEIGHT}"
    return CasePlan(Case(name, loads, sections=sections), description, pairings)


def _from_the_other_tube(part: str, pose: Posed, statics: Equilibrium) -> list[Load]:
    """A pad can only push, so the sign of its force says which one bears."""
    loads: list[Load] = [Force("thrust", to_part_axes(statics.force("thrust", part), pose.direction))]
    sliding = "rear_pad" if part == "boom" else "front_pad"
    for pad in ("front_pad", "rear_pad"):
        place = f"{pad}_{'out' if pose.extension else 'in'}" if pad == sliding else pad
        side = "lower" if statics.sizes[pad] > 0 else "upper"
        loads.append(Force(f"{place}_{side}", to_part_axes(statics.force(pad, part), pose.direction)))
    return loads
