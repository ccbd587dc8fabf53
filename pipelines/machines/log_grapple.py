"""The log grapple's FE cases: one jaw plate, the link and the frame, under the cylinder's highest force."""

import cmath

from ...analysis.fem.problem import Bearing, Brace, Case, Cut, Force, Load, Support, SupportKind
from ...analysis.fem.results import Solved
from ...analysis.hand.machines.log_grapple.travel import Stalled
from ...analysis.hand.sheet import Sheet
from ...design.machines.log_grapple import BOSS, Jaw, LogGrapple
from ...geometry.fittings import in_space
from ...geometry.model import Model
from ...geometry.shapes import X, Y
from ..planning.plan import (
    EQUILIBRIUM,
    CasePlan,
    Pairing,
    PartPlan,
    along,
    bending,
    membrane,
    moment,
    on_and_off,
    part_plan,
)
from ..planning.ring_welds import boss_weld, with_welds

_CASE = "closed"
_WINKLER = 0.05  # for a bar of even depth, in pure bending
_EYES = 0.15  # a pin pushes on the near side of its hole, which shortens the strut, and the eyes are stiff


def plan(grapple: LogGrapple, sheet: Sheet, model: Model) -> list[PartPlan]:
    jaw, bosses = grapple.jaw, {"pivot": 0j, "cylinder": grapple.horn - grapple.jaw.pivot}
    welds = [
        boss_weld(f"{name}_boss", sheet.throats[f"jaw.{name}_boss_weld"], at, BOSS * pin.diameter, jaw.thickness)
        for (name, at), pin in zip(bosses.items(), (grapple.pivot_pin, grapple.cylinder_pin), strict=True)
    ]
    plate = part_plan(model.parts["jaw"], jaw.material, sheet, [_jaw(jaw, sheet), *_stalled(jaw, sheet)])
    plans = [
        with_welds(plate, welds),
        part_plan(model.parts["link"], grapple.link.material, sheet, [_link(sheet)]),
        part_plan(model.parts["frame"], grapple.link.material, sheet, [_frame(grapple, sheet)], "link"),
    ]
    return [on_and_off(part, sheet, ["side-load"]) for part in plans]


def _jaw(jaw: Jaw, sheet: Sheet) -> CasePlan:
    tip, pivot = sheet["jaw.tip_force"], sheet["pivot_pin.force"]
    loads = [Force("tip", (tip, 0, 0)), Bearing("cylinder", (pivot - tip, 0, 0)), Bearing("pivot", (-pivot, 0, 0))]
    sections, probes, pairings = {}, {}, []
    for k, section in enumerate(jaw.sections, 1):
        name, tangent = f"section_{k}", in_space(cmath.rect(1, section.angle))
        sections[name] = Cut(in_space(jaw.at(section.angle, section.depth / 2) - jaw.pivot), tangent, section.depth)
        probes[name] = in_space(jaw.at(section.angle, 0) - jaw.pivot)
        # Where bending and compression nearly cancel, the formula's error is a larger share of what is left.
        share = max(sheet[f"jaw.{name}_straight_stress"] / max(abs(sheet[f"jaw.{name}_inner_stress"]), 1e-9), 1.0)
        rough = "The mesh is too coarse in this section."
        taper = "Winkler's formula is for an even depth far from the load; the plate's taper shifts stress between its edges."
        pairings += [
            Pairing(f"jaw.{name}_moment", moment(name), EQUILIBRIUM, rough),
            Pairing(f"jaw.{name}_straight_stress", bending(name), EQUILIBRIUM, rough),
            Pairing(f"jaw.{name}_inner_stress", along(name, tangent), _WINKLER * share, taper, name),
        ]
    description = (
        "One plate, with the logs' force spread over its tip and a pin's pressure in each hole. "
        "The pivot holds it sideways, and the tip bar keeps it from twisting."
    )
    return CasePlan(Case(_CASE, loads, probes=probes, sections=sections, braces=_braces(jaw)), description, pairings)


def _braces(jaw: Jaw) -> list[Brace]:
    return [Brace("pivot", Y), *[Brace("tip", Y, sways=True)] * (jaw.plates > 1)]


def _stalled(jaw: Jaw, sheet: Sheet) -> list[CasePlan]:
    def case(name: str, pose: Stalled, *more: Load) -> Case:
        log = Force("belly" if pose.log_at else "tip", in_space(pose.log))
        pins = Bearing("cylinder", in_space(pose.cylinder)), Bearing("pivot", in_space(pose.pivot))
        return Case(name, [log, *pins, *more], braces=_braces(jaw))

    tip, belly, side = sheet.poses["tip"], sheet.poses["belly"], sheet["jaw.side_force"]
    held = Force("pivot", (0, -side, 0), in_space(jaw.tip - jaw.pivot))
    return [
        CasePlan(case("part-open", tip), f"One plate, {tip.describe()}, where the cylinder's lever is longest."),
        CasePlan(case("belly", belly), f"One plate, {belly.describe()}."),
        CasePlan(
            case("side-load", tip, Force("tip", (0, side, 0)), held),
            "The same as part open, with the side load on the tip.",
        ),
    ]


def _frame(grapple: LogGrapple, sheet: Sheet) -> CasePlan:
    pull, weight = grapple.jaw.plates * sheet["pivot_pin_travel.force"], sheet["load.wood_weight"] / 2
    loads = [Bearing("right_pivot", (pull, 0, -weight)), Bearing("left_pivot", (-pull, 0, -weight))]
    description = "Held by the rotator's pin. The stalled jaws pull the pivots apart, and the wood hangs from both."
    return CasePlan(Case("stalled", loads, (Support("stub", SupportKind.FIXED),)), description)


def _link(sheet: Sheet) -> CasePlan:
    push = sheet["cylinder.force_max"]

    def buckling_load(solved: Solved) -> float:
        return push * solved.mode("buckling_factors")

    loads = [Bearing("left_eye", (push, 0, 0)), Bearing("right_eye", (-push, 0, 0))]
    pairings = [
        Pairing("link.nominal_stress", membrane("middle"), EQUILIBRIUM, "The mesh is too coarse in this section."),
        Pairing(
            "link.euler_load",
            buckling_load,
            _EYES,
            "The pins push on the near side of stiff eyes, which shortens the strut.",
        ),
    ]
    if "link.johnson_load" in sheet.values:
        reason = (
            "FE buckling is elastic, like Euler's. Johnson's load allows for yielding, and is the one that is checked."
        )
        pairings.append(Pairing("link.johnson_load", buckling_load, _EYES, reason))
    case = Case(_CASE, loads, sections={"middle": Cut((0, 0, 0), X)}, buckling=2)
    return CasePlan(
        case, "Compressed through its eyes by the cylinder's whole force, and free to turn at both.", pairings
    )
