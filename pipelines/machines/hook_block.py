"""The hook block's FE cases: traverse, side plate and axle, each a free body under the design force."""

import math

from ...analysis.fem.problem import Bearing, Case, Cut, Force
from ...analysis.hand.machines.hook_block.checks import axle_forces, axle_moment
from ...analysis.hand.sheet import Sheet
from ...design.machines.hook_block import HookBlock
from ...geometry.machines.hook import throat_level
from ...geometry.model import Model
from ...geometry.shapes import X, Y, Z
from ...geometry.together import in_contact
from ..planning.plan import (
    EQUILIBRIUM,
    CasePlan,
    Notch,
    Pairing,
    PartPlan,
    along,
    assembly_plan,
    bending,
    membrane,
    moment,
    nominal,
    on_and_off,
    part_plan,
    watched_peak,
)

_CASE = "design-load"


def plan(block: HookBlock, sheet: Sheet, model: Model) -> list[PartPlan]:
    plans = [
        part_plan(model.parts["traverse"], block.traverse.material, sheet, [_traverse(block, sheet)]),
        part_plan(model.parts["side_plate"], block.side_plate.material, sheet, [_side_plate(block, sheet)]),
        part_plan(model.parts["axle"], block.axle.material, sheet, [_axle(block, sheet)]),
        part_plan(model.parts["hook"], block.hook.material, sheet, _hook(block, sheet)),
    ]
    return [on_and_off(part, sheet) for part in plans]


def plan_assembly(block: HookBlock, sheet: Sheet, model: Model) -> PartPlan:
    part = in_contact(model, {name: getattr(block, name).material for name in ("traverse", "side_plate", "axle")})
    sheaves = [(k, force) for k, (_, force) in enumerate(axle_forces(block, sheet), 1) if force > 0]
    loads = [Force("traverse.seat", (0, 0, -sheet["load.design_force"]))]
    loads += [Bearing(f"axle.seat_{k}", (0, 0, force), crowned=True) for k, force in sheaves]
    description = "Traverse, side plates and axle press on each other, with no clearance and no friction."
    tables = [body.name.rstrip("_12") for body in part.bodies]
    return assembly_plan(part, sheet, [CasePlan(Case(_CASE, loads), description)], tables)


def _traverse(block: HookBlock, sheet: Sheet) -> CasePlan:
    rim = 2 * block.traverse.seat_depth / (block.traverse.height - block.traverse.seat_depth)
    lift = (0, 0, sheet["side_plate.force"])
    loads = [
        Force("seat", (0, 0, -sheet["load.design_force"])),
        Bearing("left_trunnion", lift, snug=True),
        Bearing("right_trunnion", lift, snug=True),
    ]
    return CasePlan(
        Case(
            _CASE,
            loads,
            sections={"centre": Cut((0, 0, 0), X), "root": Cut((block.traverse.length / 2 + 0.01, 0, 0), X)},
            watches=("groove", "bore"),
        ),
        "The design force on the thrust bearing's ring, and half of it under each trunnion, as from a plate without clearance.",
        [
            Pairing(
                "traverse.centre_moment",
                moment("centre"),
                EQUILIBRIUM,
                "The formula puts the bearing's load on its mean radius, where FE spreads it over the ring.",
            ),
            Pairing(
                "traverse.centre_nominal_stress",
                bending("centre"),
                rim + EQUILIBRIUM,
                "The formula leaves out the rim beside the recess, whose top is the fibre furthest from the axis.",
            ),
            Pairing(
                "traverse.centre_von_mises",
                lambda solved: solved.sections["centre"].von_mises,
                rim + 0.05,
                "The block is as deep as it is long, so the bearing's pressure adds stress across the section.",
            ),
            Pairing(
                "traverse.trunnion_von_mises",
                nominal("root"),
                0.05,
                "The section is at the rim of the groove, where FE stress is steep.",
            ),
        ],
        [Notch("traverse.notch_factor", block.traverse.notch_factor, "traverse.trunnion_von_mises", ["groove"])],
    )


