"""A contract's pages."""

from waermekonto.application.disputes.short_iban import short_iban
from waermekonto.application.disputes.use_cases import contract_events, history
from waermekonto.application.queries.contracts import contract_overview, customers_contracts
from waermekonto.application.queries.standing import contract_standing
from waermekonto.application.receivables.statement import statement
from waermekonto.application.wording import german_account
from waermekonto.infrastructure.persistence.dispute_file import dispute_file
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages, download

pages = Pages()


@pages("/vertrag")
def contract_page(request: PageRequest) -> Page:
    """Show where a contract stands, and its consumption, invoices and account."""
    overview = request.call(contract_overview, request.name("nr"))
    return request.show(
        "contract",
        overview=overview,
        standing=request.call(contract_standing, overview.name),
        account=request.call(statement, overview.name),
        others=[name for name in request.call(customers_contracts, overview.name) if name != overview.name],
        chart=charts.consumption(overview.readings),
        short_iban=short_iban,
        claim_name=german_account.claim,
    )


@pages("/vertrag/bearbeiten", role="clerk")
def tasks_page(request: PageRequest) -> Page:
    """Show the ways to a contract's forms."""
    return request.show("contract_tasks", overview=request.call(contract_overview, request.name("nr")))


@pages("/vertrag/verlauf")
def history_page(request: PageRequest) -> Page:
    """Show a contract's timeline."""
    overview = request.call(contract_overview, request.name("nr"))
    return request.show("history", overview=overview, entries=request.call(history, overview.name))


@pages("/vertrag/akte")
def download_dispute_file(request: PageRequest) -> Page:
    """Send a contract's dispute file."""
    stream = request.call(contract_events, request.name("nr"))
    content = dispute_file(stream.contract, stream.events)
    return download(f"pruefakte-{stream.contract}.json", content, "application/json")
