"""Working a ledger out from a contract's facts.

Nothing about it is stored but the facts, so it follows whatever is cancelled, withdrawn or dated back. A payment and
its return are left out as if they had never been. A cancelled bill counts up to its cancellation, so that cancelling
changes no other claim.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.account_claims import AccountClaims
from waermekonto.domain.receivables.arising import Requests
from waermekonto.domain.receivables.came_back import Returns
from waermekonto.domain.receivables.cancelled_bills import CancelledBill
from waermekonto.domain.receivables.claims import Claim, CreditTerms
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.orders import orders_of, payment_of, undone_payments
from waermekonto.domain.receivables.replay import Replay
from waermekonto.domain.receivables.settled_past import AbridgedContract, SettledPast
from waermekonto.domain.supply.collection import Reminder
from waermekonto.domain.supply.payments import Payment


class _Turn(IntEnum):
    """The order of one day's entries."""

    INVOICE = 1
    COST = 2
    PAYMENT = 3
    LAPSE = 4
    GIVING_UP = 5


class _Entry(NamedTuple):
    day: Date
    turn: _Turn
    recorded_at: datetime | None
    play: Callable[[], None]


def ledger_of(
    contract: Contract, terms: CreditTerms, on: Date, *, known_by: Date | None = None, expecting: bool = False
) -> Ledger:
    """Return a contract's ledger at the end of a day, by default with what was known then.

    `expecting` counts the debits and refunds that the bank has not booked yet as paid. Whoever asks for money or pays
    it out needs that. The ledger of an abridged contract lacks the claims, invoices, payments and postings of its
    settled past, and is otherwise the same.
    """
    known_by = known_by or on
    if isinstance(contract, AbridgedContract) and (past := contract.past):
        if past.is_over(terms, on, known_by):
            workings = _Workings(contract, terms, on, known_by, past)
            ledger = workings.ledger(expecting=expecting)
            # Money that was paid out in excess may reopen a claim of the past.
            if not (workings.replay.fell_short or past.is_touched_by(ledger)):
                return ledger
        contract.complete()
    return _Workings(contract, terms, on, known_by).ledger(expecting=expecting)


