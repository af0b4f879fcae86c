"""Uploading a file: choose, preview, confirm."""

from functools import partial

from attrs import Factory, evolve, frozen

from waermekonto.application.imports.kinds import KINDS, TABLE_KINDS
from waermekonto.application.imports.templates import import_template
from waermekonto.application.imports.use_cases import ImportFiles, import_files
from waermekonto.application.ports.readers import Upload
from waermekonto.application.queries.columns import unmatched_columns
from waermekonto.application.queries.position import store_position
from waermekonto.application.queries.preview import MOST_CHANGES, Preview, preview_import
from waermekonto.application.spellings import DecimalMark
from waermekonto.domain.kernel.errors import Fault, InputError
from waermekonto.domain.kernel.messages import Message, message_of
from waermekonto.infrastructure.web.console.column_fields import ColumnFields
from waermekonto.infrastructure.web.console.fields import DECIMAL_MARK, Questions
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages, download
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.shared.downloads import media_type_of
from waermekonto.infrastructure.web.shared.problems import ProblemError

pages = Pages()
pages.list_in("Aufgaben", 30, "Import", "/import", role="clerk")
_FIRST_KIND = "readings"
_TITLES = {_FIRST_KIND: KINDS[_FIRST_KIND].title} | {
    name: kind.title for name, kind in KINDS.items() if kind.takes_files
}
_MARKS: dict[str, DecimalMark | None] = {"": None, "comma": "comma", "point": "point"}
_ABOUT_COLUMNS = ("tables.no-header", "setup.missing-column", "tables.misspelt-column", "tables.unknown-column")
_MOST_PENDING = 3
_EXPIRED = Message("console.upload-expired")


@frozen(kw_only=True)
class UploadForm:
    """A file with the options that a clerk has chosen for it."""

    kind: str
    file: Upload
    replace: bool
    reason: str | None
    decimal: DecimalMark | None
    series: str | None
    headers: dict[str, str] = Factory(dict)
    fill: dict[str, str] = Factory(dict)
    is_of_setup: bool = False
    """Whether the clerk came from the set-up, and so returns there."""

    def as_request(self) -> ImportFiles:
        """Return the request that both the preview and the import get."""
        return ImportFiles(
            self.kind,
            [self.file],
            replace=self.replace,
            reason=self.reason,
            decimal=self.decimal,
            series=self.series,
            headers=self.headers,
            fill=self.fill,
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
    is_of_setup = request.query("von") == "einrichtung"
    if not request.is_post:
        form.typed = {"kind": request.query("art"), "series": request.query("reihe")}
    else:
        kind = form.choice("kind", _TITLES)
        replace = form.checked("replace")
        reason = form.text("reason", required=replace)
        series = form.text("series")
        decimal = _MARKS.get(form.typed.get("decimal", ""))
        file = form.file("file", required=True)
        if file and kind and form.ok:
            upload = UploadForm(
                kind=kind,
                file=file,
                replace=replace,
                reason=reason,
                decimal=decimal,
                series=series,
                is_of_setup=is_of_setup,
            )
            with form.submitting():
                return _to_preview(request, _previewed(request, upload))
    target = url("/import", von="einrichtung" if is_of_setup else None)
    return request.show("upload", kinds=_TITLES, tables=TABLE_KINDS, decimal=DECIMAL_MARK, target=target)


@pages("/import/vorlage", role="clerk")
def template_file(request: PageRequest) -> Page:
    """Serve an empty workbook for a kind of table."""
    kind = request.name("art")
    content = request.call(import_template, kind)
    name = f"{KINDS[kind].title}.xlsx"
    return download(name, content, media_type_of(name))


@pages("/import/vorschau")
def preview_page(request: PageRequest) -> Page:
    """Show what an upload would change."""
    key = request.query("id")
    pending = _still_there(request.pending.get(request.user, key, PendingUpload))
    upload = pending.upload
    preview = evolve(pending.preview, faults=tuple(map(_in_consoles_terms, pending.preview.faults)))
    remarks = preview.result.warnings if preview.result else [fault.message for fault in preview.faults]
    is_unclear = any(message_of(remark).code in _ABOUT_COLUMNS for remark in remarks)
    return request.show(
        "preview",
        key=key,
        upload=upload,
        preview=preview,
        kinds=_TITLES,
        most=MOST_CHANGES,
        offers_decimal=any(_is_undecided(message_of(fault.message)) for fault in preview.faults),
        offers_columns=is_unclear or upload.headers or upload.fill,
    )


def _is_undecided(fault: Message) -> bool:
    """Tell whether a number could mean two things. A cell's fault holds its cause as a value."""
    causes = (value for value in fault.values.values() if isinstance(value, Message))
    return fault.code == "spellings.undecided-number" or any(map(_is_undecided, causes))


def _in_consoles_terms(fault: Fault) -> Fault:
    """Return a fault without the column's English name, which only a program needs."""
    if fault.code != "tables.missing-column":
        return fault
    values = fault.values
    return evolve(fault, message=Message("setup.missing-column", column=values["column"], question=values["question"]))


@pages("/import/spalten", "GET", "POST", role="clerk")
def columns_page(request: PageRequest) -> Page:
    """Ask what a file's unknown columns mean, and lead to the new preview."""
    key = request.query("id")
    upload = _still_there(request.pending.get(request.user, key, PendingUpload)).upload
    columns = ColumnFields(request.call(unmatched_columns, upload.kind, upload.file))
    fields = [*columns.fields(), DECIMAL_MARK]
    form = request.form
    if not request.is_post:
        form.typed = columns.typed(upload.headers, upload.fill) | {"decimal": upload.decimal or ""}
    else:
        values = Questions(fields).read(form)
        mapped = evolve(upload, headers=columns.headers(values), fill=columns.fill(values), decimal=values["decimal"])
        if form.ok:
            with form.submitting():
                return _to_preview(request, _previewed(request, mapped))
    return request.show("setup_columns", key=key, upload=upload, fields=fields)


@pages("/import/vorschau", "POST")
def confirm(request: PageRequest) -> Page:
    """Record what the clerk has seen. If the store's changes alter the preview, show it again instead."""
    return request.confirm_once(request.query("id"), PendingUpload, partial(_import, request), _EXPIRED)


def _import(request: PageRequest, seen: PendingUpload) -> Page:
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
    target = "/einrichtung" if seen.upload.is_of_setup else "/"
    return request.go(target, Flash(text, result.warnings, result.affected_bills))


def _previewed(request: PageRequest, upload: UploadForm) -> PendingUpload:
    position = request.call(store_position)
    return PendingUpload(upload, preview_import(request.context, upload.as_request()), position)


def _to_preview(request: PageRequest, pending: PendingUpload, message: Flash | None = None) -> Page:
    return request.go("/import/vorschau", message, id=request.pending.put(request.user, pending, most=_MOST_PENDING))


def _still_there(pending: PendingUpload | None) -> PendingUpload:
    if pending is None:
        raise ProblemError(410, "expired", _EXPIRED)
    return pending
