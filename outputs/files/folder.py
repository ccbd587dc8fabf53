"""The result folder: which of its files are ours, and which of them a new result replaces."""

import errno
import hashlib
import json
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ...design.errors import AnalysisError, refusal
from .workspace import Move, NotUndone, Workspace, clear_abandoned, is_inside, new_workspace, write_through

_MANIFEST, _INPUTS, _DESIGN, _RESULT = ".liftwright-files", ".liftwright-inputs", "design.toml", "result.json"
_REPORTS = ("report.html", "report.pdf")
# These leave first and arrive last, so that a verdict never stands beside only some of its files.
_VERDICTS = (*_REPORTS, "sweep.json", "size.json", _RESULT)
_NEVER_DELETE = ""  # in the manifest, in place of a digest: no file matches it, so the file counts as edited


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(folder: Path) -> list[str]:
    """Unlike `rglob`, it fails where it cannot look."""
    names = []
    for path in folder.iterdir():
        names += [f"{path.name}/{name}" for name in files_in(path)] if path.is_dir() else [path.name]
    return sorted(names)


class ResultFolder:
    """Replaces and deletes only what its manifest lists. `notes` tell of what has gone or got another name.

    `sources` are the files that the command reads. An earlier result may have written them, but they are not deleted.
    """

    def __init__(self, path: Path, sources: Iterable[Path] = ()) -> None:
        self.path, self._folder = path, path.absolute()  # a user's script may change the current folder
        self._sources = [source.absolute() for source in sources]
        self.notes: list[str] = []

    @contextmanager
    def staged(
        self, names: Collection[str] = (), keep_others: bool = False, design: str | None = None, inputs: str = ""
    ) -> Iterator[Path]:
        """A folder to write into, whose files replace the earlier result once the block has ended well.

        It starts with the text of the `design`. `names` are files that the command may write: they must be free, and no
        earlier one stays. With `keep_others`, other earlier files stay for as long as the `inputs` are the same.
        """
        is_new, is_writable = not os.path.exists(self._folder), False
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with (workspace := new_workspace(self._folder)).opened():
                is_writable = True
                if design is not None:
                    (workspace.new / _DESIGN).write_bytes(design.encode(errors="replace"))
                with workspace.turn():
                    self._require_free([*names, *files_in(workspace.new)], self._ours(), workspace.new)
                yield workspace.new
                if inputs:
                    (workspace.new / _INPUTS).write_text(inputs, encoding="ascii")
                self._replace(workspace, names, keep_others)
        except OSError as error:
            if not is_writable:
                cause = f"cannot write to {self.path} ({error.strerror or error})"
                raise refusal("--out", cause, "Choose another folder") from None
            raise self._failure(error) from None
        finally:
            if is_new:
                with suppress(OSError):
                    self._folder.rmdir()

    def recover(self) -> None:
        """Puts back a result whose replacement was cut off."""
        try:
            clear_abandoned(self._folder)
        except NotUndone as error:
            raise self._failure(error) from None
        except OSError:
            pass  # whoever reads the folder will say why it cannot

    def _failure(self, error: OSError) -> AnalysisError:
        paths = [Path(os.fsdecode(name)) for name in (error.filename, error.filename2) if isinstance(name, str | Path)]
        names = [path.relative_to(self._folder).as_posix() for path in paths if self._folder in path.parents]
        place = next((f"{name}: " for name in names if not name.startswith(".")), "")
        cause = f"could not write the result to {self.path} ({place}{error.strerror or error})"
        state = "Any earlier result is unchanged"
        if isinstance(error, NotUndone):
            state = f"Some files of the earlier result are in {error.filename2}, until the next command puts them back"
        remedy = {
            errno.EACCES: "Close any program that has a file there open, check the permissions, or choose another --out",
            errno.ENOSPC: "Make room on the disk",
        }.get(error.errno or 0, "Try again, or choose another --out")
        return AnalysisError(f"{cause}. {state}. {remedy}")

    def _ours(self) -> dict[str, str]:
        try:
            listed = dict(json.loads((self._folder / _MANIFEST).read_bytes()))
            return {name: digest for name, digest in listed.items() if is_inside(name)}
        except (FileNotFoundError, ValueError, TypeError):
            return {}

    def _require_free(self, names: Iterable[str], ours: Collection[str], stage: Path) -> None:
        """Refuses if a file of the user's has one of these names, unless it equals the staged one."""
        for name in set(names) - {_INPUTS}:
            target = self._folder / name
            is_ours = name in ours and not target.is_dir()
            if os.path.lexists(target) and not is_ours and not _same(target, stage / name):
                cause = f"{self.path / name} is in the way, and liftwright did not write it"
                raise refusal("--out", cause, "Choose another folder")

    def _replace(self, workspace: Workspace, names: Collection[str], keep_others: bool) -> None:
        stage = workspace.new
        new = {name: _digest(stage / name) for name in files_in(stage)}
        for name in new:
            write_through(stage / name)
        with workspace.turn():
            old, notes = self._ours(), []
            is_same_design = _is_same_design(old, new)
            sources = self._sources_among(old)
            old |= dict.fromkeys(sources, _NEVER_DELETE)
            staying = sources | {name for name in old.keys() - set(names) if _stays(name, is_same_design, keep_others)}
            kept = {name: old[name] for name in old if name in staying and (self._folder / name).exists()}
            if _RESULT in kept:
                notes += self._spare_reports(kept, new, stage)
            self._require_free(new, old, stage)
            # A user's own file that happens to equal ours stays the user's.
            new = {name: new[name] for name in new if name in (*old, _INPUTS) or not (self._folder / name).exists()}
            listed = kept | new | dict.fromkeys(self._edited_to_match(new, old), _NEVER_DELETE)
            (stage / _MANIFEST).write_text(json.dumps(listed, indent=1), encoding="ascii")
            write_through(stage / _MANIFEST)
            replaced = {name: old.get(name) for name in (*old, *new) if name in new or name not in kept}
            moves = self._moves(workspace, replaced, new, notes)
            workspace.move_all(moves)
        self.notes += [*notes, *self._about_removed(old.keys() - listed.keys())]

    def _sources_among(self, names: Iterable[str]) -> set[str]:
        return {name for name in names if any(_is_one_file(self._folder / name, source) for source in self._sources)}

    def _edited_to_match(self, new: Mapping[str, str], old: Mapping[str, str]) -> list[str]:
        """Edited files that equal the new ones, as when an edited `design.toml` is run. They still count as edited."""
        changed = (name for name in new if name in old and old[name] != new[name])
        return [
            name for name in changed if (self._folder / name).is_file() and _digest(self._folder / name) == new[name]
        ]

    def _about_removed(self, names: Collection[str]) -> Iterator[str]:
        for name, command in ((_RESULT, "run"), ("sweep.json", "sweep")):
            if name in names:
                yield f"the earlier {command} in {self.path} was of a design that differs, so its files were removed"

    def _spare_reports(self, kept: Collection[str], new: dict[str, str], stage: Path) -> Iterator[str]:
        """A report of the hand checks alone must not take the place of the one that goes with `result.json`."""
        for name in (name for name in _REPORTS if name in kept and name in new):
            new[other := f"hand-{name}"] = new.pop(name)
            (stage / name).rename(stage / other)
            yield f"{name} is from a run of this design, so the hand calculation is in {self.path / other}"

    def _moves(
        self, workspace: Workspace, replaced: Mapping[str, str | None], new: Mapping[str, str], notes: list[str]
    ) -> list[Move]:
        """All that goes, before any that comes: so files of two results are never there together."""
        folder, leaving, arriving = self._folder, list[Move](), list[Move]()
        for name in sorted(replaced, key=lambda name: _VERDICTS.index(name) if name in _VERDICTS else -1):
            found = _digest(folder / name) if (folder / name).is_file() else None
            if found == new.get(name):  # it is as it should be, and may well be open in some program
                continue
            if found and found != replaced[name] and name != _INPUTS:
                leaving.append((folder / name, aside := _unused_name(folder / name)))
                notes.append(
                    f"{name} was edited, or used as an input, and is now {self.path / aside.relative_to(folder)}"
                )
            elif os.path.lexists(folder / name):
                leaving.append((folder / name, workspace.old / name))
            if name in new:
                arriving.append((workspace.new / name, folder / name))
        if os.path.lexists(folder / _MANIFEST):
            leaving.insert(0, (folder / _MANIFEST, workspace.old / _MANIFEST))
        return [*reversed(leaving), (workspace.new / _MANIFEST, folder / _MANIFEST), *arriving]


def _is_same_design(old: Mapping[str, str], new: Mapping[str, str]) -> bool:
    """A folder of an earlier release has only its design's text to go by."""
    name = _INPUTS if _INPUTS in old else _DESIGN
    return new.get(name) in (None, old.get(name))


def _stays(name: str, is_same_design: bool, keep_others: bool) -> bool:
    """Whether an earlier file stays beside the new result.

    The files of `size` always do, since they include their design. A sweep's stay even after a `run` of its design.
    """
    if name == "size.json" or name.endswith("-sized.toml"):
        return True
    return is_same_design and (keep_others or name.startswith("sweep."))


def _is_one_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def _same(first: Path, second: Path) -> bool:
    return first.is_file() and second.is_file() and _digest(first) == _digest(second)


def _unused_name(path: Path) -> Path:
    number = 1
    while os.path.lexists(candidate := path.with_name(f"{path.stem}.edited-{number}{path.suffix}")):
        number += 1
    return candidate
