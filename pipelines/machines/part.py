"""A user's own part: the design file's cases, as it gives them."""

import math
from dataclasses import replace

from ...analysis.fem.model import Bearing, BodyLoad, Case, Cut, Cycle, Force, Load, Moment, Pressure, Support, Weld
from ...analysis.fem.results import Solved
from ...analysis.hand.codes.fatigue import Service
from ...analysis.hand.codes.welds import throat_of
from ...analysis.hand.machines.part import add_limits
from ...analysis.hand.sheet import Sheet
from ...design import actions
from ...design.axes import AXES, STRESS_AXES
from ...design.duty import BUTT
from ...design.errors import AnalysisError
from ...design.machines import part as schema
from ...geometry.importing.features import is_hole, ruling_size
from ...geometry.kernel import cylinder_of
from ...geometry.model import Model, Part
from ..planning.plan import CasePlan, Margin, Measure, Pairing, PartPlan, assembly_plan, part_plan
from ..planning.traps import modelling_traps

_DIFFERS = "Check what the hand value assumes: the supports, how the load enters, and any notch nearby."


def plan(own: schema.OwnPart, sheet: Sheet, model: Model) -> list[PartPlan]:
    part = model.parts["part"]
    sheet.warnings += modelling_traps(own, part)
    cases = [_case(own, case, part) for case in own.cases]
    cycles = [_cycle(own, each) for each in own.fatigue]
    solids = [body.solid for body in part.bodies] or [part.solid]
    sizes = [(own.part.thickness, False) if own.part.thickness else ruling_size(each) for each in solids]
    if not part.bodies:
        add_limits(sheet, own.part, "part", own.sole_material, *sizes[0])
        return [replace(part_plan(part, own.sole_material, sheet, cases), cycles=cycles)]
    for body, size in zip(part.bodies, sizes, strict=True):
        add_limits(sheet, own.part, f"part.{body.name}", body.material, *size)
    whole = assembly_plan(part, sheet, cases, [f"part.{body.name}" for body in part.bodies])
    welds = [
        _weld(own, part, given, pair, min(sizes[k][0] for k in pair))
        for given, pair in zip(own.welds, part.welded, strict=True)
    ]
    return [replace(whole, welds=welds, cycles=cycles)]


def _cycle(own: schema.OwnPart, given: schema.Fatigue) -> Cycle:
    first, *second = (name for name in given.between if any(name == case.name for case in own.cases))
    return Cycle(given.name, (first, second[0] if second else None), Service.of(given, given.category))


def _weld(own: schema.OwnPart, part: Part, given: schema.Weld, solids: tuple[int, int], thickness: float) -> Weld:
    """The weaker metal counts, at the thinner solid's thickness."""
    size = (given.throat or BUTT) if given.kind == "fillet" else BUTT
    throats = [throat_of("part", size, part.bodies[k].material, thickness, own.part.required_safety) for k in solids]
    return Weld(given.name, min(throats, key=lambda each: each.limit), solids, sides=tuple(given.sides))


def _load(load: actions.Load) -> Load:
    if load.force:
        return Bearing(load.patch, load.force) if load.kind == "bearing" else Force(load.patch, load.force, load.at)
    if load.moment:
        return Moment(load.patch, load.moment)
    if load.kind == "spin":
        x, y, z = (load.speed * each for each in load.axis)
        return BodyLoad(spin=(x, y, z), origin=load.through)
    return BodyLoad(load.acceleration) if load.acceleration else Pressure(load.patch, load.pressure or 0.0)


def _support(given: actions.Support, part: Part) -> Support:
    faces, directions = part.faces[given.face], tuple(given.directions)
    if given.axial and (cylinder := cylinder_of(faces[0])):
        directions = (cylinder.axis.toTuple(),)
    kind = "along" if given.kind == "fixed" and directions else given.kind
    is_round = all(map(cylinder_of, faces)) and is_hole(faces)
    return Support(given.face, kind, directions, displacement=given.displacement, to=given.to, is_hole=is_round)


def _case(own: schema.OwnPart, given: schema.LoadCase, part: Part) -> CasePlan:
    case = Case(
        given.name,
        [_load(load) for load in given.loads],
        tuple(sorted({_support(each, part) for each in given.supports}, key=repr)),
        own.probes,
        {name: Cut(each.at, each.normal, each.reach) for name, each in own.sections.items()},
        modes=given.modes,
        buckling=given.buckling,
        collapse=given.collapse,
    )
    pairings = [
        Pairing(f"{given.name}.{each.of}", _measure(each.of), each.tolerance, _DIFFERS, _probe(each.of))
        for each in given.expect
    ]
    margin = Margin(
        f"part.{given.name}.buckling",
        "Linear buckling factor",
        own.part.required_safety,
        lambda solved: min(solved.buckling_factors, default=math.inf),
        "1",
    )
    loads = ", ".join(f"{load.kind} on {load.patch or 'the whole part'}" for load in given.loads) or "none"
    supports = ", ".join(f"{each.face} {each.kind}" for each in given.supports) or "none, a free body"
    return CasePlan(case, f"Loads: {loads}. Supports: {supports}.", pairings, margins=[margin])


def _probe(quantity: str) -> str:
    """The probe whose state an expected stress shares."""
    table, _, rest = quantity.partition(".")
    name, _, key = rest.rpartition(".")
    return name if table == "probes" and not key.startswith("displacement") else ""


def _measure(quantity: str) -> Measure:
    table, _, rest = quantity.partition(".")
    name, _, key = rest.rpartition(".")

    def measure(solved: Solved) -> float:
        match table:
            case "peak":
                return solved.peak.von_mises
            case "max_displacement":
                return solved.max_displacement
            case "reactions" | "reaction_moments":
                return math.hypot(*getattr(solved, table)[rest])
            case "sling_forces":
                return solved.sling_forces[rest]
            case "frequencies" | "buckling_factors":
                if int(rest) > len(values := getattr(solved, table)):
                    raise AnalysisError(f"{quantity} is expected, but the case has only {len(values)}")
                return values[int(rest) - 1]
        record = getattr(solved, table)[name]
        if key.startswith("stress_"):
            return record.stress[STRESS_AXES.index(key[-2:])]
        if key.startswith("displacement_"):
            return record.displacement[AXES.index(key[-1])]
        value = getattr(record, key)
        return value if isinstance(value, float) else math.hypot(*value)

    return measure
