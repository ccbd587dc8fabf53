"""The FE cases of the jib crane's three circles of bolts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ...analysis.fem.problem import Case, Force, Support, SupportKind
from ...analysis.fem.results import Solved
from ...analysis.hand.sheet import Sheet
from ...design.errors import MODELLING, DesignError
from ...design.machines.jib_crane import JibCrane
from ...geometry.machines.jib_base import column_on_its_ring, entry_of, ring_on_its_base
from ...geometry.model import Model, Part
from ..planning.bolt_rules import rules_of
from ..planning.plan import CasePlan, Pairing, PartPlan, assembly_plan

_AGREES = 0.1
_REASON = (
    "the hand value is for rigid flanges that tip about their centre. Real ones bend and pry, and bring the load to the "
    "nearest bolts, which raises it. Stiff ones tip about their edge, which lowers it"
)


def base_plans(crane: JibCrane, sheet: Sheet, model: Model) -> Iterator[PartPlan]:
    """A joint whose bolts have no room in the solids as they are drawn keeps its hand check alone."""
    joints: list[tuple[Callable[[], Part], list[str], str, str]] = [
        (partial(column_on_its_ring, crane, model), ["inner"], "cut", "race"),
        (partial(ring_on_its_base, crane), ["outer", "anchor"], "race", "below"),
    ]
    for build, circles, loaded, held in joints:
        try:
            yield _plan(crane, sheet, build(), circles, loaded, held)
        except DesignError as error:
            names = " and ".join(circles)
            sheet.warnings.append(f"{MODELLING}the {names} bolts have no FE check: {error.problems[0].cause}.")
            sheet.not_assessed.append(f"prying of the {names} bolts")


def _plan(crane: JibCrane, sheet: Sheet, part: Part, circles: list[str], loaded: str, held: str) -> PartPlan:
    weight, moment = sheet["base.force"], sheet["base.moment"]
    load = Force(loaded, (0, 0, -weight), at=(moment / weight, 0, 0))
    case = Case("bolts", [load], (Support(held, SupportKind.FIXED),), is_judged=False, is_for_bolts=True)
    pairings = [
        Pairing(f"bolts.{name}_force", partial(_worst_tension, name), _AGREES, _REASON, is_of_bolts=True)
        for name in circles
    ]
    description = "The weight and the moment on the ring, with the boom level. Only the bolts are checked here."
    tensile = crane.column.material.strength("column", crane.column.flange_thickness, "tensile_strength")[0]
    strengths = dict.fromkeys(range(len(part.bodies)), tensile)
    rules = [rules_of(part, bolt, entry_of(crane, circles[bolt.entry]), strengths, 1.0, False) for bolt in part.bolts]
    plan = assembly_plan(part, sheet, [CasePlan(case, description, pairings)], ["column"] * len(part.bodies))
    return replace(plan, bolts=rules, rated=[body.name for body in part.bodies])


def _worst_tension(circle: str, solved: Solved) -> float:
    """Without preload, and under the working load, as the hand value is."""
    return max(
        bolt.factored.tension / bolt.factor for name, bolt in solved.bolts.items() if name.startswith(f"{circle}/")
    )
