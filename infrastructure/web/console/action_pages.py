"""The pages of an action: its form, its preview, its progress and its result."""

from collections.abc import Callable
from functools import partial

from attrs import Factory, evolve, frozen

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
_EXPIRED = Message("console.action-expired")
_MOST_KEPT = 3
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
    position: tuple[int | None, str] | None = None
    """The store's last event and the day, before the work began."""


@frozen
class KeptFiles:
    """The uploads of a form that is shown again."""

    files: dict[str, Upload]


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
        if request.is_post:
            return _submit(action, request, query, _with_kept_files(request))
        return _first_form(action, request, query)
    if request.is_post:
        return request.confirm_once(key, PendingAction, partial(_confirm, action, request), _EXPIRED)
    pending = request.pending.get(request.user, key, PendingAction)
    if pending is None or pending.path != action.path:
        return request.to_result(key, _EXPIRED)
    if request.query("aendern"):
        return _form(action, request, pending.query, Form(pending.typed, files=pending.files))
    return _report(action, request, pending, key)


def _with_kept_files(request: PageRequest) -> Form:
    form = request.form
    if key := form.typed.get("kept"):
        kept = request.pending.get(request.user, key, KeptFiles)
        if kept is None:
            form.refusals.append(Message("console.upload-expired"))
        else:
            staying = {name: file for name, file in kept.files.items() if not form.checked(f"drop.{name}")}
            form.files = {**staying, **form.files}
    return form


def _report(action: Action, request: PageRequest, pending: PendingAction, key: str) -> Page:
    job, shown = _state_of(request, pending)
    if shown and shown.is_overtaken:
        pending = evolve(pending, is_preview=True)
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
    questions = questions or action.ask(Subject(request.context, query, files=form.files))
    if files := _files_asked_for(questions, form):
        form.kept = request.pending.put(request.user, KeptFiles(files), most=_MOST_KEPT)
    return request.show(
        "action_form",
        action=action,
        area=action.area,
        questions=questions,
        parameters=query,
        target=url(action.path, **query),
    )


def _files_asked_for(questions: Questions, form: Form) -> dict[str, Upload]:
    names = {each.name for each in questions.fields if each.kind == "file"}
    return {name: file for name, file in form.files.items() if name in names}


def _confirm(action: Action, request: PageRequest, pending: PendingAction) -> Page:
    _, shown = _state_of(request, pending)
    if pending.path != action.path or shown is None or not (pending.is_preview or shown.is_overtaken):
        raise _expired()
    form = Form(pending.typed, files=pending.files)
    return _submit(action, request, pending.query, form, confirmed=evolve(pending, report=shown))


def _submit(
    action: Action, request: PageRequest, query: dict[str, str], form: Form, confirmed: PendingAction | None = None
) -> Page:
    """Preview an action or, once a preview is confirmed, do it."""
    questions = action.ask(Subject(request.context, query, files=form.files))
    values = questions.read(form)
    downloads = request.resources.downloads
    typed = {name: form.typed.get(name, "") for name in values}
    is_preview = action.has_preview and confirmed is None
    pending = PendingAction(
        path=action.path,
        query=query,
        typed=typed,
        files=_files_asked_for(questions, form) if action.has_preview else {},
        about=questions.about,
        is_preview=is_preview,
        position=request.position(),
    )
    shown = confirmed.report if confirmed else None
    if confirmed and action.is_long and (action.empties_shelf or confirmed.position == pending.position):
        # Nothing can have changed, or there would be no place for a new preview.
        shown = None

    def run(context: Context) -> Report:
        subject = Subject(context, query)
        if shown:
            return action.perform_as_shown(subject, values, downloads, shown)
        return (action.preview if is_preview else action.perform)(subject, values, downloads)

    if form.ok and questions.is_seen_in(form):
        with form.submitting():
            if action.empties_shelf and not is_preview:
                return request.go(action.path, arbeit=_start(request, run))
            if action.is_long:
                state = evolve(pending, job=_start(request, run))
            else:
                state = evolve(pending, report=run(request.context))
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
    return ProblemError(410, "expired", _EXPIRED)


@pages("/datei")
def file_download(request: PageRequest) -> Page:
    """Serve a file that one of the user's actions has written."""
    wanted = Download(request.name("id"), request.name("name"))
    content = request.resources.downloads.content(request.user, wanted)
    if content is None:
        raise ProblemError(410, "expired", Message("console.file-expired"))
    return download(wanted.name, content, media_type_of(wanted.name))
