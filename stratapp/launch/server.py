"""What the server needs beyond Streamlit's defaults: the workspace cookie, and no calls to third parties."""

from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import net_util

from db.access import is_key, new_key

COOKIE = "stratify_key"
_LIFETIME = 400 * 24 * 3600  # the longest that browsers allow; each visit renews it


class WorkspaceCookie:
    """Gives a browser its key when it loads a page. A script in the page cannot read it."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope) if scope["type"] == "http" and scope["method"] == "GET" else None
        if request is None or "text/html" not in request.headers.get("accept", ""):
            return await self._app(scope, receive, send)
        held = request.cookies.get(COOKIE, "")
        secure = "https" in (scope["scheme"], request.headers.get("x-forwarded-proto"))
        cookie = f"{COOKIE}={held if is_key(held) else new_key()}; Max-Age={_LIFETIME}; Path=/; HttpOnly; SameSite=Lax"

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.append("set-cookie", f"{cookie}; Secure" if secure else cookie)
                headers["cache-control"] = "private, no-cache"  # a shared cache would hand one key to everybody
            await send(message)

        return await self._app(scope, receive, send_with_cookie)


def prepare_server() -> list[Middleware]:
    """Returns the middleware to run with."""
    # Streamlit would ask an outside service for this machine's address, to print it and to check origins.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    return [Middleware(WorkspaceCookie)]
