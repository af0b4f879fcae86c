"""From other systems' files to the rows of an import. Each function returns None for any other file."""

from datetime import datetime

from waermekonto.application import spellings
from waermekonto.application.imports.entries import Entry
from waermekonto.application.imports.readings import ReadingRow
from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import as_day, day_before
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.supply.payments import Payment
from waermekonto.infrastructure.readers.camt import read_camt
from waermekonto.infrastructure.readers.downloads import read_download
from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.meters import read_meter_file
from waermekonto.infrastructure.readers.options import Options


def index_download(file: File, options: Options) -> Parsed[IndexRow] | None:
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
    log = read_meter_file(file, decimal=options.decimal)
    if log is None:
        return None
    parsed = Parsed[ReadingRow](faults=list(log.faults), warnings=list(log.warnings))
    for sample in log.samples:
        if isinstance(sample.moment, datetime):
            day, at = spellings.reading_moment(sample.moment)
        else:
            # A meter stores its due-date value at a month's turn, and names either of the two days.
            day, at = day_before(as_day(sample.moment)) if sample.moment.day == 1 else as_day(sample.moment), None
        if day > options.latest_day:
            parsed.warnings.append(
                f"{sample.place}: {day} is in the future, so this value is left out. Check the clock."
            )
            continue
        origin = options.on, sample.place.file, sample.place.line
        parsed.rows.append(ReadingRow(None, sample.meter, *origin, day, at, sample.kwh, "kWh", logged=True))
    return parsed


def bank_statement(file: File, options: Options) -> Parsed[Entry[Payment] | Transaction] | None:
    statement = read_camt(file)
    if statement is None:
        return None
    parsed = Parsed[Entry[Payment] | Transaction](faults=list(statement.faults), warnings=list(statement.warnings))
    for booked in statement.transactions:
        back = booked.returned
        parsed.rows.append(
            Transaction(
                known_on=options.on,
                source=booked.place,
                id=booked.id,
                day=booked.booked_on,
                amount=-back.original if back else booked.amount,
                counterparty=booked.counterparty,
                reference=" ".join(filter(None, [booked.remittance, booked.end_to_end_id, booked.mandate_id])),
                returned=back is not None,
                fee=back.fee if back else ZERO_EUROS,
                return_reason=back.reason if back else None,
            )
        )
    return parsed
