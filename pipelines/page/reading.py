"""A design as it stands now, with its hand calculation: whatever the page shows of it comes from here."""

from dataclasses import dataclass
from functools import cached_property

from ...analysis.hand.sheet import Sheet
from ...design.errors import DesignError, Problem
from ...design.reading.design_file import Design, DesignFile
from ..stages.advice import Responses, responses
from ..stages.hand import calculate
from ..stages.loading import validate
from .documents.document import Document
from .documents.sources import design_digest, solids_digest, source_digest
from .jobs.building import Wanted


@dataclass(frozen=True)
class Reading:
    """It has either a `design` with its `sheet`, or `problems`. `last_valid` gives what is assumed meanwhile."""

    wanted: Wanted
    design: Design | None
    sheet: Sheet | None
    problems: tuple[Problem, ...]
    last_valid: Design | None

    @property
    def file(self) -> DesignFile:
        return self.wanted.file

    @cached_property
    def responses(self) -> Responses:
        return responses(self.design) if self.design else {}


class Reader:
    """Calculates a design only when it or its files have changed."""

    def __init__(self) -> None:
        self._last: dict[str, Reading] = {}  # by the document's mark

    def __call__(self, document: Document) -> Reading:
        last, digest = self._last.get(document.mark), design_digest(document.file)
        if not last or last.wanted.digest != digest:
            last = self._last[document.mark] = _read(document, digest, last.last_valid if last else None)
        return last


def _read(document: Document, digest: str, last_valid: Design | None) -> Reading:
    file, design, sheet, problems = document.file, None, None, ()
    try:
        last_valid = validate(file, {})
        design, sheet = last_valid, calculate(last_valid.spec)
    except DesignError as error:
        problems = error.problems
    solids = digest if file.schema.is_built_in else solids_digest(file)
    wanted = Wanted(document.mark, digest, solids, source_digest(file), file, not problems)
    return Reading(wanted, design, sheet, problems, last_valid)
