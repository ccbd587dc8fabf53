"""An own part's sheet: the user's formulas and expected values, the limits, and what is assumed."""

from .....design.errors import MODELLING
from .....design.figures import figure
from .....design.load_cases import GIVE_ITS_DOWN, OTHER_DOWN, other_down
from .....design.machines.part import OwnPart
from .....design.units import from_unit
from ...codes.bolts import enter_resistances
from ...codes.factors import UNREAD
from ...codes.welds import require_steel
from ...sheet import Sheet
from .formulas import enter_formulas, expected_value
from .safety import add_limits, bolt_factor, enter_code


def calculate(design: OwnPart) -> Sheet:
    sheet, body = Sheet(idle=0.05), design.part
    enter_formulas(sheet, design)
    _enter_assumptions(sheet, design)
    _enter_durability(sheet, design)
    _enter_bolts(sheet, design)
    enter_code(sheet, design)
    sheet.assumptions += [UNREAD] * bool(design.welds or design.bolts or design.fatigue or design.code)
    sheet.not_assessed += [f"the pins, {'other ' * bool(design.bolts)}bolts and structure that hold and load the part"]
    if not body.materials and (body.thickness or body.material.yield_strength):
        add_limits(sheet, design, "part", body.material, 0.0, False)
    for loading in design.loadings:
        for expected in loading.given.expect:
            value = expected_value(expected, design.quantities(loading)[expected.of], loading.name)
            sheet.record(f"{loading.name}.{expected.of}", from_unit(value.value, value.unit), value)
    return sheet


def _enter_assumptions(sheet: Sheet, design: OwnPart) -> None:
    supports = [support for case in design.cases for support in case.supports]
    rigid = "Supports other than elastic ones" if any(each.kind == "elastic" for each in supports) else "Supports"
    ropes = "ropes without a stiffness" if any(each.length and any(each.stiffness) for each in supports) else "ropes"
    sheet.assumptions.append(f"{rigid} are rigid, {ropes} do not stretch, and forces keep their direction.")
    has_friction = any(each.friction for each in (design.part, *design.joints, *supports))
    if has_friction:
        sheet.assumptions.append(
            "Friction is Coulomb's, with the given coefficients. All loads of a case rise together."
        )
    sheet.assumptions.append(
        "Contact has no friction. " * (not has_friction)
        + "Faces further apart than part.gap never meet, but for a pin and its hole."
        if design.has_contact
        else "Solids that touch are bonded."
    )
    if design.formulas:
        sheet.assumptions.append(
            "The formulas are the design file's own. Their units were checked, but not their theory."
        )
    if any(support.kind == "sling" for support in supports):
        sheet.not_assessed.append("the slings' own strength, unless a limit is set on their forces")
    if names := other_down(design.cases):
        sheet.warnings.append(f"{MODELLING}{OTHER_DOWN.format(*names)}. {GIVE_ITS_DOWN}.")
    judged = [loading for loading in design.loadings if loading.given.check]
    for case in design.cases:
        if not any(share is case for loading in judged for _, share in loading.shares):
            sheet.not_assessed.append(f'the strength under "{case.name}"')
            if not any(share is case for loading in design.loadings for _, share in loading.shares):
                sheet.warnings.append(f'{MODELLING}the case "{case.name}" has check = false, and is in no combination.')


def _enter_bolts(sheet: Sheet, design: OwnPart) -> None:
    for bolts in design.bolts:
        enter_resistances(sheet, bolts)
    if design.bolts:
        sheet.assumptions.append(
            f"Bolts are checked to EN 1993-1-8 under {figure(bolt_factor(design))} times the loads, unless they have a "
            "required_safety of their own. The metal round a bolt is judged by its bearing, punching and pressure, and by "
            "collapse, in place of its peak stress."
        )
    if any(bolts.preload_force for bolts in design.bolts):
        sheet.not_assessed.append("scatter and loss of preload, and the torsion of tightening")


def _enter_durability(sheet: Sheet, design: OwnPart) -> None:
    sheet.not_assessed += [
        "welds other than those in [[welds]]" if design.welds else "welds",
        *["fatigue"] * (not design.fatigue),
    ]
    for key in (name for name in ("welds", "fatigue") if getattr(design, name)):
        for material in (design.part.material, *design.part.materials.values()):
            require_steel(key, material)
    if design.welds and not design.code:
        sheet.assumptions.append("Welds are checked to EN 1993-1-8, 4.5.3.2, under the loads times required_safety.")
    if design.fatigue:
        sheet.assumptions.append("Fatigue is to EN 1993-1-9, with no effect of mean stress or thickness.")
        sheet.not_assessed += ["fatigue of weld roots"] * (not design.welds)
