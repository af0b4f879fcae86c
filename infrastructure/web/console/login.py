"""Logging in and out, and the files that the login page needs."""

import re
from functools import partial
from secrets import token_urlsafe

from litestar import Response

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.auth.access import LoginError, TooManyLoginsError
from waermekonto.infrastructure.web.console.page_requests import LOGIN_COOKIE, Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import resource, url
from waermekonto.infrastructure.web.shared.gate import ASKED_FOR, LOGIN_PAGE, SESSION_COOKIE

pages = Pages()
_SECRET_LENGTH = 43
"""32 bytes in Base64."""
_OWN_ADDRESS = re.compile(r"(?:/[a-z0-9-]+)+(?:\?[\w%=&+.~-]*)?", re.ASCII)
"""A browser takes //host and /\\host for another site."""
_STATIC = {"console.css": "text/css", "icon.svg": "image/svg+xml"}


@pages(LOGIN_PAGE, open=True)
def login_page(request: PageRequest) -> Page:
    """Show the login form, with the cookie that its token belongs to."""
    if not request.secret.isascii() or len(request.secret) != _SECRET_LENGTH:
        request.secret = token_urlsafe(32)
    return with_cookie(_login_form(request), request, LOGIN_COOKIE, request.secret)


@pages(LOGIN_PAGE, "POST", open=True)
def log_in(request: PageRequest) -> Page:
    """Begin a session, and end the browser's earlier one."""
    name = request.form.typed.get("name", "")
    password = request.form.typed.get("password", "")
    try:
        secret = new_session(request, name, password)
    except LoginError as error:
        status = 429 if isinstance(error, TooManyLoginsError) else 422
        return _login_form(request, status, name, error.message)
    if earlier := request.http.cookies.get(SESSION_COOKIE):
        request.resources.access.log_out(earlier)
    return with_cookie(request.go(_asked_for(request) or "/"), request, SESSION_COOKIE, secret)


@pages("/abmelden", "POST", reads=True)
def log_out(request: PageRequest) -> Page:
    """End the session."""
    request.resources.access.log_out(request.secret)
    page = request.go(LOGIN_PAGE)
    page.delete_cookie(SESSION_COOKIE)
    return page


def new_session(request: PageRequest, name: str, password: str) -> str:
    """Return the secret of a new session. Raises LoginError."""
    client = request.http.client
    return request.resources.access.log_in(name, password, client.host if client else "")


def _asked_for(request: PageRequest) -> str | None:
    address = request.query(ASKED_FOR)
    return address if _OWN_ADDRESS.fullmatch(address) else None


def _login_form(
    request: PageRequest, status: int | None = None, name: str = "", problem: Message | None = None
) -> Page:
    target = url(LOGIN_PAGE, **{ASKED_FOR: _asked_for(request)})
    return request.show("login", status=status, name=name, problem=problem, target=target)


def with_cookie(page: Page, request: PageRequest, name: str, value: str) -> Page:
    """Return the page with a cookie that no script and no other site gets."""
    page.set_cookie(name, value, httponly=True, samesite="lax", secure=request.http.scope["scheme"] == "https")
    return page


def _static(name: str, _: PageRequest) -> Page:
    return Response(resource("static", name), media_type=_STATIC[name], headers={"Cache-Control": "max-age=3600"})


for _name in _STATIC:
    pages(f"/static/{_name}", open=True)(partial(_static, _name))
