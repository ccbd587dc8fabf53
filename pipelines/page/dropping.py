"""A STEP file that is dropped on the page. Nothing is touched until the CAD kernel has read it."""

import shutil
from pathlib import Path

from ...design.errors import AnalysisError, DesignError, refusal
from ...design.reading.design_file import parsed
from .documents.data import value_at
from .documents.disk import write_whole
from .documents.document import Document, changed_meanwhile
from .documents.rewriting import rewritten
from .documents.sources import sources_of
from .documents.store import relative_path
from .jobs.helper import Helper
from .session import Session, with_source


async def take_step(session: Session, name: str, content: bytes, role: str, cad: Helper) -> bool:
    """`role` is "revision" of the open design, "new", or empty. Gives False where the user must say which."""
    path, document = session.store.step_path(name, content), session.shown
    names = await _stored(session, name, path, content, cad)
    session.note_step(name, path)
    if session.complete(name):
        return True
    if not (document and not document.file.schema.is_built_in):
        role = "new"
    elif not (role := role or await _likely_role(document, path, names, cad)):
        return False
    if document and role == "revision":
        await _revise(document, path, cad)
    else:
        session.start_part(path)
    return True


async def _stored(session: Session, name: str, path: Path, content: bytes, cad: Helper) -> list[str]:
    """The names of its solids."""
    is_new = not path.parent.exists()
    if not path.exists():
        write_whole(path, content)
    try:
        return await cad.ask("names", session.part_file(path))
    except (DesignError, AnalysisError) as error:
        if is_new:
            shutil.rmtree(path.parent, ignore_errors=True)
        cause = str(error).removeprefix("part.step: ").replace(path.name, name)
        raise refusal("", cause, "Nothing has been changed") from None


async def _likely_role(document: Document, path: Path, names: list[str], cad: Helper) -> str:
    """A file of the same name, or an assembly of the same solids, is a revision."""
    step = sources_of(document.data, document.path.parent).get("step")
    if step and step.stem.casefold() == path.stem.casefold():
        return "revision"
    if not step or not (document.data.get("faces") or value_at(document.data, ("part", "materials"))):
        return "new"
    try:
        earlier = await cad.ask("names", document.file)
    except DesignError:
        return ""
    return "revision" if all(names) and len(set(names)) > 1 and set(names) == set(earlier) else ""


async def _revise(document: Document, path: Path, cad: Helper) -> None:
    file, revision = document.file, document.revision
    data = with_source(document.data, "step", relative_path(path, document.path.parent))
    data, notes = await cad.ask("revised", [file], parsed(file.label, file.path, rewritten(file.text, data)), data)
    if document.revision != revision:
        raise changed_meanwhile()
    document.change(data)
    document.notice = "\n".join(
        [f"{path.name} is taken as a revision: the set-up has carried over. Undo goes back.", *notes]
    )
