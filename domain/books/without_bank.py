"""What is to be booked between two days by a bookkeeper who books the bank statement itself."""

from collections.abc import Iterator
from typing import NamedTuple

from pendulum import Date

from waermekonto.domain.books.advances import advance_entries
from waermekonto.domain.books.entries import Changes, Entry, changes_between
from waermekonto.domain.books.invoices import Placements, invoice_entries
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.vat import VatRates


class Knowledge(NamedTuple):
    """A day, and what was known at its end outside the contract."""

    on: Date
    rates: VatRates
    placements: Placements


def changes_without_bank(contract: Contract, before: Knowledge, after: Knowledge) -> Changes:
    """Return how those entries of invoices and advances that no bank statement shows differ between two days."""
    # An invoice's entries change only with a clerk's placement, so the earlier invoices would cancel out.
    is_known = contract.is_known_by(before.on) and contract.is_known_by(after.on)
    alike_until = before.on if is_known and before.placements == after.placements else ALWAYS
    earlier, later = ([e for e in _entries(contract, each, alike_until) if e.amount] for each in (before, after))
    return changes_between(earlier, later)


def _entries(contract: Contract, known: Knowledge, issued_after: Date) -> Iterator[Entry]:
    if contract.is_known_by(known.on):
        yield from advance_entries(contract, known.rates, known.on, with_bank=False)
        for invoice in contract.invoices.values():
            if issued_after < invoice.issued_on <= known.on:
                yield from invoice_entries(contract, invoice, known.placements)
