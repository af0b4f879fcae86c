"""One request to the console. Every route is made here, so no form can go without its CSRF check."""

import hmac
from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, TypeVar
from urllib.parse import quote

from attrs import frozen
from litestar import Request, Response
from litestar.concurrency import sync_to_thread
from litestar.datastructures import UploadFile
from litestar.handlers import HTTPRouteHandler
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.results import ImportResult
from waermekonto.application.use_case import guarded
from waermekonto.infrastructure.facade.konto import Waermekonto
from waermekonto.infrastructure.web.auth.access import Principal
from waermekonto.infrastructure.web.auth.gate import LOGIN_PAGE, SESSION_COOKIE
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.pending_uploads import PendingUploads
from waermekonto.infrastructure.web.console.rendering import render, url
from waermekonto.infrastructure.web.problems import ProblemError
from waermekonto.infrastructure.web.service import Service

T = TypeVar("T")
Page = Response[Any]
LOGIN_COOKIE = "anmeldung"
"""Ties the login form to its browser, as the session does all others."""


@frozen
class Flash:
    """Shown on the page that follows a form."""

    text: str
    remarks: tuple[str, ...] = ()
    bills: tuple[str, ...] = ()
    good: bool = True

    @classmethod
    def of(cls, result: ImportResult, text: str) -> "Flash":
        said = text if result.recorded else "Das war schon bekannt; es hat sich nichts geändert."
        return cls(said, result.warnings, result.affected_bills)


def csrf_token(secret: str) -> str:
    """Another site can neither read the cookie nor work this out without it."""
    return hmac.new(secret.encode(errors="replace"), b"csrf", "sha256").hexdigest()


class PageRequest:
    def __init__(self, request: Request[Any, Any, Any]) -> None:
        self.request = request
        self.service: Service = request.app.state.service
        self.principal: Principal | None = request.scope.get("user")
        self.is_post = request.method == "POST"
        self.form = Form({name: str(value) for name, value in request.query_params.items()})
        """What was posted, or else the query."""
        self.file: tuple[str, bytes] | None = None
        self.secret = request.cookies.get(LOGIN_COOKIE if request.url.path == LOGIN_PAGE else SESSION_COOKIE, "")

    async def receive(self) -> None:
        posted = await self.request.form()
        self.form = Form({name: value for name, value in posted.items() if isinstance(value, str)})
        sent = self.form.typed.get("csrf", "").encode(errors="replace")
        # A neighbouring host can plant a cookie, but the browser says where a form came from.
        foreign = self.request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if foreign or not self.secret or not hmac.compare_digest(sent, csrf_token(self.secret).encode()):
            raise ProblemError(403, "csrf", "The form's token is missing or wrong. Load the page again.")
        if isinstance(file := posted.get("file"), UploadFile):
            self.file = file.filename, await file.read()

    @cached_property
    def konto(self) -> Waermekonto:
        assert self.principal is not None, "an open route has no store"
        return self.service.konto_for(self.principal)

    @cached_property
    def today(self) -> Date:
        return self.konto._today()

    @property
    def user(self) -> str:
        return self.principal.name if self.principal else ""

    @property
    def may_write(self) -> bool:
        return self.principal is not None and self.principal.role == "clerk"

    @property
    def shelf(self) -> PendingUploads:
        return self.shared("shelf", lambda: PendingUploads(self.service))

    def shared(self, name: str, make: Callable[[], T]) -> T:
        """Return what all requests of this process have in common."""
        state = self.request.app.state
        thing: T = state[name] if name in state else state.setdefault(name, make())
        return thing

    def query(self, name: str) -> str:
        return str(self.request.query_params.get(name, ""))

    def name(self, parameter: str) -> str:
        return arguments.name(self.query(parameter), parameter)

    def require_clerk(self) -> None:
        if not self.may_write:
            raise ProblemError(403, "forbidden", "This needs the role clerk.")

    def show(self, template: str, *, status: int | None = None, **values: object) -> Page:
        key = self.query("hinweis") if self.principal and status is None else ""
        frame = {
            "user": self.user,
            "may_write": self.may_write,
            "csrf": csrf_token(self.secret),
            "path": self.request.url.path,
            "area": None,
            "form": self.form,
            "message": self.shelf.get(self.user, key, Flash) if key else None,
        }
        status = status or (422 if self.is_post and not self.form.ok else 200)
        return Response(render(template, **frame | values), media_type="text/html", status_code=status)

    def go(self, path: str, message: Flash | None = None, **query: object) -> Page:
        target = url(path, **query, hinweis=message and self.shelf.put(self.user, message))
        return Response("", status_code=303, headers={"Location": target}, media_type="text/plain")


def download(name: str, content: bytes, media_type: str) -> Page:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


Handle = Callable[[PageRequest], Page]


class Routes:
    def __init__(self) -> None:
        self.handlers: list[HTTPRouteHandler] = []

    def __call__(self, path: str, *methods: Literal["GET", "POST"], **marks: bool) -> Callable[[Handle], Handle]:
        """Register a page, by default for GET. The marks are those of the gate."""

        def register(handle: Handle) -> Handle:
            async def answer(request: Request[Any, Any, Any]) -> Page:
                visit = PageRequest(request)
                if visit.is_post:
                    await visit.receive()
                return await sync_to_thread(guarded(handle), visit)

            for method in methods or ("GET",):
                self.handlers.append(HTTPRouteHandler(path, http_method=method, opt=marks)(answer))
            return handle

        return register
