"""`size`: every candidate by hand, and then FE from the lightest up until one passes."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...design.reading.design_file import Design
from ...design.reading.overrides import rewrite
from ...design.reading.spreadsheets import Variant
from ...outputs.files.folder import ResultFolder
from ...outputs.variant_tables import Sized, outcome_of
from ..stages.loading import validate
from ..stages.options import Progress, RunOptions, core_count
from ..stages.staging import may_reuse_results, requiring_unchanged_files, tell_notes
from .journal import Journal
from .row import Job, Row
from .sweep import all_rows, jobs_for, reading_warnings, varied_keys
from .workers import spread

MOST_CANDIDATES = 200_000


def size_design(
    design: Design,
    variants: Sequence[Variant],
    folder: ResultFolder,
    options: RunOptions,
    scheduler: str | None,
    progress: Progress,
) -> Sized:
    jobs, keys, name = (
        jobs_for(design, variants, None, sizing=True),
        varied_keys(variants),
        f"{design.file.path.stem}-sized.toml",
    )
    # Here one candidate gets all the cores, since the first may well be the answer.
    fe = replace(options, jobs=1) if scheduler else options
    staged = folder.staged([name, "size.json"], keep_others=True)
    with spread(core_count(options.jobs), scheduler) as workers, staged as stage, requiring_unchanged_files(design):
        journal = Journal(folder.path, may_reuse_results(design, options))
        screened = all_rows(journal, variants, jobs, workers, progress)
        (original,) = journal.complete([Job(design.file, design.changes, sizing=True)], workers, progress)
        waiting = sorted((row for row in screened if row["passed"]), key=lambda row: row["mass"])
        progress(f"{len(waiting):,} of {len(screened):,} candidates pass the hand checks")
        tried: list[Row] = []
        while len(tried) < len(waiting) and not any(row["passed"] for row in tried):
            batch = waiting[len(tried) : len(tried) + (workers.lanes if scheduler else 1)]
            for row in journal.complete(
                [Job(design.file, candidate["set"], fe, True) for candidate in batch], workers, progress
            ):
                progress(
                    f"FE of {', '.join(row['set'].get(key, '') for key in keys)}: {outcome_of(row, options.draft)}"
                )
                tried.append(row)
        winner = next((row for row in tried if row["passed"]), None)
        judged = [row for row in tried if not row["error"]] or [
            row for row in screened if not row["error"] and not row["passed"]
        ]
        best = winner or min(judged, key=lambda row: row["utilisation"], default=(tried or screened)[0])
        best = best | {"warnings": list(dict.fromkeys([*reading_warnings(design, variants), *best["warnings"]]))}
        refused = tried[: tried.index(winner)] if winner else tried
        sized = Sized(
            design.machine, design.name, keys, best, original["mass"], len(screened), len(waiting), refused,
            folder.path / name if winner else None, options.draft,
        )  # fmt: skip
        if winner:
            (stage / name).write_bytes(_design_text(design, winner, folder.path).encode(errors="replace"))
        (stage / "size.json").write_text(json.dumps(sized.to_dict(), indent=1), encoding="utf-8")
    journal.remove()
    tell_notes(folder, progress)
    return sized


def _design_text(design: Design, winner: Row, folder: Path) -> str:
    """With the user's comments, and with the paths of its other files as seen from its new place."""
    paths = {}
    for key, path in validate(design.file, winner["set"]).spec.files().items():
        paths[key] = path.as_posix()
        with suppress(ValueError):  # on another drive
            paths[key] = f"./{Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()}"
    return rewrite(design.file.text, winner["set"] | paths)
