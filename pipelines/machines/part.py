"""A user's own part: the design file's cases, as it gives them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import cadquery as cq
import numpy as np

from ...analysis.fem.element import vector
from ...analysis.fem.problem import (
    Bearing,
    BodyLoad,
    Brace,
    Case,
    Cut,
    Cycle,
    Force,
    Load,
    Mass,
    Moment,
    Pressure,
    Support,
    SupportKind,
    Weld,
)
from ...analysis.fem.results import Solved
from ...analysis.hand.codes.fatigue import Service
from ...analysis.hand.codes.welds import throat_of
from ...analysis.hand.machines.part import add_limits
from ...analysis.hand.sheet import Sheet
from ...design import actions
from ...design.axes import AXES, STRESS_AXES
from ...design.errors import AnalysisError
from ...design.machines import part as schema
from ...geometry.importing.features import is_hole, ruling_size
from ...geometry.kernel import cylinder_of
from ...geometry.model import Model, Part, Welded
from ..planning.heat_affected import heat_affected_warnings
from ..planning.modelling_errors import modelling_errors
from ..planning.plan import CasePlan, Margin, Measure, Pairing, PartPlan, assembly_plan, part_plan
from ..planning.weld_notes import weld_warnings

_DIFFERS = "Check what the hand value assumes: the supports, how the load enters, and any notch nearby."


def plan(design: schema.OwnPart, sheet: Sheet, model: Model) -> list[PartPlan]:
    part = model.parts["part"]
    sheet.warnings += [*modelling_errors(design, part), *weld_warnings(design, part)]
    cases = [_case(design, case, part) for case in design.cases]
    cycles = [_cycle(design, cycle) for cycle in design.fatigue]
    solids = [body.solid for body in part.bodies] or [part.solid]
    sizes = [(design.part.thickness, False)] * len(solids) if design.part.thickness else _ruling_sizes(solids)
    materials = {f"part.{body.name}": body.material for body in part.bodies} or {"part": design.sole_material}
    for k, ((table, material), size) in enumerate(zip(materials.items(), sizes, strict=True)):
        add_limits(sheet, design.part, table, material, *size)
        sheet.warnings += heat_affected_warnings(part, [k], material, sheet[f"{table}.yield_strength"])
    if not part.bodies:
        return [replace(part_plan(part, design.sole_material, sheet, cases), cycles=cycles)]
    welds = [_weld(design, part, weld, min(sizes[k][0] for k in weld.bodies)) for weld in part.welded]
    return [replace(assembly_plan(part, sheet, cases, list(materials)), welds=welds, cycles=cycles)]


def _ruling_sizes(solids: Sequence[cq.Shape]) -> list[tuple[float, bool]]:
    """A frame has many members that are alike."""
    keys = [(round(solid.Volume(), 1), round(solid.Area(), 1)) for solid in solids]
    sizes = {key: ruling_size(solid) for key, solid in dict(zip(keys, solids, strict=True)).items()}
    return [sizes[key] for key in keys]


def _cycle(design: schema.OwnPart, given: schema.Fatigue) -> Cycle:
    first, *second = (name for name in given.between if any(name == case.name for case in design.cases))
    service = replace(Service.of(given, given.category), has_machined_corners=given.corners == "machined")
    return Cycle(given.name, (first, second[0] if second else None), service)


def _weld(design: schema.OwnPart, part: Part, weld: Welded, thickness: float) -> Weld:
    """The weaker metal counts, at the thinner solid's thickness."""
    given, (first, second) = design.welds[weld.entry], (part.bodies[k] for k in weld.bodies)
    path, safety = part.weld_paths.get(weld.name), design.part.required_safety
    size = path.throat if path else given.size
    throats = [throat_of("part", size, body.material, thickness, safety) for body in (first, second)]
    weakest = min(throats, key=lambda throat: throat.limit)
    points = list(zip(path.points, path.shares, strict=True)) if path else []
    return Weld(weld.name, weakest, (first.name, second.name), sides=tuple(given.sides), path=points)


def _is_round_hole(faces: Sequence[cq.Face]) -> bool:
    return all(map(cylinder_of, faces)) and is_hole(faces)


