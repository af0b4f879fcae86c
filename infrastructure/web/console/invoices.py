"""An invoice, its explanation, its replay and its documents."""

from attrs import evolve

from waermekonto.application.disputes.use_cases import explain, replay
from waermekonto.application.documents.use_cases import dispute_report, document
from waermekonto.application.queries.documents import is_archived
from waermekonto.application.queries.standing import contract_standing
from waermekonto.application.results import Step
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages, download

pages = Pages()
_PDF = "application/pdf"


@pages("/rechnung")
def invoice_page(request: PageRequest) -> Page:
    """Show an invoice down to its sources, and beside it what another day's knowledge gives."""
    number = request.name("nr")
    explanation = request.call(explain, number)
    day = request.form.day("stand")
    replayed = None
    if day:
        with request.form.submitting():
            replayed = request.call(replay, number, on=day)
    return request.show(
        "invoice",
        invoice=explanation.invoice,
        explanation=explanation,
        standing=request.call(contract_standing, explanation.invoice.contract),
        replay=replayed,
        archived=request.call(is_archived, number),
        unfolded=bool(request.query("offen")),
        today=request.today,
        remarks=_remarks,
    )


@pages("/rechnung/pdf")
def pdf(request: PageRequest) -> Page:
    """Send the archived PDF, or else a draft. Making the final one archives it, which following a link must not do."""
    number = request.name("nr")
    file = request.call(document, number, draft=not request.call(is_archived, number))
    return download(file.name, file.content, _PDF)


@pages("/rechnung/pdf", "POST")
def make_pdf(request: PageRequest) -> Page:
    """Make and archive the final PDF."""
    number = request.name("nr")
    warnings = request.call(document, number).warnings
    return request.go("/rechnung", Flash("Das PDF ist ausgefertigt und archiviert.", warnings), nr=number)


@pages("/rechnung/erlaeuterung")
def report(request: PageRequest) -> Page:
    """Send the dispute report, as a draft if facts are missing for the final one."""
    number = request.name("nr")
    try:
        content = request.call(dispute_report, number)
    except RefusedError:
        content = request.call(dispute_report, number, draft=True)
    return download(f"erlaeuterung-{number}.pdf", content, _PDF)


def _remarks(step: Step) -> str:
    """Return a step's remarks without the one on a stand-in, which has a tag of its own on the page."""
    return german.step_remarks(evolve(step, stand_in=False))
