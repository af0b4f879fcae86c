"""Until when a contract's data are kept, and what else stands against erasing them."""

from collections.abc import Iterator

from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.ledger import Ledger

YEARS_KEPT = 10
"""The term of books and records (§ 147 Abs. 1 Nr. 1, Abs. 3 AO). The events are the books."""


def end_of_term(day: Date) -> Date:
    """Return the last day on which an entry of some day must be kept (§ 147 Abs. 4 AO)."""
    return Date(day.year + YEARS_KEPT, 12, 31)


def kept_until(contract: Contract) -> Date | None:
    """Return the last day of a contract's term. A running one has none yet, and a mere mistake has none at all."""
    days = [
        *(invoice.issued_on for invoice in contract.invoices.values()),
        *(payment.day for payment in contract.payments.known_by()),
        *(order.bank_day for log in (contract.debits, contract.refunds) for order in log.known_by()),
        *(fact.day for log in (contract.reminders, contract.costs, contract.write_offs) for fact in log.known_by()),
        *(item.day for item in contract.old_items.known_by()),
    ]
    if not contract.is_withdrawn:
        end = contract.supply_known_by().end
        if end is None:
            return None
        days.append(end)
    return end_of_term(max(days)) if days else None


def is_term_over(contract: Contract, on: Date) -> bool:
    """Return whether the tax law lets a contract's data go on a day."""
    return not any(term_obstacles(contract, on))


def term_obstacles(contract: Contract, on: Date) -> Iterator[Message]:
    """Yield why a contract's term is not over on a day."""
    until = kept_until(contract)
    if until is None and not contract.is_withdrawn:
        yield Message("erasure.still-supplied")
    elif until is not None and on <= until:
        yield Message("erasure.term-runs", until=until, year=str(until.year - YEARS_KEPT))


def open_matters(contract: Contract, ledger: Ledger) -> Iterator[Message]:
    """Yield what is still to be billed, paid or decided on a ledger's day."""
    supply = contract.supply_known_by()
    if supply.end and not contract.is_withdrawn:
        for days in supply.period.without(billed.invoice.period for billed in contract.bills):
            yield Message("erasure.days-unbilled", first=days.start, last=days.last)
    if credit := ledger.credit + ledger.advances:
        yield Message("erasure.credit-open", amount=credit)
    for claim in ledger.claims:
        if claim.is_open:
            yield Message("erasure.claim-open", claim=claim.as_message(), amount=claim.open.total)
        elif any(objection.holds_on(ledger.on) for objection in claim.objections):
            yield Message("erasure.claim-held", claim=claim.as_message())
        elif claim.written_off and ledger.on <= claim.barred_after:
            yield Message("erasure.claim-enforceable", claim=claim.as_message(), until=claim.barred_after)
