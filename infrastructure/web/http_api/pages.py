"""The answers of the routes that list. `next` is the cursor of the following page, or null after the last."""

from collections.abc import Sequence

from attrs import frozen

from waermekonto.application.queries.entries import ContractEntry, PaymentEntry, ReadingEntry, SeriesEntry, TariffEntry
from waermekonto.application.queries.issued_invoices import IssuedInvoice
from waermekonto.application.results import HistoryEntry, IndexValue, RunSummary


@frozen
class ContractPage:
    """A page of contracts."""

    contracts: Sequence[ContractEntry]
    next: str | None


@frozen
class ReadingPage:
    """A page of a contract's readings."""

    readings: Sequence[ReadingEntry]
    next: str | None


@frozen
class PaymentPage:
    """A page of a contract's payments."""

    payments: Sequence[PaymentEntry]
    next: str | None


@frozen
class HistoryPage:
    """A page of a contract's timeline."""

    entries: Sequence[HistoryEntry]
    next: str | None


@frozen
class TariffPage:
    """A page of tariffs."""

    tariffs: Sequence[TariffEntry]
    next: str | None


@frozen
class SeriesPage:
    """A page of index series."""

    series: Sequence[SeriesEntry]
    next: str | None


@frozen
class IndexValuePage:
    """A page of a series' values."""

    values: Sequence[IndexValue]
    next: str | None


@frozen
class RunPage:
    """A page of runs."""

    runs: Sequence[RunSummary]
    next: str | None


@frozen
class InvoicePage:
    """A page of invoices."""

    invoices: Sequence[IssuedInvoice]
    next: str | None
