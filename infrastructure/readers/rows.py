"""From the records of a table to the rows of an import."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Generic

from attrs import Factory, define, evolve, frozen
from pendulum import Date

from waermekonto.application.disputes.check import PrintedRow
from waermekonto.application.imports.importing import Parsed, R
from waermekonto.application.imports.payments import PaymentRow
from waermekonto.application.imports.readings import ReadingRow
from waermekonto.domain.contracts.agreements import ContractRow
from waermekonto.domain.contracts.facts import Payment, Reading
from waermekonto.domain.errors import fault_at
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.vat import VatChange
from waermekonto.infrastructure.readers import columns
from waermekonto.infrastructure.readers.cells import DecimalMark
from waermekonto.infrastructure.readers.files import UnreadableError, load_files
from waermekonto.infrastructure.readers.tables import Column, Record, Table, records, table_in, table_of


@frozen
class Options:
    on: Date
    today: Date
    decimal: DecimalMark | None = None


@define
class _Context:
    """What the rows of one table share."""

    options: Options
    digest: str | None
    payments: Counter[Hashable] = Factory(Counter)

    def past_day(self, record: Record) -> Date:
        day: Date = record.values["date"]
        if day > max(self.options.on, self.options.today):
            raise ValueError(f"date: {day} is in the future. Correct it.")
        return day


@frozen
class TableReader(Generic[R]):
    columns: Sequence[Column]
    row: Callable[[Record, _Context], R]

    def read_files(self, paths: Sequence[Path], options: Options) -> Parsed[R]:
        parsed = Parsed[R]()
        for file in load_files(paths, parsed.faults):
            try:
                self._read(table_in(file, self.columns), _Context(options, file.digest), parsed)
            except UnreadableError as error:
                parsed.faults.append(error.fault_in(file.name))
        return parsed

    def read_rows(self, source: str, rows: Iterable[Mapping[str, object]], options: Options) -> Parsed[R]:
        parsed = Parsed[R]()
        try:
            if (table := table_of(source, rows)).rows:
                self._read(table, _Context(options, None), parsed)
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(source))
        return parsed

    def _read(self, table: Table, context: _Context, parsed: Parsed[R]) -> None:
        if not table.rows:
            parsed.warnings.append(f"{table.name}: the table has a header, but no rows.")
        for record in records(table, self.columns, context.options.decimal, parsed.faults, parsed.warnings):
            try:
                parsed.rows.append(self.row(record, context))
            except ValueError as error:
                parsed.faults.append(fault_at(record.place, str(error)))


def _index_row(record: Record, context: _Context) -> IndexRow:
    values = record.values
    publication = Publication(
        known_on=values.get("published_on") or context.options.on,
        source=record.place,
        period=values["period"],
        value=values["value"],
        base_year=values.get("base_year"),
        provisional=values.get("status") == "provisional",
    )
    return IndexRow(values["series"], publication, values.get("published_on") is not None, context.digest)


def _contract_row(record: Record, _: _Context) -> ContractRow:
    return ContractRow(record.place, record.values["contract"], record.values.get("valid_from"), record.values)


def _reading_row(record: Record, context: _Context) -> ReadingRow:
    values = record.values
    if not values.get("contract") and not values.get("meter"):
        raise ValueError("the row names neither a contract nor a meter. Fill in one of the two columns.")
    reading = Reading(
        known_on=context.options.on,
        source=record.place,
        day=context.past_day(record),
        value=values["reading"],
        unit=values.get("unit"),
    )
    return ReadingRow(values.get("contract"), values.get("meter"), reading)


def _payment_row(record: Record, context: _Context) -> PaymentRow:
    values = record.values
    payment = Payment(
        known_on=context.options.on,
        source=record.place,
        day=context.past_day(record),
        amount=values["amount"],
        for_date=values.get("for_date") or values["date"],
        kind=values.get("kind") or "advance",
        vat_rate=values.get("vat_rate"),
        id=values.get("id"),
    )
    if payment.id is None:
        context.payments[values["contract"], payment.key] += 1
        payment = evolve(payment, occurrence=context.payments[values["contract"], payment.key])
    return PaymentRow(values["contract"], payment)


def _vat_row(record: Record, context: _Context) -> VatChange:
    return VatChange(
        known_on=context.options.on,
        source=record.place,
        valid_from=record.values["from"],
        rate=record.values["rate"],
        method=record.values.get("vat_change"),
    )


def _printed_row(record: Record, _: _Context) -> PrintedRow:
    values = record.values
    figures = {figure: values[figure] for figure in ("net", "gross") if values.get(figure) is not None}
    if not figures:
        raise ValueError("the row has neither a net nor a gross price. Fill in one of the two columns.")
    return PrintedRow(record.place, values["date"], values["price"], values.get("tier"), figures)


INDEX = TableReader(columns.INDEX, _index_row)
CONTRACTS = TableReader(columns.CONTRACTS, _contract_row)
READINGS = TableReader(columns.READINGS, _reading_row)
PAYMENTS = TableReader(columns.PAYMENTS, _payment_row)
VAT = TableReader(columns.VAT, _vat_row)
PRINTED = TableReader(columns.PRINTED, _printed_row)
