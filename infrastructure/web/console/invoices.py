"""An invoice, its explanation, its replay and its documents."""

from attrs import evolve

from waermekonto.application.documents.archive import archived
from waermekonto.application.results import Step
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Routes, download

routes = Routes()
_PDF = "application/pdf"


@routes("/rechnung")
def invoice_page(visit: PageRequest) -> Page:
    number, replay = visit.name("nr"), None
    explanation = visit.konto.explain(number)
    if day := visit.form.day("stand"):
        with visit.form.submitting():
            replay = visit.konto.replay(number, on=day)
    return visit.show(
        "invoice",
        invoice=explanation.invoice,
        explanation=explanation,
        replay=replay,
        archived=_is_archived(visit, number),
        unfolded=bool(visit.query("offen")),
        today=visit.today,
        remarks=_remarks,
    )


@routes("/rechnung/pdf")
def pdf(visit: PageRequest) -> Page:
    """Making the final document archives it, which following a link must not do."""
    number = visit.name("nr")
    document = visit.konto.document(number, draft=not _is_archived(visit, number))
    return download(document.name, document.content, _PDF)


@routes("/rechnung/pdf", "POST")
def make_pdf(visit: PageRequest) -> Page:
    number = visit.name("nr")
    warnings = visit.konto.document(number).warnings
    return visit.go("/rechnung", Flash("Das PDF ist ausgefertigt und archiviert.", warnings), nr=number)


@routes("/rechnung/erlaeuterung")
def dispute_report(visit: PageRequest) -> Page:
    number = visit.name("nr")
    try:
        content = visit.konto.dispute_report(number)
    except RefusedError:
        content = visit.konto.dispute_report(number, draft=True)
    return download(f"erlaeuterung-{number}.pdf", content, _PDF)


def _is_archived(visit: PageRequest, number: str) -> bool:
    # The PDF library is slow to load, and most pages do not need it.
    from waermekonto.infrastructure.writers.documents.writing import file_name

    return bool(archived(visit.service.store, [file_name(number, "pdf")]))


def _remarks(step: Step) -> str:
    """A stand-in has a tag of its own on the page."""
    return german.step_remarks(evolve(step, stand_in=False))
