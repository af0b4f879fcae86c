"""Logging in and out, and the files that the login page needs."""

from functools import partial
from secrets import token_urlsafe

from litestar import Response

from waermekonto.infrastructure.web.auth.access import LOCKOUT_SECONDS, LoginError, TooManyLoginsError
from waermekonto.infrastructure.web.auth.gate import LOGIN_PAGE, SESSION_COOKIE
from waermekonto.infrastructure.web.console.page_requests import LOGIN_COOKIE, Page, PageRequest, Routes
from waermekonto.infrastructure.web.console.rendering import resource

routes = Routes()
_STATIC = {"console.css": "text/css", "icon.svg": "image/svg+xml"}


@routes(LOGIN_PAGE, open=True)
def login_page(visit: PageRequest) -> Page:
    visit.secret = visit.secret if visit.secret.isascii() and len(visit.secret) == 43 else token_urlsafe(32)
    return _with_cookie(visit.show("login", name="", problem=None), visit, LOGIN_COOKIE, visit.secret)


@routes(LOGIN_PAGE, "POST", open=True)
def log_in(visit: PageRequest) -> Page:
    name, password, client = (
        visit.form.typed.get("name", ""),
        visit.form.typed.get("password", ""),
        visit.request.client,
    )
    try:
        secret = visit.service.access.log_in(name, password, client.host if client else "")
    except TooManyLoginsError:
        problem = f"Zu viele Fehlversuche. Versuchen Sie es in {LOCKOUT_SECONDS // 60} Minuten wieder."
        return visit.show("login", status=429, name=name, problem=problem)
    except LoginError:
        return visit.show("login", status=422, name=name, problem="Benutzername oder Passwort ist falsch.")
    if earlier := visit.request.cookies.get(SESSION_COOKIE):
        visit.service.access.log_out(earlier)
    return _with_cookie(visit.go("/"), visit, SESSION_COOKIE, secret)


@routes("/abmelden", "POST", reads=True)
def log_out(visit: PageRequest) -> Page:
    visit.service.access.log_out(visit.secret)
    page = visit.go(LOGIN_PAGE)
    page.delete_cookie(SESSION_COOKIE)
    return page


def _with_cookie(page: Page, visit: PageRequest, name: str, value: str) -> Page:
    page.set_cookie(name, value, httponly=True, samesite="lax", secure=visit.request.scope["scheme"] == "https")
    return page


def _static(name: str, _: PageRequest) -> Page:
    return Response(resource("static", name), media_type=_STATIC[name], headers={"Cache-Control": "max-age=3600"})


for _name in _STATIC:
    routes(f"/static/{_name}", open=True)(partial(_static, _name))
