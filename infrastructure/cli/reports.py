"""The readable form of each command's result."""

from collections.abc import Sequence

from waermekonto.application.results import (
    DocumentRun,
    ImportResult,
    IndexValue,
    Invoice,
    NewValue,
    PriceList,
    PullResult,
    Withdrawal,
)
from waermekonto.infrastructure.cli.account_reports import print_transactions
from waermekonto.infrastructure.cli.dispute_reports import print_steps
from waermekonto.infrastructure.cli.terminal import MOST_LISTED, count, print_line, print_table


def print_import(result: ImportResult, kind: str) -> None:
    noun = "version" if kind in ("tariff", "supplier", "network") else "row"
    passed = f"; {result.passed_over:,} not needed for billing" if result.passed_over else ""
    print_line(f"Recorded {count(result.recorded, noun)}; {result.unchanged:,} already known{passed}.")
    _print_values(result.values)
    if result.unmatched:
        print_line(f"{count(len(result.unmatched), 'transaction')} could not be matched:\n")
        print_transactions(result.unmatched)
    if result.affected_bills or kind == "index":
        print_affected(result.affected_bills)


def _print_values(values: Sequence[NewValue]) -> None:
    new: dict[str, list[str]] = {}
    for value in values:
        if value.revises is None:
            new.setdefault(value.series, []).append(value.period)
    for series, periods in new.items():
        periods.sort()
        many = f"{len(periods)} values, {periods[0]} to {periods[-1]}"
        print_line(f"  new: {series} {', '.join(periods) if len(periods) <= 4 else many}")
    for value in values:
        if value.revises is not None:
            print_line(
                f"  revised: {value.series} {value.period} from {value.revises:f} to {value.value:f} ({value.status})"
            )


def print_pull(result: PullResult) -> None:
    print_import(result.imported, "index")
    for failure in result.failures:
        print_line(f"Failed: {failure}")


def print_withdrawal(result: Withdrawal) -> None:
    print_line(f"Withdrew {result.withdrawn}.")
    print_affected(result.affected_bills)


def print_affected(bills: Sequence[str]) -> None:
    listed = ", ".join([*bills[:MOST_LISTED], *["…"] * (len(bills) > MOST_LISTED)])
    print_line(f"This affects {count(len(bills), 'issued bill')}{f' ({listed}). Run `correct`' if bills else ''}.")


def print_index(values: Sequence[IndexValue]) -> None:
    print_table(
        ["Period", ">Value", ">Base year", "Status", "Published", "Source"],
        (
            [v.period, f"{v.value:f}", str(v.base_year or ""), v.status, str(v.published_on), v.citation or v.source]
            for v in values
        ),
    )


def print_prices(prices: PriceList) -> None:
    print_line(f"{prices.name} ({prices.tariff}) on {prices.day}, VAT {prices.vat_rate} %\n", bold=True)
    print_table(
        ["Price", "Name", "Tier", ">Net", ">Gross", "Unit", "Adjusted", "Status"],
        (
            [
                price.id,
                price.name,
                f"{price.tier or ''}{f' (up to {price.up_to})' if price.up_to else ''}",
                f"{price.net:f}",
                f"{price.gross:f}",
                price.unit,
                str(price.adjusted_on or "base"),
                "provisional" if price.provisional else "final",
            ]
            for price in prices.prices
        ),
    )
    for price in prices.prices:
        if price.explanation:
            print_line()
            print_steps([price.explanation])
    if awaited := dict.fromkeys(f"{late.series} {late.period}" for price in prices.prices for late in price.awaited):
        print_line(f"\nAwaited: {', '.join(awaited)}")


def print_invoices(invoices: Sequence[Invoice]) -> None:
    if not invoices:
        print_line("No invoices.")
        return
    print_table(
        ["Number", "Kind", "Contract", "From", "To", "Issued", ">Gross", ">Due", "Note"],
        (
            [
                invoice.number or "(draft)",
                invoice.kind,
                invoice.contract,
                str(invoice.first_day),
                str(invoice.last_day),
                str(invoice.issued_on),
                f"{invoice.gross:,f}",
                f"{invoice.due:,f}",
                _note(invoice),
            ]
            for invoice in invoices
        ),
    )


def _note(invoice: Invoice) -> str:
    notes = [
        invoice.corrects and f"to {invoice.corrects}",
        invoice.provisional and "provisional",
        invoice.estimated and "estimated",
        invoice.corrected_by and "corrected",
        invoice.confirmed_on and "confirmed",
        invoice.cancelled_by and "cancelled",
    ]
    return ", ".join(str(note) for note in notes if note)


def print_documents(result: DocumentRun) -> None:
    for failure in result.failures:
        print_line(f"Failed {failure.subject}: {failure.reason}")
    print_line(f"Wrote {count(len(result.files), 'document')} to {result.folder}; {len(result.failures):,} failed.")
