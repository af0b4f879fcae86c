"""Tariffs and index series."""

import re

from waermekonto.application.imports.use_cases import import_rows
from waermekonto.application.queries.tariffs import price_history, series_values, tariff_directory
from waermekonto.domain.indices.periods import parse_period
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages

pages = Pages()
pages.list_in("Tarife und Indizes", 10, "Übersicht", "/tarife")


@pages("/tarife")
def tariffs_page(request: PageRequest) -> Page:
    """List the tariffs and series."""
    return request.show("tariffs", directory=request.call(tariff_directory))


@pages("/tarif")
def tariff_page(request: PageRequest) -> Page:
    """Show a tariff's prices over time."""
    tariff = request.name("id")
    contract = request.name("vertrag") if request.query("vertrag") else None
    history = request.call(price_history, tariff, contract)
    return request.show("tariff", tariff=tariff, contract=contract, history=history)


@pages("/reihe", "GET", "POST")
def series_page(request: PageRequest) -> Page:
    """Show a series, and record a value of it."""
    name = request.name("id")
    form = request.form
    values = request.call(series_values, name)
    base_years = sorted({value.counts.base_year for value in values if value.counts.base_year})
    if request.is_post:
        row = {
            "series": name,
            "period": _period(form),
            "value": form.number("value", required=True),
            "base_year": form.text("base_year", required=bool(base_years)),
            "published_on": form.past_day("published_on", request.today, required=False),
            "status": "provisional" if form.checked("provisional") else "final",
        }
        if form.ok:
            with form.submitting():
                result = request.call(import_rows, "index", [row], source="Konsole")
                return request.go("/reihe", Flash.of(result, "Der Wert ist gespeichert."), id=name)
    elif base_years:
        form.typed = {"base_year": str(base_years[-1]), **form.typed}
    return request.show("series", name=name, values=values, base_years=base_years, chart=charts.series(values))


def _period(form: Form) -> str | None:
    """Read a period as the pages write it, or as a table does."""
    text = form.text("period", required=True)
    if text is None:
        return None
    text = re.sub(r"(\d\d?)\.(\d\d?)\.(\d{4})", lambda m: f"{m[3]}-{m[2]:0>2}-{m[1]:0>2}", text.upper())
    text = re.sub(r"(Q\d|\d\d?)/(\d{4})", lambda m: f"{m[2]}-{m[1]:0>2}", text)
    text = re.sub(r"^AB (.*)", r"\1..", text).replace(" BIS ", "..")
    try:
        parse_period(text)
    except ValueError:
        form.errors["period"] = "Bitte so schreiben: 08/2025, Q3/2025, 2025 oder ab 01.01.2025."
    return text
