"""The one design that the page shows, and the only files that it may read and write."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit

from ...design.errors import DesignError, refusal
from ...design.machines import EXAMPLES, MACHINES, example_names
from ...design.machines.part import existing_file
from ...design.published.mends import mended
from ...design.reading.design_file import Design, DesignFile, parsed, read_file
from ...design.reading.text import read_text
from ...outputs.files.workspace import write_through
from ...outputs.report.content import bars
from ...outputs.result import Result
from ...outputs.wording import caveats, verdict
from ..stages.hand import Heading, calculate, hand_result
from ..stages.loading import validate
from .editing import edited
from .form import form_of

_STEP_SUFFIXES = ".step", ".stp"
MACHINE_NAMES = [machine for machine in MACHINES if machine != "part"]


def summary(result: Result) -> dict[str, Any]:
    word, sentence = verdict(result)
    notes = dict.fromkeys([*caveats(result.warnings, result.not_assessed), *result.warnings])
    tone = "warning" if not result.checks else "pass" if result.passed else "fail"
    return {"word": word, "sentence": sentence, "tone": tone, "notes": list(notes), "bars": list(bars(result))}


def _write(path: Path, text: str) -> None:
    """Whole or not at all. A file from a temporary folder would be for its owner alone on Windows."""
    path = path.resolve()
    new = path.with_name(f".liftwright-{os.urandom(4).hex()}")
    try:
        new.write_bytes(text.encode(errors="replace"))
        write_through(new)
        if path.exists():
            shutil.copymode(path, new)
        os.replace(new, path)
    finally:
        new.unlink(missing_ok=True)


class Session:
    """Whatever is not saved is also in a file of its own in `folder`."""

    def __init__(self, given: str | None, folder: Path) -> None:
        self.folder, self.file, self.unsaved = folder.absolute(), None, None
        self._on_disk: bytes | None = None
        self._saved_text = ""
        self._trusted: set[tuple[str, Path]] = set()
        if given and Path(given).suffix.lower() in _STEP_SUFFIXES:
            try:
                self.start_part(existing_file(Path(given)).absolute())
            except ValueError as error:
                raise refusal("", str(error), file=given) from None
        elif given:
            file = read_file(given)
            self._trusted = set(self._sources(file))
            if given in example_names() and file.path.parent == EXAMPLES.absolute():
                paths = {f"part.{key}": path.as_posix() for key, path in self._trusted}
                self._start(given, edited(file.text, {"set": paths}))
            else:
                self.file, self._on_disk, self._saved_text = self._checked(file), file.path.read_bytes(), file.text

    @property
    def current(self) -> DesignFile:
        if not self.file:
            raise refusal("", "no design is open", "Choose a machine, or open a file")
        return self.file

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.current.text.encode(errors="replace")).hexdigest()

    def design(self) -> Design:
        return validate(self.current, {})

    def unused(self, name: str, suffix: str) -> Path:
        """In the page's own folder, whatever the `name` holds."""
        self.folder.mkdir(parents=True, exist_ok=True)
        stem = re.sub(r"[^\w-]+", "-", Path(name).stem).strip("-")[:60] or "design"
        paths = (self.folder / f"{stem}{f'-{k}' * (k > 1)}{suffix}" for k in count(1))
        return next(path for path in paths if not os.path.lexists(path))

    @staticmethod
    def _sources(file: DesignFile) -> list[tuple[str, Path]]:
        part = file.data.get("part")
        named = {key: str(part[key]) for key in ("step", "script") if key in part} if isinstance(part, dict) else {}
        return [(key, Path(os.path.abspath(file.path.parent / name.replace("\\", "/")))) for key, name in named.items()]

    def _checked(self, file: DesignFile) -> DesignFile:
        for key, _ in set(self._sources(file)) - self._trusted:
            cause = (
                "the page never runs a script that came through it"
                if key == "script"
                else "the page was not given this file"
            )
            remedy = "Name the design on the command line" + ", or drop its STEP file here first" * (key == "step")
            raise refusal(f"part.{key}", cause, remedy)
        assert file.schema  # refuses an unknown machine
        return file

    def _start(self, name: str, text: str, warnings: tuple[str, ...] = ()) -> None:
        path = self.unused(name, ".toml")
        self.file, self.unsaved = self._checked(parsed(path.name, path, text, warnings)), None
        self._on_disk, self._saved_text = None, ""

    def start_machine(self, machine: str) -> None:
        if machine not in MACHINE_NAMES:
            raise refusal("machine", f'"{machine}" is not a known machine', f"Choose from {', '.join(MACHINE_NAMES)}")
        self._start(machine, mended(machine, read_file(EXAMPLES / f"{machine}.toml").text))

    def start_part(self, step: Path) -> None:
        self._trusted.add(("step", Path(os.path.abspath(step))))
        source = step.name if step.parent == self.folder else step.as_posix()
        part = {"step": source, "material": "S355", "required_safety": 1.5}
        self._start(
            step.name, tomlkit.dumps({"machine": "part", "part": part, "faces": {}, "cases": [{"name": "load"}]})
        )

    def open_upload(self, name: str, content: bytes) -> None:
        if (suffix := Path(name).suffix.lower()) in _STEP_SUFFIXES:
            (path := self.unused(name, suffix)).write_bytes(content)
            return self.start_part(path)
        self.folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            (path := Path(scratch, self.unused(name, ".toml").name)).write_bytes(content)
            try:
                self._start(name, *read_text(path))
            except DesignError as error:
                error.file = name
                raise

    def edit(self, edit: Mapping[str, Any]) -> None:
        file = self.current
        self.file = self._checked(parsed(file.label, file.path, edited(file.text, edit), file.warnings))
        self.unsaved = self.unsaved or self.unused(file.path.name, ".unsaved.toml")
        _write(self.unsaved, self.file.text)

    def save(self) -> None:
        """A file that someone else has changed meanwhile is kept, in the page's folder."""
        path = self.current.path
        if path.exists() and (found := path.read_bytes()) != self._on_disk:
            self.unused(path.name, ".overwritten.toml").write_bytes(found)
        _write(path, self.current.text)
        self._on_disk, self._saved_text = path.read_bytes(), self.current.text
        if self.unsaved:
            self.unsaved = self.unsaved.unlink(missing_ok=True)

    def state(self) -> dict[str, Any]:
        if not self.file:
            return {"machines": MACHINE_NAMES}
        design, hand, problems = None, None, []
        try:
            design = self.design()
            hand = summary(hand_result(Heading.of(design), calculate(design.spec)))
        except DesignError as error:
            problems = [asdict(problem) for problem in error.problems]
        form = form_of(self.file, design.assumed if design else {}, design.spec.travel() if design else {})
        cases = []
        with suppress(TypeError, AttributeError):
            cases = [
                {"name": str(case.get("name", "")), "nonlinear": case.get("nonlinear") is True}
                | {key: _listed(case, key) for key in ("supports", "loads")}
                for case in self.file.data.get("cases", [])
            ]
        return {
            "machines": MACHINE_NAMES, "path": str(self.file.path), "digest": self.digest,
            "isSaved": self.file.text == self._saved_text, "isOwnPart": not self.file.schema.has_formulas,
            "form": [vars(field) for field in form], "cases": cases, "problems": problems, "hand": hand,
        }  # fmt: skip


def _listed(case: Mapping[str, Any], key: str) -> list[str]:
    return [f"{entry.get('kind')} on {entry.get('face', 'the whole part')}" for entry in case.get(key, [])]
