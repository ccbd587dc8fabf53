"""One design that is open. Whatever is not saved is also in a draft, and changes to its file on disk are followed."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ....design.errors import DesignError, refusal
from ....design.reading.design_file import DesignFile, parsed
from ....design.reading.text import read_bytes
from .data import Data, Steps, differences, dotted, is_same, loads, merged, starts_with
from .disk import Layout, write_whole
from .rewriting import rewritten
from .store import Record, Store, relative_path

Admit = Callable[[Data, Path], None]  # refuses the data of a file at that path


@dataclass(frozen=True)
class Author:
    """A browser tab that types a value. What it types in one go, in one place, is undone as one."""

    tab: str
    revision: str
    steps: Steps


@dataclass(frozen=True)
class _Change:
    before: Data
    places: list[Steps]
    author: Author | None


def _title(data: Data, path: Path) -> str:
    return str(data.get("name") or path.stem)


class Document:
    """`notice` tells the user of what has happened to the design without their asking."""

    def __init__(self, path: Path, layout: Layout, store: Store, admit: Admit, is_on_disk: bool = False) -> None:
        self.path, self.mark, self.notice = path, os.urandom(6).hex(), ""
        self.unreadable = ""  # why the file on disk cannot be followed
        self.draft: Path | None = None
        self.opened_data = loads(layout.text)
        self._layout, self._store, self._admit = layout, store, admit
        self._saved = layout if is_on_disk else None
        self._seen_on_disk = layout.raw if is_on_disk else None
        self._changes: list[_Change] = []
        self._undo: list[Data] = []
        self._redo: list[Data] = []
        self._show(layout.text)

    @classmethod
    def opened(cls, path: Path, store: Store, admit: Admit) -> Self:
        """With the changes of its draft, if it has one."""
        record = store.record(path)
        draft = store.folder / record.draft if record and (store.folder / record.draft).is_file() else None
        if not (record and draft):
            document = cls(path, Layout.of(read_bytes(path), path), store, admit, is_on_disk=True)
            admit(document.data, path)
            return document
        drafted = Layout.of(read_bytes(draft), draft)
        admit(loads(drafted.text), path)
        document = cls(path, drafted, store, admit)
        document.draft, document.notice = draft, "The changes that you had not saved are back."
        if record.saved is not None:
            document._saved = Layout(record.saved.encode(errors="replace"), record.saved)
        document.follow_disk()
        return document

    def _show(self, text: str) -> None:
        self.file: DesignFile = parsed(self.path.name, self.path, text, self._layout.warnings)
        self.data = loads(self.file.text)

    @property
    def revision(self) -> str:
        return f"{self.mark}.{len(self._changes)}"

    @property
    def title(self) -> str:
        return _title(self.data, self.path)

    @property
    def is_saved(self) -> bool:
        return self._saved is not None and self._seen_on_disk == self._saved.raw and self.file.text == self._saved.text

    @property
    def abilities(self) -> dict[str, bool]:
        can_revert = self._saved is not None and not is_same(self.data, loads(self._saved.text))
        return {"undo": bool(self._undo), "redo": bool(self._redo), "revert": can_revert}

    @property
    def content(self) -> bytes:
        return self._layout.encoded(self.file.text)

    def _changes_since(self, revision: str) -> list[_Change]:
        return self._changes[int(revision.rpartition(".")[2]) :]

    def data_at(self, revision: str) -> Data:
        return next((change.before for change in self._changes_since(revision)), self.data)

    def has_changed(self, steps: Steps, revision: str, tab: str | None) -> bool:
        """Whether that place has changed since the revision, other than by this tab's own typing."""
        changes = [each for each in self._changes_since(revision) if not (each.author and each.author.tab == tab)]
        return any(starts_with(steps, place) or starts_with(place, steps) for each in changes for place in each.places)

    def _goes_on(self, author: Author | None) -> bool:
        return bool(author and self._changes and self._changes[-1].author == author)

    def past(self, author: Author | None) -> list[Data]:
        """What undo would go through, the latest first, from before this author began."""
        return [*[self.data] * (not self._goes_on(author)), *reversed(self._undo)]

    def change(self, data: Data, author: Author | None = None) -> None:
        before, goes_on = self.data, self._goes_on(author)
        if not is_same(before, data):
            self._take(data, author)
            self._undo += [] if goes_on else [before]
            self._redo.clear()

    def undo(self) -> None:
        self._step_back(self._undo, self._redo)

    def redo(self) -> None:
        self._step_back(self._redo, self._undo)

    def _step_back(self, source: list[Data], other: list[Data]) -> None:
        if source:
            before = self.data
            self._take(source[-1])
            source.pop()
            other.append(before)

    def revert(self) -> None:
        if self._saved:
            self.change(loads(self._saved.text))

    def _take(self, data: Data, author: Author | None = None) -> None:
        """Nothing changes unless the draft can be written."""
        text, before = rewritten(self._layout.text, data), self.data
        self._keep(text)
        self._show(text)
        self._changes.append(_Change(before, list(differences(before, self.data)), author))

    def remember(self) -> None:
        """Lists it among the recent designs."""
        self._keep(self.file.text)

    def _keep(self, text: str) -> None:
        """The draft, unless the file on disk says the same, and then the record that names it."""
        saved, store, draft = self._saved, self._store, None
        if not (saved and text == saved.text and self._seen_on_disk == saved.raw):
            draft = self.draft or store.unused(self.path.name, ".unsaved.toml")
            write_whole(draft, self._layout.encoded(text))
        title = _title(loads(text), self.path)
        place = relative_path(self.path, store.folder)
        store.remember(
            self.path, Record(place, title, draft.name, saved and saved.text) if draft else Record(place, title)
        )
        if self.draft and not draft:
            self.draft.unlink(missing_ok=True)
        self.draft = draft

    def follow_disk(self) -> None:
        """Takes in what something else has done to the file, and keeps the page's own changes beside it."""
        raw = None
        with suppress(DesignError):
            raw = read_bytes(self.path)
        if raw == self._seen_on_disk:
            return
        self._seen_on_disk, self.unreadable = raw, ""
        if raw is None:
            return self.remember()
        known = self._layout, self._saved
        try:
            layout = Layout.of(raw, self.path)
            self._admit(loads(layout.text), self.path)
            self._merge(layout)
        except (DesignError, OSError) as error:
            self._layout, self._saved = known
            self.unreadable = str(error)
            self.remember()

    def _merge(self, layout: Layout) -> None:
        base, clashes = loads(self._saved.text) if self._saved else {}, list[Steps]()
        data = merged(base, self.data, loads(layout.text), clashes)
        if clashes:
            copy = self._store.keep_copy(self.path, self.content)
            self.notice = (
                f"The file was changed outside this page, in values that you had changed too: "
                f"{', '.join(map(dotted, clashes))}. The file's values stand. One Undo brings yours back, and {copy} has them."
            )
        elif not is_same(data, self.data):
            self.notice = "The file was changed outside this page, and the page has followed it."
        self._layout = self._saved = layout
        if clashes:  # in two steps, so that one undo brings back only the values that were overruled
            self.change(merged(base, loads(layout.text), self.data, []))
        if is_same(data, self.data):
            self._take(data)
        else:
            self.change(data)

    def save(self) -> None:
        self.follow_disk()
        if self.unreadable:
            copy = self._store.keep_copy(self.path, self.path.read_bytes())
            self.notice = f"The file on disk could not be read as a design. It is kept as {copy}."
        write_whole(self.path, content := self.content)
        self._saved, self._seen_on_disk, self.unreadable = Layout(content, self.file.text), content, ""
        self.remember()


def changed_meanwhile() -> DesignError:
    return refusal("", "this was changed meanwhile, so your change was not made", "Look at it again")
