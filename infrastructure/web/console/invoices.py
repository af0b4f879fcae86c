"""An invoice, its explanation, its replay and its documents."""

from attrs import evolve

from waermekonto.application import german
from waermekonto.application.documents.archive import archived
from waermekonto.application.results import Step
from waermekonto.domain.errors import RefusedError
from waermekonto.infrastructure.web.console.visits import Message, Page, Routes, Visit, download

routes = Routes()
_PDF = "application/pdf"


@routes("/rechnung")
def invoice_page(visit: Visit) -> Page:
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
def pdf(visit: Visit) -> Page:
    """Making the final document archives it, which following a link must not do."""
    number = visit.name("nr")
    document = visit.konto.document(number, draft=not _is_archived(visit, number))
    return download(document.name, document.content, _PDF)


@routes("/rechnung/pdf", "POST")
def make_pdf(visit: Visit) -> Page:
    number = visit.name("nr")
    warnings = visit.konto.document(number).warnings
    return visit.go("/rechnung", Message("Das PDF ist ausgefertigt und archiviert.", warnings), nr=number)


@routes("/rechnung/erlaeuterung")
def dispute_report(visit: Visit) -> Page:
    number = visit.name("nr")
    try:
        content = visit.konto.dispute_report(number)
    except RefusedError:
        content = visit.konto.dispute_report(number, draft=True)
    return download(f"erlaeuterung-{number}.pdf", content, _PDF)


def _is_archived(visit: Visit, number: str) -> bool:
    # The PDF library is slow to load, and most pages do not need it.
    from waermekonto.infrastructure.documents.writing import file_name

    return bool(archived(visit.service.store, [file_name(number, "pdf")]))


def _remarks(step: Step) -> str:
    """A stand-in has a tag of its own on the page."""
    return german.step_remarks(evolve(step, stand_in=False))
