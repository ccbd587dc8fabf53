"""A worker process that takes one job at a time, so that a crash of the CAD kernel leaves the server up."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

from ....analysis.cancelling import Cancelled
from ....analysis.worker import Worker, WorkerError
from ....design.errors import AnalysisError, DesignError, Problem

_TIME_LIMIT = 180.0  # seconds for one job


def answered(jobs: Mapping[str, Callable[..., Any]], job: str, *arguments: Any) -> tuple[Any, tuple[Problem, ...]]:
    """In the worker: the job's answer, or what is wrong with the design."""
    try:
        return jobs[job](*arguments), ()
    except DesignError as error:
        return None, error.problems
    except AnalysisError as error:
        return None, (Problem("", str(error)),)


class Helper:
    """It starts when it is first needed."""

    def __init__(self, module: str, cleanup: ExitStack) -> None:
        self._module, self._cleanup, self._turn = f"{__package__}.{module}", cleanup, asyncio.Lock()
        self._worker: Worker | None = None

    def start(self) -> Worker:
        self._worker = self._worker or self._cleanup.enter_context(Worker(self._module))
        return self._worker

    async def ask(self, job: str, *arguments: Any) -> Any:
        async with self._turn:
            try:
                call = self.start().call
                answer, problems = await asyncio.to_thread(call, "answer", job, *arguments, seconds=_TIME_LIMIT)
            except WorkerError as error:
                raise AnalysisError(f"the CAD kernel failed: {error}") from None
            except Cancelled:
                raise AnalysisError("liftwright has been stopped") from None
        if problems:
            raise DesignError(*problems)
        return answer
