"""The rules for issuing invoices and for rechecking a bill."""

from typing import TYPE_CHECKING

from pendulum import Date

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Invoice, Recheck
from waermekonto.domain.tariffs.shared import SharedFacts

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract

_ISSUED = {"bill": events.BillIssued, "correction": events.CorrectionIssued, "cancellation": events.BillCancelled}


def issue(contract: "Contract", invoice: Invoice, shared: SharedFacts) -> Decision:
    """Decide on an invoice. A bill takes only unbilled days, and any other invoice needs a bill that stands."""
    if invoice.number is None or invoice.number in contract.invoices:
        raise ValueError("an invoice needs a number of its own")
    require_invoice_day(contract, invoice.issued_on)
    if invoice.kind == "bill":
        _require_unbilled(contract, invoice)
    else:
        _require_standing(contract, invoice.corrects)
    yield from _copy_inputs(contract, invoice.bill, shared)
    yield NewEvent(_ISSUED[invoice.kind], invoice=invoice)


def recheck(contract: "Contract", fresh: Recheck, shared: SharedFacts, on: Date) -> Decision:
    """Decide on a fresh settlement that changes no amount. Its bill must stand."""
    require_invoice_day(contract, on)
    _require_standing(contract, fresh.number)
    yield from _copy_inputs(contract, fresh.bill, shared)
    yield NewEvent(events.BillRechecked, number=fresh.number, bill=fresh.bill)


def require_invoice_day(contract: "Contract", day: Date) -> None:
    """Refuse a day before that of the contract's last invoice."""
    if contract.last_billed_on and day < contract.last_billed_on:
        raise RefusedError(Message("contracts.invoiced-later", last=contract.last_billed_on, day=day))


def _require_unbilled(contract: "Contract", invoice: Invoice) -> None:
    one_offs = (billed.invoice.period for billed in contract.all_bills if billed.is_one_off)
    for period in one_offs if invoice.bill.one_off else contract.billed_periods:
        if days := period.overlap(invoice.period):
            raise RefusedError(Message("contracts.billed-twice", days=days))


def _require_standing(contract: "Contract", number: str | None) -> None:
    if number not in contract.billed:
        raise RefusedError(Message("contracts.no-such-bill", contract=contract.name, number=number))
    if cancellation := contract.billed[number].cancellation:
        raise RefusedError(Message("contracts.bill-cancelled", number=number, cancellation=cancellation.number))


def _copy_inputs(contract: "Contract", bill: Bill, shared: SharedFacts) -> Decision:
    """Copy the shared facts that a bill used into the contract's stream, which then suffices to recompute it."""
    missing = shared.named_in(contract.applied.missing(bill.inputs))
    for clauses in missing.clauses.values():
        for clause in clauses:
            yield NewEvent(events.ClauseApplied, clause=clause)
    if missing.publications:
        yield NewEvent(events.PublicationsApplied, publications=missing.publications)
    if missing.vat_changes:
        yield NewEvent(events.VatChangesApplied, changes=tuple(missing.vat_changes))
