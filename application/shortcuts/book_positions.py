"""Booking a contract's new advances without loading its history.

In most months a contract only gets advances, debits and readings. Then its last `Position` and the events since say all
that a batch needs. Any other event, or any doubt, has the whole contract worked out again.
"""

from collections.abc import Mapping, Sequence

from attrs import evolve
from pendulum import Date

from waermekonto.application.shortcuts.unmetered_contracts import BEYOND_ANY_VERSION
from waermekonto.application.storage.store import Store
from waermekonto.domain.books.advances import receipt_of
from waermekonto.domain.books.booked import Position
from waermekonto.domain.books.entries import Changes
from waermekonto.domain.books.proofs import Balances
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.vat import VatRates


def limits_of(contract: Contract, events: Sequence[Event], ledger: Ledger) -> tuple[Date, Date] | None:
    """Return a position's `unbilled_from` and `quiet_after`, or None if mere time can change the contract's entries."""
    payments = contract.payments.known_by()
    if any(event.on > ledger.on for event in events) or any(max(p.day, p.known_on) > ledger.on for p in payments):
        return None
    if ledger.credit > 0 and any(claim.stretches and claim.principal for claim in ledger.claims):
        # The credit pays each new day's interest.
        return None
    charges_paid = (
        each for claim in ledger.claims for each in claim.settled if each.parts.costs or each.parts.interest
    )
    if any(each.payment is None and each.day == ledger.on for each in charges_paid):
        # A credit pays what has arisen since the last entry on whichever day the ledger is asked for.
        return None
    unbilled_from = max((billed.invoice.period.stop for billed in contract.heat_bills), default=ALWAYS)
    if contract.supply_known_by().period.stop <= unbilled_from:
        unbilled_from = EVER
    days = [posting.day for posting in ledger.postings if posting.kind != "interest" or posting.day < ledger.on]
    days += (reminder.day for reminder in contract.reminders)
    days += (settled.day for claim in ledger.claims for settled in claim.settled if settled.parts.interest)
    # An advance up to the cut-off is in the old system's books.
    return unbilled_from, max([*days, contract.cut_off or ALWAYS])


def moved_on(store: Store, positions: Mapping[str, Position], rates: VatRates, on: Date) -> dict[str, Position]:
    """Return the positions that the events since leave in no doubt, with the new advances among their later changes."""
    after = [(Contract.id_for(name), each.version + 1, BEYOND_ANY_VERSION) for name, each in positions.items()]
    recent: dict[str, list[Event]] = {name: [] for name in positions}
    for row in store.recorder.select_ranges(after, ()):
        recent[str(row.originator_id).partition(":")[2]].append(store.decode(row))
    moved = {name: _after(positions[name], events, rates, on) for name, events in recent.items()}
    return {name: position for name, position in moved.items() if position}


def _after(position: Position, events: Sequence[Event], rates: VatRates, on: Date) -> Position | None:
    if not events:
        return position
    payments: list[Payment] = []
    for event in events:
        if event.on > on or not isinstance(event, own.PaymentsReceived | own.ReadingsRecorded | own.DebitsCollected):
            return None
        if isinstance(event, own.PaymentsReceived):
            payments += event.payments
    if not all(_is_plain_advance(payment, position, on) for payment in payments):
        return None
    total = euros(payment.amount for payment in payments)
    receipts = (receipt_of(payment, rates) for payment in payments)
    return evolve(
        position,
        version=events[-1].originator_version,
        expected=position.expected.plus(Balances(advances=total, transit=total)),
        later=Changes((*position.later.added, *receipts), position.later.removed),
    )


def _is_plain_advance(payment: Payment, position: Position, on: Date) -> bool:
    return (
        (payment.kind, payment.origin) == ("advance", "paid")
        and payment.amount > 0
        and not payment.replaces
        and payment.known_on <= on
        and position.quiet_after < payment.day <= on
        and payment.for_date >= position.unbilled_from
    )
