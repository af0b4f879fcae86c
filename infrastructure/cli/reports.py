"""The readable form of imports, index values, prices and lists of invoices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from waermekonto.application.imports.kinds import KINDS
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.infrastructure.cli.account_reports import print_transactions
from waermekonto.infrastructure.cli.dispute_reports import print_steps
from waermekonto.infrastructure.cli.terminal import MOST_LISTED, cell_text, print_line, print_table, ungrouped

if TYPE_CHECKING:
    from waermekonto.application.results import (
        DocumentRun,
        ImportResult,
        IndexValue,
        Invoice,
        NewValue,
        Price,
        PriceList,
        PullResult,
        Withdrawal,
    )

_MOST_PERIODS_LISTED = 4
_INVOICE_KINDS = {
    "bill": Message("cli.bill"),
    "correction": Message("cli.correction"),
    "cancellation": Message("cli.cancellation"),
}


def print_import(result: ImportResult, kind: str, *, dry_run: bool = False) -> None:
    """Print what an import has recorded, and what follows from it."""
    if dry_run:
        print_line(Message("imports.dry-run"))
    print_line(
        Message(
            "cli.recorded-versions" if KINDS[kind].format == "toml" else "cli.recorded-rows",
            count=result.recorded,
            unchanged=result.unchanged,
            passed=Message("cli.not-needed", count=result.passed_over) if result.passed_over else NOTHING,
        )
    )
    _print_values(result.values)
    if result.unmatched:
        print_line(Message("cli.unmatched", count=len(result.unmatched)))
        print_line()
        print_transactions(result.unmatched)
    if result.affected_bills or kind in ("index", "statutory"):
        _print_affected(result.affected_bills)


def _status(*, provisional: bool) -> Message:
    return Message("cli.provisional" if provisional else "cli.final")


def _print_values(values: Sequence[NewValue]) -> None:
    new: dict[str, list[str]] = {}
    for value in values:
        if value.revises is None:
            new.setdefault(value.series, []).append(value.period)
    for series, periods in new.items():
        periods.sort()
        if len(periods) <= _MOST_PERIODS_LISTED:
            print_line(Message("cli.new-values", series=series, periods=periods))
        else:
            print_line(
                Message("cli.many-values", series=series, count=len(periods), first=periods[0], last=periods[-1])
            )
    for value in values:
        if value.revises is not None:
            print_line(
                Message(
                    "cli.revised-value",
                    series=value.series,
                    period=value.period,
                    before=value.revises,
                    after=value.value,
                    status=_status(provisional=value.status == "provisional"),
                )
            )


def print_pull(result: PullResult) -> None:
    """Print what was fetched from GENESIS, and what could not be."""
    print_import(result.imported, "index")
    for failure in result.failures:
        print_line(Message("cli.pull-failed", reason=failure))


def print_withdrawal(result: Withdrawal) -> None:
    """Print what was withdrawn, and the bills that this affects."""
    print_line(Message("cli.withdrew", what=result.withdrawn))
    _print_affected(result.affected_bills)


def _print_affected(bills: Sequence[str]) -> None:
    listed = [*bills[:MOST_LISTED], "…"] if len(bills) > MOST_LISTED else bills
    print_line(Message("cli.affects" if bills else "cli.affects-none", count=len(bills), bills=listed))


def print_index(values: Sequence[IndexValue]) -> None:
    """Print a table of a series' values."""
    print_table(
        Message("cli.index-table"),
        (
            [
                value.period,
                ungrouped(value.value),
                str(value.base_year or ""),
                _status(provisional=value.status == "provisional"),
                value.published_on,
                value.citation or value.source,
            ]
            for value in values
        ),
    )


def print_prices(prices: PriceList) -> None:
    """Print a tariff's prices, and their explanations if they were asked for."""
    title = Message("cli.prices", name=prices.name, tariff=prices.tariff, day=prices.day, rate=prices.vat_rate)
    print_line(title, bold=True)
    print_line()
    print_table(
        Message("cli.prices-table"),
        (
            [
                price.id,
                price.name,
                _tier(price),
                ungrouped(price.net),
                ungrouped(price.gross),
                price.unit,
                price.adjusted_on or Message("cli.base-price"),
                _status(provisional=price.provisional),
            ]
            for price in (*prices.prices, *prices.terms)
        ),
    )
    if prices.terms:
        print_line(Message("shapes.terms-not-billed", terms=list(dict.fromkeys(term.id for term in prices.terms))))
    for price in (*prices.prices, *prices.terms):
        if price.explanation:
            print_line()
            print_steps([price.explanation])
    awaited = dict.fromkeys(f"{late.series} {late.period}" for price in prices.prices for late in price.awaited)
    if awaited:
        print_line()
        print_line(Message("cli.awaited", values=awaited))


def _tier(price: Price) -> Message | int | None:
    return Message("cli.tier-up-to", tier=price.tier, limit=price.up_to) if price.up_to else price.tier


def print_invoices(invoices: Sequence[Invoice]) -> None:
    """Print a table of invoices."""
    if not invoices:
        print_line(Message("cli.no-invoices"))
        return
    print_table(
        Message("cli.invoices-table"),
        (
            [
                invoice.number or Message("cli.draft"),
                _INVOICE_KINDS[invoice.kind],
                invoice.contract,
                invoice.first_day,
                invoice.last_day,
                invoice.issued_on,
                invoice.gross,
                invoice.due,
                _note(invoice),
            ]
            for invoice in invoices
        ),
    )


def _note(invoice: Invoice) -> str:
    notes = [
        (invoice.corrects, Message("cli.to-bill", number=invoice.corrects)),
        (invoice.provisional, Message("cli.provisional")),
        (invoice.estimated, Message("cli.estimated")),
        (invoice.corrected_by, Message("cli.corrected")),
        (invoice.confirmed_on, Message("cli.confirmed")),
        (invoice.cancelled_by, Message("cli.cancelled")),
    ]
    return ", ".join(cell_text(note) for applies, note in notes if applies)


def print_documents(result: DocumentRun) -> None:
    """Print which documents failed, and how many were written or, by the queue's workers, archived."""
    for failure in result.failures:
        print_line(Message("cli.failed", subject=failure.subject, reason=failure.reason))
    print_line(
        Message(
            "cli.wrote-documents" if result.folder else "cli.archived-documents",
            count=len(result.files),
            folder=result.folder,
            failed=len(result.failures),
        )
    )
    if result.files and not result.folder:
        print_line(Message("cli.write-archived"))
