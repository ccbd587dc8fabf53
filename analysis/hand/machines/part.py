"""A user's own part has no formulas of ours: its sheet holds its limits and the user's expected values."""

from ....design.catalogues.materials import Material
from ....design.figures import figure
from ....design.machines.part import Body, OwnPart
from ..codes.factors import UNREAD
from ..codes.welds import require_steel
from ..sheet import Sheet
from ..strength import fe_limits


def calculate(design: OwnPart) -> Sheet:
    sheet, body = Sheet(idle=0.05), design.part
    has_springs = any(support.kind == "elastic" for case in design.cases for support in case.supports)
    rigid = "Supports other than elastic ones" if has_springs else "Supports"
    sheet.assumptions.append(f"{rigid} are rigid, ropes do not stretch, and forces keep their direction.")
    sheet.assumptions.append(
        "Contact has no friction. Faces further apart than part.gap never meet, but for a pin and its hole."
        if design.has_contact
        else "Solids that touch are bonded."
    )
    sheet.not_assessed += [
        "welds other than those in [[welds]]" if design.welds else "welds",
        *["fatigue"] * (not design.fatigue),
    ]
    for key in (name for name in ("welds", "fatigue") if getattr(design, name)):
        for material in (body.material, *body.materials.values()):
            require_steel(key, material)
    if design.welds:
        sheet.assumptions.append("Welds are checked to EN 1993-1-8, 4.5.3.2, under the loads times required_safety.")
    if design.fatigue:
        sheet.assumptions.append("Fatigue is to EN 1993-1-9, with no effect of mean stress or thickness.")
        sheet.not_assessed += ["fatigue of weld roots"] * (not design.welds)
    sheet.assumptions += [UNREAD] * bool(design.welds or design.fatigue)
    sheet.not_assessed += ["the pins, bolts and structure that hold and load the part"]
    if not body.materials and (body.thickness or body.material.yield_strength):
        add_limits(sheet, body, "part", body.material, 0.0, False)
    for case in design.cases:
        for expected in case.expect:
            unit = design.quantities(case)[expected.of]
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


def add_limits(sheet: Sheet, body: Body, table: str, material: Material, size: float, is_round: bool) -> None:
    """`size` and `is_round` are judged from the solid, and count where the file gives no thickness or yield strength."""
    is_round = body.form == "round" if body.form or body.thickness else is_round
    if not body.thickness and not material.yield_strength and (grade := material.grade):
        largest, whose = grade.steps(is_round)[-1], "The" if table == "part" else f"{table}: the"
        kind = "diameter" if is_round else "thickness"
        taken = f"{whose} yield strength is the catalogue's for a {kind} of about {figure(size, 3)} mm, judged from the solid"
        if size > largest:
            sheet.warnings.append(
                f"{taken}. The catalogue ends at {largest:g} mm, so give the material's yield_strength."
            )
        else:
            sheet.assumptions.append(f"{taken}. part.thickness overrides it.")
        size = min(size, largest)
    fe_limits(sheet, table, material, body.thickness or size, body.required_safety, body.local_safety, is_round, body)
