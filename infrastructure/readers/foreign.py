"""From other systems' files to the rows of an import. Each function returns None for any other file.

The readers are loaded on first use, because an import needs those of one kind at most.
"""

from datetime import date, datetime, time

from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.imports.readings import ReadingRow
from waermekonto.application.ports.readers import Options, Parsed
from waermekonto.application.shortcuts.payment_rows import PaymentRow
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import as_day, day_before
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.receivables.bank import Rejection, Transaction
from waermekonto.infrastructure.readers.files import File


def index_download(file: File, options: Options) -> Parsed[IndexRow] | None:
    """Read a download from GENESIS or the Bundesbank."""
    from waermekonto.infrastructure.readers.downloads import read_download

    download = read_download(file, series=options.series, decimal=options.decimal)
    if download is None:
        return None
    digest = file.digest
    rows = [
        IndexRow(
            value.series,
            Publication(
                known_on=options.on,
                source=value.place,
                period=value.period,
                value=value.value,
                base_year=value.base_year,
                provisional=value.provisional,
            ),
            dated=False,
            digest=digest,
        )
        for value in download.values
    ]
    return Parsed(rows, list(download.faults), list(download.warnings))


def meter_log(file: File, options: Options) -> Parsed[ReadingRow] | None:
    """Read a wmbusmeters log or an Elvaco report."""
    from waermekonto.infrastructure.readers.meters import read_meter_file

    log = read_meter_file(file, decimal=options.decimal)
    if log is None:
        return None
    parsed = Parsed[ReadingRow](faults=list(log.faults), warnings=list(log.warnings))
    for sample in log.samples:
        day, at = _day_and_time(sample.moment)
        if day > options.latest_day:
            parsed.warnings.append(worded(sample.place.about(Message("meter_logs.day-in-future", day=day))))
            continue
        origin = options.on, sample.place.file, sample.place.line
        parsed.rows.append(ReadingRow(None, sample.meter, *origin, day, at, sample.kwh, "kWh", logged=True))
    return parsed


def _day_and_time(moment: datetime | date) -> tuple[Date, time | None]:
    if isinstance(moment, datetime):
        return spellings.reading_moment(moment)
    # A meter stores its due-date value at a month's turn, and names either of the two days.
    day = as_day(moment)
    return (day_before(day) if day.day == 1 else day), None


def bank_statement(file: File, options: Options) -> Parsed[PaymentRow | Transaction | Rejection] | None:
    """Read a bank's statement or status report."""
    from waermekonto.infrastructure.readers.bank.exports import read_export
    from waermekonto.infrastructure.readers.bank.mt940 import read_mt940
    from waermekonto.infrastructure.readers.bank.unread import refuse_if_known
    from waermekonto.infrastructure.readers.camt import read_camt

    statement = read_camt(file) or read_mt940(file) or read_export(file, options)
    if statement is None:
        refuse_if_known(file)
        return None
    parsed = Parsed[PaymentRow | Transaction | Rejection](
        faults=list(statement.faults), warnings=list(statement.warnings)
    )
    parsed.rows += statement.rejections
    for booked in statement.transactions:
        returned = booked.returned
        parsed.rows.append(
            Transaction(
                known_on=options.on,
                source=booked.place,
                id=booked.id,
                day=booked.booked_on,
                amount=returned.original.copy_sign(booked.amount) if returned else booked.amount,
                counterparty=booked.counterparty,
                reference=" ".join(filter(None, [booked.remittance, booked.end_to_end_id, booked.mandate_id])),
                returned=returned is not None,
                fee=returned.fee if returned else ZERO_EUROS,
                return_reason=returned.reason if returned else None,
                account=booked.account,
                iban=booked.counterparty_iban,
                end_to_end_id=booked.end_to_end_id,
                mandate=booked.mandate_id,
                bank_reference=booked.bank_reference,
                batch_ids=booked.batch_ids,
                count=booked.count,
                reversal=booked.reversal,
                fee_known=returned is None or returned.fee_known,
                file_kind=booked.file_kind,
            )
        )
    return parsed
