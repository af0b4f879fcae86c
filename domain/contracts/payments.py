"""The rules for receiving and withdrawing payments."""

from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from decimal import Decimal
from typing import TYPE_CHECKING

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent, withdrawal
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.payments import Payment

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def receive(contract: "Contract", payments: Sequence[Payment], recording: Recording) -> Decision:
    """Decide which payments are new. None may replace one that a bill has deducted."""
    faults_before = len(recording.faults)
    new = recording.new_facts(contract.payments, payments, describe_conflict=_conflict)
    if recording.replace:
        new = tuple(_replacing_by_day(contract, new, {payment.key for payment in payments}, recording))
    deducted = contract.deducted
    bills = contract.bills
    supply = contract.supply_known_by()
    for payment in new:
        for number in {deducted[serial] for serial in payment.replaces if serial in deducted}:
            recording.refuse(payment.source, Message("payments.replaces-deducted", number=number))
        if payment.kind == "advance":
            day = supply.nearest_day(payment.for_date)
            for billed in bills:
                if day in billed.invoice.period:
                    warning = Message("payments.advance-for-billed-day", day=payment.for_date, number=billed.number)
                    recording.warn(payment.source, warning)
    if new and len(recording.faults) == faults_before:
        yield NewEvent(events.PaymentsReceived, payments=new)


def to_withdraw(contract: "Contract", id_or_day: str, on: Date) -> list[Payment]:
    """Return the parts of the payment with an id or of a day, unless a bill has deducted one."""
    # The two halves of an offset only make sense together.
    paid = (payment for payment in _not_moved(contract.payments.withdrawable(on)) if payment.origin != "offset")
    found = [payment for payment in paid if id_or_day in (payment.id, str(payment.day))]
    if not found:
        raise NotFoundError(Message("withdrawals.no-payment", contract=contract.name, which=id_or_day))
    parts = [payment for payment in found if payment.id and payment.id == found[-1].id] or found[-1:]
    if len(parts) < len(found) and len({(payment.amount, payment.kind, payment.for_date) for payment in found}) > 1:
        raise RefusedError(Message("withdrawals.different-payments", contract=contract.name, which=id_or_day))
    for part in parts:
        if number := contract.deducted.get(part.serial):
            raise RefusedError(Message("withdrawals.payment-deducted", number=number))
    return parts


def to_give_up(contract: "Contract", payment_id: str) -> list[Payment]:
    """Return the parts of a payment that a clerk may move elsewhere."""
    parts = [payment for payment in _not_moved(contract.payments.known_by()) if payment.id == payment_id]
    returned = {payment.reverses for payment in contract.payments.known_by()}
    if any(part.order for part in parts):
        raise RefusedError(Message("payments.books-own-order", id=payment_id, contract=contract.name))
    if any(part.serial in returned for part in parts):
        raise RefusedError(Message("payments.has-come-back", id=payment_id))
    return parts


def give_up(contract: "Contract", parts: Sequence[Payment], on: Date) -> Decision:
    """Decide on taking payments off the account.

    An advance that a bill has deducted stays, as the bill does. Its opposite is recorded, and so is owed on that bill.
    """
    for part in parts:
        if part.serial not in contract.deducted:
            yield withdrawal(contract.payments, part)
            continue
        opposite = evolve(
            part,
            known_on=on,
            serial=len(contract.payments) + 1,
            replaces=(),
            amount=-part.amount,
            origin="paid",
            part=1 + max(each.part for each in contract.payments if each.id == part.id),
            reverses=part.serial,
        )
        yield NewEvent(events.PaymentsReceived, payments=(opposite,))


def _not_moved(standing: Sequence[Payment]) -> list[Payment]:
    opposites = [payment for payment in standing if payment.origin == "paid" and payment.reverses]
    moved = {serial for payment in opposites for serial in (payment.serial, payment.reverses)}
    return [payment for payment in standing if payment.serial not in moved]


def at_rate(vat_rate: Decimal | None) -> Message:
    """Return the words that name an entry's own VAT rate, if it has one."""
    return NOTHING if vat_rate is None else Message("payments.at-rate", rate=vat_rate)


def _replacing_by_day(
    contract: "Contract", new: Iterable[Payment], offered: Set[Hashable], recording: Recording
) -> Iterator[Payment]:
    """Without an id, a payment replaces the recorded one of its day that is not offered again."""
    stale = [old for old in contract.payments.known_by() if old.id is None and old.key not in offered]
    for payment in new:
        same_day = [old for old in stale if payment.id is None and old.day == payment.day]
        if len(same_day) > 1:
            recording.refuse(payment.source, Message("payments.several-on-day", day=payment.day))
        elif same_day:
            stale.remove(same_day[0])
        yield evolve(payment, replaces=(*payment.replaces, *(old.serial for old in same_day)))


def _conflict(new: Payment, other: Payment) -> Message:
    return Message(
        "payments.conflict" if new.id else "payments.conflict-without-id",
        id=new.id,
        here=_described(new),
        before=_described(other),
    )


def _described(payment: Payment) -> Message:
    return Message(
        "payments.described-advance" if payment.kind == "advance" else "payments.described-for-bill",
        amount=payment.amount,
        day=payment.day,
        for_date=payment.for_date,
        rate=at_rate(payment.vat_rate),
    )
