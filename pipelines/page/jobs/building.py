"""Keeps the solids in step with the design. Each outcome says which design it is of."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....design.errors import AnalysisError, DesignError, Problem
from ....design.reading.design_file import DesignFile
from .helper import Helper

_IDLE = 1.0  # seconds without a change, before an own part is tried on a mesh


@dataclass(frozen=True)
class Wanted:
    """`mark` is the document's. `solids` is a digest of what shapes its solids, and `source` one of its files alone."""

    mark: str
    digest: str
    solids: str
    source: str
    file: DesignFile
    is_valid: bool


@dataclass(frozen=True)
class Outcome:
    """A fault `is_certain` if it is the design's, and not a crash or a time limit."""

    of: Wanted
    found: dict[str, Any] = field(default_factory=dict)
    problems: Sequence[Problem] = ()
    is_certain: bool = True


class _Latest:
    """Does its job for whatever is wanted last, and never twice at once."""

    def __init__(self, job: Callable[[Wanted], Awaitable[dict[str, Any]]], delay: float = 0.0) -> None:
        self._job, self._delay = job, delay
        self._wanted: Wanted | None = None
        self._task: asyncio.Task[None] | None = None
        self.outcome: Outcome | None = None

    def outcome_of(self, wanted: Wanted) -> Outcome | None:
        found = self.outcome
        return found if found and (found.of.mark, found.of.digest) == (wanted.mark, wanted.digest) else None

    def want(self, wanted: Wanted) -> None:
        self._wanted = wanted
        if not self._task or self._task.done():
            self._task = asyncio.create_task(self._catch_up())

    async def _catch_up(self) -> None:
        while (wanted := self._wanted) and not self.outcome_of(wanted):
            await asyncio.sleep(self._delay)
            if self._wanted and self._wanted.digest == wanted.digest:
                self.outcome = await self._attempt(wanted)

    async def _attempt(self, wanted: Wanted) -> Outcome:
        try:
            return Outcome(wanted, await self._job(wanted))
        except DesignError as error:
            return Outcome(wanted, problems=error.problems)
        except AnalysisError as error:
            return Outcome(wanted, problems=[Problem("", str(error))], is_certain=False)


class Building:
    """`scene` is the last that could be built. It stays on show while the design is broken."""

    def __init__(self, cad: Helper, analyst: Helper) -> None:
        self._cad, self.scene = cad, None
        self.built = _Latest(self._build)
        self.tried = _Latest(lambda wanted: analyst.ask("trial", wanted.file), _IDLE)

    async def _build(self, wanted: Wanted) -> dict[str, Any]:
        scene = self.scene_of(wanted)
        found = await self._cad.ask("build", wanted.file, not scene or scene.of.solids != wanted.solids)
        if "bodies" in found:
            self.scene = Outcome(wanted, {name: found.pop(name) for name in ("bodies", "solids")})
        return found

    def scene_of(self, wanted: Wanted) -> Outcome | None:
        return self.scene if self.scene and self.scene.of.mark == wanted.mark else None

    def follow(self, wanted: Wanted) -> None:
        """An own part's solids need only its source, so they show while the rest is unfinished."""
        is_own_part = not wanted.file.schema.is_built_in
        if wanted.is_valid or is_own_part:
            self.built.want(wanted)
        if wanted.is_valid and is_own_part:
            self.tried.want(wanted)
