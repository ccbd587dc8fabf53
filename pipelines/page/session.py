"""Which design the page shows, how another is opened, and which files a design may name."""

import os
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...design.errors import DesignError, refusal
from ...design.machines import EXAMPLES, example_names
from ...design.machines.part import existing_file
from ...design.published.mends import mended
from ...design.reading.design_file import DesignFile, parsed, read_file
from .documents.data import Data, loads
from .documents.disk import Layout
from .documents.document import Document
from .documents.rewriting import rewritten, value_text
from .documents.sources import design_digest, sources_of
from .documents.store import Store, relative_path

STEP_SUFFIXES = ".step", ".stp"
_MOST_RECENT = 30
_OWN_PART = """machine = "part"

[part]
step = {}
material = "S355"
required_safety = 1.5

[[cases]]
name = "load"
"""


def with_source(data: Data, key: str, source: str) -> Data:
    """The part then has this STEP file or script, and no other source."""
    left_out = ("script", "parameters") if key == "step" else ()
    part = data["part"] if isinstance(data.get("part"), dict) else {}
    return data | {"part": {name: value for name, value in part.items() if name not in left_out} | {key: source}}


class Session:
    """Designs that have been open stay so, each with its history: an old tab's last edit goes to its own."""

    def __init__(self, given: str | None, folder: Path) -> None:
        self.store, self.shown = Store(folder), None
        self.awaited = ""  # the name of the STEP file that a dropped design needs
        self._documents: dict[Path, Document] = {}
        self._named: Path | None = None  # on the command line
        self._waiting: tuple[str, Layout] | None = None
        self._dropped: dict[str, Path] = {}  # each STEP file, by its folded name
        if given and Path(given).suffix.lower() in STEP_SUFFIXES:
            self._open_step(given)
        elif given:
            self._open_named(given)
        others = [record.title for path, record, _ in self._recent() if record.draft and path not in self._documents]
        self._tell_of_drafts(others)

    def _tell_of_drafts(self, titles: list[str]) -> None:
        if self.shown and titles:
            text = f"Unsaved changes to {', '.join(titles[:5])} are kept. You find them under Designs."
            self.shown.notice = "\n".join(filter(None, (self.shown.notice, text)))

    @property
    def draft(self) -> Path | None:
        """That of the open design, or else of another that has been open."""
        return next((each.draft for each in (self.shown, *self._documents.values()) if each and each.draft), None)

    def _open_step(self, given: str) -> None:
        """With the set-up that it had last, if it has one."""
        try:
            step = Path(os.path.abspath(existing_file(Path(given))))
        except ValueError as error:
            raise refusal("", str(error), file=given) from None
        self.note_step(step.name, step)
        for path, _, _ in self._recent():
            if (file := self._peek(path)) and sources_of(file.data, path.parent) == {"step": step}:
                return self.open(path)
        self.start_part(step)

    def _open_named(self, given: str) -> None:
        file = read_file(given)
        if given in example_names() and file.path.parent == EXAMPLES.absolute():
            return self.start_example(given, is_mended=False)
        self._named = Path(os.path.abspath(file.path))
        self.open(self._named)
        with suppress(OSError):  # a design can still be looked at where the page cannot write
            self.current.remember()

    @property
    def current(self) -> Document:
        if not self.shown:
            raise refusal("", "no design is open", "Choose a machine, or open a file")
        return self.shown

    def document_at(self, revision: str) -> Document:
        mark = revision.partition(".")[0]
        if not (found := [document for document in self._documents.values() if document.mark == mark]):
            raise refusal("", "that design is no longer open", "Reload the page")
        return found[0]

    def _admit(self, data: Data, path: Path) -> None:
        """A script runs only if it is an example's, or if its design was named on the command line."""
        script = sources_of(data, path.parent).get("script")
        if script and path != self._named and script.parent != Path(os.path.abspath(EXAMPLES)):
            remedy = "Name the design on the command line: liftwright serve FILE"
            raise refusal("part.script", "the page never runs a script that came through it", remedy)

    def _show(self, document: Document) -> None:
        left = self.shown
        self._documents[document.path] = self.shown = document
        if left and left is not document and left.draft:
            self._tell_of_drafts([left.title])
        self._waiting, self.awaited = None, ""

    def open(self, path: Path) -> None:
        self._show(self._documents.get(path) or Document.opened(path, self.store, self._admit))

    def _recent_path(self, name: str) -> Path:
        paths = [path for path, _, _ in self._recent() if self.store.name_of(path) == name]
        if not paths:
            raise refusal("", "that design is no longer there")
        return paths[0]

    def open_recent(self, name: str) -> None:
        self.open(self._recent_path(name))
        self.current.remember()

    def discard(self, name: str) -> None:
        """A recent design's unsaved changes."""
        path = self._recent_path(name)
        if self.shown and self.shown.path == path:
            raise refusal("", "that design is open", "Open another first")
        self.store.put_aside_draft(path)
        self._documents.pop(path, None)

    def _unused(self, name: str) -> Path:
        """An example that nobody has changed has no record, and gives its path to the next."""
        return self.store.unused(name, ".toml")

    def _start(self, name: str, layout: Layout) -> None:
        path = self._unused(name)
        self._admit(loads(layout.text), path)
        self._show(Document(path, layout, self.store, self._admit))

    def start_example(self, name: str, is_mended: bool = True) -> None:
        if name not in example_names():
            raise refusal("machine", f'"{name}" is not a known machine', f"Choose from {', '.join(example_names())}")
        text = read_file(EXAMPLES / f"{name}.toml").text
        text = mended(name, text) if is_mended else text
        for key, path in sources_of(loads(text), EXAMPLES).items():
            text = rewritten(text, with_source(loads(text), key, path.as_posix()))
        self._start(name, Layout(text.encode(), text))

    def part_file(self, step: Path) -> DesignFile:
        """A new design of this STEP file."""
        text = _OWN_PART.format(value_text(relative_path(step, self.store.folder)))
        return parsed(step.name, self._unused(step.name), text)

    def start_part(self, step: Path) -> None:
        text = self.part_file(step).text
        self._start(step.name, Layout(text.encode(errors="replace"), text))
        self.current.remember()

    def note_step(self, name: str, path: Path) -> None:
        self._dropped[name.casefold()] = self._dropped[path.name.casefold()] = path

    def open_dropped_design(self, name: str, content: bytes) -> None:
        """One whose STEP file is neither in the page's folder nor dropped yet waits for it."""
        try:
            layout = Layout.of(content, Path(name))
        except DesignError as error:
            if Path(name).suffix.lower() not in (".toml", ".txt"):
                raise refusal("", f"{name} is neither a design file nor a STEP file", "Export a part as STEP") from None
            error.file = name
            raise
        self._admit(data := loads(layout.text), self.store.folder / "dropped.toml")
        step = sources_of(data, self.store.folder).get("step")
        if not step or (step.is_relative_to(self.store.folder) and step.is_file()):
            self._start(name, layout)
            return self.current.remember()
        self._waiting, self.awaited = (name, layout), step.name
        if not self.complete(step.name):
            cause = f"the page was not given this file: {step.name}"
            raise refusal("part.step", cause, "Drop it here now, and the design opens", name)

    def complete(self, step_name: str) -> bool:
        """Opens the design that waits for this STEP file, if there is one."""
        step = self._dropped.get(step_name.casefold())
        if not (self._waiting and step and self.awaited.casefold() in (step_name.casefold(), step.name.casefold())):
            return False
        name, layout = self._waiting
        text = rewritten(layout.text, with_source(loads(layout.text), "step", relative_path(step, self.store.folder)))
        self._start(name, replace(layout, raw=layout.encoded(text), text=text))
        self.current.remember()
        return True

    def _recent(self) -> list[tuple[Path, Any, float]]:
        return sorted(self.store.designs(), key=lambda design: -design[2])

    def _peek(self, path: Path) -> DesignFile | None:
        """The design as it would open."""
        record = self.store.record(path)
        try:
            return replace(read_file(self.store.folder / record.draft if record and record.draft else path), path=path)
        except DesignError:
            return None

    def recent(self) -> list[dict[str, Any]]:
        """Those with unsaved changes are always listed."""
        designs = [each for k, each in enumerate(self._recent()) if k < _MOST_RECENT or each[1].draft]
        return [
            {
                "name": self.store.name_of(path),
                "title": record.title,
                "path": relative_path(path, Path.cwd()),
                "time": time.strftime("%Y-%m-%d %H:%M", time.localtime(used)),
                "isSaved": not record.draft,
                "isOpen": bool(self.shown and self.shown.path == path),
                "result": self._last_result(path),
            }
            for path, record, used in designs
        ]

    def _last_result(self, path: Path) -> dict[str, str] | None:
        if not (result := self.store.result(path)):
            return None
        if (file := self._peek(path)) and design_digest(file) == result["digest"]:
            return {"word": result["summary"]["word"], "tone": result["summary"]["tone"]}
        return {"word": "CHANGED SINCE ITS RUN", "tone": "warning"}
