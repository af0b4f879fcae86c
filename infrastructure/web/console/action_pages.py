"""The pages of an action: its form, its preview, its progress and its result."""

from collections.abc import Callable
from functools import partial

from attrs import Factory, frozen

from waermekonto.application.context import Context
from waermekonto.application.ports.readers import Upload
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.actions import Action, Subject
from waermekonto.infrastructure.web.console.fields import Questions
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages, download
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report
from waermekonto.infrastructure.web.shared.downloads import Download, media_type_of
from waermekonto.infrastructure.web.shared.jobs import Job
from waermekonto.infrastructure.web.shared.problems import ProblemError

pages = Pages()
_KEY = "auftrag"
_JOB = "arbeit"
_SECONDS_WAITED = 2
"""Long work on a small store is done by then, so it needs no page with a progress bar."""


@frozen(kw_only=True)
class PendingAction:
    """What a clerk has typed, with the preview or the result of it. A long action has its job in their place."""

    path: str
    query: dict[str, str]
    typed: dict[str, str]
    files: dict[str, Upload] = Factory(dict)
    about: Link | None
    is_preview: bool
    report: Report | None = None
    job: str | None = None
    has_changed: bool = False
    """Whether this preview replaces one that the store had overtaken."""


def add_action(pages: Pages, action: Action, *, menu: tuple[int, str] | None = None) -> None:
    """Register an action's pages. `menu` is its position and label in its area's menu."""
    marks = {"reads": True} if action.role == "reader" else {}
    pages(action.path, "GET", "POST", role=action.role, **marks)(partial(_answer, action))
    if menu:
        pages.list_in(action.area, *menu, action.path, role=action.role)


def _answer(action: Action, request: PageRequest) -> Page:
    if action.empties_shelf and request.query(_JOB):
        done = PendingAction(path=action.path, query={}, typed={}, about=None, is_preview=False, job=request.name(_JOB))
        return _report(action, request, done, "")
    key = request.query(_KEY)
    if not key:
        query = {name: str(value) for name, value in request.http.query_params.items()}
        return _submit(action, request, query, request.form) if request.is_post else _first_form(action, request, query)
    pending = (request.pending.take if request.is_post else request.pending.get)(request.user, key, PendingAction)
    if pending is None or pending.path != action.path:
        raise _expired()
    if request.is_post:
        return _confirm(action, request, pending)
    if request.query("aendern"):
        return _form(action, request, pending.query, Form(pending.typed, files=pending.files))
    return _report(action, request, pending, key)


def _report(action: Action, request: PageRequest, pending: PendingAction, key: str) -> Page:
    job, shown = _state_of(request, pending)
    return request.show(
        "action_report", action=action, area=action.area, pending=pending, job=job, report=shown, key=key
    )


def _first_form(action: Action, request: PageRequest, query: dict[str, str]) -> Page:
    questions = action.ask(Subject(request.context, query))
    presets = {field.name: field.preset for field in questions.fields}
    return _form(action, request, query, Form(presets | query), questions)


def _form(
    action: Action, request: PageRequest, query: dict[str, str], form: Form, questions: Questions | None = None
) -> Page:
    request.form = form
    questions = questions or action.ask(Subject(request.context, query))
    return request.show(
        "action_form", action=action, area=action.area, questions=questions, target=url(action.path, **query)
    )


def _confirm(action: Action, request: PageRequest, pending: PendingAction) -> Page:
    _, shown = _state_of(request, pending)
    if not pending.is_preview or shown is None:
        raise _expired()
    return _submit(action, request, pending.query, Form(pending.typed, files=pending.files), confirmed=shown)


def _submit(
    action: Action, request: PageRequest, query: dict[str, str], form: Form, confirmed: Report | None = None
) -> Page:
    """Preview an action or, once a preview is confirmed, do it."""
    subject = Subject(request.context, query)
    questions = action.ask(subject)
    values = questions.read(form)
    downloads = request.resources.downloads
    typed = {name: form.typed.get(name, "") for name in values}
    is_preview = action.has_preview and confirmed is None
    files = {name: file for name, file in form.files.items() if name in values and action.has_preview}
    pending = partial(PendingAction, path=action.path, query=query, typed=typed, files=files, about=questions.about)

    def run(context: Context) -> Report:
        return (action.preview if is_preview else action.perform)(Subject(context, query), values, downloads)

    if form.ok:
        with form.submitting():
            if action.empties_shelf and not is_preview:
                return request.go(action.path, arbeit=_start(request, run))
            if action.is_long:
                state = pending(is_preview=is_preview, job=_start(request, run))
            elif confirmed and (fresh := action.preview(subject, values, downloads)) != confirmed:
                state = pending(is_preview=True, report=fresh, has_changed=True)
            else:
                state = pending(is_preview=is_preview, report=run(request.context))
            return request.go(action.path, auftrag=request.pending.put(request.user, state))
    return _form(action, request, query, form, questions)


def _start(request: PageRequest, run: Callable[[Context], Report]) -> str:
    jobs = request.resources.jobs
    job = jobs.start(request.context, lambda context: context.store.mapper.encode(run(context)))
    jobs.wait(job, _SECONDS_WAITED)
    return job


def _state_of(request: PageRequest, pending: PendingAction) -> tuple[Job | None, Report | None]:
    if pending.job is None:
        return None, pending.report
    job = request.resources.jobs.get(pending.job)
    if job is None:
        raise _expired()
    return job, request.context.store.mapper.decode(job.result, Report) if job.result else None


def _expired() -> ProblemError:
    return ProblemError(410, "expired", Message("console.action-expired"))


@pages("/datei")
def file_download(request: PageRequest) -> Page:
    """Serve a file that one of the user's actions has written."""
    wanted = Download(request.name("id"), request.name("name"))
    content = request.resources.downloads.content(request.user, wanted)
    if content is None:
        raise ProblemError(410, "expired", Message("console.file-expired"))
    return download(wanted.name, content, media_type_of(wanted.name))
