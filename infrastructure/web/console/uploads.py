"""Uploading a file: choose, preview, confirm."""

from attrs import frozen

from waermekonto.application.imports.kinds import KINDS
from waermekonto.application.imports.use_cases import ImportFiles, import_files
from waermekonto.application.ports.readers import Upload
from waermekonto.application.queries.position import store_position
from waermekonto.application.queries.preview import MOST_CHANGES, Preview, preview_import
from waermekonto.application.spellings import DecimalMark
from waermekonto.domain.kernel.errors import InputError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages
from waermekonto.infrastructure.web.shared.problems import ProblemError

pages = Pages()
pages.list_in("Aufgaben", 30, "Import", "/import", role="clerk")
_FIRST_KIND = "readings"
_ADMINISTRATORS_KINDS = ("supplier", "network")
"""These say who bills and what the law makes the supplier disclose, and are left to the commands and the API."""
_TITLES = {_FIRST_KIND: KINDS[_FIRST_KIND].title} | {
    name: kind.title for name, kind in KINDS.items() if kind.takes_files and name not in _ADMINISTRATORS_KINDS
}
_MARKS: dict[str, DecimalMark | None] = {"": None, "comma": "comma", "point": "point"}
_MARK_NAMES = {"": "aus der Datei erkennen", "comma": "Komma (1.234,5)", "point": "Punkt (1,234.5)"}
_MOST_PENDING = 3


@frozen(kw_only=True)
class UploadForm:
    """A file with the options that a clerk has chosen for it."""

    kind: str
    file: Upload
    replace: bool
    reason: str | None
    decimal: DecimalMark | None
    series: str | None

    def as_request(self) -> ImportFiles:
        """Return the request that both the preview and the import get."""
        return ImportFiles(
            self.kind, [self.file], replace=self.replace, reason=self.reason, decimal=self.decimal, series=self.series
        )


@frozen
class PendingUpload:
    """An upload that awaits its confirmation, with the preview that the clerk is shown."""

    upload: UploadForm
    preview: Preview
    position: int | None
    """The store's last event before the preview."""


@pages("/import", "GET", "POST")
def upload_form(request: PageRequest) -> Page:
    """Take a file, and lead to its preview."""
    request.require_clerk()
    form = request.form
    if request.is_post:
        kind = form.choice("kind", _TITLES)
        replace = form.checked("replace")
        reason = form.text("reason", required=replace)
        series = form.text("series")
        decimal = _MARKS.get(form.typed.get("decimal", ""))
        if not request.file or not request.file.content:
            form.errors["file"] = "Bitte eine Datei wählen, die nicht leer ist."
        elif kind and form.ok:
            upload = UploadForm(
                kind=kind, file=request.file, replace=replace, reason=reason, decimal=decimal, series=series
            )
            with form.submitting():
                return _to_preview(request, _previewed(request, upload))
    return request.show("upload", kinds=_TITLES, marks=_MARK_NAMES)


@pages("/import/vorschau")
def preview_page(request: PageRequest) -> Page:
    """Show what an upload would change."""
    key = request.query("id")
    pending = _still_there(request.pending.get(request.user, key, PendingUpload))
    return request.show(
        "preview", key=key, upload=pending.upload, preview=pending.preview, kinds=_TITLES, most=MOST_CHANGES
    )


@pages("/import/vorschau", "POST")
def confirm(request: PageRequest) -> Page:
    """Record what the clerk has seen. If the store's changes alter the preview, show it again instead."""
    seen = _still_there(request.pending.take(request.user, request.query("id"), PendingUpload))
    if seen.position != request.call(store_position):
        fresh = _previewed(request, seen.upload)
        if fresh.preview != seen.preview:
            changed = "Inzwischen hat sich der Bestand geändert. Bitte prüfen Sie die neue Vorschau."
            return _to_preview(request, fresh, Flash(changed, good=False))
    try:
        result = import_files(request.context, seen.upload.as_request())
    except InputError as error:
        return _to_preview(request, PendingUpload(seen.upload, Preview(faults=error.faults), None))
    text = f"{seen.upload.file.name} ist importiert: {result.recorded} gespeichert, {result.unchanged} schon bekannt."
    return request.go("/", Flash(text, result.warnings, result.affected_bills))


def _previewed(request: PageRequest, upload: UploadForm) -> PendingUpload:
    position = request.call(store_position)
    return PendingUpload(upload, preview_import(request.context, upload.as_request()), position)


def _to_preview(request: PageRequest, pending: PendingUpload, message: Flash | None = None) -> Page:
    return request.go("/import/vorschau", message, id=request.pending.put(request.user, pending, most=_MOST_PENDING))


def _still_there(pending: PendingUpload | None) -> PendingUpload:
    if pending is None:
        raise ProblemError(410, "expired", Message("console.upload-expired"))
    return pending
