"""Where a command writes, and its staging folder."""

import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...design.reading.design_file import Design
from ...outputs.files.folder import ResultFolder
from .options import Progress


def result_folder(design_file: Path, out: str | Path | None, suffix: str = "") -> ResultFolder:
    return ResultFolder(
        Path(out) if out is not None else Path("results", (design_file.stem.strip(". ") or "design") + suffix)
    )


@contextmanager
def staged(
    design: Design, folder: ResultFolder, progress: Progress, names: Collection[str] = (), keep_others: bool = False
) -> Iterator[Path]:
    """A staging folder that already holds the input as used."""
    inputs = hashlib.sha256(ascii((design.text, design.spec.file_digests())).encode()).hexdigest()
    with folder.staged(names, keep_others, design.text, inputs) as stage:
        yield stage
    tell_notes(folder, progress)


def tell_notes(folder: ResultFolder, progress: Progress) -> None:
    for note in folder.notes:
        progress(note)
