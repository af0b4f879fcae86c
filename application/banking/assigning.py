"""What a clerk does with a transaction: giving it to contracts, moving it, and sending it back to the waiting list."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal

from attrs import evolve, field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, Number
from waermekonto.application.banking.bookers import bookers_for, record
from waermekonto.application.banking.waiting import view_of, waiting_money, waiting_transaction
from waermekonto.application.context import Context
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import InputError, NotFoundError, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.allocation import Purpose
from waermekonto.domain.receivables.bank import BankInbox, Transaction
from waermekonto.domain.receivables.bank_days import BankDay
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.booking import Booker
from waermekonto.domain.supply.payments import Payment

_CENT = Decimal("0.01")


@frozen
class Assign:
    """The request to record a transaction, or a part of it, as a contract's payment."""

    transaction: str
    contract: str
    kind: Literal["advance", "bill"] | None = field(default=None, kw_only=True)
    amount: Number | None = field(default=None, kw_only=True)
    claims: Sequence[str] | None = field(default=None, kw_only=True)
    from_contract: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(Assign)
def assign(context: Context, request: Assign) -> results.ImportResult:
    """Record a waiting transaction as a contract's payment. With `amount`, the rest goes on waiting.

    `claims` are invoice numbers and the days of advances. `from_contract` moves a payment that is recorded there.
    """
    key = arguments.name(request.transaction, "transaction")
    name = arguments.name(request.contract, "contract")
    kind = request.kind and arguments.one_of(request.kind, ("advance", "bill"), "kind")
    amount = None if request.amount is None else arguments.number(request.amount, "amount")
    claims = [_claim_key(claim, name) for claim in arguments.names(request.claims) or ()]
    former = None if request.from_contract is None else arguments.name(request.from_contract, "from_contract")
    stamp = context.stamp(request.on)
    store = context.store

    def attempt() -> results.ImportResult:
        contracts = _holders(store, key)
        contract = contracts.setdefault(name, store.require(Contract, name))
        if contract.is_withdrawn:
            raise RefusedError(withdrawn(name))
        if former is None:
            inbox, money = waiting_transaction(store, key)
        else:
            inbox = store.load(BankInbox, BankInbox.NAME)
            money = _send_back(store, inbox, key, contracts, former, stamp)
        part = _part_of(money, amount)
        booker = bookers_for(store, [contract], stamp.on)[name]
        _require_claims(booker, claims, stamp)
        purpose = Purpose(claims=claims, advance=kind == "advance", bill=kind == "bill") if kind or claims else None
        payments = booker.as_assigned(evolve(part, known_on=stamp.on), purpose)
        recording = Recording(stamp)
        parts = [each.part for holder in contracts.values() for each in holder.payments if each.id == key]
        record(contract, payments, recording, after_part=max(parts, default=0))
        if recording.faults:
            raise InputError(recording.faults)
        # The list's own event makes two clerks who give away the same money collide.
        inbox.note_assignment(key, name, stamp)
        store.commit([inbox, *contracts.values()])
        return _result(store, key, recording)

    return until_saved(attempt)


@frozen
class Unassign:
    """The request to put a transaction back on the waiting list."""

    transaction: str
    contract: str | None = None
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(Unassign)
def unassign(context: Context, request: Unassign) -> results.ImportResult:
    """Put a payment, one contract's part of it, or a dismissed transaction back on the waiting list.

    That is also the way back for a payment that was withdrawn.
    """
    key = arguments.name(request.transaction, "transaction")
    name = None if request.contract is None else arguments.name(request.contract, "contract")
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))
    store = context.store

    def attempt() -> results.ImportResult:
        inbox = store.load(BankInbox, BankInbox.NAME)
        contracts = _holders(store, key)
        kept = [each for each in inbox.transactions if each.id == key]
        if kept and name is None and key not in inbox.transactions.current():
            _require_no_resolved_sum(store, kept[-1], contracts)
            inbox.put_back(kept[-1], stamp)
        elif key not in inbox.transactions.current() and (lost := _withdrawn_parts(key, contracts, name)):
            _put_back(store, inbox, key, lost, stamp)
        else:
            _send_back(store, inbox, key, contracts, name, stamp)
        store.commit([inbox, *contracts.values()])
        return _result(store, key, Recording(stamp, new=1))

    return until_saved(attempt)


