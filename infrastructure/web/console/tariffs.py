"""Tariffs and index series."""

from waermekonto.application.documents.use_cases import price_sheet
from waermekonto.application.queries.setup import nearest_day, needed_series, setup
from waermekonto.application.queries.tariffs import price_history, series_values, tariff_directory
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages, download
from waermekonto.infrastructure.web.console.setup.tariff_day import tariff_day

pages = Pages()
pages.list_in("Tarife und Indizes", 10, "Übersicht", "/tarife")


@pages("/tarife")
def tariffs_page(request: PageRequest) -> Page:
    """List the tariffs and series."""
    return request.show(
        "tariffs",
        directory=request.call(tariff_directory),
        needed=request.call(needed_series),
        withdrawn=request.call(setup).withdrawn_clauses,
    )


@pages("/tarif")
def tariff_page(request: PageRequest) -> Page:
    """Show a tariff's prices on a day, and over time."""
    tariff = request.name("id")
    contract = _contract(request)
    history = request.call(price_history, tariff, contract)
    asked = request.form.day("tag")
    begun = [clause for clause in history.clauses if clause.valid_from <= (asked or request.today)]
    clause = begun[-1] if begun else history.clauses[0]
    day = asked or nearest_day(clause, request.today)
    request.form.typed = {**request.form.typed, "tag": str(day)}
    on_day = tariff_day(request, clause, day, contract)
    return request.show("tariff", tariff=tariff, contract=contract, history=history, on_day=on_day)


@pages("/tarif/pdf")
def price_sheet_file(request: PageRequest) -> Page:
    """Serve the price sheet of a day."""
    tariff = request.name("id")
    day = request.context.day(request.name("tag"))
    is_draft = bool(request.query("entwurf"))
    content = request.call(price_sheet, tariff, day=day, contract=_contract(request), draft=is_draft)
    return download(f"preisblatt-{tariff}-{day}.pdf", content, "application/pdf")


def _contract(request: PageRequest) -> str | None:
    return request.name("vertrag") if request.query("vertrag") else None


@pages("/reihe")
def series_page(request: PageRequest) -> Page:
    """Show a series with its revisions."""
    name = request.name("id")
    values = request.call(series_values, name)
    base_years = sorted({value.counts.base_year for value in values if value.counts.base_year})
    return request.show("series", name=name, values=values, base_years=base_years, chart=charts.series(values))
