"""Uploading a file: choose, preview, confirm."""

from typing import Literal

from attrs import frozen

from waermekonto.domain.kernel.errors import InputError
from waermekonto.infrastructure.web.console import importing
from waermekonto.infrastructure.web.console.importing import KINDS, Preview, Upload
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Routes
from waermekonto.infrastructure.web.problems import ProblemError

routes = Routes()
_MARKS: dict[str, Literal["comma", "point"] | None] = {"": None, "comma": "comma", "point": "point"}
_MARK_NAMES = {"": "aus der Datei erkennen", "comma": "Komma (1.234,5)", "point": "Punkt (1,234.5)"}
_MOST_WAITING = 3


@frozen
class Waiting:
    upload: Upload
    preview: Preview
    position: int | None
    """The store's last event before the preview."""


@routes("/import", "GET", "POST")
def upload_form(visit: PageRequest) -> Page:
    visit.require_clerk()
    form = visit.form
    if visit.is_post:
        kind, replace = form.choice("kind", KINDS), form.checked("replace")
        reason, series = form.text("reason", required=replace), form.text("series")
        if not visit.file or not visit.file[1]:
            form.errors["file"] = "Bitte eine Datei wählen, die nicht leer ist."
        elif kind and form.ok:
            upload = Upload(
                kind=kind,
                name=importing.label_of(visit.file[0]),
                content=visit.file[1],
                replace=replace,
                reason=reason,
                decimal=_MARKS.get(form.typed.get("decimal", "")),
                series=series,
            )
            with form.submitting():
                return _to_preview(visit, _previewed(visit, upload))
    return visit.show("upload", kinds=KINDS, marks=_MARK_NAMES)


@routes("/import/vorschau")
def preview_page(visit: PageRequest) -> Page:
    key = visit.query("id")
    it = _still_there(visit.shelf.get(visit.user, key, Waiting))
    return visit.show(
        "preview", key=key, upload=it.upload, preview=it.preview, kinds=KINDS, most=importing.MOST_CHANGES
    )


@routes("/import/vorschau", "POST")
def confirm(visit: PageRequest) -> Page:
    """What is recorded is what the clerk has seen. If the store's changes alter the preview, it is shown again."""
    seen = _still_there(visit.shelf.take(visit.user, visit.query("id"), Waiting))
    changed = Flash("Inzwischen hat sich der Bestand geändert. Bitte prüfen Sie die neue Vorschau.", good=False)
    if seen.position != _position(visit) and (now := _previewed(visit, seen.upload)).preview != seen.preview:
        return _to_preview(visit, now, changed)
    try:
        result = importing.record(visit.konto, seen.upload)
    except InputError as error:
        return _to_preview(visit, Waiting(seen.upload, Preview(faults=error.faults), None))
    text = f"{seen.upload.name} ist importiert: {result.recorded} gespeichert, {result.unchanged} schon bekannt."
    return visit.go("/", Flash(text, result.warnings, result.affected_bills))


def _previewed(visit: PageRequest, upload: Upload) -> Waiting:
    position = _position(visit)
    return Waiting(upload, importing.preview(visit.konto, upload), position)


def _to_preview(visit: PageRequest, waiting: Waiting, message: Flash | None = None) -> Page:
    return visit.go("/import/vorschau", message, id=visit.shelf.put(visit.user, waiting, most=_MOST_WAITING))


def _position(visit: PageRequest) -> int | None:
    return visit.service.store.recorder.max_notification_id()


def _still_there(waiting: Waiting | None) -> Waiting:
    if waiting is None:
        raise ProblemError(410, "expired", "The upload is confirmed or has expired.")
    return waiting
