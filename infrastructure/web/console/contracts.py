"""A contract's pages and forms."""

from collections.abc import Iterable, Mapping

from waermekonto.application.queries.contracts import ContractOverview, glance
from waermekonto.application.results import RunResult
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.supply.meters import Meter
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Routes, download

routes = Routes()
_SOURCE = "Konsole"
_ADDRESS = "street", "postcode", "city"
_UNITS = {"": "wie bisher", "kWh": "kWh", "MWh": "MWh", "GJ": "GJ", "m3": "m³"}


@routes("/vertrag")
def contract_page(visit: PageRequest) -> Page:
    it = _glance(visit)
    return visit.show("contract", it=it, account=visit.konto.statement(it.name), chart=charts.consumption(it.stands))


@routes("/vertrag/verlauf")
def history_page(visit: PageRequest) -> Page:
    it = _glance(visit)
    return visit.show("history", it=it, entries=visit.konto.history(it.name))


@routes("/vertrag/akte")
def dispute_file(visit: PageRequest) -> Page:
    name = _glance(visit).name
    return download(f"pruefakte-{name}.json", visit.konto.export(name), "application/json")


@routes("/vertrag/ablesung", "GET", "POST")
def reading_form(visit: PageRequest) -> Page:
    visit.require_clerk()
    it, form = _glance(visit), visit.form
    meters = _choices([*it.installed, *it.meters])
    if visit.is_post:
        number, day = form.choice("meter", meters), form.past_day("date", visit.today)
        value, replace = form.number("reading", required=True), form.checked("replace")
        reason = form.text("reason", required=replace)
        for stand in (s for s in it.stands if s.since and (s.meter.number, s.day) == (number, day) and not replace):
            if value is not None and stand.meter.amount(value) != stand.amount:
                known = f"{german.number(stand.value)} {german.unit(stand.unit)}"
                form.errors["replace"] = f"Für diesen Tag sind schon {known} erfasst. Zum Ersetzen hier ankreuzen."
        row = {"meter": number, "date": day, "reading": value}
        if page := _record(visit, "readings", it.name, row, "Der Zählerstand ist gespeichert.", replace, reason):
            return page
    return visit.show("reading", it=it, meters=meters)


@routes("/vertrag/zaehlerwechsel", "GET", "POST")
def exchange_form(visit: PageRequest) -> Page:
    visit.require_clerk()
    it, form = _glance(visit), visit.form
    meters = _choices(it.installed)
    if visit.is_post:
        row = {
            "date": form.past_day("date", visit.today),
            "old_meter": form.choice("old_meter", meters),
            "old_reading": form.number("old_reading", required=True),
            "new_meter": form.text("new_meter", required=True),
            "new_reading": form.number("new_reading", required=True),
            "unit": form.choice("unit", _UNITS),
            "digits": form.number("digits"),
        }
        row["unit"] = row["unit"] or next((m.unit for m in it.installed if m.number == row["old_meter"]), None)
        if page := _record(visit, "meters", it.name, row, "Der Zählerwechsel ist gespeichert."):
            return page
    return visit.show("exchange", it=it, meters=meters, units=_UNITS)


@routes("/vertrag/auszug", "GET", "POST")
def move_out_form(visit: PageRequest) -> Page:
    visit.require_clerk()
    it, form = _glance(visit), visit.form
    if visit.is_post:
        day, estimate, address = form.past_day("date", visit.today), form.checked("estimate"), form.texts(*_ADDRESS)
        read = {meter.slot for meter in it.installed for s in it.stands if (s.meter, s.day) == (meter, day)}
        typed = {
            m.number: form.number(f"reading{m.slot}", required=not (estimate or m.slot in read)) for m in it.installed
        }
        readings = {number: value for number, value in typed.items() if value is not None}
        if form.ok and day:
            with form.submitting():
                result = visit.konto.move_out(it.name, day, reading=readings, address=address, estimate=estimate)
                return visit.go("/vertrag", _moved_out(result), nr=it.name)
    return visit.show("move_out", it=it)


@routes("/vertrag/einzug", "GET", "POST")
def move_in_form(visit: PageRequest) -> Page:
    visit.require_clerk()
    it, form = _glance(visit), visit.form
    if visit.is_post:
        name = form.text("contract", required=True)
        if name and visit.service.store.load(Contract, name).version:
            form.errors["contract"] = "Diese Vertragsnummer ist schon vergeben."
        row = {
            "follows": it.name,
            "start": form.day("start"),
            "start_reading": form.number("start_reading"),
            "name": form.text("name", required=True),
            **form.texts("email", *_ADDRESS),
        }
        if name and (page := _record(visit, "contracts", name, row, "Der Einzug ist gespeichert.")):
            return page
    return visit.show("move_in", it=it)


def _glance(visit: PageRequest) -> ContractOverview:
    return glance(visit.service.store, visit.name("nr"), visit.today)


def _choices(meters: Iterable[Meter]) -> dict[str, str]:
    return {meter.number: f"{meter.number} ({german.unit(meter.unit)})" for meter in meters}


def _record(
    visit: PageRequest,
    kind: str,
    contract: str,
    cells: Mapping[str, object],
    done: str,
    replace: bool = False,
    reason: str | None = None,
) -> Page | None:
    """Return the way on to the contract, unless the form is refused."""
    if visit.form.ok:
        row = {"contract": contract, **{column: cell for column, cell in cells.items() if cell is not None}}
        with visit.form.submitting():
            result = visit.konto.import_rows(kind, [row], replace=replace, reason=reason, source=_SOURCE)
            return visit.go("/vertrag", Flash.of(result, done), nr=contract)
    return None


def _moved_out(result: RunResult) -> Flash:
    reasons = (*(notice.reason for notice in result.refused), *(held.reason for held in result.held))
    numbers = ", ".join(str(invoice.number) for invoice in result.invoices)
    text = "Der Auszug ist gespeichert." + (f" Ausgestellt: {numbers}." if numbers else "")
    if reasons:
        text += " Die Schlussrechnung steht noch aus; Sie finden den Vertrag unter „Aufgaben“."
    return Flash(text, (*reasons, *result.warnings))
