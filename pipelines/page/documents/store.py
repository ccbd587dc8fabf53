"""The page's own folder: drafts, dropped STEP files, results, and a record of each design that has been open."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path
from typing import Any

from .disk import write_whole


@dataclass(frozen=True)
class Record:
    """`path` is the design file's, seen from the folder. A `draft` there has changes to the text `saved`."""

    path: str
    title: str
    draft: str = ""
    saved: str | None = None


def _safe_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "-", Path(name).stem).strip("-")[:60] or "design"


def relative_path(path: Path, folder: Path) -> str:
    """So that a job's folder can be moved. On another drive there is only the whole path."""
    with suppress(ValueError):
        return Path(os.path.relpath(path, folder)).as_posix()
    return path.as_posix()


def _read_json(path: Path) -> Any:
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = Path(os.path.abspath(folder))

    def unused(self, name: str, suffix: str) -> Path:
        """In this folder, whatever the `name` holds. A design that was never saved has its path too."""
        paths = (self.folder / f"{_safe_stem(name)}{f'-{k}' * (k > 1)}{suffix}" for k in count(1))
        return next(path for path in paths if not os.path.lexists(path) and not self.record(path))

    def keep_copy(self, design: Path, content: bytes) -> Path:
        write_whole(copy := self.unused(design.name, ".overwritten.toml"), content)
        return copy

    def step_path(self, name: str, content: bytes) -> Path:
        """A folder for each content, so that a revision never takes an earlier one's place."""
        return self.folder / "steps" / hashlib.sha256(content).hexdigest()[:8] / f"{_safe_stem(name)}.step"

    def name_of(self, design: Path) -> str:
        digest = hashlib.sha256(os.fsencode(relative_path(design, self.folder))).hexdigest()
        return f"{_safe_stem(design.name)}-{digest[:6]}"

    def result_folder(self, design: Path) -> Path:
        return self.folder / "results" / self.name_of(design)

    def _file(self, design: Path, suffix: str) -> Path:
        return self.folder / "recent" / f"{self.name_of(design)}{suffix}"

    def record(self, design: Path) -> Record | None:
        with suppress(TypeError):
            return Record(**_read_json(self._file(design, ".design.json")))

    def remember(self, design: Path, record: Record) -> None:
        write_whole(self._file(design, ".design.json"), json.dumps(asdict(record)).encode())

    def put_aside_draft(self, design: Path) -> None:
        """It is no longer offered, but a wrong click must not destroy it."""
        if (record := self.record(design)) and record.draft:
            draft = self.folder / record.draft
            write_whole(self.folder / "discarded" / f"{self.name_of(design)}.toml", draft.read_bytes())
            self.remember(design, Record(record.path, record.title))
            draft.unlink()

    def designs(self) -> Iterator[tuple[Path, Record, float]]:
        """Each with its record and the time of its last use. A design file in this folder needs no record."""
        known = set()
        for file in (self.folder / "recent").glob("*.design.json"):
            with suppress(TypeError, OSError):
                record = Record(**_read_json(file))
                path = Path(os.path.abspath(self.folder / record.path))
                known |= {path, self.folder / record.draft}
                if path.is_file() or (self.folder / record.draft).is_file():
                    yield path, record, file.stat().st_mtime
        for path in set(self.folder.glob("*.toml")) - known:
            yield path, Record(path.name, path.stem), path.stat().st_mtime

    def keep_result(self, design: Path, result: dict[str, Any], views: dict[str, Any]) -> None:
        """The views are large, and only read when one is shown. Each file says which design it is of."""
        write_whole(self._file(design, ".views.json"), json.dumps({result["digest"]: views}).encode())
        write_whole(self._file(design, ".result.json"), json.dumps(result).encode())

    def result(self, design: Path) -> dict[str, Any] | None:
        return _read_json(self._file(design, ".result.json"))

    def views(self, design: Path, digest: str) -> dict[str, Any]:
        return (_read_json(self._file(design, ".views.json")) or {}).get(digest, {})
