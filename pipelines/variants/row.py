"""One variant's row. Jobs and rows are plain data, since they travel to other processes and computers."""

import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.hand.sheet import Sheet
from ...design.errors import AnalysisError, DesignError
from ...design.reading.design_file import Design, DesignFile
from ...design.units import in_unit
from ...outputs.result import Result
from ...outputs.variant_tables import Row
from ..stages.hand import Heading, calculate, hand_result
from ..stages.loading import validate
from ..stages.options import RunOptions, quiet
from ..stages.solids import build_model, plan_cases

MASS = "structure.mass"
TRY_AGAIN = "try_again"  # marks a row that a fault has shaped, until the journal has seen it


@dataclass(frozen=True)
class Job:
    """`files` has the name and content of each file that a key names, for a computer that cannot open it.

    A job that is `sizing` needs a mass even where only CAD can give one, and may stop at the first part that fails.
    """

    file: DesignFile
    changes: Mapping[str, str]
    fe: RunOptions | None = None
    sizing: bool = False
    files: Mapping[str, tuple[str, bytes]] = field(default_factory=dict)

    @property
    def is_heavy(self) -> bool:
        return bool(self.fe) or (self.sizing and not self.file.schema.is_built_in)

    def named_files(self) -> dict[str, Path]:
        """None for a variant that is invalid: its own row will say why."""
        with suppress(DesignError):
            return validate(self.file, self.changes).spec.files() if self.is_heavy else {}
        return {}


def failed_row(job: Job, reason: str, status: int) -> Row:
    empty = {"governing": None, "utilisation": None, "values": {}, "checks": {}, "warnings": [], "not_assessed": []}
    row = {"set": dict(job.changes), "passed": False, "mass": None, **empty, "error": reason, "status": status}
    return row | {TRY_AGAIN: True} if status == 3 else row


def evaluate(jobs: Sequence[Job]) -> list[Row]:
    return [_evaluate(job) for job in jobs]


def _evaluate(job: Job) -> Row:
    try:
        if not job.files:
            return _row(job, validate(job.file, job.changes))
        with tempfile.TemporaryDirectory() as folder:
            for name, content in job.files.values():
                Path(folder, name).write_bytes(content)
            moved = {key: f"./{name}" for key, (name, _) in job.files.items()}
            return _row(job, validate(replace(job.file, path=Path(folder, "design.toml")), {**job.changes, **moved}))
    except DesignError as error:
        return failed_row(job, "; ".join(map(str, error.problems)), 2)
    except AnalysisError as error:
        return failed_row(job, str(error), 3)
    except Exception as error:  # one variant must not end the others
        return failed_row(job, f"internal error ({type(error).__name__}: {error})", 3)


def _row(job: Job, design: Design) -> Row:
    sheet = calculate(design.spec)
    result, extra = _with_solids(job, design, sheet) if job.is_heavy else (hand_result(Heading.of(design), sheet), {})
    row = {
        "set": dict(job.changes),
        "passed": result.passed,
        "mass": result.values[MASS].value if design.spec.is_built_in else extra.get("cad_mass"),
        "governing": result.governing,
        "utilisation": result.checks[result.governing].utilisation if result.governing else None,
        "values": {
            key: vars(value) | {"inputs": {name: vars(operand) for name, operand in value.inputs.items()}}
            for key, value in ({} if job.sizing else result.values).items()
        },
        "checks": {
            key: vars(check)
            for key, check in result.checks.items()
            if job.fe or not job.sizing or key == result.governing
        },
        "warnings": result.warnings,
        "not_assessed": result.not_assessed,
    }
    return row | extra | {"error": None, "status": result.exit_status}


def _with_solids(job: Job, design: Design, sheet: Sheet) -> tuple[Result, Row]:
    from ..stages.solve import Solving
    from ..stages.verdict import conclude, judge_cases

    model = build_model(design.spec, job.fe.parts if job.fe else ())
    extra = {"cad_mass": in_unit(sum(placement.part.mass for placement in model.placements), "kg")}
    if not job.fe:
        return hand_result(Heading.of(design), sheet, is_built=True), extra
    planned, judged = plan_cases(design.spec, sheet, model, job.fe.parts), {}
    plans, sheet = planned.parts, planned.sheet
    with Solving(job.fe, quiet) as solving:
        for part, solved in solving.start(plans):
            verdicts = judge_cases(part, solved, sheet, job.fe.draft)
            judged[part.part.name] = verdicts
            if job.sizing and not all(check.passed for verdict in verdicts for check in verdict.checks.values()):
                break
    in_order = [verdict for plan in plans for verdict in judged.get(plan.part.name, ())]
    result = conclude(hand_result(Heading.of(design), sheet, is_built=True), in_order, job.fe, model)
    peaks = {
        key: {"peak": {name: getattr(case.peak, name) for name in ("von_mises", "error", "state")}}
        for key, case in result.cases.items()
    }
    return result, extra | {"cases": peaks, TRY_AGAIN: solving.had_setbacks}
