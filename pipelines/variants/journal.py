"""Finished rows on disk, from which an interrupted sweep or sizing resumes."""

import hashlib
import json
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...design.schema import digests_of
from ..stages.cache import key_of
from ..stages.options import Progress
from ..stages.staging import require_unchanged
from .row import TRY_AGAIN, Job, Row
from .workers import Spread

_JOURNAL = ".liftwright-journal"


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
    def _key(job: Job, digests: dict[str, str]) -> str:
        return key_of(job.file.text, job.changes, digests, job.fe and replace(job.fe, jobs=None), job.sizing)

    def complete(self, jobs: Sequence[Job], workers: Spread, progress: Progress) -> list[Row]:
        """The rows of all these jobs, of which only the missing ones are run."""
        files = [job.named_files().values() for job in jobs]
        digests = [digests_of(paths) for paths in files]
        keys = [self._key(job, its_digests) for job, its_digests in zip(jobs, digests, strict=True)]
        rows = {k: json.loads(self._rows[key]) for k, key in enumerate(keys) if key in self._rows}
        if rows:
            progress(f"resuming: {len(rows):,} of {len(jobs):,} variants are done already")
        missing, last_word = [k for k in range(len(jobs)) if k not in rows], time.monotonic()
        with self._path.open("a", encoding="ascii") as file:
            for position, row in workers.rows([jobs[k] for k in missing]):
                rows[k := missing[position]] = row
                require_unchanged(files[k], digests[k])
                if not row.pop(TRY_AGAIN, False):
                    file.write(f"\n{keys[k]} {self._seal(keys[k], text := json.dumps(row))} {text}")
                    file.flush()
                if len(jobs) > 1 and (jobs[k].fe or time.monotonic() > last_word + 1):
                    progress(f"{len(rows):,} of {len(jobs):,} variants done")
                    last_word = time.monotonic()
        return [rows[k] for k in range(len(jobs))]

    def remove(self) -> None:
        with suppress(OSError):  # on Windows, while another sweep has it open
            self._path.unlink()
