"""A script part's faces follow its parameters. A point that found one hole would otherwise find the next."""

from contextlib import suppress

from ...design.errors import AnalysisError, DesignError
from ...design.reading.design_file import DesignFile, parsed
from .documents.data import Data, is_same, value_at
from .documents.document import Author, Document, changed_meanwhile
from .documents.rewriting import rewritten
from .jobs.helper import Helper

_PARAMETERS = "part", "parameters"
_MOST_TRIED = 6  # earlier sets of parameters


def _with_parameters(data: Data, other: Data) -> Data:
    part = {name: value for name, value in data["part"].items() if name != "parameters"}
    parameters = value_at(other, _PARAMETERS)
    return data | {"part": part if parameters is None else data["part"] | {"parameters": parameters}}


def _file_of(document: Document, data: Data) -> DesignFile:
    return parsed(document.file.label, document.path, rewritten(document.file.text, data))


async def with_faces_followed(document: Document, data: Data, typist: Author | None, cad: Helper) -> Data:
    """From the last solids that could be built before the typing or the drag began, so that its steps leave no trace."""
    if is_same(value_at(data, _PARAMETERS), value_at(document.data, _PARAMETERS)) or not data.get("faces"):
        return data
    revision, past = document.revision, document.past(typist)
    data = _with_parameters(past[0], data)
    earlier = [_file_of(document, _with_parameters(past[0], each)) for each in past[:_MOST_TRIED]]
    with suppress(DesignError, AnalysisError):  # the page shows why these solids cannot be built
        data, _ = await cad.ask("revised", earlier, _file_of(document, data), data)
    if document.revision != revision:
        raise changed_meanwhile()
    return data