def _load(load: actions.Load, case: schema.LoadCase, part: Part) -> Load:
    if load.mass:
        return _weight(load, load.mass, case, part)
    if load.force:
        return (Bearing if load.kind == "bearing" else Force)(load.patch, load.force, at=load.at)
    if load.moment:
        return Moment(load.patch, load.moment)
    if load.kind == "spin":
        return BodyLoad(spin=vector(load.speed * np.array(load.axis)), origin=load.through)
    return BodyLoad(load.acceleration) if load.acceleration else Pressure(load.patch, load.pressure or 0.0)


def _weight(load: actions.Load, mass: float, case: schema.LoadCase, part: Part) -> Load:
    """With its centrifugal force, if the case spins. In a hole it hangs on a pin."""
    faces, acceleration = part.faces[load.patch], np.array(case.gravity)
    centre = np.array(load.at or cq.Compound.makeCompound(faces).Center().toTuple())
    for spin in (other for other in case.loads if other.kind == "spin"):
        turning = spin.speed * np.array(spin.axis)
        acceleration -= np.cross(turning, np.cross(turning, centre - spin.through))
    force = vector(mass * acceleration)
    return (Bearing if _is_round_hole(faces) else Force)(load.patch, force, at=load.at)


def _support(given: actions.Support, part: Part) -> Support:
    faces, directions = part.faces[given.face], tuple(given.directions)
    if given.axial and (cylinder := cylinder_of(faces[0])):
        directions = (cylinder.axis.toTuple(),)
    return Support(
        given.face,
        SupportKind.ALONG if given.kind == SupportKind.FIXED and directions else SupportKind(given.kind),
        directions,
        displacement=given.displacement,
        to=given.to,
        is_hole=_is_round_hole(faces),
        stiffness=given.stiffness,
    )


def _guides(case: schema.LoadCase, part: Part) -> Iterator[Brace]:
    """A guided hole cannot rock on its pin."""
    for support in case.supports:
        if support.guided and (cylinder := cylinder_of(part.faces[support.face][0])):
            yield Brace(support.face, cylinder.axis.toTuple(), sways=True)


def _case(design: schema.OwnPart, given: schema.LoadCase, part: Part) -> CasePlan:
    case = Case(
        given.name,
        [_load(load, given, part) for load in given.loads],
        tuple(sorted({_support(support, part) for support in given.supports}, key=repr)),
        design.probes,
        {name: Cut(section.at, section.normal, section.reach) for name, section in design.sections.items()},
        modes=given.modes,
        buckling=given.buckling,
        collapse=given.collapse,
        nonlinear=given.nonlinear,
        masses=[Mass(load.mass, {load.patch: 1.0}, load.at) for load in given.loads if load.mass],
        braces=list(_guides(given, part)),
    )
    pairings = [
        Pairing(f"{given.name}.{expected.of}", _measure(expected.of), expected.tolerance, _DIFFERS, _probe(expected.of))
        for expected in given.expect
    ]
    margin = Margin(
        f"part.{given.name}.buckling",
        "Linear buckling factor",
        design.part.required_safety,
        lambda solved: solved.mode("buckling_factors"),
        "1",
    )
    loads = ", ".join(f"{load.kind} on {load.patch or 'the whole part'}" for load in given.loads) or "none"
    supports = ", ".join(f"{support.face} {support.kind}" for support in given.supports) or "none, a free body"
    omits_mass = bool(given.modes) and any(load.face and not load.mass for load in given.loads)
    return CasePlan(
        case, f"Loads: {loads}. Supports: {supports}.", pairings, margins=[margin], omits_load_mass=omits_mass
    )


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
                if math.isinf(value := solved.mode(table, int(rest))):
                    raise AnalysisError(f"{quantity} is expected, but the case has only {len(getattr(solved, table))}")
                return value
        record = getattr(solved, table)[name]
        if key.startswith("stress_"):
            return record.stress[STRESS_AXES.index(key[-2:])]
        if key.startswith("displacement_"):
            return record.displacement[AXES.index(key[-1])]
        value = getattr(record, key)
        return value if isinstance(value, float) else math.hypot(*value)

    return measure
