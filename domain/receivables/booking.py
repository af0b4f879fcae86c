"""Turning a bank transaction into the payments of the contract that it belongs to."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.allocation import Purpose, allocate
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.orders import BankOrder, order_key, payment_of
from waermekonto.domain.receivables.purposes import is_about_advances, purpose_of
from waermekonto.domain.receivables.returns import meant_by, undoable
from waermekonto.domain.receivables.withdrawing import all_orders
from waermekonto.domain.supply.payments import Debit, Payment, Refund
from waermekonto.domain.vat import VatRates

Outcome = list[Payment] | Message
"""The payments to record, none for a booking that is on record already, or why the transaction waits."""

DAYS_OF_DELAY = 5
"""How long after its day the bank may book an order, and how far two files may differ in the day of one booking."""
_HIGHEST_FEE = Decimal(25)
"""What a return that states no fee may exceed its debit by."""
_IMPLIED = "-booking"
"""Ends the id of a booking that is known only from its return."""


def bank_orders(contract: Contract) -> dict[str, BankOrder]:
    """Return a contract's debits and refunds as they stand, by the key with which payments name them."""
    return {order_key(order.fact): order for order in all_orders(contract)}


@frozen
class Booker:
    """Decides what transactions are to one contract. It sees what the contract has recorded in between."""

    contract: Contract
    ledger_on: Callable[[Date], Ledger]
    rates: VatRates

    def for_order(self, transaction: Transaction, key: str) -> Outcome:
        """Book or return the debit or refund with a key."""
        order = bank_orders(self.contract)[key]
        amount = order.fact.signed_amount
        comes_back = transaction.amount * amount < 0
        excess = -transaction.amount - amount
        states_no_fee = not (transaction.fee_known and transaction.returned)
        if comes_back and states_no_fee and 0 < excess <= _HIGHEST_FEE:
            transaction = evolve(transaction, amount=-amount)
        if abs(transaction.amount) != abs(amount):
            return Message("matching.other-amount", contract=self.contract.name, amount=abs(amount))
        if not comes_back and transaction.undoes:
            return Message("matching.return-reversed", contract=self.contract.name)
        origin = "returned" if comes_back else "paid"
        earlier = [each for each in self.contract.payments.known_by() if (each.order, each.origin) == (key, origin)]
        if comes_back and order.return_:
            earlier.append(order.return_)
        if earlier:
            return self._again(transaction, earlier[-1])
        return self._return_of(transaction, order) if comes_back else self._booking_of(transaction, order)

    def by_text(self, transaction: Transaction, *, under_mandate: bool = False) -> Outcome:
        """Decide on a transaction that names the contract, but none of its debits and refunds."""
        if transaction.undoes:
            return self._unnamed_return(transaction)
        if order := self._order_behind(transaction, under_mandate=under_mandate):
            return self.for_order(transaction, order_key(order))
        ledger = self.ledger_on(transaction.day)
        if transaction.amount < 0:
            if ledger.open >= 0:
                return Message("matching.no-credit", contract=self.contract.name)
            return self.for_purpose(transaction, Purpose(advance=self._is_about_advances(transaction)))
        purpose = purpose_of(
            transaction.reference, transaction.amount, ledger, has_unbilled_days=self._has_unbilled_days
        )
        return purpose if isinstance(purpose, Message) else self.for_purpose(transaction, purpose)

    def as_assigned(self, transaction: Transaction, purpose: Purpose | None) -> list[Payment]:
        """Decide on a transaction that a clerk has given to the contract. It is not doubted."""
        # Money that has booked or returned an order does so again, or the order would count beside it.
        for key in [each.order for each in self.contract.payments if each.id == transaction.id and each.order]:
            outcome = self.for_order(transaction, key)
            if outcome and isinstance(outcome, list):
                return outcome
        if transaction.undoes:
            named = purpose.claims if purpose else ()
            paid = [parts for parts in self._undoable() if not named or any(part.claim in named for part in parts)]
            if meant := meant_by(transaction, paid):
                return self._undoing(transaction, meant[-1])
        elif transaction.is_sum:
            # A clerk's part of a sum books the order that it fits, which would otherwise stay under way.
            order = self._order_behind(transaction, under_mandate=True)
            if order and bank_orders(self.contract)[order_key(order)].state == "sent":
                return [_booked(order, transaction.day, transaction, transaction.id)]
        if purpose is None:
            outcome = self.by_text(transaction)
            if outcome and isinstance(outcome, list):
                return outcome
            purpose = Purpose(advance=self._is_about_advances(transaction))
        return self.for_purpose(transaction, purpose)

    def for_purpose(self, transaction: Transaction, purpose: Purpose) -> list[Payment]:
        """Split money over what it pays."""
        money = _as_payment(transaction)
        invoices = [self.contract.invoices[key] for key in purpose.claims if key in self.contract.invoices]
        ledger = self.ledger_on(max([transaction.day, *(invoice.issued_on for invoice in invoices)]))
        if money.amount > 0 and not transaction.undoes:
            return allocate(money, purpose, ledger, has_unbilled_days=self._has_unbilled_days)
        claim = next(filter(None, map(ledger.claim, purpose.claims)), None)
        if claim and claim.kind == "advance":
            return [evolve(money, for_date=claim.day, claim=claim.key)]
        return [evolve(money, kind="advance" if purpose.advance else "bill", claim=claim.key if claim else None)]

    def _is_about_advances(self, transaction: Transaction) -> bool:
        numbers = [*self.contract.invoices, *(item.number for item in self.contract.old_items)]
        return is_about_advances(transaction.reference, numbers)

    @property
    def _has_unbilled_days(self) -> bool:
        ends = self.contract.supply_known_by().period.stop
        return not any(period.stop >= ends for period in self.contract.billed_periods)

    def _again(self, transaction: Transaction, earlier: Payment) -> Outcome:
        if _days_between(earlier.day, transaction.day) <= DAYS_OF_DELAY or str(earlier.id).endswith(_IMPLIED):
            return []
        return Message("matching.booked-before", contract=self.contract.name, day=earlier.day)

    def _booking_of(self, transaction: Transaction, order: BankOrder) -> Outcome:
        if order.booking and order.booking.day == transaction.day:
            if str(order.booking.id).startswith("camt-"):
                return []
            return Message("matching.in-table-too", contract=self.contract.name, source=order.booking.source)
        return [_booked(order.fact, transaction.day, transaction, transaction.id)]

    def _return_of(self, transaction: Transaction, order: BankOrder) -> list[Payment]:
        if order.booking:
            return self._undoing(transaction, [evolve(order.booking, order=order_key(order.fact))])
        # The bank takes back only what it has booked, so the return proves a booking that we have not seen yet.
        day = min(order.fact.bank_day, transaction.day)
        booking = _booked(order.fact, day, transaction, transaction.id + _IMPLIED)
        return [booking, *self._undoing(transaction, [evolve(booking, serial=len(self.contract.payments) + 1)])]

    def _undoing(self, transaction: Transaction, parts: Sequence[Payment]) -> list[Payment]:
        """Return the reverse of each part: for the same period, and with the VAT that it contained."""
        return [
            evolve(
                _as_payment(transaction),
                origin="returned",
                amount=-part.amount,
                kind=part.kind,
                for_date=part.for_date,
                vat_rate=self.rates.on(part.day).rate if part.vat_rate is None else part.vat_rate,
                claim=part.claim,
                order=part.order,
                reverses=part.serial,
                part=position,
            )
            for position, part in enumerate(parts, start=1)
        ]

    def _undoable(self) -> list[list[Payment]]:
        return undoable(list(self.contract.payments.current().values()))

    def _unnamed_return(self, transaction: Transaction) -> Outcome:
        sent = [order.fact for order in bank_orders(self.contract).values() if order.state == "sent"]
        meant = meant_by(transaction, [*self._undoable(), *([payment_of(fact, fact.bank_day)] for fact in sent)])
        if len(meant) != 1:
            return Message(
                "matching.several-returnable" if meant else "matching.nothing-returnable",
                contract=self.contract.name,
                amount=-transaction.amount,
            )
        (parts,) = meant
        if parts[0].serial:
            return self._undoing(transaction, parts)
        return self.for_order(transaction, str(parts[0].order))

    def _order_behind(self, transaction: Transaction, *, under_mandate: bool) -> Debit | Refund | None:
        """Return the order of that amount and about that day. A customer's own transfer is not taken for a debit."""
        fitting = [
            order
            for order in bank_orders(self.contract).values()
            if order.fact.signed_amount == transaction.amount
            and transaction.day >= order.fact.known_on
            and _days_between(order.fact.bank_day, transaction.day) <= DAYS_OF_DELAY
            and not order.is_withdrawn
        ]
        worded = [order for order in fitting if _has_our_text(transaction, order.fact)]
        if under_mandate or transaction.amount < 0:
            worded = worded or fitting
        return min(worded, key=lambda order: order.state != "sent").fact if worded else None