class _Workings:
    """Puts a contract's entries in order, and has them played."""

    def __init__(
        self, contract: Contract, terms: CreditTerms, on: Date, known_by: Date, past: SettledPast | None = None
    ) -> None:
        self.contract = contract
        self.on = on
        self.known_by = known_by
        settled = past.numbers if past else ()
        self.invoices = [each for n, each in contract.invoices.items() if each.issued_on <= on and n not in settled]
        self.payments = [payment for payment in contract.payments.current(known_by).values() if payment.day <= on]
        self.orders = orders_of(contract, known_by, self.payments)
        if past:
            self.payments = [payment for payment in self.payments if not past.has_payment(payment)]
        self.requests = Requests(contract, terms, known_by)
        self.claims = AccountClaims(self.requests, self.orders, on, past)
        self.returns = Returns(self.claims, self.orders, on)
        self.surplus: dict[str | None, Decimal] = {}
        earning = list(self.claims.advances) if terms.interest.switches else []
        self.replay = Replay(terms, self.returns, earning)

    def ledger(self, *, expecting: bool) -> Ledger:
        claims = self.claims
        payments = list(self.payments)
        if expecting:
            payments += (payment_of(order.fact, self.on) for order in self.orders if order.state == "sent")
        entries = [*self._invoice_entries(), *self._payment_entries(payments), *self._decision_entries()]
        replay = self.replay
        for entry in sorted(entries, key=lambda entry: entry[:2]):
            replay.accrue(entry.day, entry.recorded_at)
            entry.play()
            replay.set_off(entry.day)
        replay.accrue(self.on, None)
        replay.set_off(self.on)
        replay.post_interest(claims.by_key.values(), self.on)

        if replay.credit < 0 and (invoiced := claims.invoiced or claims.cancelled.final_claims):
            self._charge_shortfall(max(reversed(invoiced), key=lambda claim: claim.day))
        for claim in claims.cancelled.final_claims:
            if not (claim.amount or claim.is_open or claim.settled or claim.written_off):
                del claims.by_key[claim.key]
        self.returns.measure()
        waiting = {bill.billed.number: bill.money for bill in replay.waiting if bill.money}
        return Ledger(
            on=self.on,
            claims=sorted(claims.by_key.values(), key=lambda claim: (claim.due_on, claim.day)),
            credit=replay.credit + euros(waiting.values()),
            waiting=waiting,
            cover=replay.cover,
            credit_from=replay.credit_from if replay.credit > 0 else None,
            advances=euros(p.amount for p in payments if claims.is_free_advance(p) and not claims.bill_for(p.for_date)),
            awaits_bill=claims.awaits_bill(),
            invoices=self.invoices,
            payments=payments,
            postings=replay.postings,
            orders=self.orders,
            last_entry_on=max((entry.day for entry in entries), default=None),
        )

    def _charge_shortfall(self, latest: Claim) -> None:
        """Put what was paid out in excess on the latest invoice. A reminder of that one since then has asked for it."""
        self.replay.reopen(latest, -self.replay.credit)
        self.replay.credit = ZERO_EUROS
        paid_out_on = max((payment.day for payment in self.payments if payment.amount < 0), default=latest.day)
        for reminder in self.contract.reminders.known_by(self.known_by):
            if latest.key in reminder.levels and paid_out_on <= reminder.day <= self.on:
                latest.unasked.remind(self.requests.after_arrival(reminder), ZERO_EUROS)

    def _invoice_entries(self) -> Iterator[_Entry]:
        recorded_at = self.contract.recorded_at
        cancelled = self.claims.cancelled
        arising = (*self.claims.invoiced, *cancelled.claims.values())
        plays = {claim.key: (claim.day, partial(self.replay.add_invoice, claim)) for claim in arising}
        plays |= {bill.cancellation: (bill.cancelled_on, partial(self.replay.cancel, bill)) for bill in cancelled.bills}
        issued = {number: position for position, number in enumerate(self.contract.invoices)}
        for key in sorted(plays, key=lambda key: issued.get(key, -1)):
            day, play = plays[key]
            yield _Entry(day, _Turn.INVOICE, recorded_at.get(key), play)
        for number, advances in self.claims.advances_by_bill.items():
            if number is not None:
                issued_on = self.contract.invoices[number].issued_on
                yield _Entry(issued_on, _Turn.LAPSE, recorded_at.get(number), partial(_lapse, advances))

    def _payment_entries(self, payments: Sequence[Payment]) -> Iterator[_Entry]:
        undone = undone_payments(self.payments)
        deducted = self.claims.deducted
        never_made: set[int] = set()
        for payment in payments:
            if returned := undone.get(payment.serial):
                self.returns.note(payment, returned)
                # A bill that has deducted a payment without its return is owed that money.
                if (payment.serial in deducted) == (returned.serial in deducted):
                    never_made |= {payment.serial, returned.serial}
        for order in self.orders:
            if order.return_ and not order.booking:
                self.returns.note(payment_of(order.fact, order.fact.bank_day), order.return_)
        for bill in self.claims.cancelled.bills:
            for payment in bill.take_late_advances(self.payments, undone, self.claims.supply):
                yield self._paying(payment, bill.claims[0])
        for payment in payments:
            if payment.serial not in never_made:
                yield from self._entries_of(payment)

    def _entries_of(self, payment: Payment) -> Iterator[_Entry]:
        recorded_at = self.contract.recorded_at.get(payment.serial)
        if payment.kind == "advance":
            yield _Entry(payment.day, _Turn.PAYMENT, recorded_at, partial(self._pay_advance, payment))
            if self.claims.is_free_advance(payment) and (bill := self.claims.bill_for(payment.for_date)):
                yield self._paying(payment, bill)
            return
        payee = self.claims.payee_of(payment)
        if isinstance(payee, CancelledBill):
            day = max(payment.day, payee.cancelled_on)
            yield _Entry(day, _Turn.PAYMENT, recorded_at, partial(payee.receive, payment))
        else:
            yield self._paying(payment, payee)

    def _paying(self, payment: Payment, named: Claim | None) -> _Entry:
        """Money for an invoice counts from that invoice's day at the earliest."""
        day = max(payment.day, named.day) if named and named.number else payment.day
        recorded_at = self.contract.recorded_at.get(payment.serial)
        return _Entry(day, _Turn.PAYMENT, recorded_at, partial(self._pay, payment, day, named))

    def _pay(self, payment: Payment, day: Date, named: Claim | None) -> None:
        if payment.amount < 0 and named and named.number:
            self.replay.reopen(named, -payment.amount)
        else:
            self.replay.pay(payment, day, named, is_debit=payment.kind == "advance" or self.claims.is_debit(payment))

    def _pay_advance(self, payment: Payment) -> None:
        """Apply an advance to the planned ones. What they leave stays an advance, and a refund uses that first."""
        bill = self.claims.first_bill_for(payment.for_date)
        surplus = self.surplus.get(bill, ZERO_EUROS)
        amount = payment.amount if payment.amount > 0 else min(payment.amount + surplus, ZERO_EUROS)
        part = payment if amount == payment.amount else evolve(payment, amount=amount)
        rest = self.replay.pay_advances(part, self.claims.advances_for(payment, bill))
        self.surplus[bill] = max(surplus + payment.amount - amount + rest, ZERO_EUROS)

    def _decision_entries(self) -> Iterator[_Entry]:
        contract = self.contract
        replay = self.replay
        for reminder in contract.reminders.known_by(self.known_by):
            if reminder.day <= self.on:
                recorded_at = contract.recorded_at.get(reminder.file)
                yield _Entry(reminder.day, _Turn.COST, recorded_at, partial(self._remind, reminder))
        for cost in contract.costs.known_by(self.known_by):
            if claim := self.claims.decided_on(cost.claim, cost.day):
                yield _Entry(cost.day, _Turn.COST, None, partial(replay.add_cost, claim, cost.day, cost.amount))
        for waiver in contract.waivers.known_by(self.known_by):
            if claim := self.claims.decided_on(waiver.claim, waiver.day):
                yield _Entry(waiver.day, _Turn.GIVING_UP, None, partial(replay.give_up, claim, waiver.day, "waiver"))
        for lost in contract.write_offs.known_by(self.known_by):
            if claim := self.claims.decided_on(lost.claim, lost.day):
                write_off = partial(replay.give_up, claim, lost.day, "write_off", lost.principal)
                yield _Entry(lost.day, _Turn.GIVING_UP, None, write_off)

    def _remind(self, reminder: Reminder) -> None:
        claims = list(filter(None, (self.claims.decided_on(key, reminder.day) for key in reminder.levels)))
        self.replay.post_interest(claims, reminder.day)
        left_out = max(euros(claim.open.total for claim in claims) + reminder.fee - reminder.total, ZERO_EUROS)
        for claim in claims:
            claim.unasked.remind(self.requests.after_arrival(reminder), left_out)
        if reminder.fee and (charged := self.claims.decided_on(reminder.fee_claim or "", reminder.day)):
            self.replay.add_cost(charged, reminder.day, reminder.fee)


def _lapse(advances: Sequence[Claim]) -> None:
    for claim in advances:
        claim.principal = ZERO_EUROS
