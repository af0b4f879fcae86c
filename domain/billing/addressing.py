"""Whom an invoice's letter is addressed to."""

from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.terms import begun_by


def addressee_put_right(contract: Contract, customer: Customer, invoice: Invoice, on: Date) -> Addressee | None:
    """Return the addressee of an invoice's day, as it is known when the invoice's first letter is written.

    A spelling that was put right meanwhile counts, and a change from a later day does not. The invoice itself keeps
    the entries that it was issued with.
    """
    printed = contract.printed_terms.current().get(invoice.number)
    known_by = min(on, printed.known_on) if printed else on
    entries = begun_by(customer.addressees.current(known_by).values(), invoice.issued_on)
    return customer.addressee([entry.serial for entry in entries] or invoice.addressee)
