"""Where a command writes, and its staging folder."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ...design.errors import AnalysisError
from ...design.reading.design_file import Design
from ...design.schema import digests_of
from ...outputs.files.folder import ResultFolder
from .options import Progress


def result_folder(design: Design, out: str | Path | None, suffix: str = "", table: str | None = None) -> ResultFolder:
    """`table` is the file of variants, if there is one."""
    usual = Path("results", (design.file.path.stem.strip(". ") or "design") + suffix)
    sources = [design.file.path, *design.spec.files().values(), *([Path(table)] if table else [])]
    return ResultFolder(usual if out is None else Path(out), sources)


@contextmanager
def staged(
    design: Design, folder: ResultFolder, progress: Progress, names: Collection[str] = (), keep_others: bool = False
) -> Iterator[Path]:
    """A staging folder that already holds the input as used."""
    with folder.staged(names, keep_others, design.text, _fingerprint(design)) as stage, steady_files(design):
        yield stage
    tell_notes(folder, progress)


@contextmanager
def steady_files(design: Design) -> Iterator[None]:
    """A STEP file that is exported again meanwhile would be credited with the earlier one's result."""
    before = design.spec.file_digests()
    yield
    require_unchanged(design.spec.files().values(), before)


def require_unchanged(files: Iterable[Path], digests: Mapping[str, str]) -> None:
    """A file that has gone cannot be mistaken for another."""
    for name, digest in digests_of(files).items():
        if digest != digests.get(name):
            raise AnalysisError(
                f"{name} changed while it was in use. Any earlier result is unchanged. Give the command again"
            )


def _fingerprint(design: Design) -> str:
    """Of all that the design is made from. A script may import the modules beside it."""
    files = list(design.spec.files().values())
    modules = [path for script in files if design.spec.runs_code for path in sorted(script.parent.glob("*.py"))]
    return hashlib.sha256(ascii((design.text, digests_of(files + modules))).encode()).hexdigest()


def tell_notes(folder: ResultFolder, progress: Progress) -> None:
    for note in folder.notes:
        progress(note)
