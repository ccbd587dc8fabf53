"""Who may speak to the server: only this computer, with the token, and no other site's page."""

import secrets

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from ...design.errors import AnalysisError, DesignError
from .form.labels import reworded

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; form-action 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def guard(token: str, port: int) -> Middleware:
    """The first page takes the token in its query, and all the rest lies under it as a folder."""
    hosts = f"127.0.0.1:{port}", f"localhost:{port}"

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host, given = request.headers.get("Host"), request.path.split("/")[1] or request.query.get("token", "")
        is_ours = host in hosts and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        if not is_ours or not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            return web.Response(status=403, text="Open the address that `liftwright serve` printed.", headers=_HEADERS)
        try:
            response = await handler(request)
        except (DesignError, AnalysisError) as error:
            response = web.json_response({"error": reworded(str(error), ())}, status=400)
        except OSError as error:
            response = web.json_response({"error": f"{error.filename}: {error.strerror}"}, status=500)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            response = web.json_response({"error": f"the request is not understood ({error})"}, status=400)
        response.headers.update(_HEADERS)
        return response

    return check
