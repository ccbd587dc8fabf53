"""The page's server. It only routes: the design is the session's, and all heavy work is another process's."""

import asyncio
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from aiohttp import web

from ...analysis.cancelling import Cancelled
from ...analysis.worker import Worker, WorkerError
from ...design.errors import AnalysisError, refusal
from ...design.machines.part import STEP_LIMIT
from ...outputs.report.html import ASSETS as REPORT_ASSETS
from ...outputs.report.html import templates
from .guard import guard
from .running import Run
from .session import Session

_ASSETS = Path(__file__).with_name("assets")
_TIME_LIMIT = 180.0  # seconds for one job


class _Helper:
    """A worker that takes one job at a time. It starts when it is first needed."""

    def __init__(self, module: str, cleanup: ExitStack) -> None:
        self._module, self._cleanup, self._turn = f"{__package__}.{module}", cleanup, asyncio.Lock()
        self._worker: Worker | None = None

    def start(self) -> Worker:
        self._worker = self._worker or self._cleanup.enter_context(Worker(self._module))
        return self._worker

    async def ask(self, *arguments: Any) -> dict[str, Any]:
        async with self._turn:
            try:
                answer = await asyncio.to_thread(self.start().call, "answer", *arguments, seconds=_TIME_LIMIT)
            except WorkerError as error:
                raise AnalysisError(f"the CAD kernel failed: {error}") from None
            except Cancelled:
                raise AnalysisError("liftwright has been stopped") from None
        if "error" in answer:
            raise AnalysisError(answer["error"])
        return answer


class _Routes:
    def __init__(self, session: Session, token: str, cleanup: ExitStack) -> None:
        self._session, self._token, self._run = session, token, None
        self._cad, self._trial = _Helper("cad_job", cleanup), _Helper("trial_job", cleanup)
        self._cad.start()

    def table(self) -> list[web.AbstractRouteDef]:
        base = f"/{self._token}"
        gets = (
            self.state,
            self.scene,
            self.sketches,
            self.selector,
            self.trial,
            self.progress,
            self.field,
            self.download,
        )
        posts = self.edit, self.new, self.upload, self.save, self.run, self.cancel
        return [
            web.get("/", self.index),
            *(web.get(f"{base}/api/{handler.__name__}", handler) for handler in gets),
            *(web.post(f"{base}/api/{handler.__name__}", handler) for handler in posts),
            web.static(f"{base}/page", _ASSETS),
            web.static(f"{base}/report", REPORT_ASSETS),
        ]

    async def index(self, _: web.Request) -> web.Response:
        return web.Response(
            text=templates(_ASSETS).get_template("page.html").render(token=self._token), content_type="text/html"
        )

    async def state(self, _: web.Request) -> web.Response:
        return web.json_response(self._session.state())

    async def edit(self, request: web.Request) -> web.Response:
        self._session.edit(await request.json())
        return await self.state(request)

    async def new(self, request: web.Request) -> web.Response:
        self._session.start_machine((await request.json())["machine"])
        await self.forget_run()
        return await self.state(request)

    async def upload(self, request: web.Request) -> web.Response:
        try:
            content = await request.read()
        except web.HTTPRequestEntityTooLarge:
            raise refusal("", "the file is larger than the limit of 200 MB", "Export the one part alone") from None
        self._session.open_upload(request.query["name"], content)
        await self.forget_run()
        return await self.state(request)

    async def save(self, request: web.Request) -> web.Response:
        self._session.save()
        return await self.state(request)

    async def scene(self, _: web.Request) -> web.Response:
        return web.json_response(await self._cad.ask("scene", self._session.current))

    async def sketches(self, _: web.Request) -> web.Response:
        return web.json_response(await self._cad.ask("sketches", self._session.current))

    async def selector(self, request: web.Request) -> web.Response:
        face = (int(request.query[key]) for key in ("solid", "group"))
        return web.json_response(await self._cad.ask("selector", self._session.current, *face))

    async def trial(self, _: web.Request) -> web.Response:
        return web.json_response(await self._trial.ask(self._session.current))

    async def run(self, request: web.Request) -> web.Response:
        file = self._session.design().file
        await self.forget_run()
        self._run = Run(file, self._session.digest, self._session.folder / "result")
        return await self.progress(request)

    async def cancel(self, request: web.Request) -> web.Response:
        if self._run:
            await self._run.cancel()
        return await self.progress(request)

    async def forget_run(self, *_: object) -> None:
        while run := self._run:
            await run.cancel()
            self._run = None if self._run is run else self._run

    async def progress(self, _: web.Request) -> web.Response:
        return web.json_response(self._run and self._run.state)

    async def field(self, request: web.Request) -> web.Response:
        return web.json_response((self._run.views if self._run else {})[request.query["case"]])

    async def download(self, request: web.Request) -> web.Response:
        match request.query["what"]:
            case "design":
                name, content = "design.toml", self._session.current.text.encode(errors="replace")
            case "report" if self._run and "summary" in self._run.state:
                name, content = "report.html", (self._run.folder / "report.html").read_bytes()
            case "step" | "drawings" as kind:
                name, content = f"{kind}.zip", (await self._cad.ask("files", self._session.current, kind))["content"]
            case _:
                raise refusal("", "there is no such file yet", "Run the design first")
        return web.Response(body=content, headers={"Content-Disposition": f'attachment; filename="{name}"'})


def serve(session: Session, port: int, opens_browser: bool, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C."""
    token = secrets.token_urlsafe(24)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise refusal("--port", f"cannot listen on {port} ({error})", "Choose another, or leave it out") from None
    with listener, ExitStack() as cleanup:
        port, routes = listener.getsockname()[1], _Routes(session, token, cleanup)
        app = web.Application(middlewares=[guard(token, port)], client_max_size=STEP_LIMIT)
        app.add_routes(routes.table())

        async def end_workers(_: web.Application) -> None:
            await routes.forget_run()
            cleanup.close()

        app.on_shutdown.append(end_workers)
        announce(address := f"http://127.0.0.1:{port}/?token={token}")
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            web.run_app(app, sock=listener, print=None, access_log=None, shutdown_timeout=1)
