"""A command's hidden folder within a result folder, from which its files move into place all or not at all.

No system replaces many files in one step. So the moves are noted first, and undone unless all of them were made:
by the command itself, by its guard process if it is killed, or by the next command after a power cut.
"""

import errno
import json
import os
import random
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ...analysis.processes import end, start_detached

_PREFIX = ".liftwright-staging-"
_LONGEST_WAIT = 60.0  # seconds, for another command to move its files
_SETTING_UP = 3600.0  # seconds, within which a workspace that has no lock yet may still get one
_IN_USE = (5, 32)  # Windows' errors for a file that another program has open

Move = tuple[Path, Path]


class NotUndone(OSError):
    """Its `filename2` is the folder that holds the earlier result's missing files."""


class Workspace:
    """The command writes into `new`, and what that replaces goes into `old`. Its lock is held while the command lives."""

    def __init__(self, path: Path) -> None:
        from filelock import FileLock

        self.path, self.new, self.old = path, path / "new", path / "old"
        self._moves, self._claim, self._lock = path / "moves", path / "claim", FileLock(path / "lock")

    @contextmanager
    def turn(self) -> Iterator[None]:
        """No other command changes the result folder during the block. Two that claim a turn at once both step back."""
        deadline = time.monotonic() + _LONGEST_WAIT
        while True:
            self._claim.touch()
            clear_abandoned(self.path.parent)
            if not any(other._claim.exists() for other in _workspaces(self.path.parent) if other.path != self.path):
                break
            self._claim.unlink()
            if time.monotonic() > deadline:
                raise TimeoutError(errno.ETIMEDOUT, "another liftwright command is replacing it")
            time.sleep(random.SystemRandom().uniform(0.01, 0.1))
        yield  # after an error the claim stands until the moves are undone
        with suppress(OSError):
            self._claim.unlink()

    def move_all(self, moves: Sequence[Move]) -> None:
        """Call it during a `turn`. No move may replace a file."""
        folder, draft = self.path.parent, self._moves.with_suffix(".new")
        draft.write_text(json.dumps([[path.relative_to(folder).as_posix() for path in move] for move in moves]))
        write_through(draft)
        os.rename(draft, self._moves)
        for source, target in moves:
            _move(source, target)
        self._moves.unlink()  # from here on the new result stands
        _prune(moves, folder)

    def _undo(self) -> None:
        folder = self.path.parent
        try:
            noted = json.loads(self._moves.read_bytes())
            moves = [(folder / source, folder / target) for source, target in noted if is_inside(source, target)]
        except (ValueError, TypeError):
            raise OSError(
                errno.EINVAL, f"{self._moves} is damaged. Take what you need, and delete its folder"
            ) from None
        for source, target in reversed(moves):
            if os.path.lexists(target) and not os.path.lexists(source):
                _move(target, source)
        self._moves.unlink()
        _prune(moves, folder)

    def _clear(self) -> None:
        """Call it with the lock held."""
        try:
            if self._moves.exists():
                self._undo()
        except OSError as error:
            raise NotUndone(error.errno, error.strerror, error.filename, None, str(self.old)) from None
        finally:
            with suppress(OSError):
                self._lock.release()  # Windows removes no open file
        shutil.rmtree(self.path, ignore_errors=True)

    def clear_if_abandoned(self, patience: float = 0.0) -> None:
        try:
            is_set_up = self.new.exists() or self._claim.exists()
            if not is_set_up and time.time() < self.path.stat().st_mtime + _SETTING_UP:
                return
            self._lock.acquire(timeout=patience)
        except OSError:  # it is in use, gone, or someone else's
            return
        self._clear()

    @contextmanager
    def opened(self) -> Iterator[None]:
        guard = start_detached(__name__, self.path)
        try:
            # Not `mkdtemp`, whose files Windows opens for their owner alone, wherever they go (CPython issue 118486).
            self.path.mkdir()
            self._lock.acquire(timeout=_LONGEST_WAIT)
            self.new.mkdir()
            yield
        finally:
            try:
                self._clear()
            except NotUndone:
                end(guard)
                raise
            end(guard)  # a second Ctrl-C skips this, and leaves the rest to the guard


def new_workspace(folder: Path) -> Workspace:
    return Workspace(folder.absolute() / f"{_PREFIX}{os.urandom(4).hex()}")


def _workspaces(folder: Path) -> list[Workspace]:
    return [Workspace(folder / name) for name in os.listdir(folder) if name.startswith(_PREFIX)]


def clear_abandoned(folder: Path) -> None:
    """Undoes and removes what killed commands have left."""
    for workspace in _workspaces(folder):
        workspace.clear_if_abandoned()


def is_inside(*names: str) -> bool:
    return all(not Path(name).anchor and ".." not in Path(name).parts for name in names)


def write_through(path: Path) -> None:
    """A file that is moved while it is only in memory may be empty after a power cut."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    for pause in (0.1, 0.3, 1.0):  # a virus scanner holds a new file for a moment
        try:
            return os.rename(source, target)
        except OSError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
            time.sleep(pause)
    os.rename(source, target)


def _prune(moves: Sequence[Move], folder: Path) -> None:
    """Removes the result's subfolders that the moves have left empty."""
    for subfolder in {path.parent for move in moves for path in move}:
        if subfolder.parent == folder:
            with suppress(OSError):
                subfolder.rmdir()


if __name__ == "__main__":
    sys.stdin.buffer.read()  # until the command has ended
    with suppress(OSError):
        Workspace(Path(sys.argv[1])).clear_if_abandoned(patience=5.0)
