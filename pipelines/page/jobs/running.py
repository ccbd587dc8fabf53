"""One run or sizing in the background, and what it has told so far."""

import asyncio
import json
import os
import pickle
from asyncio.subprocess import DEVNULL, PIPE, Process
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....analysis.processes import module_command
from ....design.reading.design_file import DesignFile

_LONGEST_EVENT = 1 << 30  # bytes
_ENDING = 3.0  # seconds


@dataclass(frozen=True)
class Task:
    """A sizing if it has inputs to `vary`, and else a run. `digest` is that of the design when it started."""

    file: DesignFile
    digest: str
    folder: Path
    vary: Sequence[str] = ()
    collapse: bool = False
    assembly: bool = False


class Run:
    """`events` counts what it has told. `on_outcome` is called once, if it gets that far."""

    def __init__(self, task: Task, on_outcome: Callable[["Run"], None]) -> None:
        self.task, self.id, self.events = task, os.urandom(4).hex(), 0
        self.progress, self.error, self.is_running = "starting", "", True
        self.cases: list[dict[str, Any]] = []
        self.views: dict[str, Any] = {}
        self.outcome: dict[str, Any] | None = None
        self._process: Process | None = None
        self._follower = asyncio.create_task(self._follow(on_outcome))

    async def _follow(self, on_outcome: Callable[["Run"], None]) -> None:
        try:
            status = await self._listen()
            if self.outcome:
                self.error = ""
                on_outcome(self)
            else:
                self.error = self.error or f"it ended without a result (status {status})"
        except OSError as error:
            self.error = f"{error.filename}: {error.strerror}"
        finally:
            self.is_running, self.events = False, self.events + 1

    async def _listen(self) -> int:
        command = module_command(f"{__package__}.run_job", os.getpid())
        process = self._process = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, limit=_LONGEST_EVENT
        )
        assert process.stdin and process.stdout
        process.stdin.write(pickle.dumps(self.task))
        with suppress(ValueError):  # a line that its end cut short
            async for line in process.stdout:
                self._note(json.loads(line))
        return await process.wait()

    def _note(self, event: dict[str, Any]) -> None:
        if case := event.get("case"):
            self.cases.append(case)
            self.views[case["key"]] = event["views"]
        self.progress, self.error = event.get("progress", self.progress), event.get("error", self.error)
        self.outcome, self.events = event.get("outcome", self.outcome), self.events + 1

    async def cancel(self) -> None:
        while not self._follower.done() and not self._process:
            await asyncio.sleep(0.01)
        if self._process and not self._follower.done():
            self.error = "cancelled"
            with suppress(ProcessLookupError):
                self._process.kill()  # its workers follow it, and its guard tidies the folder
            await asyncio.wait([self._follower], timeout=_ENDING)
