"""The invoices of some days, in one of the bookkeeping formats."""

from collections.abc import Sequence
from datetime import datetime

from waermekonto.application.documents.sources import DocumentContext, MissingFacts
from waermekonto.application.results import Invoice
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.infrastructure.writers.exports.bo4e import bo4e_json
from waermekonto.infrastructure.writers.exports.datev import DatevSettings, datev_batch
from waermekonto.infrastructure.writers.exports.lines import lines_csv, lines_xlsx


def ledger(
    format: str,
    invoices: Sequence[Invoice],
    days: Period,
    sources: DocumentContext,
    created: datetime,
    part: int | None,
) -> bytes:
    if format == "datev":
        if not sources.supplier.bookkeeping:
            raise RefusedError("The DATEV accounts are not known. Add [datev] to the supplier's file, and import it.")
        settings = datev_settings(sources.supplier.bookkeeping)
        return datev_batch(invoices, settings, first_day=days.start, last_day=days.last, created=created, part=part)
    if part is not None:
        raise UsageError("Only DATEV batches come in parts. Leave out the part.")
    if format == "bo4e":
        seller = sources.seller(missing := MissingFacts())
        return bo4e_json(invoices, None if missing else seller)
    return lines_csv(invoices) if format == "csv" else lines_xlsx(invoices)


def datev_settings(books: Bookkeeping) -> DatevSettings:
    return DatevSettings(
        adviser=books.adviser,
        client=books.client,
        account_length=books.account_length,
        fiscal_year_start_month=books.first_month,
        debtor_account=books.debtor,
        revenue_accounts=books.revenue,
        advance_accounts=books.advances,
    )