def _holders(store: Store, key: str) -> dict[str, Contract]:
    return store.load_all(Contract, store.find(By.PAYMENT, [key])[key])


def _require_no_resolved_sum(store: Store, booking: Transaction, contracts: Mapping[str, Contract]) -> None:
    breakdowns = store.load(BankDay, str(booking.day)).breakdowns
    booked = (each for contract in contracts.values() for each in contract.payments.known_by() if each.id == booking.id)
    if sum(each.amount for each in booked) == booking.amount or any(each.explains(booking) for each in breakdowns):
        raise RefusedError(Message("matching.sum-is-resolved", transaction=booking.id))


def _send_back(
    store: Store, inbox: BankInbox, key: str, contracts: Mapping[str, Contract], only: str | None, stamp: CommandStamp
) -> Transaction:
    """Take a transaction's payments from one contract or from all, and return the money that this frees."""
    payments = [each for contract in contracts.values() for each in contract.payments.known_by() if each.id == key]
    freed = euros(contract.give_up_payment(key, stamp) for name, contract in contracts.items() if only in (None, name))
    if not freed:
        raise NotFoundError(
            Message(
                "matching.not-recorded" if only is None else "matching.not-recorded-there",
                transaction=key,
                contract=only,
            )
        )
    return evolve(_put_back(store, inbox, key, payments, stamp), amount=freed)


def _withdrawn_parts(key: str, contracts: Mapping[str, Contract], only: str | None) -> list[Payment]:
    """Return a transaction's payments in one contract or in all, if none of them stands."""
    logs = [contract.payments for name, contract in contracts.items() if only in (None, name)]
    if any(each.id == key for log in logs for each in log.known_by()):
        return []
    return list({each.key: each for log in logs for each in log if each.id == key}.values())


def _put_back(
    store: Store, inbox: BankInbox, key: str, payments: Sequence[Payment], stamp: CommandStamp
) -> Transaction:
    """Let the transaction behind some payments wait, and return it whole."""
    first = payments[0]
    kept = [each for each in inbox.transactions if each.id == key]
    whole = kept[-1] if kept else store.load(BankDay, str(first.day)).transactions.get(key)
    if whole is None:
        amount = euros(each.amount for each in payments)
        returned = first.origin == "returned"
        whole = Transaction(
            known_on=stamp.on, source=first.source, id=key, day=first.day, amount=amount, returned=returned
        )
    inbox.put_back(evolve(whole, why_waiting=Message("matching.sent-back")), stamp)
    return whole


def _part_of(money: Transaction, amount: Decimal | None) -> Transaction:
    """Return the part that a clerk names. For money that went out, the sign may be left off."""
    if amount is None:
        return money
    if not 0 < abs(amount) <= abs(money.amount) or amount % _CENT or amount < 0 < money.amount:
        raise UsageError(Message("matching.impossible-part", amount=amount, waiting=money.amount))
    return evolve(money, amount=amount.copy_sign(money.amount).quantize(_CENT))


def _claim_key(claim: str, contract: str) -> str:
    day = claim.removeprefix(f"{contract}:").removeprefix("advance").strip()
    return f"advance {arguments.day(day, 'claim')}" if day[:1].isdigit() else claim


def _require_claims(booker: Booker, claims: Sequence[str], stamp: CommandStamp) -> None:
    ledger = booker.ledger_on(latest_day(booker.contract, stamp.on))
    for key in claims:
        if ledger.claim(key) is None:
            raise NotFoundError(Message("matching.unknown-claim", contract=booker.contract.name, claim=key))


def _result(store: Store, key: str, recording: Recording) -> results.ImportResult:
    waiting = waiting_money(store, store.load(BankInbox, BankInbox.NAME), only=key)
    return results.ImportResult(
        recorded=recording.new,
        unchanged=0,
        passed_over=0,
        values=(),
        unmatched=tuple(map(view_of, waiting)),
        affected_bills=(),
        warnings=tuple(recording.warnings),
    )
