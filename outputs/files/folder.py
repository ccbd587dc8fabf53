"""The result folder. New files are staged beside the old ones and moved in only once all of them are written."""

import hashlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...design.errors import AnalysisError, refusal

_MANIFEST = ".liftwright-files"
_STAGING = ".liftwright-staging-"


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


class ResultFolder:
    """Replaces and deletes only what its manifest lists. A listed file that has been edited since is set aside."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.set_aside: list[Path] = []

    def _ours(self) -> dict[str, str]:
        try:
            listed = dict(json.loads((self.path / _MANIFEST).read_bytes()))
            return {name: digest for name, digest in listed.items() if self._is_inside(name)}
        except (OSError, ValueError, TypeError):
            return {}

    def _is_inside(self, name: str) -> bool:
        return not Path(name).anchor and ".." not in Path(name).parts

    def require_free(self, names: Iterable[str], stage: Path | None = None) -> None:
        """Refuses if a file of the user's has one of these names, unless it equals the staged one."""
        ours = self._ours()
        for name in names:
            target = self.path / name
            if os.path.lexists(target) and name not in ours and not (stage and _same(target, stage / name)):
                raise refusal(
                    "--out", f"{target} is in the way, and liftwright did not write it", "Choose another folder"
                )

    @contextmanager
    def staged(self, keep_others: bool = False) -> Iterator[Path]:
        """A folder to write into. With `keep_others`, earlier files stay for as long as the design is the same."""
        is_new = not self.path.exists()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._sweep()
            stage = Path(tempfile.mkdtemp(prefix=f"{_STAGING}{os.getpid()}-", dir=self.path))
        except OSError as error:
            cause = f"cannot write to {self.path} ({error.strerror})"
            raise refusal("--out", cause, "Choose another folder") from None
        try:
            yield stage
            self._commit(stage, keep_others)
        except OSError as error:
            raise AnalysisError(
                f"could not write the result to {self.path} ({error.strerror or error}). Any earlier result is unchanged"
            ) from None
        finally:
            shutil.rmtree(stage, ignore_errors=True)
            if is_new:
                with suppress(OSError):
                    self.path.rmdir()

    def _sweep(self) -> None:
        """Removes what a killed run left behind."""
        for stale in self.path.glob(f"{_STAGING}*"):
            import psutil

            owner = stale.name.removeprefix(_STAGING).split("-")[0]
            if owner.isdecimal() and not psutil.pid_exists(int(owner)):
                shutil.rmtree(stale, ignore_errors=True)

    def _commit(self, stage: Path, keep_others: bool) -> None:
        old, new = self._ours(), {name: _digest(stage / name) for name in files_in(stage)}
        self.require_free(new, stage)
        # A user's own file that happens to equal ours stays the user's.
        new = {name: digest for name, digest in new.items() if name in old or not (self.path / name).exists()}
        keep_others = keep_others and new.get("design.toml") in (None, old.get("design.toml"))
        kept = {name: digest for name, digest in old.items() if keep_others and name not in new}
        (stage / _MANIFEST).write_text(json.dumps(kept | new, indent=1))
        for name in new:
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        with _uninterrupted():
            for name in old.keys() - kept.keys():
                target = self.path / name
                if target.is_file() and _digest(target) not in (old[name], new.get(name)):
                    self.set_aside.append(target.rename(_unused_name(target)))
                elif name not in new:
                    target.unlink(missing_ok=True)
            for name in (_MANIFEST, *new):
                os.replace(stage / name, self.path / name)


def _same(first: Path, second: Path) -> bool:
    return first.is_file() and second.is_file() and _digest(first) == _digest(second)


def _unused_name(path: Path) -> Path:
    number = 1
    while (candidate := path.with_name(f"{path.stem}.edited-{number}{path.suffix}")).exists():
        number += 1
    return candidate


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds back Ctrl-C until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    before = {
        signum: signal.signal(signum, lambda number, _: received.append(number))
        for signum in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for signum, handler in before.items():
            signal.signal(signum, handler)
        for number in received[:1]:
            signal.raise_signal(number)
