"""The hand calculation, and the result that it gives by itself."""

from dataclasses import dataclass
from typing import Self

from ...analysis.hand.sheet import Sheet
from ...design.machines import machine_module
from ...design.reading.design_file import Design, entries
from ...design.schema import Spec
from ...outputs.result import Result

FE_PROOFS = "local stress, collapse and stability by FE"
_FIT = "whether the parts fit together"


@dataclass(frozen=True)
class Heading:
    """What a result takes from the design file itself."""

    machine: str
    name: str
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(
            design.machine,
            design.name,
            design.warnings,
            tuple(f"{key} = {value}" for key, value in entries(dict(design.assumed))),
        )


def calculate(spec: Spec) -> Sheet:
    return machine_module("analysis.hand", spec.machine).calculate(spec)


def hand_result(heading: Heading, sheet: Sheet, is_built: bool = False) -> Result:
    """Only the solids show whether the parts fit."""
    warnings, left_out = (
        [*heading.warnings, *sheet.warnings],
        [*sheet.not_assessed, *[_FIT] * bool(sheet.checks and not is_built), FE_PROOFS],
    )
    assumed = f"Assumed, since the design file leaves them out: {'; '.join(heading.assumed)}."
    assumptions = [*sheet.assumptions, *[assumed] * bool(heading.assumed)]
    return Result(
        heading.machine, heading.name, sheet.values, sheet.checks, warnings, assumptions, not_assessed=left_out
    )
