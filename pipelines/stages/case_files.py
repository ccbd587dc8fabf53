"""Each solved case's field, pictures and deck."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ...analysis.fem.multibody.reduction import ReducedPart
from ...analysis.fem.results import Solved
from ...analysis.hand.codes.fatigue import CUT_OFF
from ...outputs.files import calculix, vtu
from ...outputs.files.calculix_nonlinear import write_nonlinear_deck
from ...outputs.files.travel import write_travel
from ...outputs.pictures.painter import Painter
from ...outputs.report.surface import pack_mesh, pack_values
from ...outputs.result import CaseResult, Result
from .solids import Planned
from .whole_machine import frames_of, judge_stance, with_stance


def write_case(
    key: str, case: CaseResult, solved: Solved, name: str, stage: Path, painter: Painter, export: bool
) -> CaseResult:
    """The case, with its files named."""
    field, steps = solved.field, solved.limits.steps if solved.limits else None
    case = replace(case, field=f"fields/{name}.vtu")
    vtu.write_vtu(field, stage / case.field)
    if case.is_bounded:  # one of many, which does not govern
        return _with_decks(case, solved, name, stage) if export else case
    case = replace(case, picture=f"pictures/{name}.png")
    painter.draw_later("case_picture", stage, key, case, stage / str(case.picture), "von_mises", field.critical_section)
    if case.joint_stresses:
        case = replace(case, utilisation_picture=f"pictures/{name}.utilisation.png")
        painter.draw_later("utilisation_picture", stage, key, case, stage / str(case.utilisation_picture))
    if field.plastic_zone is not None:
        case = replace(case, collapse_picture=f"pictures/{name}.collapse.png")
        painter.draw_later("collapse_picture", stage, key, case, stage / str(case.collapse_picture))
    if field.contact_pressure is not None:
        case = replace(case, contact_picture=f"pictures/{name}.contact.png")
        painter.draw_later("contact_picture", stage, key, case, stage / str(case.contact_picture))
    if field.contact_status is not None and field.contact_status.any():
        case = replace(case, slip_picture=f"pictures/{name}.slip.png")
        painter.draw_later("slip_picture", stage, key, case, stage / str(case.slip_picture))
    if field.life is not None and field.life.min() < CUT_OFF:
        case = replace(case, life_picture=f"pictures/{name}.life.png")
        painter.draw_later("life_picture", stage, key, case, stage / str(case.life_picture))
    if steps:
        case = replace(case, steps_field=f"fields/{name}.steps.vtu")
        vtu.write_steps(steps, stage / str(case.steps_field))
    if steps and case.stability and case.stability.failure:
        case = replace(case, failure_picture=f"pictures/{name}.failure.png")
        painter.draw_later("failure_picture", stage, key, case, stage / str(case.failure_picture))
    return _with_decks(case, solved, name, stage) if export else case


def with_whole_machine(
    result: Result, planned: Planned, parts: Mapping[str, ReducedPart], stage: Path, painter: Painter,
    on_case: Callable[[str, CaseResult, Any], None] | None,
) -> Result:  # fmt: skip
    """Solves each pose, and writes its field and pictures."""
    assert planned.whole
    for stance in planned.whole.governing:
        judged = judge_stance(stance, parts, planned.sheet, planned.whole)
        key, name = judged.key, judged.key.replace("/", ".")
        case = replace(judged.case, field=f"fields/{name}.vtu", picture=f"pictures/{name}.png")
        vtu.write_vtu(judged.field, stage / case.field)
        painter.draw_later("machine_picture", stage, key, case, stage / str(case.picture))
        result = with_stance(result, replace(judged, case=case))
        if on_case:
            on_case(key, case, (pack_mesh(judged.field), pack_values(judged.field, case)))
    meshes = {name: part.mesh for name, part in parts.items()}
    return replace(result, travel=write_travel(meshes, frames_of(planned.whole, parts), stage))


def _with_decks(case: CaseResult, solved: Solved, name: str, stage: Path) -> CaseResult:
    case = replace(case, deck=f"calculix/{name}.inp")
    if solved.field.nonlinear:
        write_nonlinear_deck(solved.field.nonlinear, stage / str(case.deck))
    else:
        calculix.write_deck(solved.field, stage / str(case.deck))
    if solved.limits and (steps := solved.limits.steps) and steps.model.factor:
        case = replace(case, stability_deck=f"calculix/{name}.stability.inp")
        write_nonlinear_deck(steps.model, stage / str(case.stability_deck))
    return case


def without_pictures(result: Result, reason: str) -> Result:
    pictures = dict.fromkeys(field.name for field in fields(CaseResult) if field.name.endswith("picture"))
    cases = {key: replace(case, **pictures) for key, case in result.cases.items()}
    return replace(result, cases=cases, warnings=[*result.warnings, f"There are no pictures: {reason}"])
