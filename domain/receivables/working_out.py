"""Working a ledger out from a contract's facts.

Nothing about it is stored but the facts, so it follows whatever is cancelled, withdrawn or dated back. A payment and
its return are left out as if they had never been. A cancelled bill counts up to its cancellation, so that cancelling
changes no other claim.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period, month_of
from waermekonto.domain.receivables.arising import Requests, covering
from waermekonto.domain.receivables.cancelled_bills import CancelledBill, cancelled_bills
from waermekonto.domain.receivables.claims import Claim, CreditTerms, advance_key
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.orders import claim_of, orders_of, payment_of, undone_payments
from waermekonto.domain.receivables.replay import Replay
from waermekonto.domain.receivables.settled_past import AbridgedContract, SettledPast
from waermekonto.domain.supply.collection import Reminder
from waermekonto.domain.supply.facts import PAYMENTS_LOG
from waermekonto.domain.supply.payments import Debit, Payment

_DAYS_AHEAD = 14
"""How long before a plan's first day a payment is taken to be meant for it."""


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
    def __init__(
        self, contract: Contract, terms: CreditTerms, on: Date, known_by: Date, past: SettledPast | None = None
    ) -> None:
        self.contract = contract
        self.on = on
        self.known_by = known_by
        self.supply = contract.supply_known_by(known_by)
        settled = past.numbers if past else ()
        bills = [billed for number, billed in contract.billed.items() if number not in settled]
        self.invoices = [each for n, each in contract.invoices.items() if each.issued_on <= on and n not in settled]
        self.ever_billed = [billed for billed in bills if not billed.is_one_off and billed.invoice.issued_on <= on]
        self.standing = [billed for billed in self.ever_billed if billed.standing_on(on)]
        self.all_standing = [billed for billed in bills if billed.standing_on(on)]
        self.deducted = {s for billed in self.standing for s in billed.invoice.bill.inputs.get(PAYMENTS_LOG, ())}
        self.payments = [payment for payment in contract.payments.current(known_by).values() if payment.day <= on]
        self.orders = orders_of(contract, known_by, self.payments)
        if past:
            self.payments = [payment for payment in self.payments if not past.has_payment(payment)]
        self.debits = {o.booking.serial: o.fact for o in self.orders if o.booking and isinstance(o.fact, Debit)}

        requests = Requests(contract, terms, known_by)
        advances = list(requests.advance_claims(self.ever_billed, but_for=past.days if past else None))
        self.invoiced = [claim for claim in requests.taken_over_claims(on) if claim.key not in settled]
        self.invoiced += (claim for billed in self.all_standing for claim in requests.invoice_claims(billed, on))
        self.cancelled = list(cancelled_bills(bills, self.supply.period, requests, on))
        self.final_claims = [bill.final_claim for bill in self.cancelled if bill.final_claim]
        self.claims = {claim.key: claim for claim in (*advances, *self.invoiced, *self.final_claims)}
        self.fallen = {claim.key: claim for bill in self.cancelled for claim in bill.claims}
        self.advances_by_bill: dict[str | None, list[Claim]] = {}
        for claim in advances:
            self.advances_by_bill.setdefault(self._first_bill_for(claim.day), []).append(claim)
        self.surplus: dict[str | None, Decimal] = {}
        self.replay = Replay(terms, claims=list(advances) if terms.interest.switches else [])

    def ledger(self, *, expecting: bool) -> Ledger:
        self._attach_decisions()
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
        replay.post_interest(self.claims.values(), self.on)

        if replay.credit < 0 and (invoiced := self.invoiced or self.final_claims):
            replay.reopen(max(reversed(invoiced), key=lambda claim: claim.day), -replay.credit)
            replay.credit = ZERO_EUROS
        for claim in self.final_claims:
            if not (claim.amount or claim.is_open or claim.settled or claim.written_off):
                del self.claims[claim.key]
        self._note_what_came_back()
        waiting = {bill.billed.number: bill.money for bill in replay.waiting if bill.money}
        return Ledger(
            on=self.on,
            claims=sorted(self.claims.values(), key=lambda claim: (claim.due_on, claim.day)),
            credit=replay.credit + euros(waiting.values()),
            waiting=waiting,
            cover=replay.cover,
            credit_from=replay.credit_from if replay.credit > 0 else None,
            advances=euros(p.amount for p in payments if self._is_free_advance(p) and not self._bill_for(p.for_date)),
            awaits_bill=self._awaits_bill(),
            invoices=self.invoices,
            payments=payments,
            postings=replay.postings,
            orders=self.orders,
            last_entry_on=max((entry.day for entry in entries), default=None),
        )

    def _bill_for(self, day: Date) -> Claim | None:
        billed = covering(self.standing, self.supply.nearest_day(day))
        return self.claims[billed.number] if billed else None

    def _first_bill_for(self, day: Date) -> str | None:
        billed = covering(self.ever_billed, self.supply.nearest_day(day))
        return billed.number if billed else None

    def _is_free_advance(self, payment: Payment) -> bool:
        return payment.kind == "advance" and payment.serial not in self.deducted

    def _awaits_bill(self) -> bool:
        billed = [billed.invoice.period for billed in self.standing]
        freed: list[Period | None] = [each.invoice.period.overlap(self.supply.period) for each in self.ever_billed]
        return any(days and days.without(billed) for days in freed)

    def _named_by(self, payment: Payment) -> Claim | None:
        """Return the claim that a payment is for. A bill that follows a cancelled one takes its place."""
        key = self._key_in(payment)
        if key in self.claims or key not in self.contract.invoices:
            return self.claims.get(key)
        cancelled = self.contract.invoices[key]
        return next((self.claims[b.number] for b in self.all_standing if b.invoice.competes_with(cancelled)), None)

    def _key_in(self, payment: Payment) -> str:
        debit = self.debits.get(payment.serial)
        return payment.claim or (claim_of(debit) if debit else "")

    def _played(self, key: str) -> Claim | None:
        """Return the claim with a key, even if its bill was cancelled later."""
        return self.claims.get(key) or self.fallen.get(key)

    def _attach_decisions(self) -> None:
        for objection in self.contract.objections.known_by(self.known_by):
            if claim := self._played(objection.claim):
                claim.objections = (*claim.objections, objection)
        for limitation in self.contract.limitations.known_by(self.known_by):
            if claim := self._played(limitation.claim):
                claim.limitation_postponed_to = limitation.barred_after
        for agreement in self.contract.agreements.known_by(self.known_by):
            for key in agreement.claims:
                if claim := self._played(key):
                    claim.agreements = (*claim.agreements, agreement)

    def _invoice_entries(self) -> Iterator[_Entry]:
        recorded_at = self.contract.recorded_at
        plays = {c.key: (c.day, partial(self.replay.add_invoice, c)) for c in (*self.invoiced, *self.fallen.values())}
        plays |= {bill.cancellation: (bill.cancelled_on, partial(self.replay.cancel, bill)) for bill in self.cancelled}
        issued = {number: position for position, number in enumerate(self.contract.invoices)}
        for key in sorted(plays, key=lambda key: issued.get(key, -1)):
            day, play = plays[key]
            yield _Entry(day, _Turn.INVOICE, recorded_at.get(key), play)
        for number, advances in self.advances_by_bill.items():
            if number is not None:
                issued_on = self.contract.invoices[number].issued_on
                yield _Entry(issued_on, _Turn.LAPSE, recorded_at.get(number), partial(_lapse, advances))

    def _payment_entries(self, payments: Sequence[Payment]) -> Iterator[_Entry]:
        undone = undone_payments(self.payments)
        never_made: set[int] = set()
        self.returned: list[tuple[Claim, Payment]] = []
        for payment in payments:
            if returned := undone.get(payment.serial):
                self._note_return(payment, returned)
                # A bill that has deducted a payment without its return is owed that money.
                if (payment.serial in self.deducted) == (returned.serial in self.deducted):
                    never_made |= {payment.serial, returned.serial}
        for order in self.orders:
            if order.return_ and not order.booking:
                self._note_return(payment_of(order.fact, order.return_.day), order.return_)
        for bill in self.cancelled:
            yield from self._late_advance_entries(bill, undone)
        for payment in payments:
            if payment.serial not in never_made:
                yield from self._entries_of(payment)

    def _entries_of(self, payment: Payment) -> Iterator[_Entry]:
        recorded_at = self.contract.recorded_at.get(payment.serial)
        named = self._named_by(payment)
        if payment.kind == "advance":
            yield _Entry(payment.day, _Turn.PAYMENT, recorded_at, partial(self._pay_advance, payment, named))
            named = self._bill_for(payment.for_date) if self._is_free_advance(payment) else None
            if named is None:
                return
        elif self.fallen and (key := self._key_in(payment)) in self.fallen:
            payee = self._payee(key, payment.day)
            if isinstance(payee, CancelledBill):
                day = max(payment.day, payee.cancelled_on)
                yield _Entry(day, _Turn.PAYMENT, recorded_at, partial(payee.receive, payment))
                return
            named = payee
        day = max(payment.day, named.day) if named and named.number else payment.day
        yield _Entry(day, _Turn.PAYMENT, recorded_at, partial(self._pay, payment, day, named))

    def _payee(self, key: str, day: Date) -> Claim | CancelledBill:
        """Return who gets money that names an invoice: that one while it stood, or else what has followed it."""
        bill = self._cancelled_with(key)
        if bill is None:
            return self.claims[key]
        if bill.stood_on(max(day, self.fallen[key].day)):
            return self.fallen[key]
        return self._payee(bill.successors[0], day) if bill.successors else bill

    def _cancelled_with(self, key: str) -> CancelledBill | None:
        return next((bill for bill in self.cancelled if self.fallen.get(key) in bill.claims), None)

    def _late_advance_entries(self, bill: CancelledBill, undone: Mapping[int, Payment]) -> Iterator[_Entry]:
        claim = bill.claims[0]
        for payment in bill.late_advances(self.payments, undone, self.supply):
            claim.was_returned |= payment.origin == "returned"
            # The cancellation makes it an advance again, which the next bill deducts.
            bill.money -= payment.amount
            day = max(payment.day, claim.day)
            recorded_at = self.contract.recorded_at.get(payment.serial)
            yield _Entry(day, _Turn.PAYMENT, recorded_at, partial(self._pay, payment, day, claim))

    def _note_return(self, payment: Payment, returned: Payment) -> None:
        if fallen := self.fallen.get(self._key_in(payment)):
            fallen.was_returned = True
        claim = self._named_by(payment)
        if payment.kind == "advance":
            claim = claim or next(iter(self._advances_for(payment, None, self._first_bill_for(payment.for_date))), None)
            if claim:
                claim.was_returned = True
            if returned.serial not in self.deducted:
                claim = self._bill_for(payment.for_date) or claim
        if claim and payment.amount > 0:
            claim.was_returned = True
            self.returned.append((claim, returned))

    def _note_what_came_back(self) -> None:
        """Money that the customer has sent since makes up for a return first, and so does a debit that tries again."""
        for claim, returned in self.returned:
            claim.came_back -= returned.amount
        for claim in dict.fromkeys(claim for claim, _ in self.returned):
            since = min(returned.day for each, returned in self.returned if each is claim)
            made_up = euros(
                each.parts.principal
                for each in claim.settled
                if each.day >= since and not (each.payment and self._is_debit(each.payment))
            )
            made_up += self._retried(claim)
            claim.came_back = max(min(claim.came_back - made_up, claim.principal), ZERO_EUROS)

    def _retried(self, claim: Claim) -> Decimal:
        debits = [o.fact for o in self.orders if isinstance(o.fact, Debit) and o.state != "withdrawn"]
        return euros(debit.retried for debit in debits if debit.retried and self._claim_now(debit) is claim)

    def _claim_now(self, debit: Debit) -> Claim | None:
        """Return the claim that a debit was drawn for, or the bill that has taken its place."""
        bill = None if debit.number else self._bill_for(debit.due_on)
        return bill or self._named_by(payment_of(debit, self.on))

    def _is_debit(self, payment: Payment) -> bool:
        return payment.serial in self.debits or not payment.serial

    def _pay(self, payment: Payment, day: Date, named: Claim | None) -> None:
        if payment.amount < 0 and named and named.number:
            self.replay.reopen(named, -payment.amount)
        else:
            self.replay.pay(payment, day, named, is_debit=payment.kind == "advance" or self._is_debit(payment))

    def _pay_advance(self, payment: Payment, named: Claim | None) -> None:
        """Apply an advance to the planned ones. What they leave stays an advance, and a refund uses that first."""
        bill = self._first_bill_for(payment.for_date)
        surplus = self.surplus.get(bill, ZERO_EUROS)
        amount = payment.amount if payment.amount > 0 else min(payment.amount + surplus, ZERO_EUROS)
        part = payment if amount == payment.amount else evolve(payment, amount=amount)
        rest = self.replay.pay_advances(part, self._advances_for(payment, named, bill))
        self.surplus[bill] = max(surplus + payment.amount - amount + rest, ZERO_EUROS)

    def _advances_for(self, payment: Payment, named: Claim | None, first_bill: str | None) -> list[Claim]:
        """Return the advances that a payment can be for: the one that it names, and then the oldest."""
        planned = self.advances_by_bill.get(first_bill, [])
        if not planned or not (named in planned or _is_for_plan(payment, planned[0])):
            return []
        if named not in planned:
            named = self.claims.get(advance_key(payment.for_date))
        if named is None and payment.for_date != payment.day:
            named = next((claim for claim in planned if month_of(claim.day) == month_of(payment.for_date)), None)
        others = [claim for claim in planned if claim is not named]
        return [*([named] if named else []), *(others if payment.amount > 0 else reversed(others))]

    def _decision_entries(self) -> Iterator[_Entry]:
        contract = self.contract
        replay = self.replay
        for reminder in contract.reminders.known_by(self.known_by):
            if reminder.day <= self.on:
                recorded_at = contract.recorded_at.get(reminder.file)
                yield _Entry(reminder.day, _Turn.COST, recorded_at, partial(self._remind, reminder))
        for cost in contract.costs.known_by(self.known_by):
            if claim := self._claim_by(cost.claim, cost.day):
                yield _Entry(cost.day, _Turn.COST, None, partial(replay.add_cost, claim, cost.day, cost.amount))
        for waiver in contract.waivers.known_by(self.known_by):
            if claim := self._claim_by(waiver.claim, waiver.day):
                yield _Entry(waiver.day, _Turn.GIVING_UP, None, partial(replay.give_up, claim, waiver.day, "waiver"))
        for lost in contract.write_offs.known_by(self.known_by):
            if claim := self._claim_by(lost.claim, lost.day):
                write_off = partial(replay.give_up, claim, lost.day, "write_off", lost.principal)
                yield _Entry(lost.day, _Turn.GIVING_UP, None, write_off)

    def _claim_by(self, key: str, day: Date) -> Claim | None:
        """Return the claim that a decision of a day is about, unless its bill was cancelled by then."""
        bill = self._cancelled_with(key)
        return self._played(key) if day <= self.on and (bill is None or bill.stood_on(day)) else None

    def _remind(self, reminder: Reminder) -> None:
        claims = (self._claim_by(key, reminder.day) for key in reminder.levels)
        self.replay.post_interest(filter(None, claims), reminder.day)
        if reminder.fee and (claim := self._claim_by(reminder.fee_claim or "", reminder.day)):
            self.replay.add_cost(claim, reminder.day, reminder.fee)


def _lapse(advances: Sequence[Claim]) -> None:
    for claim in advances:
        claim.principal = ZERO_EUROS


def _is_for_plan(payment: Payment, first: Claim) -> bool:
    """Return whether an advance can be meant for a plan, and not for the months before it."""
    if month_of(payment.for_date) >= month_of(first.day):
        return True
    if first.day.toordinal() - payment.for_date.toordinal() <= _DAYS_AHEAD:
        return True
    plan = first.plan
    if plan is None or payment.day < plan.known_on:
        return False
    return plan.after_bill is not None or payment.for_date > first.day.subtract(months=1)
