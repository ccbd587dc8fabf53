"""Where a command writes, and its staging folder."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ...design.errors import AnalysisError
from ...design.reading.design_file import Design
from ...design.schema import digests_of
from ...outputs.files.folder import ResultFolder
from .options import Progress, RunOptions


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
    with (
        folder.staged(names, keep_others, design.text, _fingerprint(design)) as stage,
        requiring_unchanged_files(design),
    ):
        yield stage
    tell_notes(folder, progress)


@contextmanager
def requiring_unchanged_files(design: Design) -> Iterator[None]:
    """Fails if the design's STEP file or script changes during the block: the result would be that of the old one."""
    before = design.spec.file_digests()
    yield
    require_unchanged(design.spec.files().values(), before)


def require_unchanged(files: Iterable[Path], digests: Mapping[str, str]) -> None:
    """A missing file is no error, since it cannot be mistaken for another."""
    for name, digest in digests_of(files).items():
        if digest != digests.get(name):
            raise AnalysisError(
                f"{name} changed while it was in use. Any earlier result is unchanged. Give the command again"
            )


def _fingerprint(design: Design) -> str:
    """A hash of the design's text and files, and of the modules beside a script, which it may import."""
    files = list(design.spec.files().values())
    scripts = files if design.spec.runs_code else []
    modules = [path for script in scripts for path in sorted(script.parent.glob("*.py"))]
    return hashlib.sha256(ascii((design.text, digests_of(files + modules))).encode()).hexdigest()


def may_reuse_results(design: Design, options: RunOptions) -> bool:
    """Never a script's, since it may read any file."""
    return options.cache and not design.spec.runs_code


def tell_notes(folder: ResultFolder, progress: Progress) -> None:
    for note in folder.notes:
        progress(note)
