"""The gate that every request passes. A route is closed unless it says otherwise."""

from typing import Any, cast
from urllib.parse import quote, urlencode

from litestar import Request
from litestar.concurrency import sync_to_thread
from litestar.datastructures import MutableScopeHeaders
from litestar.exceptions import HTTPException
from litestar.response.redirect import ASGIRedirectResponse
from litestar.types import ASGIApp, Receive, ReceiveMessage, Scope, Send
from litestar.types import Message as AsgiMessage

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.auth.access import Principal, Role
from waermekonto.infrastructure.web.shared.logs import log_request
from waermekonto.infrastructure.web.shared.problems import ProblemError
from waermekonto.infrastructure.web.shared.resources import resources_of

API = "/api/v1"
SESSION_COOKIE = "sitzung"
LOGIN_PAGE = "/anmelden"
ASKED_FOR = "weiter"
"""The login page's parameter for the page to which it returns."""
_MOST_BYTES_OF_A_STRANGER = 16 * 1024
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_HEADERS = {
    "content-security-policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}


def is_api(scope: Scope) -> bool:
    """Return whether a request is for the HTTP API rather than the console."""
    return f"{scope.get('path_template') or scope['path']}/".startswith("/api/")


def gate(app: ASGIApp) -> ASGIApp:
    """Put the principal in `request.user`, or turn the request away.

    A route's mark `open` lets anybody in, `reads` lets a reader post, and `role` names the least role.
    """

    async def check(scope: Scope, receive: Receive, send: Send) -> None:
        marks = scope["route_handler"].opt
        request = Request[Any, Any, Any](scope)
        scope["user"] = scope["auth"] = None
        if not marks.get("open"):
            scope["user"] = principal = await sync_to_thread(_principal, request)
            if principal is None and is_api(scope):
                raise ProblemError(401, "unauthorized", Message("access.no-token"), {"WWW-Authenticate": "Bearer"})
            if principal is None:
                await ASGIRedirectResponse(_login_page_for(request), status_code=303)(scope, receive, send)
                return
            if request.method not in _SAFE_METHODS and not marks.get("reads"):
                require(principal, "clerk")
            require(principal, marks.get("role", "reader"))
        else:
            receive = _limited(receive)
        await app(scope, receive, send)

    return check


def require(principal: Principal, role: Role) -> None:
    """Turn away a principal who may not do what a role may."""
    if not principal.may(role):
        if role == "admin":
            raise ProblemError(403, "forbidden", Message("access.needs-admin", name=principal.name))
        raise ProblemError(403, "forbidden", Message("access.only-reads", name=principal.name))


def _login_page_for(request: Request[Any, Any, Any]) -> str:
    """Return the login page's address. A posted form cannot be sent again, so only a page is returned to."""
    query = urlencode(list(request.query_params.multi_items()))
    asked_for = quote(request.url.path) + (f"?{query}" if query else "")
    if request.method != "GET" or asked_for == "/":
        return LOGIN_PAGE
    return f"{LOGIN_PAGE}?{urlencode({ASKED_FOR: asked_for})}"


def _limited(receive: Receive) -> Receive:
    """Limit the body of a request to an open route: a stranger may send a login form, and no more."""
    size = 0

    async def limited() -> ReceiveMessage:
        nonlocal size
        message = await receive()
        size += len(message["body"]) if message["type"] == "http.request" else 0
        if size > _MOST_BYTES_OF_A_STRANGER:
            raise HTTPException(status_code=413)
        return message

    return cast(Receive, limited)


def _principal(request: Request[Any, Any, Any]) -> Principal | None:
    """Return who makes a request. The API takes no cookie, so no other site can make a browser call it."""
    access = resources_of(request).access
    if is_api(request.scope):
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        return access.by_token(token.strip()) if scheme.lower() == "bearer" else None
    secret = request.cookies.get(SESSION_COOKIE)
    return access.by_session(secret) if secret else None


async def on_answer(message: AsgiMessage, scope: Scope) -> None:
    """Add the security headers to every answer, and log it."""
    if message["type"] == "http.response.start":
        headers = MutableScopeHeaders.from_message(message)
        https = {"strict-transport-security": "max-age=31536000"} if scope["scheme"] == "https" else {}
        for name, value in (_HEADERS | https).items():
            headers.setdefault(name, value)
        log_request(scope, message["status"])
