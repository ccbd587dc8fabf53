"""One run in the background, and what it has told so far."""

import asyncio
import json
import os
import pickle
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...analysis.processes import module_command
from ...design.reading.design_file import DesignFile

_LONGEST_EVENT = 1 << 30  # bytes
_ENDING = 3.0  # seconds


class Run:
    """`digest` is that of the design's text when it started."""

    def __init__(self, file: DesignFile, digest: str, folder: Path) -> None:
        self.folder, self.views = folder, dict[str, Any]()
        self.state: dict[str, Any] = {"digest": digest, "isRunning": True, "progress": "starting", "cases": {}}
        self._process: Process | None = None
        self._task = asyncio.create_task(self._follow(file))

    async def _follow(self, file: DesignFile) -> None:
        command = module_command(f"{__package__}.run_job", os.getpid())
        process = self._process = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, limit=_LONGEST_EVENT
        )
        assert process.stdin and process.stdout
        process.stdin.write(pickle.dumps((file, self.folder)))
        with suppress(ValueError):  # a line that its end cut short
            async for line in process.stdout:
                if "case" in (event := json.loads(line)):
                    self.state["cases"][event["case"]], self.views[event["case"]] = event["peak"], event["views"]
                else:
                    self.state |= event
        status = await process.wait()
        if "summary" not in self.state:
            self.state.setdefault("error", f"the run ended without a result (status {status})")
        self.state["isRunning"] = False

    async def cancel(self) -> None:
        while not self._task.done() and not self._process:
            await asyncio.sleep(0.01)
        if self._process and not self._task.done():
            self.state["error"] = "cancelled"
            with suppress(ProcessLookupError):
                self._process.kill()  # its workers follow it, and its guard tidies the folder
            await asyncio.wait([self._task], timeout=_ENDING)
