"""Looking up invoices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts.recent_invoices import with_invoices
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period, day_at
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.invoice import Invoice


@frozen
class ListInvoices:
    """The request for the invoices of one contract, or of all."""

    contract: str | None = None
    on: Day | None = field(default=None, kw_only=True)


@frozen
class ShowInvoice:
    """The request for one invoice."""

    number: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(ListInvoices)
def invoices(context: Context, request: ListInvoices) -> list[results.Invoice]:
    """Return the invoices of one contract, or of all, in the order of their numbers."""
    name = arguments.optional_name(request.contract, "contract")
    on = context.day(request.on)
    store = context.store
    return _listed(store, store.names(Contract) if name is None else [store.require(Contract, name).name], on)


@use_case(ShowInvoice)
def invoice(context: Context, request: ShowInvoice) -> results.Invoice:
    """Return an invoice by its number."""
    number = arguments.name(request.number, "number")
    on = context.day(request.on)
    contract, found = find_invoice(context.store, number, on)
    return invoice_view(found, contract, context.store.load(Customer, contract.name), on)


def find_invoice(store: Store, number: str, on: Date) -> tuple[Contract, Invoice]:
    """Return an invoice with its contract. Raises NotFoundError unless it was issued by that day."""
    names = store.find(By.INVOICE, [number])[number]
    if not names:
        raise NotFoundError(Message("billing.unknown-invoice", number=number))
    contract = store.load(Contract, names[0])
    invoice = contract.invoices[number]
    if invoice.issued_on > on:
        raise NotFoundError(Message("billing.issued-later", number=number, day=invoice.issued_on))
    return contract, invoice


def _listed(store: Store, names: Sequence[str], on: Date) -> list[results.Invoice]:
    found = []
    for batch in batches(names):
        customers = store.load_all(Customer, batch)
        for contract in store.load_all(Contract, batch).values():
            issued = (invoice for invoice in contract.invoices.values() if invoice.issued_on <= on)
            found += [invoice_view(invoice, contract, customers[contract.name], on) for invoice in issued]
    return _in_order(found)


def numbers_issued(store: Store, days: Period) -> list[str]:
    """Return the numbers of the invoices that are dated on these days, in order."""
    keys = (str(day_at(ordinal)) for ordinal in range(days.start.toordinal(), days.stop.toordinal()))
    # An invoice that was redated is found under both of its days.
    return sorted({number for numbers in store.find(By.ISSUED, keys).values() for number in numbers}, key=counter_of)


def invoices_issued(context: Context, days: Period, on: Date) -> Iterator[results.Invoice]:
    """Yield the invoices that are dated on these days, in the order of their numbers. Few are held at a time."""
    parts = list(batches(numbers_issued(context.store, days)))
    for part in context.executor()(context.store, partial(_numbered, days=days, on=on), parts):
        yield from part


def _numbered(store: Store, numbers: Sequence[str], *, days: Period, on: Date) -> list[results.Invoice]:
    wanted: defaultdict[str, list[str]] = defaultdict(list)
    for number, holders in store.find(By.INVOICE, numbers).items():
        wanted[holders[0]].append(number)
    customers = store.load_all(Customer, wanted)
    found = []
    for contract in with_invoices(store, wanted):
        named = (contract.invoices[number] for number in wanted[contract.name])
        issued = (invoice for invoice in named if invoice.issued_on <= on and invoice.issued_on in days)
        found += [invoice_view(invoice, contract, customers[contract.name], on) for invoice in issued]
    return _in_order(found)


def _in_order(found: Sequence[results.Invoice]) -> list[results.Invoice]:
    return sorted(found, key=lambda invoice: counter_of(str(invoice.number)))
