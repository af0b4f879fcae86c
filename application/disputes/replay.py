"""An invoice as it would have come out with the knowledge of another day."""

from attrs import evolve
from pendulum import Date

from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.results import Replay
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.settle import settle


def replay(store: Store, number: str, known_on: Date | None) -> Replay:
    """On its own day an invoice is replayed from the inputs it names, so back-dating cannot change it."""
    contract, invoice = find_invoice(store, number, EVER)
    day, warnings = known_on or invoice.issued_on, []
    if day != invoice.issued_on:
        replayed = _as_known_on(store, contract, invoice, day)
    else:
        replayed = contract.reissued(invoice, contract.recompute(invoice.bill).bill)
        try:
            if (gross := _as_known_on(store, contract, invoice, day).gross) != invoice.gross:
                warnings.append(f"Entries recorded since are dated as known by {day}. With them it comes to {gross}.")
        except RefusedError as error:
            warnings.append(f"With the entries recorded since and dated as known by {day}, it is refused. {error}")
    customer = store.load(Customer, contract.name)
    figures = [(each.lines, each.vat, each.advances, each.provisional) for each in (invoice, replayed)]
    return Replay(
        known_on=day,
        issued=invoice_view(invoice, contract, customer, invoice.issued_on),
        replayed=invoice_view(replayed, contract, customer, invoice.issued_on),
        identical=figures[0] == figures[1],
        difference=replayed.gross - invoice.gross,
        warnings=tuple(warnings),
    )


def _as_known_on(store: Store, contract: Contract, invoice: Invoice, day: Date) -> Invoice:
    if invoice.kind == "cancellation":
        return invoice
    try:
        facts = evolve(
            contract.facts_known_by(day, rebilling=invoice.number), estimate=contract.billed_with(invoice).was_estimated
        )
        book = ReferenceData.for_contracts(store, [contract]).on(day)
        fresh = settle(facts if invoice.kind == "bill" else evolve(facts, advances=()), book, invoice.period)
    except RefusedError as error:
        raise RefusedError(f"With what was known on {day}, {invoice.number} could not be issued. {error}") from None
    return evolve(contract.reissued(invoice, fresh.bill), causes=())
