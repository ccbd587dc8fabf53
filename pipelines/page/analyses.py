"""The run or sizing that is under way, and each design's last result. A result counts only for the design that it is of."""

import time
from pathlib import Path
from typing import Any

from ...design.errors import refusal
from ...design.schema import digests_of
from .documents.document import Document
from .documents.store import Store
from .form.labels import reworded, sentence_case
from .jobs.running import Run, Task
from .reading import Reading
from .results import tables_of


class Analyses:
    def __init__(self, store: Store) -> None:
        self._store, self.run = store, None
        self._results: dict[Path, dict[str, Any] | None] = {}

    @property
    def progress(self) -> tuple[str, int] | None:
        return self.run and (self.run.id, self.run.events)

    def start(self, document: Document, reading: Reading, options: dict[str, Any]) -> None:
        if self.run and self.run.is_running:
            raise refusal("", f"{self.run.task.file.label} is being analysed", "Wait for it, or cancel it")
        if reading.problems:
            raise refusal("", "the design has inputs that are missing or wrong", "Correct them first")
        document.remember()
        document.notice = ""
        vary, folder = [str(setting) for setting in options.get("vary", ())], self._store.result_folder(document.path)
        folder = folder.with_name(f"{folder.name}-size") if vary else folder
        switches = (options.get(name) is True for name in ("collapse", "assembly"))
        self.run = Run(Task(reading.file, reading.wanted.digest, folder, vary, *switches), self._keep)

    def _keep(self, run: Run) -> None:
        if run.outcome and not run.task.vary:
            result = run.outcome | {"digest": run.task.digest, "id": run.id, "time": time.strftime("%Y-%m-%d %H:%M")}
            self._store.keep_result(run.task.file.path, result, run.views)
            self._results[run.task.file.path] = result

    async def cancel(self) -> None:
        if self.run:
            await self.run.cancel()

    def result(self, document: Document) -> dict[str, Any] | None:
        if document.path not in self._results:
            self._results[document.path] = self._store.result(document.path)
        return self._results[document.path]

    def views(self, document: Document, run_id: str, case: str) -> Any:
        if self.run and self.run.id == run_id:
            return self.run.views[case]
        if (result := self.result(document)) and (views := self._store.views(document.path, result["digest"])):
            return views[case]
        raise refusal("", "the fields of this result are gone", "Run the design again")

    def field_file(self, document: Document, run_id: str, key: str) -> Path | None:
        """A run's files are there once it has ended."""
        result = self.result(document)
        names = (
            [case["file"] for case in result["cases"] if case["key"] == key]
            if result and result["id"] == run_id
            else []
        )
        return self._store.result_folder(document.path) / names[0] if names else None

    def report(self, document: Document, digest: str) -> bytes:
        path, result = self._store.result_folder(document.path) / "report.html", self.result(document)
        if not result:
            raise refusal("", "there is no report yet", "Run the design first")
        if result["digest"] != digest:
            raise refusal("", "the design has changed since its last run, so that report is not of it", "Run it again")
        if digests_of([path]) != result["report"]:
            raise refusal("", "the report of the last run has been changed or removed", "Run the design again")
        return path.read_bytes()

    def to_dict(self, document: Document | None, digest: str) -> dict[str, Any]:
        """The tables are left for when they are shown."""
        result = self.result(document) if document else None
        if result:
            result = {name: result[name] for name in ("id", "time", "summary", "cases")} | {
                "isCurrent": result["digest"] == digest
            }
        return {"result": result, "run": self.run and self._run_state(self.run, document, digest)}

    def _run_state(self, run: Run, document: Document | None, digest: str) -> dict[str, Any]:
        tables = tables_of(run.task.file.schema)
        return {
            "id": run.id,
            "kind": "size" if run.task.vary else "run",
            "design": run.task.file.label,
            "isOfThis": bool(document) and document.path == run.task.file.path,
            "isCurrent": run.task.digest == digest,
            "isRunning": run.is_running,
            "progress": sentence_case(reworded(run.progress, tables)),
            "error": reworded(run.error, tables),
            "cases": run.cases,
            "varied": [reworded(setting.replace("=", ": ", 1), tables) for setting in run.task.vary],
            "sized": run.outcome if run.task.vary else None,
        }
