"""The lifting beam's FE case: it hangs free, tilted as its load makes it."""

import math
from dataclasses import replace

from ...analysis.fem.problem import Bearing, BodyLoad, Case, Cut, Support, SupportKind, Weld
from ...analysis.fem.results import Solved
from ...analysis.hand.machines.lifting_beam.statics import Hanging
from ...analysis.hand.sheet import Sheet
from ...design.machines.lifting_beam import LiftingBeam
from ...geometry.fittings import in_space
from ...geometry.model import Model
from ...geometry.shapes import X, Z
from ..planning.plan import BEAM_THEORY, CasePlan, Pairing, PartPlan, bending, on_and_off, part_plan


def plan(design: LiftingBeam, sheet: Sheet, model: Model) -> list[PartPlan]:
    part = model.parts["beam"]
    hanging = Hanging(design, part.mass, 1j * part.centre[2])
    tops = [name for name in design.holes if "top" in name]
    loads = [Bearing(name, in_space(hanging.forces[name])) for name in ("left", "right")]
    supports = tuple(
        Support(name, SupportKind.SLING, to=in_space(hanging.hook), is_hole=True)
        if design.is_spreader
        else Support(name, SupportKind.BEARING, is_hole=True)
        for name in tops
    )
    case = Case(
        "lift",
        [*loads, BodyLoad(in_space(hanging.gravity * hanging.down))],
        supports,
        sections={"quarter": Cut((design.beam.span / 4, 0, 0), X)},
    )

    def critical_moment(solved: Solved) -> float:
        return sheet["beam.moment"] * (solved.limits and solved.limits.stability.linear_factor or math.nan)

    pairings = [
        Pairing(
            "beam.quarter_stress", bending("quarter"), BEAM_THEORY, "The hand value spreads the lugs' weight evenly."
        ),
        Pairing(
            "beam.critical_moment",
            critical_moment,
            0.15,
            "FE has the lowest mode of any kind, with lugs that bend and a web that distorts, on a coarse mesh.",
        ),
    ]
    if design.is_spreader:  # it buckles as a strut
        pairings.pop()
    welds = []
    for name, hole in (("top_lug", tops[-1]), ("load_lug", "right")):
        at = design.holes[hole]
        level = math.copysign(design.beam.section.depth / 2 + 0.02 * design.lug_at(hole).thickness, at.imag)
        welds.append(Weld(name, sheet.throats[f"{name}_weld"], cut=Cut((at.real, 0, level), Z)))
    cases = [CasePlan(case, "Hanging free under its load and its weight.", pairings)]
    weakest = min(("beam", "top_lug", "load_lug"), key=lambda table: sheet[f"{table}.yield_strength"])
    return [on_and_off(replace(part_plan(part, design.beam.material, sheet, cases, weakest), welds=welds), sheet)]
