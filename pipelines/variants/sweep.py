"""`sweep`: a row for each variant."""

from collections.abc import Sequence
from dataclasses import replace

from ...design.errors import DesignError, refusal
from ...design.reading.design_file import Design
from ...design.reading.spreadsheets import Variant
from ...design.reading.thousands import point_warnings
from ...outputs.files.folder import ResultFolder
from ...outputs.fonts import font_warnings
from ...outputs.variant_tables import Sweep, write_sweep
from ..stages.loading import validate
from ..stages.options import Progress, RunOptions, core_count
from ..stages.staging import may_reuse_results, staged
from .journal import Journal
from .row import Job, Row, failed_row
from .workers import Spread, spread

MOST_VARIANTS = 20_000
_FILES = ("sweep.csv", "sweep.json", "sweep.png")


def jobs_for(design: Design, variants: Sequence[Variant], fe: RunOptions | None, sizing: bool = False) -> list[Job]:
    """A key that the machine does not have would spoil every variant, so that is refused at once."""
    for key, value in {key: value for variant in variants for key, value in variant.changes.items()}.items():
        try:
            validate(design.file, {**design.changes, key: value})
        except DesignError as error:
            unknown_keys = [problem for problem in error.problems if problem.cause == "unknown key"]
            if unknown := [problem for problem in unknown_keys if key.startswith(problem.key)]:
                if file := variants[0].origins.get(key):
                    cause = "is not a design key"
                    raise refusal(key, cause, unknown[0].remedy, file) from None
                raise DesignError(*unknown, file=error.file) from None
    return [Job(design.file, {**design.changes, **variant.changes}, fe, sizing) for variant in variants]


def varied_keys(variants: Sequence[Variant]) -> list[str]:
    return list(dict.fromkeys(key for variant in variants for key in variant.changes))


def reading_warnings(design: Design, variants: Sequence[Variant]) -> list[str]:
    about_files = (text for variant in variants for text in variant.warnings)
    changes = (change for variant in variants if not variant.fault for change in variant.changes.items())
    return list(dict.fromkeys([*design.reading_warnings, *about_files, *point_warnings(changes)]))


def all_rows(
    journal: Journal, variants: Sequence[Variant], jobs: Sequence[Job], workers: Spread, progress: Progress
) -> list[Row]:
    sound = iter(
        journal.complete(
            [job for job, variant in zip(jobs, variants, strict=True) if not variant.fault], workers, progress
        )
    )
    return [
        (failed_row(job, variant.fault, 2) if variant.fault else next(sound)) | {"remarks": variant.remarks}
        for job, variant in zip(jobs, variants, strict=True)
    ]


def sweep_design(
    design: Design,
    variants: Sequence[Variant],
    folder: ResultFolder,
    options: RunOptions,
    with_fe: bool,
    scheduler: str | None,
    progress: Progress,
) -> Sweep:
    if not with_fe and not design.spec.has_hand_checks:
        raise refusal("--fe", "this part has no hand checks to sweep", "Add --fe, or a formula with a limit")
    if not with_fe and (options.draft or options.parts):
        raise refusal("--fe", "is missing, and --draft and --part apply only to FE", "Add --fe")
    cores = core_count(options.jobs)
    lanes = min(cores, len(variants))
    fe = replace(options, jobs=1 if scheduler else cores // lanes) if with_fe else None
    jobs = jobs_for(design, variants, fe)
    with spread(lanes, scheduler) as workers, staged(design, folder, progress, _FILES, keep_others=True) as stage:
        journal = Journal(folder.path, may_reuse_results(design, options))
        sweep = Sweep(
            design.machine,
            design.name,
            varied_keys(variants),
            all_rows(journal, variants, jobs, workers, progress),
            folder.path,
            fe is not None,
            options.draft,
        )
        sweep = replace(sweep, warnings=reading_warnings(design, variants) + font_warnings(sweep.plotted_texts))
        write_sweep(sweep, stage)
    journal.remove()
    return sweep
