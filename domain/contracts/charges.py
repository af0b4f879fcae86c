"""The rules for adding and withdrawing one-off charges."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.contracts.payments import at_rate
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.settlement.lines import one_off_price
from waermekonto.domain.supply.terms import Charge
from waermekonto.domain.tariffs.prices import PriceBook

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract

_REMEDY = Message("contracts.own-id-or-replace")


def add(contract: "Contract", charges: Iterable[Charge], book: PriceBook, recording: Recording) -> Decision:
    """Decide which charges are new. One that names a price needs a tariff that offers it on the charge's day."""
    priced = []
    for charge in charges:
        try:
            _require_price(contract, charge, book)
        except RefusedError as error:
            recording.refuse(charge.source, error.message)
        else:
            priced.append(charge)
    if new := recording.new_facts(contract.charges, priced, describe_conflict=_conflict, remedy=_REMEDY):
        yield NewEvent(events.ChargesRecorded, charges=new)


def to_withdraw(contract: "Contract", which: str, on: Date) -> Charge:
    """Return the charge with an id, a day, a text or a price. Of several equal ones, it is the last."""
    charges = contract.charges.withdrawable(on)
    found = [charge for charge in charges if which in (charge.id, str(charge.day), charge.text, charge.price)]
    if not found:
        raise NotFoundError(Message("withdrawals.no-charge", contract=contract.name, which=which))
    if len({evolve(charge, occurrence=1) for charge in found}) > 1:
        raise RefusedError(Message("withdrawals.different-charges", contract=contract.name, which=which))
    return found[-1]


def _require_price(contract: "Contract", charge: Charge, book: PriceBook) -> None:
    if charge.price:
        facts = contract.metering_known_by(EVER)
        day = charge.day if charge.own_invoice else facts.supply.nearest_day(charge.day)
        one_off_price(book.clause_on(facts.terms_on(day).tariff_id, day), charge.price)


def _conflict(new: Charge, other: Charge) -> Message:
    name = new.id or new.text or new.price
    return Message("contracts.charge-conflict", charge=name, here=_described(new), before=_described(other))


def _described(charge: Charge) -> Message:
    return Message(
        "contracts.charge-described",
        quantity=charge.quantity,
        each=charge.price or Message("contracts.figure", figure=charge.amount),
        day=charge.day,
        rate=at_rate(charge.vat_rate),
    )
