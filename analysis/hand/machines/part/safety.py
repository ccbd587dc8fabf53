"""An own part's safety factors, from its file or its code, and the limits that follow."""

from dataclasses import dataclass

from .....design.catalogues.materials import Material
from .....design.figures import figure
from .....design.lifting_codes import CodeDuty, Lift
from .....design.machines.part import OwnPart
from ...codes.factors import Code, code_of
from ...codes.welds import Throat, require_steel, throat_of
from ...sheet import Sheet
from ...strength import fe_limits


@dataclass(frozen=True)
class Safety:
    """Factors on the loads: at which local stress may yield, and the whole collapse or buckle."""

    local: float
    collapse: float


def _code(design: OwnPart) -> Code | None:
    duty = CodeDuty(category=design.duty.category) if design.duty else CodeDuty()
    return code_of(design.code, duty, Lift(), 0.0) if design.code else None


def safety_of(design: OwnPart, material: Material) -> Safety:
    """FE cannot tell nominal stress from local, so a code's limit on the first holds for both, unless `peak_safety` is given.

    Beside a code, a `required_safety` can only raise the factors.
    """
    given, peak = design.part.required_safety or 1.0, design.part.peak_safety
    if not (code := _code(design)):
        return Safety(peak or given, given)
    code = code.on(material)
    local = max(peak, code.local) if peak else max(code.nominal * code.partial, given)
    return Safety(local, max(code.collapse, given))


def weld_throat(design: OwnPart, size: float, material: Material, thickness: float) -> Throat:
    """The stricter, where there is both a code and a `required_safety`."""
    code, given = _code(design), design.part.required_safety
    throats = [code.throat("part", size, material, thickness, None)] if code else []
    throats += [throat_of("part", size, material, thickness, given)] if given else []
    return min(throats, key=lambda throat: throat.limit)


def bolt_factor(design: OwnPart) -> float:
    """On the loads, against the resistances of EN 1993-1-8. It is that of the welds."""
    code = _code(design)
    return max(code.weld if code else 1.0, design.part.required_safety or 1.0)


def enter_code(sheet: Sheet, design: OwnPart) -> None:
    if not (code := _code(design)):
        return
    for material in (design.part.material, *design.part.materials.values()):
        require_steel("code", material)
    safety, category = safety_of(design, design.part.material), (design.duty or CodeDuty()).category
    name = f"{code.name}, design category {category}" if "BTH" in code.name else code.name
    source = f"{code.name} or required_safety, whichever is higher" if design.part.required_safety else name
    sheet.found("part.peak_safety", "Factor on the loads, up to yield", "k_p", safety.local, "1", source)
    sheet.found(
        "part.required_safety", "Factor on the loads, up to collapse or buckling", "k", safety.collapse, "1", source
    )
    sheet.assumptions.append(
        f"Of {name}, only the factors are used: {figure(safety.local, 3)} against yield, {figure(safety.collapse, 3)} against "
        f"collapse and buckling, and {figure(code.weld, 3)} on welds and bolts."
        + " They come on top of the combinations' factors."
        * bool(design.combinations)
    )
    sheet.not_assessed.append(f"the rest of {code.name} (its formulas for members and pins, making, testing, marking)")
    if safety.local < code.nominal:
        sheet.not_assessed.append(
            f"nominal stress against yield / {figure(code.nominal, 3)}, unless a formula checks it"
        )


def add_limits(sheet: Sheet, design: OwnPart, table: str, material: Material, size: float, is_round: bool) -> None:
    """`size` and `is_round` are judged from the solid, and count where the file gives no thickness or yield strength."""
    body = design.part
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
    safety = safety_of(design, material)
    fe_limits(sheet, table, material, body.thickness or size, safety.collapse, safety.local, is_round, body)
