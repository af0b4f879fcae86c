"""Looking up invoices."""

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.lookups import By
from waermekonto.application.store import Store, batches
from waermekonto.application.views import invoice_view
from waermekonto.domain.billing.invoice import Invoice
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.errors import NotFoundError


def find_invoice(store: Store, number: str, on: Date) -> tuple[Contract, Invoice]:
    names = store.find(By.INVOICE, [number])[number]
    if not names:
        raise NotFoundError(f"There is no invoice {number!r}. `invoices` lists the numbers.")
    contract = store.load(Contract, names[0])
    invoice = contract.invoices[number]
    if invoice.issued_on > on:
        raise NotFoundError(f"Invoice {number} was issued on {invoice.issued_on}. Ask on that day or later (--on).")
    return contract, invoice


def show_invoice(store: Store, number: str, on: Date) -> results.Invoice:
    contract, invoice = find_invoice(store, number, on)
    return invoice_view(invoice, contract, store.load(Customer, contract.name), on)


def list_invoices(store: Store, name: str | None, on: Date) -> list[results.Invoice]:
    """Return the invoices of one contract, or of all, in the order of their numbers."""
    found = []
    for batch in batches(store.names(Contract) if name is None else [store.require(Contract, name).name]):
        customers = store.load_all(Customer, batch)
        for contract in store.load_all(Contract, batch).values():
            issued = (invoice for invoice in contract.invoices.values() if invoice.issued_on <= on)
            found += [invoice_view(invoice, contract, customers[contract.name], on) for invoice in issued]
    return sorted(found, key=lambda invoice: counter_of(str(invoice.number)))
