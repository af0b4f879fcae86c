"""Issued invoices with what the ledger says of them."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from attrs import asdict, frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.billing.invoices import ListInvoices, ShowInvoice, find_invoice
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.results import Invoice
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS


@frozen(kw_only=True)
class IssuedInvoice(Invoice):
    """A bill, a correction or a cancellation, with its due day and what is open of it."""

    due_on: date | None
    """None if it asks for no money, or is cancelled."""
    open: Decimal
    """What is still unpaid of it, with costs and interest. It is 0.00 for a credit, refunded or not."""


@use_case(ShowInvoice)
def issued_invoice(context: Context, request: ShowInvoice) -> IssuedInvoice:
    """Return an invoice by its number."""
    number = arguments.name(request.number, "number")
    on = context.day(request.on)
    contract, _ = find_invoice(context.store, number, on)
    return with_standing(context.store, {number: contract}, on, on)[0]


@use_case(ListInvoices)
def issued_invoices(context: Context, request: ListInvoices) -> list[IssuedInvoice]:
    """Return the invoices of one contract."""
    on = context.day(request.on)
    contract = context.store.require(Contract, arguments.name(request.contract or "", "contract"))
    numbers = (number for number, invoice in contract.invoices.items() if invoice.issued_on <= on)
    return with_standing(context.store, dict.fromkeys(numbers, contract), on, on)


def with_standing(store: Store, holders: Mapping[str, Contract], on: Date, known_by: Date) -> list[IssuedInvoice]:
    """Return invoices by their numbers: what is open on one day, and their corrections as known by another."""
    contracts = {contract.name: contract for contract in holders.values()}
    ledgers = Ledgers(store, contracts.values(), on)
    by_contract = {name: ledgers.of(contract) for name, contract in contracts.items()}
    found = []
    for number, contract in holders.items():
        view = invoice_view(contract.invoices[number], contract, ledgers.customers[contract.name], known_by)
        claim = by_contract[contract.name].claim(number)
        unpaid = claim.open.total if claim else ZERO_EUROS
        # A credit has a claim too, on which an advance is owed if it comes back after the bill has deducted it.
        due_on = claim.due_on if claim and (view.due > 0 or unpaid > 0) else None
        found.append(IssuedInvoice(**asdict(view, recurse=False), due_on=due_on, open=unpaid))
    return found
