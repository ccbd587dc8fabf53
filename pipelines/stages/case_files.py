"""Each solved case's field, pictures and deck."""

from dataclasses import replace
from pathlib import Path

from ...analysis.fem.results import Field
from ...analysis.hand.codes.fatigue import CUT_OFF
from ...outputs.files import calculix, vtu
from ...outputs.pictures.painter import Painter
from ...outputs.result import CaseResult, Result


def write_case(
    key: str, case: CaseResult, field: Field, name: str, stage: Path, painter: Painter, export: bool
) -> CaseResult:
    """The case, with its files named."""
    case = replace(case, field=f"fields/{name}.vtu", picture=f"pictures/{name}.png")
    vtu.write_vtu(field, stage / case.field)
    painter.draw_later("case_picture", stage, key, case, stage / str(case.picture), "von_mises", field.critical_section)
    if field.plastic_zone is not None:
        case = replace(case, collapse_picture=f"pictures/{name}.collapse.png")
        painter.draw_later("collapse_picture", stage, key, case, stage / str(case.collapse_picture))
    if field.contact_pressure is not None:
        case = replace(case, contact_picture=f"pictures/{name}.contact.png")
        painter.draw_later("contact_picture", stage, key, case, stage / str(case.contact_picture))
    if field.life is not None and field.life.min() < CUT_OFF:
        case = replace(case, life_picture=f"pictures/{name}.life.png")
        painter.draw_later("life_picture", stage, key, case, stage / str(case.life_picture))
    if export:
        case = replace(case, deck=f"calculix/{name}.inp")
        calculix.write_deck(field, stage / str(case.deck))
    return case


def without_pictures(result: Result, reason: str) -> Result:
    cases = {
        key: replace(case, picture=None, collapse_picture=None, contact_picture=None, life_picture=None)
        for key, case in result.cases.items()
    }
    return replace(result, cases=cases, warnings=[*result.warnings, f"There are no pictures: {reason}"])
