"""An own part's strengths, welds and cycles, and its cases once their positions and their hang are known."""

from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq

from ....analysis.fem.problem import Cycle, Weld
from ....analysis.hand.codes.bolts import BoltRules
from ....analysis.hand.codes.fatigue import Service
from ....analysis.hand.machines.part.safety import add_limits, bolt_factor, weld_throat
from ....analysis.hand.sheet import Sheet
from ....design.errors import DesignError, refusal
from ....design.machines.part import Fatigue, OwnPart
from ....geometry.importing.features import ruling_size
from ....geometry.machines.part import build
from ....geometry.model import Model, Part, Welded
from ...planning.bolt_rules import bolt_warnings, rules_of
from ...planning.heat_affected import heat_affected_warnings
from ...planning.modelling_errors import modelling_errors
from ...planning.plan import PartPlan, assembly_plan, part_plan
from ...planning.weld_notes import weld_warnings
from .cases import case_plans
from .scouts import Scouts
from .stops import Stop, stop_at, with_faces_of, with_patches_of
from .travel import Search


def plan(design: OwnPart, sheet: Sheet, model: Model) -> list[PartPlan]:
    part, stops = model.parts["part"], {loading.name: [Stop(design, loading)] for loading in design.loadings}
    at_rest = design
    if design.has_travel:
        stops |= _worst_stops(design, sheet.copy(), part)
        at_rest = with_patches_of(design, [stop for each in stops.values() for stop in each])
        part = build(at_rest).parts["part"]
    sheet.warnings += [*modelling_errors(at_rest, part), *weld_warnings(design, part)]
    without_cases = _without_cases(design, sheet, part)
    with Scouts(without_cases) as scouts:
        cases = [case for each in stops.values() for case in case_plans(design, each, without_cases, scouts)]
    return [replace(without_cases, cases=cases)]


def _worst_stops(design: OwnPart, sheet: Sheet, part: Part) -> dict[str, list[Stop]]:
    routes = {loading.name: design.route_of(loading.travel) for loading in design.loadings if loading.travel}
    stations = [stop_at(design, name, route, point) for name, route in routes.items() for point in route.stations()]
    if any(stop.faces for stop in stations):
        part = _with_moving_faces(design, stations)
    with Scouts(_without_cases(design, sheet, part)) as scouts:
        return {each.name: Search(design, each, part, scouts).worst_stops() for each in design.loadings if each.travel}


def _with_moving_faces(design: OwnPart, stations: Sequence[Stop]) -> Part:
    try:
        return build(with_faces_of(design, stations)).parts["part"]
    except DesignError as error:
        first = error.problems[0]
        hint = 'To go from face to face, give the travel its count of positions, as in "0..900 mm:4"'
        raise refusal(first.key, first.cause, f"{first.remedy.rstrip('.')}. {hint}") from None


def _without_cases(design: OwnPart, sheet: Sheet, part: Part) -> PartPlan:
    cycles = [_cycle(design, cycle) for cycle in design.fatigue]
    solids = [body.solid for body in part.bodies] or [part.solid]
    sizes = [(design.part.thickness, False)] * len(solids) if design.part.thickness else _ruling_sizes(solids)
    materials = {f"part.{body.name}": body.material for body in part.bodies} or {"part": design.sole_material}
    for k, ((table, material), size) in enumerate(zip(materials.items(), sizes, strict=True)):
        add_limits(sheet, design, table, material, *size)
        sheet.warnings += heat_affected_warnings(part, [k], material, sheet[f"{table}.yield_strength"])
    if not part.bodies:
        return replace(part_plan(part, design.sole_material, sheet, []), cycles=cycles)
    welds = [_weld(design, part, weld, min(sizes[k][0] for k in weld.bodies)) for weld in part.welded]
    bolts = _bolt_rules(design, sheet, part, [size for size, _ in sizes])
    return replace(assembly_plan(part, sheet, [], list(materials)), welds=welds, cycles=cycles, bolts=bolts)


def _bolt_rules(design: OwnPart, sheet: Sheet, part: Part, thicknesses: Sequence[float]) -> list[BoltRules]:
    """Only a solid that is bolted needs a tensile strength."""
    strengths = {
        body: part.bodies[body].material.strength("part", thicknesses[body], "tensile_strength")[0]
        for body in {ply.body for bolt in part.bolts for ply in bolt.plies}
    }
    rules = [
        rules_of(part, bolt, design.bolts[bolt.entry], strengths, bolt_factor(design), bool(design.code))
        for bolt in part.bolts
    ]
    for entry, given in enumerate(design.bolts):
        own = [each for bolt, each in zip(part.bolts, rules, strict=True) if bolt.entry == entry]
        sheet.warnings += bolt_warnings(given, own)
    return rules


def _ruling_sizes(solids: Sequence[cq.Shape]) -> list[tuple[float, bool]]:
    """A frame has many members that are alike."""
    keys = [(round(solid.Volume(), 1), round(solid.Area(), 1)) for solid in solids]
    sizes = {key: ruling_size(solid) for key, solid in dict(zip(keys, solids, strict=True)).items()}
    return [sizes[key] for key in keys]


def _cycle(design: OwnPart, given: Fatigue) -> Cycle:
    first, *second = (name for name in given.between if any(name == each.name for each in design.loadings))
    service = replace(Service.of(given, given.category), has_machined_corners=given.corners == "machined")
    return Cycle(given.name, (first, second[0] if second else None), service)


def _weld(design: OwnPart, part: Part, weld: Welded, thickness: float) -> Weld:
    """The weaker metal counts, at the thinner solid's thickness."""
    given, (first, second) = design.welds[weld.entry], (part.bodies[k] for k in weld.bodies)
    path = part.weld_paths.get(weld.name)
    size = path.throat if path else given.size
    throats = [weld_throat(design, size, body.material, thickness) for body in (first, second)]
    weakest = min(throats, key=lambda throat: throat.limit)
    points = list(zip(path.points, path.shares, strict=True)) if path else []
    return Weld(weld.name, weakest, (first.name, second.name), sides=tuple(given.sides), path=points)
