"""The page's server. It only routes: the design is the session's, and all heavy work is another process's."""

import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from ...design.errors import refusal
from ...design.machines.part import STEP_LIMIT
from ...outputs.report.html import ASSETS as REPORT_ASSETS
from ...outputs.report.html import templates
from .guard import guard
from .routes import Routes
from .session import Session

_ASSETS = Path(__file__).with_name("assets")


def _question(routes: Routes, name: str) -> Handler:
    async def answer(request: web.Request) -> web.Response:
        return web.json_response(await getattr(routes, name)(request.query))

    return answer


def _command(routes: Routes, name: str) -> Handler:
    async def obey(request: web.Request) -> web.Response:
        reply = await getattr(routes, name)(await request.json())
        return web.json_response(await routes.state({}) | (reply or {}))

    return obey


def _table(routes: Routes, token: str) -> list[web.AbstractRouteDef]:
    async def index(_: web.Request) -> web.Response:
        page = templates(_ASSETS).get_template("page.html").render(token=token)
        return web.Response(text=page, content_type="text/html")

    return [
        web.get("/", index),
        *(web.get(f"/{token}/api/{name}", _question(routes, name)) for name in routes.QUESTIONS),
        *(web.post(f"/{token}/api/{name}", _command(routes, name)) for name in routes.COMMANDS),
        web.get(f"/{token}/api/download", routes.download),
        web.post(f"/{token}/api/upload", routes.upload),
        web.static(f"/{token}/page", _ASSETS),
        web.static(f"/{token}/report", REPORT_ASSETS),
    ]


def serve(session: Session, port: int, opens_browser: bool, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C."""
    token = secrets.token_urlsafe(24)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise refusal("--port", f"cannot listen on {port} ({error})", "Choose another, or leave it out") from None
    with listener, ExitStack() as cleanup:
        port, routes = listener.getsockname()[1], Routes(session, cleanup)
        app = web.Application(middlewares=[guard(token, port)], client_max_size=STEP_LIMIT)
        app.add_routes(_table(routes, token))

        async def end_workers(_: web.Application) -> None:
            await routes.analyses.cancel()
            cleanup.close()

        app.on_shutdown.append(end_workers)
        announce(address := f"http://127.0.0.1:{port}/?token={token}")
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            web.run_app(app, sock=listener, print=None, access_log=None, shutdown_timeout=1)
