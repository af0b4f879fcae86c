"""From the records of each kind of table to the rows of its import."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from attrs import evolve
from pendulum import Date

from waermekonto.application.imports.entries import Entry
from waermekonto.application.imports.index_periods import FirstDayRow, period_beginning
from waermekonto.application.imports.readings import ReadingRow
from waermekonto.application.ports.readers import Options, PrintedRow
from waermekonto.application.shortcuts.payment_rows import PaymentRow
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.indices.periods import PeriodKind
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.receivables.bank import Rejection, Transaction
from waermekonto.domain.supply.payments import AdvancePlan
from waermekonto.domain.supply.terms import Charge, Condition
from waermekonto.domain.vat import VatChange
from waermekonto.infrastructure.readers import columns, foreign, weather
from waermekonto.infrastructure.readers.reader import TableContext, TableReader
from waermekonto.infrastructure.readers.records import Record
from waermekonto.infrastructure.readers.tables import Column, columns_by_header, folded

_SPANS = {"monthly": PeriodKind.MONTH, "quarterly": PeriodKind.QUARTER, "yearly": PeriodKind.YEAR}


def _origin(record: Record, context: TableContext) -> dict[str, Any]:
    return {"known_on": context.options.on, "source": record.place}


def _cells(record: Record, *names: str) -> dict[str, Any]:
    return {name: record.values.get(name) for name in names}


def _past(day: Date, context: TableContext) -> Date:
    if day > context.options.latest_day:
        raise ValueError(Message("tables.day-in-future", column=column("date"), day=day))
    return day


def _index_row(record: Record, context: TableContext) -> IndexRow:
    values = record.values
    if context.options.series not in (None, values["series"]):
        raise ValueError(Message("tables.other-series", series=values["series"]))
    publication = Publication(
        known_on=values.get("published_on") or context.options.on,
        source=record.place,
        period=values["period"],
        value=values["value"],
        base_year=values.get("base_year"),
        provisional=values.get("status") == "provisional",
        citation=values.get("source"),
    )
    frequency = values.get("frequency")
    covers = publication.covers
    is_day = covers.kind is PeriodKind.QUOTE
    if is_day and frequency in _SPANS:
        period = period_beginning(covers.first, _SPANS[frequency])
        if period is None:
            raise ValueError(Message("tables.not-the-start-of-period", day=covers.first))
        publication = evolve(publication, period=period)
    # A program's rows have no digest, and no spreadsheet has changed them.
    in_doubt = is_day and covers.first.day == 1 and not frequency and context.digest
    row = FirstDayRow if in_doubt else IndexRow
    return row(values["series"], publication, values.get("published_on") is not None, context.digest)


def _size_columns(options: Options) -> list[Column]:
    """Return a column for each size that a tariff declares. A label that already means another column is no header."""
    taken = columns_by_header(columns.CONTRACTS, {}).keys()
    words = Counter(word for size in options.sizes.items() for word in set(map(folded, size)))
    return [
        columns.size_column(name, name if folded(label) in taken or words[folded(label)] > 1 else label)
        for name, label in options.sizes.items()
        if folded(name) not in taken
    ]


def _contract_row(record: Record, context: TableContext) -> Agreement:
    if sizes := {name: record.values.pop(name) for name in context.own_columns if name in record.values}:
        record.values["sizes"] = sizes
    return Agreement(record.place, record.values["contract"], record.values.get("valid_from"), record.values)


def _reading_row(record: Record, context: TableContext) -> ReadingRow:
    values = record.values
    contract = values.get("contract")
    meter = values.get("meter")
    if not contract and not meter:
        raise ValueError(Message("tables.no-contract-or-meter", contract=column("contract"), meter=column("meter")))
    day, at = values["date"]
    place = record.place
    origin = context.options.on, place.file, place.line
    return ReadingRow(contract, meter, *origin, _past(day, context), at, values["reading"], values.get("unit"))


def _meter_row(record: Record, context: TableContext) -> Entry[MeterChange]:
    values = record.values
    new = {"number": "new_meter", "start_reading": "new_reading", "unit": "unit", "digits": "digits"}
    removes = values.get("old_meter") is not None or values.get("old_reading") is not None
    if not removes and not values.get("new_meter"):
        raise ValueError(
            Message("tables.no-old-or-new-meter", old_reading=column("old_reading"), new_meter=column("new_meter"))
        )
    change = MeterChange(
        place=record.place,
        contract=values["contract"],
        day=values.get("date") and _past(values["date"], context),
        removes=removes,
        old_number=values.get("old_meter"),
        old_reading=values.get("old_reading"),
        old_unit=values.get("old_unit"),
        new={field: values.get(name) for field, name in new.items()} | _medium(values),
    )
    return Entry(record.place, values["contract"], change)


def _medium(values: Mapping[str, Any]) -> dict[str, str]:
    """Return what a row's medium says about its new meter."""
    medium = values.get("medium")
    if medium is None or not values.get("new_meter"):
        return {}
    unit = values.get("unit")
    if unit and (unit == "m3") == (medium == "heat"):
        raise ValueError(Message("meters.unit-unfit-for-medium", unit=unit, medium=medium))
    return {} if medium == "heat" else {"unit": "m3", "water": medium}


