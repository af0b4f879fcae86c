"""One request to the console. Every route is made here, so no form can go without its CSRF check."""

import hmac
import time
from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, TypeVar
from urllib.parse import quote

from attrs import frozen
from litestar import Request, Response
from litestar.concurrency import sync_to_thread
from litestar.datastructures import UploadFile
from litestar.exceptions import InternalServerException
from litestar.handlers import HTTPRouteHandler
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.ports.readers import Upload
from waermekonto.application.queries.position import store_position
from waermekonto.application.results import ImportResult
from waermekonto.application.use_case import P, UseCase, guarded
from waermekonto.domain.kernel.messages import Message, Worded
from waermekonto.infrastructure.web.auth.access import Principal, Role
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.navigation import Area, MenuEntry, menu_for
from waermekonto.infrastructure.web.console.pending_uploads import Confirmed, PendingUploads
from waermekonto.infrastructure.web.console.rendering import render, url
from waermekonto.infrastructure.web.shared.downloads import Content, file_response
from waermekonto.infrastructure.web.shared.gate import LOGIN_PAGE, SESSION_COOKIE
from waermekonto.infrastructure.web.shared.problems import ProblemError
from waermekonto.infrastructure.web.shared.resources import resources_of

T = TypeVar("T")
Page = Response[Any]
_SECONDS_FOR_FIRST_CLICK = 20
LOGIN_COOKIE = "anmeldung"
"""Ties the login form to its browser, as the session does all others."""


@frozen
class Flash:
    """A note that is shown on the page that follows a form."""

    text: str
    remarks: tuple[Worded, ...] = ()
    bills: tuple[str, ...] = ()
    good: bool = True

    @classmethod
    def of(cls, result: ImportResult, text: str) -> "Flash":
        """Return the note about an import. `text` is for one that has recorded something."""
        said = text if result.recorded else "Das war schon bekannt; es hat sich nichts geändert."
        return cls(said, result.warnings, result.affected_bills)


def csrf_token(secret: str) -> str:
    """Return a form's token. Another site can neither read the cookie nor work this out without it."""
    return hmac.new(secret.encode(errors="replace"), b"csrf", "sha256").hexdigest()


