"""A script part's faces follow its parameters. A point that found one hole would otherwise find the next."""

from contextlib import suppress

from ...design.errors import AnalysisError, DesignError
from ...design.reading.design_file import DesignFile, parsed
from .documents.data import Data, is_same, value_at
from .documents.document import Author, Document, changed_meanwhile
from .documents.rewriting import rewritten
from .documents.sources import solids_digest
from .jobs.helper import Helper

_PARAMETERS = "part", "parameters"
_CALCULATION = "inputs", "formulas"
_MOST_TRIED = 6  # earlier sets of parameters


def _with_parameters(data: Data, other: Data) -> Data:
    """And with what they may be expressions of."""
    part = {name: value for name, value in data["part"].items() if name != "parameters"}
    parameters = value_at(other, _PARAMETERS)
    data = data | {"part": part if parameters is None else data["part"] | {"parameters": parameters}}
    kept = {name: value for name, value in data.items() if name not in _CALCULATION or name in other}
    return kept | {name: other[name] for name in _CALCULATION if name in other}


def _file_of(document: Document, data: Data) -> DesignFile:
    return parsed(document.file.label, document.path, rewritten(document.file.text, data))


def _may_move_faces(document: Document, data: Data) -> bool:
    """A new name for an input changes the loads too, and moves nothing."""
    faces = data.get("faces")
    if not isinstance(faces, dict) or all(value_at(face, ("named",)) for face in faces.values()):
        return False
    if not is_same(_with_parameters(document.data, data), data):
        return False
    return solids_digest(_file_of(document, data)) != solids_digest(document.file)


async def with_faces_followed(document: Document, data: Data, typist: Author | None, cad: Helper) -> Data:
    """From the last solids that could be built before the typing or the drag began, so that its steps leave no trace."""
    if not _may_move_faces(document, data):
        return data
    revision, past = document.revision, document.past(typist)
    data = _with_parameters(past[0], data)
    earlier = [_file_of(document, _with_parameters(past[0], each)) for each in past[:_MOST_TRIED]]
    with suppress(DesignError, AnalysisError):  # the page shows why these solids cannot be built
        data, _ = await cad.ask("revised", earlier, _file_of(document, data), data)
    if document.revision != revision:
        raise changed_meanwhile()
    return data