def _hook(block: HookBlock, sheet: Sheet) -> list[CasePlan]:
    force, level, inner = sheet["load.design_force"], throat_level(block), block.hook.throat / 2
    held, reach = Force("thread", (0, 0, force)), 0.6 * math.hypot(block.hook.depth, block.hook.inner_width)
    back = Cut((0, -inner - block.hook.depth / 2, level), Z, reach)
    saddle = Cut((0, 0, level - inner - block.hook.depth / 2), Y, reach)
    plumb = Case(
        _CASE,
        [Force("seat", (0, 0, -force)), held],
        probes={"back": (0, -inner, level)},
        sections={"back": back},
        watches=["undercut"],
    )
    legs = [Force(face, (0, side * force / 2, -force / 2)) for face, side in (("back_leg", -1), ("tip_leg", 1))]
    spread = Case("two-legs", [*legs, held], probes={"saddle": (0, 0, level - inner)}, sections={"saddle": saddle})
    wide = (
        "Winkler's formula takes the stress as even across the width, where the wide inner side really sheds some "
        "to its middle."
    )
    return [
        CasePlan(
            plumb,
            "The design force under a vertical sling, held by the thread.",
            [
                Pairing("hook.moment", moment("back"), EQUILIBRIUM, "The mesh is too coarse in this section."),
                Pairing("hook.inner_stress", along("back", Z), 0.10, wide, "back"),
            ],
        ),
        CasePlan(
            spread,
            "The design force on two legs at 45°, held by the thread.",
            [
                Pairing(
                    "hook.saddle_stress",
                    along("saddle", Y),
                    0.10,
                    "The legs bear less than a depth from this section, too near for beam theory.",
                    "saddle",
                )
            ],
        ),
    ]


def _side_plate(block: HookBlock, sheet: Sheet) -> CasePlan:
    force, plate = sheet["side_plate.force"], block.side_plate
    at_axle = block.axle.diameter > block.traverse.trunnion_diameter
    hole, height = ("axle_hole", plate.hole_spacing) if at_axle else ("trunnion_hole", 0.0)
    loads = [Bearing("trunnion_hole", (0, 0, -force)), Bearing("axle_hole", (0, 0, force))]
    return CasePlan(
        Case(_CASE, loads, sections={"net": Cut((0, 0, height), Z)}, watches=[hole]),
        "Half the design force as a pin's pressure in each hole.",
        [
            Pairing(
                "side_plate.nominal_stress", membrane("net"), EQUILIBRIUM, "The mesh is too coarse beside the hole."
            ),
            Pairing(
                "side_plate.notch_stress",
                watched_peak(hole),
                0.10,
                "The hand value uses the notch factor from the design file. A hole loaded by its pin has a higher "
                "factor than an open one, and FE's von Mises stress also takes in the pin's pressure.",
                hole,
            ),
        ],
        [Notch("side_plate.notch_factor", plate.notch_factor, "side_plate.nominal_stress", [hole])],
    )


def _axle(block: HookBlock, sheet: Sheet) -> CasePlan:
    forces = axle_forces(block, sheet)
    loads = [Bearing(f"seat_{k}", (0, 0, force), crowned=True) for k, (_, force) in enumerate(forces, 1)]
    at, force = max(forces, key=lambda load: abs(axle_moment(forces, load[0])))
    # A load spread over a width w rounds off the moment's corner by F w / 8.
    width = block.side_plate.thickness if force < 0 else block.sheave_width
    rounding = abs(force) * width / 8 / sheet["axle.moment"]
    reason = "The formula takes point loads; spread over their real width they give a smaller moment under the load."
    return CasePlan(
        Case(_CASE, loads, sections={"governing": Cut((at, 0, 0), X)}),
        "Each sheave's and each plate's force as a bearing pressure that fades towards the edges of its seat.",
        [Pairing("axle.nominal_stress", bending("governing"), rounding + EQUILIBRIUM, reason)],
    )
