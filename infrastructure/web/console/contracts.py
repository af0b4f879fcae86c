"""A contract's pages and forms."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from pendulum import Date

from waermekonto.application.contracts.moves import move_out
from waermekonto.application.disputes.use_cases import contract_events, history
from waermekonto.application.imports.use_cases import import_rows
from waermekonto.application.queries.contracts import ContractOverview, contract_exists, contract_overview
from waermekonto.application.queries.metering import ReadingWithUse
from waermekonto.application.receivables.statement import statement
from waermekonto.application.results import RunResult
from waermekonto.application.wording import german
from waermekonto.domain.supply.meters import Meter
from waermekonto.infrastructure.persistence.dispute_file import dispute_file
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages, download

pages = Pages()
_SOURCE = "Konsole"
_ADDRESS = "street", "postcode", "city"
_UNITS = {"": "wie bisher", "kWh": "kWh", "MWh": "MWh", "GJ": "GJ", "m3": "m³"}


@pages("/vertrag")
def contract_page(request: PageRequest) -> Page:
    """Show a contract's consumption, invoices and account."""
    overview = _overview(request)
    account = request.call(statement, overview.name)
    return request.show("contract", overview=overview, account=account, chart=charts.consumption(overview.readings))


@pages("/vertrag/verlauf")
def history_page(request: PageRequest) -> Page:
    """Show a contract's timeline."""
    overview = _overview(request)
    return request.show("history", overview=overview, entries=request.call(history, overview.name))


@pages("/vertrag/akte")
def download_dispute_file(request: PageRequest) -> Page:
    """Send a contract's dispute file."""
    stream = request.call(contract_events, _overview(request).name)
    content = dispute_file(stream.contract, stream.events)
    return download(f"pruefakte-{stream.contract}.json", content, "application/json")


@pages("/vertrag/ablesung", "GET", "POST")
def reading_form(request: PageRequest) -> Page:
    """Record a reading."""
    request.require_clerk()
    overview = _overview(request)
    form = request.form
    meters = _choices([*overview.installed, *overview.meters])
    if request.is_post:
        number = form.choice("meter", meters)
        day = form.past_day("date", request.today)
        value = form.number("reading", required=True)
        replace = form.checked("replace")
        reason = form.text("reason", required=replace)
        recorded = None if replace or value is None else _other_reading(overview, number, day, value)
        if recorded:
            known = f"{german.number(recorded.value)} {german.unit(recorded.unit)}"
            form.errors["replace"] = f"Für diesen Tag sind schon {known} erfasst. Zum Ersetzen hier ankreuzen."
        row = {"meter": number, "date": day, "reading": value}
        page = _record(request, "readings", overview.name, row, "Der Zählerstand ist gespeichert.", replace, reason)
        if page:
            return page
    return request.show("reading", overview=overview, meters=meters)


@pages("/vertrag/zaehlerwechsel", "GET", "POST")
def exchange_form(request: PageRequest) -> Page:
    """Record a meter exchange."""
    request.require_clerk()
    overview = _overview(request)
    form = request.form
    meters = _choices(overview.installed)
    if request.is_post:
        row = {
            "date": form.past_day("date", request.today),
            "old_meter": form.choice("old_meter", meters),
            "old_reading": form.number("old_reading", required=True),
            "new_meter": form.text("new_meter", required=True),
            "new_reading": form.number("new_reading", required=True),
            "unit": form.choice("unit", _UNITS),
            "digits": form.number("digits"),
        }
        row["unit"] = row["unit"] or next((m.unit for m in overview.installed if m.number == row["old_meter"]), None)
        page = _record(request, "meters", overview.name, row, "Der Zählerwechsel ist gespeichert.")
        if page:
            return page
    return request.show("exchange", overview=overview, meters=meters, units=_UNITS)


@pages("/vertrag/auszug", "GET", "POST")
def move_out_form(request: PageRequest) -> Page:
    """End a contract, and issue its final bill."""
    request.require_clerk()
    overview = _overview(request)
    form = request.form
    if request.is_post:
        day = form.past_day("date", request.today)
        estimate = form.checked("estimate")
        address = form.texts(*_ADDRESS)
        read = {reading.meter.slot for reading in overview.readings if reading.day == day}
        typed = {
            m.number: form.number(f"reading{m.slot}", required=not (estimate or m.slot in read))
            for m in overview.installed
        }
        readings = {number: value for number, value in typed.items() if value is not None}
        if form.ok and day:
            with form.submitting():
                result = request.call(
                    move_out, overview.name, day, reading=readings, address=address, estimate=estimate
                )
                return request.go("/vertrag", _moved_out(result), nr=overview.name)
    return request.show("move_out", overview=overview)


@pages("/vertrag/einzug", "GET", "POST")
def move_in_form(request: PageRequest) -> Page:
    """Record the contract that follows one that has ended."""
    request.require_clerk()
    overview = _overview(request)
    form = request.form
    if request.is_post:
        name = form.text("contract", required=True)
        if name and request.call(contract_exists, name):
            form.errors["contract"] = "Diese Vertragsnummer ist schon vergeben."
        row = {
            "follows": overview.name,
            "start": form.day("start"),
            "start_reading": form.number("start_reading"),
            "name": form.text("name", required=True),
            **form.texts("email", *_ADDRESS),
        }
        page = _record(request, "contracts", name, row, "Der Einzug ist gespeichert.") if name else None
        if page:
            return page
    return request.show("move_in", overview=overview)


def _overview(request: PageRequest) -> ContractOverview:
    return request.call(contract_overview, request.name("nr"))


def _other_reading(
    overview: ContractOverview, meter: str | None, day: Date | None, value: Decimal
) -> ReadingWithUse | None:
    """Return the reading that gives a meter another value on this day, unless it is the start reading."""
    for reading in overview.readings:
        is_same_day = reading.since and reading.meter.number == meter and reading.day == day
        if is_same_day and reading.meter.amount(value) != reading.amount:
            return reading
    return None


def _choices(meters: Iterable[Meter]) -> dict[str, str]:
    return {meter.number: f"{meter.number} ({german.unit(meter.unit)})" for meter in meters}


def _record(
    request: PageRequest,
    kind: str,
    contract: str,
    cells: Mapping[str, object],
    done: str,
    replace: bool = False,
    reason: str | None = None,
) -> Page | None:
    """Record a form as a table's row. Return the way on to the contract, unless the form is refused."""
    if request.form.ok:
        row = {"contract": contract, **{column: cell for column, cell in cells.items() if cell is not None}}
        with request.form.submitting():
            result = request.call(import_rows, kind, [row], replace=replace, reason=reason, source=_SOURCE)
            return request.go("/vertrag", Flash.of(result, done), nr=contract)
    return None


def _moved_out(result: RunResult) -> Flash:
    reasons = (*(notice.reason for notice in result.refused), *(held.reason for held in result.held))
    numbers = ", ".join(str(invoice.number) for invoice in result.invoices)
    text = "Der Auszug ist gespeichert." + (f" Ausgestellt: {numbers}." if numbers else "")
    if reasons:
        text += " Die Schlussrechnung steht noch aus; Sie finden den Vertrag unter „Aufgaben“."
    return Flash(text, (*reasons, *result.warnings))
