"""The hand calculation, and the result that it gives by itself."""

from dataclasses import dataclass
from typing import Self

from ...analysis.hand.fits import check_fits
from ...analysis.hand.sheet import Check, Sheet
from ...analysis.states import State
from ...design.catalogues.material_notes import material_assumptions
from ...design.errors import OUT_OF_RANGE
from ...design.machines import machine_module, schema_of
from ...design.reading.design_file import Design, entries, materials_in
from ...design.schema import Spec
from ...outputs.result import Result

FE_CHECKS = "local stress, collapse and stability by FE"
_FIT = "whether the parts fit together"


@dataclass(frozen=True)
class Heading:
    """What a result takes from the design file itself."""

    machine: str
    name: str
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]
    materials: tuple[str, ...]  # what is assumed of them

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(
            design.machine,
            design.name,
            design.warnings,
            tuple(f"{key} = {value}" for key, value in entries(dict(design.assumed))),
            tuple(material_assumptions(materials_in(design.spec))),
        )


def calculate(spec: Spec) -> Sheet:
    sheet = machine_module("analysis.hand", spec.machine).calculate(spec)
    if spec.is_built_in:
        _require_steel_rules_to_apply(spec, sheet)
    if spec.has_fits:
        check_fits(sheet, machine_module("design.fits", spec.machine).fits(spec))
    return sheet


def _require_steel_rules_to_apply(spec: Spec, sheet: Sheet) -> None:
    """A machine's welds and fatigue are checked as steel's, so with any other metal it cannot pass."""
    for key, material in materials_in(spec):
        table = key.removesuffix(".material")
        is_welded = any(name.startswith(f"{table}.") for name in sheet.throats)
        if not material.is_steel and (is_welded or (sheet.service and table in sheet.safeties)):
            sheet.checks[key] = Check(
                0.0, 1.0, "1", 0.0, False, "Welds and fatigue of this metal", state=State.OUT_OF_RANGE
            )
            sheet.warnings.append(
                f'{OUT_OF_RANGE}{key}: the rules for welds and fatigue are for steel, not "{material.name}". '
                "Its heat-affected zones and S–N curves are not assessed."
            )


def hand_result(heading: Heading, sheet: Sheet, is_built: bool = False) -> Result:
    """Unless the machine has checks of fit, only its solids show whether the parts fit."""
    warnings, schema = list(dict.fromkeys([*heading.warnings, *sheet.warnings])), schema_of(heading.machine)
    left_out = [*sheet.not_assessed, *[_FIT] * (schema.is_built_in and not schema.has_fits and not is_built), FE_CHECKS]
    assumed = f"Assumed, since the design file leaves them out: {'; '.join(heading.assumed)}."
    assumptions = [*sheet.assumptions, *heading.materials, *[assumed] * bool(heading.assumed)]
    return Result(
        heading.machine, heading.name, sheet.values, sheet.checks, warnings, assumptions, not_assessed=left_out
    )
