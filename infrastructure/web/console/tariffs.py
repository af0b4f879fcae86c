"""Tariffs and index series."""

import re

from waermekonto.application.queries.tariffs import latest_clauses, price_history, series_values
from waermekonto.domain.indices.periods import parse_period
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Routes

routes = Routes()


@routes("/tarife")
def tariffs_page(visit: PageRequest) -> Page:
    store = visit.service.store
    return visit.show("tariffs", clauses=latest_clauses(store, visit.today), series=store.names(IndexSeries))


@routes("/tarif")
def tariff_page(visit: PageRequest) -> Page:
    tariff, contract = visit.name("id"), visit.name("vertrag") if visit.query("vertrag") else None
    history = price_history(visit.service.store, tariff, contract, visit.today)
    return visit.show("tariff", tariff=tariff, contract=contract, history=history)


@routes("/reihe", "GET", "POST")
def series_page(visit: PageRequest) -> Page:
    name, form = visit.name("id"), visit.form
    values = series_values(visit.service.store, name, visit.today)
    base_years = sorted({value.counts.base_year for value in values if value.counts.base_year})
    if visit.is_post:
        row = {
            "series": name,
            "period": _period(form),
            "value": form.number("value", required=True),
            "base_year": form.text("base_year", required=bool(base_years)),
            "published_on": form.past_day("published_on", visit.today, required=False),
            "status": "provisional" if form.checked("provisional") else "final",
        }
        if form.ok:
            with form.submitting():
                result = visit.konto.import_rows("index", [row], source="Konsole")
                return visit.go("/reihe", Flash.of(result, "Der Wert ist gespeichert."), id=name)
    elif base_years:
        form.typed = {"base_year": str(base_years[-1]), **form.typed}
    return visit.show("series", name=name, values=values, base_years=base_years, chart=charts.series(values))


def _period(form: Form) -> str | None:
    """Read a period as the pages write it, or as a table does."""
    if (text := form.text("period", required=True)) is None:
        return None
    text = re.sub(r"(\d\d?)\.(\d\d?)\.(\d{4})", lambda m: f"{m[3]}-{m[2]:0>2}-{m[1]:0>2}", text.upper())
    text = re.sub(r"(Q\d|\d\d?)/(\d{4})", lambda m: f"{m[2]}-{m[1]:0>2}", text)
    text = re.sub(r"^AB (.*)", r"\1..", text).replace(" BIS ", "..")
    try:
        parse_period(text)
    except ValueError:
        form.errors["period"] = "Bitte so schreiben: 08/2025, Q3/2025, 2025 oder ab 01.01.2025."
    return text
