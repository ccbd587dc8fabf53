"""`sweep`: a row for each variant. Rows go into a journal as they finish, from which an interrupted sweep resumes."""

import hashlib
import json
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..design.errors import DesignError, refusal
from ..design.reading import Design, validate
from ..design.variants import Variant
from ..outputs.folder import ResultFolder
from ..outputs.variants import Sweep, write_sweep
from .cache import key_of
from .evaluating import Job, Row, failed_row
from .options import Progress, RunOptions, core_count
from .spreading import Spread, spread
from .stages import staged

MOST_VARIANTS = 20_000
_JOURNAL = ".liftwright-journal"


def jobs_for(design: Design, variants: Sequence[Variant], fe: RunOptions | None, sizing: bool = False) -> list[Job]:
    """A key that the machine does not have would spoil every variant, so that is refused at once."""
    for key, value in {key: value for variant in variants for key, value in variant.changes.items()}.items():
        try:
            validate(design.file, {**design.changes, key: value})
        except DesignError as error:
            if unknown := [each for each in error.problems if each.cause == "unknown key" and key.startswith(each.key)]:
                if file := variants[0].origins.get(key):
                    cause = "is not a design key, and the first row may hold only those"
                    raise refusal(key, cause, unknown[0].remedy, file) from None
                raise DesignError(*unknown, file=error.file) from None
    return [Job(design.file, {**design.changes, **variant.changes}, fe, sizing) for variant in variants]


class Journal:
    """One line a row, sealed with all that the row depends on. A torn or stale line is passed over."""

    def __init__(self, folder: Path, is_read: bool) -> None:
        self._path, self._rows = folder / _JOURNAL, dict[str, str]()
        with suppress(OSError):
            for line in self._path.read_text(encoding="ascii", errors="replace").splitlines() if is_read else ():
                key, _, rest = line.partition(" ")
                seal, _, text = rest.partition(" ")
                if seal == self._seal(key, text):
                    self._rows[key] = text

    @staticmethod
    def _seal(key: str, text: str) -> str:
        return hashlib.sha256((key + text).encode()).hexdigest()

    @staticmethod
    def _key(job: Job) -> str:
        digests = {}
        with suppress(DesignError):
            digests = validate(job.file, job.changes).spec.file_digests() if "part" in job.file.data else {}
        return key_of(job.file.text, job.changes, digests, job.fe and replace(job.fe, jobs=None), job.sizing)

    def complete(self, jobs: Sequence[Job], workers: Spread, progress: Progress) -> list[Row]:
        """The rows of all these jobs, of which only the missing ones are run."""
        keys = [self._key(job) for job in jobs]
        rows = {k: json.loads(self._rows[key]) for k, key in enumerate(keys) if key in self._rows}
        if rows:
            progress(f"resuming: {len(rows):,} of {len(jobs):,} variants are done already")
        missing, last_word = [k for k in range(len(jobs)) if k not in rows], time.monotonic()
        with self._path.open("a", encoding="ascii") as file:
            for position, row in workers.rows([jobs[k] for k in missing]):
                rows[k := missing[position]] = row
                if not (row["error"] and row["status"] == 3):  # a crash gets another try
                    file.write(f"\n{keys[k]} {self._seal(keys[k], text := json.dumps(row))} {text}")
                    file.flush()
                if len(jobs) > 1 and (jobs[k].fe or time.monotonic() > last_word + 1):
                    progress(f"{len(rows):,} of {len(jobs):,} variants done")
                    last_word = time.monotonic()
        return [rows[k] for k in range(len(jobs))]

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)


def varied_keys(variants: Sequence[Variant]) -> list[str]:
    return list(dict.fromkeys(key for variant in variants for key in variant.changes))


def all_rows(
    journal: Journal, variants: Sequence[Variant], jobs: Sequence[Job], workers: Spread, progress: Progress
) -> list[Row]:
    sound = iter(
        journal.complete([job for job, each in zip(jobs, variants, strict=True) if not each.fault], workers, progress)
    )
    return [
        failed_row(job, each.fault, 2) if each.fault else next(sound) for job, each in zip(jobs, variants, strict=True)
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
    if not with_fe and design.machine == "part":
        raise refusal("--fe", "a part of your own has no hand checks to sweep", "Add --fe")
    if not with_fe and (options.draft or options.parts):
        raise refusal("--fe", "is missing, and --draft and --part apply only to FE", "Add --fe")
    cores = core_count(options.jobs)
    lanes = min(cores, len(variants))
    fe = replace(options, jobs=1 if scheduler else cores // lanes) if with_fe else None
    jobs = jobs_for(design, variants, fe)
    folder.require_free(["sweep.csv", "sweep.json", "sweep.png"])
    with spread(lanes, scheduler) as workers, staged(design, folder, progress, keep_others=True) as stage:
        journal = Journal(folder.path, options.cache)
        sweep = Sweep(
            design.machine,
            design.name,
            varied_keys(variants),
            all_rows(journal, variants, jobs, workers, progress),
            folder.path,
            fe is not None,
            options.draft,
        )
        write_sweep(sweep, stage)
    journal.remove()
    return sweep
