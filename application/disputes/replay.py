"""An invoice as it would have come out with the knowledge of another day."""

from attrs import evolve
from pendulum import Date

from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.results import Replay
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.recomputing import reissued
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.settling import facts_known_by, recompute
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.rules import rules_of
from waermekonto.domain.settlement.settle import settle


def replay(store: Store, number: str, known_on: Date | None) -> Replay:
    """Settle an invoice again, under its own rules.

    On its own day it is replayed from the inputs that it names, so back-dating cannot change it.
    """
    contract, invoice = find_invoice(store, number, EVER)
    day = known_on or invoice.issued_on
    if day == invoice.issued_on:
        replayed = reissued(contract, invoice, recompute(contract, invoice.bill).bill)
        warnings = _back_dating(store, contract, invoice)
    else:
        replayed = _as_known_on(store, contract, invoice, day)
        warnings = []
    customer = store.load(Customer, contract.name)
    return Replay(
        known_on=day,
        issued=invoice_view(invoice, contract, customer, invoice.issued_on),
        replayed=invoice_view(replayed, contract, customer, invoice.issued_on),
        identical=_figures(invoice) == _figures(replayed),
        difference=replayed.gross - invoice.gross,
        warnings=warnings,
    )


def _figures(invoice: Invoice) -> object:
    return invoice.lines, invoice.vat, invoice.advances, invoice.provisional


def _back_dating(store: Store, contract: Contract, invoice: Invoice) -> list[Message]:
    """Return a warning if entries that were dated back since would have changed the invoice."""
    day = invoice.issued_on
    try:
        gross = _as_known_on(store, contract, invoice, day).gross
    except RefusedError as error:
        return [Message("disputes.back-dated-refused", day=day, cause=error)]
    return [] if gross == invoice.gross else [Message("disputes.back-dated", day=day, gross=gross)]


def _as_known_on(store: Store, contract: Contract, invoice: Invoice, day: Date) -> Invoice:
    if invoice.kind == "cancellation":
        return invoice
    # Unknown rules are refused as such, and not as something that was unknown on that day.
    rules = rules_of(invoice.bill.rules)
    try:
        facts = facts_known_by(contract, day, rebilling=invoice.number)
        facts = evolve(
            facts,
            estimate=contract.billed_with(invoice).was_estimated,
            one_off=invoice.bill.one_off,
            advances=facts.advances if invoice.kind == "bill" else (),
        )
        book = ReferenceData.for_contracts(store, [contract]).on(day)
        fresh = settle(facts, book, invoice.period, rules=rules.version)
    except RefusedError as error:
        raise RefusedError(Message("disputes.not-issuable", day=day, number=invoice.number, cause=error)) from None
    return evolve(reissued(contract, invoice, fresh.bill), causes=())
