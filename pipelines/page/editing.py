"""The page's edits. Each names what it changes and the revision that it saw, and is refused if that has changed since."""

from collections.abc import Mapping
from typing import Any

from ...design.errors import refusal
from .documents.data import Data, Steps, dotted, is_same, value_at
from .documents.document import Author, Document, changed_meanwhile
from .documents.sources import solids_digest, sources_of
from .following import with_faces_followed
from .form.edits import Editor
from .jobs.helper import Helper
from .reading import Reader

_WITHOUT_FACE = "gravity", "spin"


def steps_of(key: str, data: Data) -> Steps:
    """A dotted key, as `--set` takes it."""
    steps: Steps = ()
    for word in key.split("."):
        steps = (*steps, int(word) if isinstance(value_at(data, steps), list) else word)
    return steps


async def make_edit(document: Document, edit: Mapping[str, Any], reader: Reader, cad: Helper) -> str | None:
    """Gives the id of the node that it has added, if any."""
    picked = await _picked(document, edit, cad) if edit.get("picks") else None
    document.follow_disk()
    revision, valid = edit.get("revision") or document.revision, reader(document).last_valid
    editor = Editor(document.file.schema, document.data, document.data_at(revision), valid.assumed if valid else {})
    op, steps = edit.get("op"), tuple(edit.get("path", ()))
    typist = Author(edit.get("tab", ""), revision, steps) if op == "set" else None
    if op and document.has_changed(steps, revision, edit.get("tab", "")):
        raise changed_meanwhile()
    added = _apply(editor, edit, steps, picked)
    for key, _ in (
        sources_of(editor.data, document.path.parent).items() ^ sources_of(document.data, document.path.parent).items()
    ):
        cause = (
            "the page never runs a script that came through it"
            if key == "script"
            else "the page was not given this file"
        )
        raise refusal(f"part.{key}", cause, "Drop a STEP file here, or name the design on the command line")
    document.change(data := await with_faces_followed(document, editor.data, typist, cad), typist)
    if "digest" in edit and not is_same(data.get("faces"), editor.data.get("faces")):
        document.notice = (
            "With these values the sizing had a support or a load on another face. Do not rely on it: run."
        )
    return dotted(added) if added else None


def _apply(editor: Editor, edit: Mapping[str, Any], steps: Steps, picked: Mapping[str, Any] | None) -> Steps | None:
    match edit.get("op"):
        case "set":
            editor.set(steps, str(edit["text"]), int(edit.get("box", 0)))
        case "rename":
            return editor.rename(steps, str(edit["text"]))
        case "remove":
            editor.remove(steps)
        case "add":
            return editor.add(steps, edit.get("values"))
        case "attach" if picked or edit["kind"] in _WITHOUT_FACE:
            return editor.attach(steps, edit["kind"], _face(editor, picked) if picked else None)
        case "bolt" if picked:
            return _add_bolts(editor, picked, bool(edit.get("every")))
        case "pick" if picked and steps[0] == "faces":
            editor.move_face(steps[1], picked["selector"]) if steps[1:] else _face(editor, picked)
        case "pick" if picked:
            editor.set((*steps, "face"), _face(editor, picked))
        case None:
            for key, text in edit["set"].items():
                editor.set(steps_of(key, editor.data), str(text))
        case _:
            raise refusal("", "this needs a face", "Click one in the 3D view first")
    return None


def _add_bolts(editor: Editor, picked: Mapping[str, Any], in_every_hole: bool) -> Steps:
    """In the picked holes, or in every hole of their size in their solid."""
    if not picked["hole"]:
        raise refusal("", "bolts need round holes", "Click the inside of a hole")
    if in_every_hole:
        selector = {"diameter": f"{picked['hole']:g} mm"} | {
            k: v for k, v in picked["selector"].items() if k == "solid"
        }
        known = next((name for name, face in editor.data.get("faces", {}).items() if face == selector), None)
        picked = {**picked, "selector": selector, "name": known}
    return editor.add_bolts(_face(editor, {**picked, "kind": "holes"}), picked["hole"])


def _face(editor: Editor, picked: Mapping[str, Any]) -> str:
    is_known = picked["name"] in editor.data.get("faces", ())
    return picked["name"] if is_known else editor.name_face(picked["kind"], picked["selector"])


async def _picked(document: Document, edit: Mapping[str, Any], cad: Helper) -> dict[str, Any]:
    """Faces go by their numbers in the solids that the user saw, and mean nothing in others."""
    file = document.file
    found = edit.get("scene") == solids_digest(file) and await cad.ask(
        "selector", file, list(map(tuple, edit["picks"]))
    )
    if not found or solids_digest(document.file) != edit["scene"]:
        raise refusal("", "the solids have changed since these faces were picked", "Pick them again")
    return found