def _payment_row(record: Record, context: TableContext) -> PaymentRow | Transaction | Rejection:
    values = record.values
    return PaymentRow(
        contract=values["contract"],
        known_on=context.options.on,
        file=record.place.file,
        line=record.place.line,
        day=_past(values["date"], context),
        amount=values["amount"],
        for_date=values.get("for_date") or values["date"],
        kind=values.get("kind") or "advance",
        vat_rate=values.get("vat_rate"),
        id=values.get("id"),
        is_unclear=values["amount"] < 0 and all(values.get(name) is None for name in ("kind", "for_date", "vat_rate")),
    )


def _charge_row(record: Record, context: TableContext) -> Entry[Charge]:
    values = record.values
    if (values.get("amount") is None) == (values.get("price") is None):
        raise ValueError(Message("tables.not-one-of-amount-and-price"))
    if values.get("amount") is not None and (values.get("vat_rate") is None or values.get("text") is None):
        raise ValueError(
            Message("tables.amount-without-text-or-rate", text=column("text"), vat_rate=column("vat_rate"))
        )
    charge = Charge(
        **_origin(record, context),
        day=values["date"],
        quantity=Decimal(1) if values.get("quantity") is None else values["quantity"],
        own_invoice=bool(values.get("own_invoice")),
        quantity_given=values.get("quantity") is not None,
        **_cells(record, "text", "amount", "price", "vat_rate", "id"),
    )
    if charge.id is None:
        charge = evolve(charge, occurrence=context.occurrence((values["contract"], charge.key)))
    return Entry(record.place, values["contract"], charge)


def _condition_row(record: Record, context: TableContext) -> Entry[Condition]:
    values = _cells(record, "tier", "valid_from", "base", "discount")
    condition = Condition(**_origin(record, context), price=record.values["price"], **values)
    return Entry(record.place, record.values["contract"], condition)


def _plan_row(record: Record, context: TableContext) -> Entry[AdvancePlan]:
    values = _cells(record, "first_due", "instalments", "amount")
    if values["instalments"] > 12 or values["amount"] < 0:
        raise ValueError(Message("tables.impossible-plan"))
    return Entry(record.place, record.values["contract"], AdvancePlan(**_origin(record, context), **values))


def _vat_row(record: Record, context: TableContext) -> VatChange:
    values = record.values
    return VatChange(
        **_origin(record, context), valid_from=values["from"], rate=values["rate"], method=values.get("vat_change")
    )


def _printed_row(record: Record, _: TableContext) -> PrintedRow:
    values = record.values
    figures = {figure: values[figure] for figure in ("net", "gross") if values.get(figure) is not None}
    if not figures:
        raise ValueError(Message("tables.no-printed-price"))
    return PrintedRow(record.place, values["date"], values["price"], values.get("tier"), figures)


INDEX = TableReader(columns.INDEX, _index_row, foreign.index_download)
WEATHER = TableReader(columns.INDEX, _index_row, weather.degree_days)
CONTRACTS = TableReader(columns.CONTRACTS, _contract_row, own_columns=_size_columns)
READINGS = TableReader(columns.READINGS, _reading_row, foreign.meter_log)
METERS = TableReader(columns.METERS, _meter_row)
PAYMENTS = TableReader(columns.PAYMENTS, _payment_row, foreign.bank_statement)
CHARGES = TableReader(columns.CHARGES, _charge_row)
CONDITIONS = TableReader(columns.CONDITIONS, _condition_row)
PLANS = TableReader(columns.PLANS, _plan_row)
VAT = TableReader(columns.VAT, _vat_row)
PRINTED = TableReader(columns.PRINTED, _printed_row)
