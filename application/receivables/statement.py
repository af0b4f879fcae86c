"""A contract's statement of account."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import NamedTuple

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.results.receivables import MovementKind
from waermekonto.application.use_case import use_case
from waermekonto.application.wording import german, german_account
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.ledger import Ledger


@frozen
class ShowStatement:
    """The request for a contract's statement on a day."""

    contract: str
    on: Day | None = field(default=None, kw_only=True)


class _Movement(NamedTuple):
    day: Date
    kind: MovementKind
    text: str
    amount: Decimal
    about: str | int | None
    """The invoice's number or the payment's serial, whose time of recording orders the entries of one day."""


@use_case(ShowStatement)
def statement(context: Context, request: ShowStatement) -> results.Statement:
    """Return a contract's invoices, payments, costs and interest, and what is open."""
    on = context.day(request.on)
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
    ledger = Ledgers(context.store, [contract], on).of(contract)
    entries = []
    balance = ZERO_EUROS
    for day, kind, text, amount, _ in sorted(_movements(ledger), key=partial(_moment, contract)):
        balance += amount
        entries.append(results.StatementEntry(day=day, kind=kind, text=text, amount=amount, balance=balance))
    return results.Statement(
        contract=contract.name,
        day=on,
        entries=tuple(entries),
        balance=ledger.balance,
        open=ledger.open,
        advances=ledger.advances,
        arrears=ledger.arrears,
        instalments=instalment_views(ledger),
    )


def _moment(contract: Contract, movement: _Movement) -> tuple[Date, float]:
    recorded_at = contract.recorded_at.get(movement.about) if movement.about else None
    return movement.day, recorded_at.timestamp() if recorded_at else 0


def _movements(ledger: Ledger) -> Iterator[_Movement]:
    for item in ledger.taken_over:
        yield _Movement(item.day, "taken_over", f"Übernommen: {german_account.claim(item.number)}", item.total, None)
    for invoice in ledger.invoices:
        text = f"{german.KINDS[invoice.kind]} {invoice.number}"
        yield _Movement(invoice.issued_on, invoice.kind, text, invoice.gross, invoice.number)
    for posting in ledger.postings:
        text = f"{german_account.POSTINGS[posting.kind]} zu {german_account.claim(posting.claim)}"
        yield _Movement(posting.day, posting.kind, text, posting.parts.total, posting.claim)
    # One transfer that pays several advances is one line.
    for (_, kind, _), group in groupby(ledger.payments, key=lambda p: (p.id or p.serial, p.kind, p.amount > 0)):
        parts = list(group)
        amount = -euros(part.amount for part in parts)
        yield _Movement(
            parts[0].day,
            "advance" if kind == "advance" else "payment",
            german.payment(parts[0]),
            amount,
            parts[0].serial,
        )


def instalment_views(ledger: Ledger) -> tuple[results.Instalment, ...]:
    """Return the planned advances for days that are not billed yet."""
    return tuple(
        results.Instalment(due_on=each.due_on, amount=each.amount, offset=each.offset, to_pay=each.amount - each.offset)
        for each in ledger.instalments
    )
