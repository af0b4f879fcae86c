"""Looking up invoices."""

from collections.abc import Sequence

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period, day_at
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.settlement.invoice import Invoice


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
    return _listed(store, store.names(Contract) if name is None else [store.require(Contract, name).name], on)


def _listed(store: Store, names: Sequence[str], on: Date, days: Period | None = None) -> list[results.Invoice]:
    found = []
    for batch in batches(names):
        customers = store.load_all(Customer, batch)
        for contract in store.load_all(Contract, batch).values():
            issued = (
                invoice
                for invoice in contract.invoices.values()
                if invoice.issued_on <= on and (days is None or invoice.issued_on in days)
            )
            found += [invoice_view(invoice, contract, customers[contract.name], on) for invoice in issued]
    return sorted(found, key=lambda invoice: counter_of(str(invoice.number)))


def numbers_issued(store: Store, days: Period) -> list[str]:
    keys = (str(day_at(ordinal)) for ordinal in range(days.start.toordinal(), days.stop.toordinal()))
    return sorted((number for numbers in store.find(By.ISSUED, keys).values() for number in numbers), key=counter_of)


def invoices_issued(store: Store, days: Period, on: Date) -> list[results.Invoice]:
    """Return the invoices that are dated on these days, in the order of their numbers."""
    holders = store.find(By.INVOICE, numbers_issued(store, days))
    return _listed(store, sorted({names[0] for names in holders.values()}), on, days)