class PageRequest:
    """A request for a page: who asks, what was typed, and the ways to answer."""

    def __init__(self, http: Request[Any, Any, Any]) -> None:
        self.http = http
        self.resources = resources_of(http)
        self.principal: Principal | None = http.scope.get("user")
        self.is_post = http.method == "POST"
        self.form = Form({name: str(value) for name, value in http.query_params.items()})
        """What was posted, or else the query."""
        self.file: Upload | None = None
        self.secret = http.cookies.get(LOGIN_COOKIE if http.url.path == LOGIN_PAGE else SESSION_COOKIE, "")

    async def receive(self) -> None:
        """Read a posted form, and refuse one that did not come from the console's own page."""
        try:
            posted = await self.http.form()
        except InternalServerException:
            # Litestar's word for a browser that hangs up, as it does on the first half of a double click.
            raise ProblemError(400, "cut-off", Message("console.form-cut-off")) from None
        self.form = Form({name: value for name, value in posted.items() if isinstance(value, str)})
        sent = self.form.typed.get("csrf", "").encode(errors="replace")
        # A neighbouring host can plant a cookie, but the browser says where a form came from.
        foreign = self.http.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if foreign or not self.secret or not hmac.compare_digest(sent, csrf_token(self.secret).encode()):
            raise ProblemError(403, "csrf", Message("console.bad-csrf-token"))
        self.form.files = {
            name: Upload(file.filename, await file.read())
            for name, file in posted.items()
            if isinstance(file, UploadFile) and file.filename
        }
        self.file = self.form.files.get("file")

    @cached_property
    def context(self) -> Context:
        """The context in which the user acts."""
        assert self.principal is not None, "an open route has no store"
        return self.resources.context_for(self.principal)

    def call(self, use_case: UseCase[P, Any, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Call a use case in the user's name, with the fields of its request."""
        return use_case(self.context, use_case.request(*args, **kwargs))

    @cached_property
    def today(self) -> Date:
        """The day in Berlin."""
        return self.context.today()

    @property
    def user(self) -> str:
        """The user's name. It is empty before the login."""
        return self.principal.name if self.principal else ""

    @property
    def may_write(self) -> bool:
        """Whether the user may do a clerk's work."""
        return self.principal is not None and self.principal.may("clerk")

    @property
    def pending(self) -> PendingUploads:
        """What is kept from one request to the next."""
        return PendingUploads(self.resources)

    def position(self) -> tuple[int | None, str]:
        """Return the store's last event and the day. A preview holds as long as both stay."""
        return self.call(store_position), str(self.today)

    def shared(self, name: str, make: Callable[[], T]) -> T:
        """Return what all requests of this process have in common."""
        state = self.http.app.state
        thing: T = state[name] if name in state else state.setdefault(name, make())
        return thing

    def query(self, name: str) -> str:
        """Return a parameter of the address, or an empty text."""
        return str(self.http.query_params.get(name, ""))

    def name(self, parameter: str) -> str:
        """Return a parameter that must hold a name."""
        return arguments.name(self.query(parameter), parameter)

    def require_clerk(self) -> None:
        """Turn a reader away from a page that only holds a form."""
        if not self.may_write:
            raise ProblemError(403, "forbidden", Message("access.only-reads", name=self.user))

    def show(self, template: str, *, status: int | None = None, **values: object) -> Page:
        """Answer with a page."""
        key = self.query("hinweis") if self.principal and status is None else ""
        frame = {
            "user": self.user,
            "may_write": self.may_write,
            "csrf": csrf_token(self.secret),
            "path": self.http.url.path,
            "is_admin": self.principal is not None and self.principal.may("admin"),
            "menu": menu_for(self.principal, self.http.route_handler.opt.get("menu", ()) if self.principal else ()),
            "area": None,
            "form": self.form,
            "message": self.pending.get(self.user, key, Flash) if key else None,
        }
        status = status or (422 if self.is_post and not self.form.ok else 200)
        return Response(render(template, **frame | values), media_type="text/html", status_code=status)

    def go(self, path: str, message: Flash | None = None, **query: object) -> Page:
        """Answer by leading to another page, which shows the note."""
        return _redirect(url(path, **query, hinweis=message and self.pending.put(self.user, message)))

    def confirm_once(self, key: str, kind: type[T], work: Callable[[T], Page], expired: Message) -> Page:
        """Do the work for what awaits its confirmation. A second click leads to the result of the first."""
        thing = self.pending.take(self.user, key, kind)
        if thing is None:
            return self.to_result(key, expired)
        result = None
        try:
            page = work(thing)
            result = page.headers.get("Location")
            return page
        finally:
            self.pending.conclude(key, result)

    def to_result(self, key: str, expired: Message) -> Page:
        """Lead to the page that followed a confirmation. Raises ProblemError if there is none."""
        deadline = time.monotonic() + _SECONDS_FOR_FIRST_CLICK
        while (confirmed := self.pending.get(self.user, key, Confirmed)) and time.monotonic() < deadline:
            if confirmed.result:
                return _redirect(confirmed.result)
            time.sleep(0.1)
        raise ProblemError(410, "expired", expired)


def _redirect(target: str) -> Page:
    return Response("", status_code=303, headers={"Location": target}, media_type="text/plain")


def download(name: str, content: Content, media_type: str) -> Page:
    """Return an answer that the browser saves as a file."""
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return file_response(content, {"Content-Disposition": disposition}, media_type)


Handle = Callable[[PageRequest], Page]


class Pages:
    """The pages of one module, which it registers by using this as a decorator."""

    def __init__(self) -> None:
        self.handlers: list[HTTPRouteHandler] = []
        self.menu: list[MenuEntry] = []

    def list_in(self, area: Area, position: int, label: str, path: str, *, role: Role = "reader") -> None:
        """Put a page into an area's menu."""
        self.menu.append(MenuEntry(area, position, label, path, role))

    def __call__(self, path: str, *methods: Literal["GET", "POST"], **marks: bool | Role) -> Callable[[Handle], Handle]:
        """Register a page, by default for GET. The marks are those of the gate."""

        def register(handle: Handle) -> Handle:
            async def answer(request: Request[Any, Any, Any]) -> Page:
                page_request = PageRequest(request)
                if page_request.is_post:
                    await page_request.receive()
                return await sync_to_thread(guarded(handle), page_request)

            for method in methods or ("GET",):
                self.handlers.append(HTTPRouteHandler(path, http_method=method, opt=marks)(answer))
            return handle

        return register
