"""Everything that the browser draws of the open design. It keeps no value of its own."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from ...design.errors import Problem
from ...design.figures import figure
from ...design.machines import EXAMPLES
from ...design.machines.part import OwnPart
from ...design.reading.design_file import Design
from ..stages.hand import Heading, hand_result
from .documents.data import Steps
from .documents.document import Document
from .documents.sources import sources_of, worksheet_if_valid
from .documents.statements import comments_of
from .documents.store import relative_path
from .form.fields import Context
from .form.labels import KINDS, reworded
from .form.own_part import arrange
from .form.tree import Node, place_problems, tree_of
from .jobs.building import Building, Outcome
from .reading import Reading
from .results import summary, tables_of


@cache
def _example_comments(machine: str) -> dict[Steps, str]:
    """They explain a key for any design of that machine."""
    return comments_of((EXAMPLES / f"{machine}.toml").read_text(encoding="utf-8")) if machine != "part" else {}


def _help(comment: str) -> str:
    """The examples' "assumed" is about their publications. On the page it would mean a value that is left out."""
    return reworded(re.sub(r"^assumed(: |$)", "", comment), ())


class Screen:
    def __init__(self, document: Document, reading: Reading, building: Building) -> None:
        self._document, self._reading, wanted = document, reading, reading.wanted
        self._schema, self._scene = reading.file.schema, building.scene_of(wanted)
        self._built, self._tried = building.built.outcome_of(wanted), building.tried.outcome_of(wanted)
        self._last_trial = building.tried.outcome
        self._tables = tables_of(self._schema)
        self._sources = sources_of(document.data, document.path.parent)

    @property
    def progress(self) -> tuple[bool, bool, str]:
        """Changes when a job for this design ends."""
        return bool(self._built), bool(self._tried), self._scene.of.solids if self._scene else ""

    def _found(self, outcome: Outcome | None, name: str) -> Any:
        return outcome.found.get(name, ()) if outcome else ()

    def _solids(self) -> list[tuple[str, str]]:
        """Never those of an earlier STEP file, whose numbers may differ."""
        is_current = self._scene and self._scene.of.source == self._reading.wanted.source
        return [(each["word"], each["name"]) for each in self._found(self._scene, "solids")] if is_current else []

    def tree(self) -> Node:
        document, valid = self._document, self._reading.last_valid
        comments = _example_comments(str(document.data["machine"]).strip().lower()) | comments_of(document.file.text)
        context = Context(
            document.data,
            document.opened_data,
            valid.assumed if valid else {},
            valid.spec.travel() if valid else {},
            {steps: _help(comment) for steps, comment in comments.items()},
            self._solids(),
            _quantities(valid),
            None if self._schema.is_built_in else worksheet_if_valid(document.data),
        )
        root = tree_of(self._schema, context)
        if not self._schema.is_built_in:
            arrange(root, context, self._sources.get("script"))
            self._add_findings(root)
        return root

    def _add_findings(self, root: Node) -> None:
        faces = dict(self._found(self._built, "faceNotes"))
        joints = [
            f"{' / '.join(each['solids'])}: {each['kind']}, {figure(each['area'])} mm²" for each in self._joints()
        ]
        for node in root.everything():
            if isinstance(node, Node) and node.id == "joints":
                node.notes = [f"Found: {joint}" for joint in joints]
            elif isinstance(node, Node) and len(node.path) == 2 and node.path[0] == "faces" and node.is_removable:
                node.notes = faces.get(node.path[1], [])
                node.summary = "; ".join(node.notes)

    def _joints(self) -> Sequence[dict[str, Any]]:
        return self._found(self._tried, "joints")

    def _touching_pairs(self) -> list[Sequence[str]]:
        """For a new joint to start with. An earlier trial of the same solids will do."""
        words, last = [word for word, _ in self._solids()], self._last_trial
        is_of_these = last and (last.of.mark, last.of.solids) == (
            self._reading.wanted.mark,
            self._reading.wanted.solids,
        )
        return [words] if len(words) == 2 else [each["solids"] for each in self._found(last, "joints") if is_of_these]

    def _faults(self) -> list[Problem]:
        """What the solids show to be wrong. A time limit in the trial is no fault of the design."""
        built, tried = self._built, self._tried
        faults = [
            *(built.problems if built else ()),
            *self._found(built, "faceProblems"),
            *self._found(tried, "problems"),
        ]
        return faults + list(tried.problems if tried and tried.is_certain else ())

    def _hand(self, faults: Sequence[Problem]) -> dict[str, Any] | None:
        """Nothing passes until its solids have been built."""
        design, sheet = self._reading.design, self._reading.sheet
        if not (design and sheet and sheet.checks):
            return None
        result = hand_result(Heading.of(design), sheet, is_built=bool(self._built) and not faults)
        shown = summary(result, design.spec)
        if faults:
            return shown | {
                "word": "CANNOT BE BUILT",
                "tone": "fail",
                "sentence": "Its solids cannot be made as it stands.",
            }
        if result.passed and not self._built:
            return shown | {"word": "BUILDING…", "tone": "waiting"}
        return shown

    def to_dict(self) -> dict[str, Any]:
        document, reading, root = self._document, self._reading, self.tree()
        faults = [
            fault for fault in dict.fromkeys(self._faults()) if fault.key not in {p.key for p in reading.problems}
        ]
        notes = [*self._found(self._built, "notes"), *self._found(self._tried, "notes")]
        is_own_part = not self._schema.is_built_in
        return {
            "mark": document.mark,
            "revision": document.revision,
            "digest": reading.wanted.digest,
            "title": document.title,
            "machine": str(document.data["machine"]).strip().lower(),
            "path": relative_path(document.path, Path.cwd()),
            "source": next((path.name for path in self._sources.values()), ""),
            "isScript": "script" in self._sources,
            "isSaved": document.is_saved,
            "can": document.abilities,
            "notice": document.notice,
            "unreadable": document.unreadable,
            "isOwnPart": is_own_part,
            "isValid": not reading.problems,
            "isBusy": (not self._built and (is_own_part or not reading.problems)),
            "isTrying": is_own_part and not reading.problems and not self._tried,
            "problems": place_problems(root, [*reading.problems, *faults], self._tables),
            "tree": asdict(root),
            "hand": self._hand(faults),
            "notes": [reworded(note, self._tables) for note in dict.fromkeys(notes)],
            "scene": self._scene
            and {"id": self._scene.of.solids, "isCurrent": self._scene.of.solids == reading.wanted.solids},
            "marks": self._marks() if is_own_part and self._built else None,
            "pairs": self._touching_pairs(),
            "kinds": KINDS,
        }

    def _marks(self) -> dict[str, Any]:
        spec = self._reading.design and self._reading.design.spec
        marks = {name: self._found(self._built, name) for name in ("faces", "kept", "markers")}
        if not isinstance(spec, OwnPart):
            return marks | {"points": [], "boxes": []}
        loads = [load for case in spec.cases for load in case.loads]
        boxes = [dict(each.within) for each in (*spec.faces.values(), *loads) if each.within]
        return marks | {
            "points": [*spec.probes.values(), *(each.at for each in spec.sections.values())],
            "boxes": boxes,
        }


def _quantities(design: Design | None) -> dict[str, list[str]]:
    if not isinstance(spec := design and design.spec, OwnPart):
        return {}
    return {loading.key: list(spec.quantities(loading)) for loading in spec.every_loading}
