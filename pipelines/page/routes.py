"""What the browser may ask. Each change is answered with the whole screen, which the browser then draws."""

import asyncio
import json
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from aiohttp import web

from ...design.errors import DesignError, refusal
from ...design.machines import example_names
from . import explaining
from .analyses import Analyses
from .documents.document import Document
from .documents.sources import digest_of
from .dropping import take_step
from .editing import make_edit
from .form.catalogues import catalogue
from .form.keys import key_at
from .form.sizing import sizable
from .jobs.building import Building
from .jobs.helper import Helper
from .reading import Reader
from .screen import Screen
from .session import STEP_SUFFIXES, Session

Query = Mapping[str, str]
Body = dict[str, Any]


class Routes:
    """A question takes the query, and a command the JSON body."""

    QUESTIONS = "state", "recent", "scene", "sketches", "choices", "check", "sizes", "field", "cut", "tables"
    COMMANDS = "edit", "history", "dismiss", "new", "open", "discard", "save", "run", "cancel"

    def __init__(self, session: Session, cleanup: ExitStack) -> None:
        self._session, self._reader, self.analyses = session, Reader(), Analyses(session.store)
        self._cad = Helper("cad_job", cleanup)
        self._building = Building(self._cad, Helper("trial_job", cleanup))
        self._cad.start()

    def _screen(self) -> Screen:
        document = self._session.current
        return Screen(document, self._reader(document), self._building)

    def _seen(self, body: Body) -> Document:
        """The design that the tab showed, provided that it is still the open one."""
        document = self._session.current
        if "revision" in body and self._session.document_at(body["revision"]) is not document:
            raise refusal("", "another design has been opened meanwhile, in another tab")
        document.follow_disk()
        return document

    async def state(self, query: Query) -> Body:
        """Only its `stamp`, if that is still the one that the browser `has`."""
        document, digest, seen = self._session.shown, "", ()
        if document:
            document.follow_disk()
            self._building.follow(wanted := self._reader(document).wanted)
            digest = wanted.digest
            seen = document.revision, document.is_saved, document.notice, document.unreadable, self._screen().progress
        stamp = digest_of(digest, seen, self.analyses.progress)
        if query.get("has") == stamp:
            return {"stamp": stamp}
        design = document and self._screen().to_dict()
        return {"stamp": stamp, "examples": example_names(), "design": design} | self.analyses.to_dict(document, digest)

    async def recent(self, _: Query) -> Any:
        return self._session.recent()

    async def scene(self, _: Query) -> Any:
        scene = self._building.scene_of(self._reader(self._session.current).wanted)
        return scene and scene.found | {"id": scene.of.solids, "mark": scene.of.mark}

    async def sketches(self, _: Query) -> Any:
        return await self._cad.ask("sketches", self._session.current.file)

    async def choices(self, query: Query) -> Any:
        document, steps = self._session.current, tuple(json.loads(query["path"]))
        return catalogue(key_at(document.file.schema, steps), steps, document.data)

    async def check(self, query: Query) -> Body:
        """Trying each input takes up to a few seconds, so that is asked for apart from the rest."""
        key, reading = query["key"], self._reader(self._session.current)
        if not (reading.design and reading.sheet):
            raise DesignError(*reading.problems)
        if "inputs" in query:
            found = await asyncio.to_thread(lambda: reading.responses)
            return {"inputs": explaining.easing_inputs(key, reading.design, reading.sheet, found)}
        scene, built = self._building.scene_of(reading.wanted), self._building.built.outcome
        names = [solid["name"] for solid in scene.found["solids"]] if scene else []
        parts = explaining.parts_of(
            key, names, built.found.get("groups", {}) if built else {}, reading.file.schema.model_fields
        )
        return {"formulas": explaining.formulas_of(key, reading.sheet), "parts": parts}

    async def sizes(self, _: Query) -> Any:
        return list(sizable(self._screen().tree(), self._session.current.file.schema))

    async def field(self, query: Query) -> Any:
        return self.analyses.views(self._session.current, query["run"], query["case"])

    async def cut(self, query: Query) -> Any:
        path = self.analyses.field_file(self._session.current, query["run"], query["case"])
        return path and await self._cad.ask("cut", path, int(query["axis"]), float(query["at"]))

    async def tables(self, query: Query) -> Any:
        result = self.analyses.result(self._session.current)
        return result["tables"].get(query["case"]) if result and result["id"] == query["run"] else None

    async def edit(self, body: Body) -> Body:
        """A tab that closes sends its last `edits` all at once."""
        added = None
        for edit in body.get("edits", [body]):
            document = self._session.document_at(edit["revision"]) if "revision" in edit else self._session.current
            if edit.get("digest") not in (None, self._reader(document).wanted.digest):
                raise refusal("", "the design has changed since it was sized", "Size it again")
            added = await make_edit(document, edit, self._reader, self._cad)
        return {"added": added}

    async def history(self, body: Body) -> None:
        document = self._seen(body)
        {"undo": document.undo, "redo": document.redo, "revert": document.revert}[body["way"]]()
        document.notice = ""

    async def dismiss(self, body: Body) -> None:
        self._seen(body).notice = ""

    async def new(self, body: Body) -> None:
        self._session.start_example(body["machine"])

    async def open(self, body: Body) -> None:
        self._session.open_recent(body["name"])

    async def discard(self, body: Body) -> None:
        self._session.discard(body["name"])

    async def save(self, body: Body) -> None:
        self._seen(body).save()

    async def run(self, body: Body) -> None:
        document = self._seen(body)
        self.analyses.start(document, self._reader(document), body)

    async def cancel(self, _: Body) -> None:
        await self.analyses.cancel()

    async def upload(self, request: web.Request) -> web.Response:
        try:
            content, name = await request.read(), request.query["name"]
        except web.HTTPRequestEntityTooLarge:
            raise refusal("", "the file is larger than the limit of 200 MB", "Export the one part alone") from None
        is_taken = True
        if Path(name).suffix.lower() in STEP_SUFFIXES:
            is_taken = await take_step(self._session, name, content, request.query.get("as", ""), self._cad)
        else:
            self._session.open_dropped_design(name, content)
        return web.json_response(await self.state({}) | {"needsRole": not is_taken})

    async def download(self, request: web.Request) -> web.Response:
        document = self._seen(dict(request.query))
        match request.query["what"]:
            case "design":
                content = document.content
            case "report":
                content = self.analyses.report(document, self._reader(document).wanted.digest)
            case "step" | "drawings" as kind:
                content = await self._cad.ask("files", document.file, kind)
            case _:
                raise refusal("", "there is no such file")
        return web.Response(body=content, headers={"Content-Disposition": "attachment"})
