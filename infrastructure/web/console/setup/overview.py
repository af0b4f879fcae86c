"""The page that leads through the set-up."""

from waermekonto.application.billing.numbering import invoice_numbers
from waermekonto.application.queries.setup import has_contracts, needed_series, setup
from waermekonto.application.takeover.taking_over import takeovers
from waermekonto.domain.disclosures.supplier import absent_details
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages

pages = Pages()
pages.list_in("Aufgaben", 90, "Einrichtung", "/einrichtung", role="clerk")


@pages("/einrichtung", role="clerk")
def overview_page(request: PageRequest) -> Page:
    """Show what is done, and what a final bill still needs."""
    known = request.call(setup)
    series = request.call(needed_series)
    done = {
        "supplier": known.supplier is not None and not absent_details(known.supplier.details),
        "statutory": known.has_statutory_values,
        "tariffs": bool(known.clauses),
        "networks": bool(known.networks) and not known.tariffs_without_network,
        "series": bool(series) and all(each.latest for each in series),
        "contracts": request.call(has_contracts),
    }
    return request.show(
        "setup_overview",
        known=known,
        series=series,
        done=done,
        missing=[step for step in done if not done[step]],
        numbers=request.call(invoice_numbers),
        takeovers=request.call(takeovers),
    )