def came_back(payments: Sequence[Payment]) -> Decimal:
    """Return how much of some payments is a return. It is negative for a debit."""
    return euros(payment.amount for payment in payments if payment.origin == "returned")


def _has_our_text(transaction: Transaction, order: Debit | Refund) -> bool:
    # A customer may write the very same words. A bank that names the payer of a debit names its mandate too.
    if not isinstance(order, Debit) or (transaction.iban and not transaction.mandate):
        return False
    what = f"Rechnung {order.number}" if order.number else f"Abschlag {order.due_on:%d.%m.%Y}"
    return transaction.reference.casefold().startswith(f"{what} Vertrag ".casefold())


def _days_between(first: Date, second: Date) -> int:
    return abs(first.toordinal() - second.toordinal())


def _booked(order: Debit | Refund, day: Date, transaction: Transaction, payment_id: str) -> Payment:
    payment = payment_of(order, day)
    return evolve(payment, known_on=transaction.known_on, source=transaction.source, id=payment_id, from_bank=True)


def _as_payment(transaction: Transaction) -> Payment:
    return Payment(
        known_on=transaction.known_on,
        source=transaction.source,
        id=transaction.id,
        day=transaction.day,
        for_date=transaction.day,
        amount=transaction.amount,
        origin="returned" if transaction.undoes else "paid",
        from_bank=True,
    )
