"""load, check, build and run. The heavy libraries are imported only by the steps that use them."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..analysis.cancelling import heeding_interrupts
from ..design.errors import naming_file
from ..design.reading.design_file import Design, read_file
from ..design.reading.overrides import Settings, as_mapping
from ..outputs.notebook import NotebookResult
from ..outputs.result import Result
from .stages.hand import Heading, calculate, hand_result
from .stages.loading import validate
from .stages.options import Progress, RunOptions, part_names, quiet
from .stages.solids import build_model, joint_results
from .stages.staging import result_folder, staged

Given = str | Path | Design


def load(design: Given, *, set: Settings = None) -> Design:
    """Reads and validates a design file or a built-in example. `set` changes keys: {"load.rated": "20 t"}."""
    if isinstance(design, Design):
        return validate(design.file, {**design.changes, **as_mapping(set)}) if set else design
    return validate(read_file(design), as_mapping(set))


def check(
    design: Given, *, set: Settings = None, report: bool = False, pdf: bool = False, out: str | Path | None = None
) -> Result:
    """The hand calculation. It writes nothing unless a report is asked for."""
    design = load(design, set=set)
    with naming_file(design.file.label):
        sheet = calculate(design.spec)
        result = hand_result(Heading.of(design), sheet)
        if not report and not pdf:
            return NotebookResult.of(result)
        from ..outputs.report.content import draw_plots
        from .stages.report import Source, lettering_warnings, write_report

        if pdf:
            result = replace(result, warnings=[*result.warnings, *lettering_warnings(design)])
        folder = result_folder(design, out)
        with staged(design, folder, quiet, keep_others=True) as stage:
            write_report(Source.of(design), result, draw_plots(result, sheet.diagrams.values()), stage, pdf)
    return NotebookResult.of(replace(result, warnings=[*result.warnings, *folder.notes], folder=folder.path))


@heeding_interrupts()
def build(
    design: Given, *, set: Settings = None, out: str | Path | None = None, part: str | Iterable[str] = (),
    progress: Progress = quiet,
) -> Result:  # fmt: skip
    """The hand calculation, and STEP files and drawings for each part and the assembly."""
    design, only = load(design, set=set), part_names(part)
    with naming_file(design.file.label):
        result = hand_result(Heading.of(design), calculate(design.spec), is_built=True)
        folder = result_folder(design, out)
        with staged(design, folder, progress, keep_others=True) as stage:
            progress("building the solids")
            model = build_model(design.spec, only)
            from ..outputs.files.step import write_steps
            from .stages.drawing import draw
            from .stages.report import lettering_warnings

            parts = write_steps(model, design.name, stage, only)
            drawn = draw(design, model, stage, only)
    warnings = [*result.warnings, *model.warnings, *drawn.warnings, *lettering_warnings(design, model)]
    joints = [joint for built in model.parts.values() for joint in joint_results(built)]
    return NotebookResult.of(replace(result, parts=parts, joints=joints, warnings=warnings, folder=folder.path))


@heeding_interrupts()
def run(
    design: Given, *, set: Settings = None, out: str | Path | None = None, part: str | Iterable[str] = (),
    draft: bool = False, tolerance: float = 2.0, jobs: int | None = None, budget: int | None = None,
    export: str | None = None, cache: bool = True, pdf: bool = False, progress: Progress = quiet,
    collapse: bool = False, assembly: bool = False,
) -> Result:  # fmt: skip
    """Checks, builds, meshes, solves, compares and writes the result folder. `tolerance` is in per cent."""
    from .stages.whole_run import run_design

    design = load(design, set=set)
    options = RunOptions(part_names(part), draft, tolerance, jobs, budget, export, cache, pdf, collapse, assembly)
    with naming_file(design.file.label):
        result = run_design(design, result_folder(design, out), options, progress)
    return NotebookResult.of(result)
