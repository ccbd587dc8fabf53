"""A user's own part has no formulas of ours: its sheet holds its limits and the user's expected values."""

from ...design.machines.part import OwnPart
from .sheet import Sheet
from .strength import peak_limit


def calculate(own: OwnPart) -> Sheet:
    sheet, body = Sheet(), own.part
    sheet.assumptions.append("Supports are rigid, loads keep their direction, and solids that touch are bonded.")
    if body.thickness or body.material.yield_strength:
        peak_limit(sheet, "part", body.material, body.thickness or 0.0, body.local_safety)
    for case in own.cases:
        for expected in case.expect:
            unit = own.quantities(case)[expected.of]
            title = f"Expected {expected.of}"
            sheet.found(
                f"{case.name}.{expected.of}",
                title,
                "x",
                expected.amount(unit),
                unit,
                expected.note or "design file",
                case.name,
            )
    return sheet


def limit_by_size(sheet: Sheet, own: OwnPart, thickness: float) -> None:
    """Where the file gives neither a thickness nor a yield strength, the solid's own thickness sets the limit."""
    if "part.allowable_peak" in sheet.values or not (grade := own.part.material.grade):
        return
    peak_limit(sheet, "part", own.part.material, min(thickness, grade.up_to[-1]), own.part.local_safety)
    taken = f"The yield strength is the catalogue's for a thickness of about {thickness:.3g} mm, judged from the solid"
    if thickness > grade.up_to[-1]:
        sheet.warnings.append(
            f"{taken}. The catalogue ends at {grade.up_to[-1]:g} mm, so give part.material.yield_strength."
        )
    else:
        sheet.assumptions.append(f"{taken}. part.thickness overrides it.")
