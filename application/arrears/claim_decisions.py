"""What a clerk decides about one claim: a hold, a waiver, a bank's fee, its limitation or a write-off."""

from collections.abc import Callable
from typing import TypeVar

from attrs import evolve, field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, Number
from waermekonto.application.arrears.named_claims import (
    ContractAccount,
    claim_amounts,
    claim_name,
    find_claim,
    positive_euros,
)
from waermekonto.application.context import Context
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import Place, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.bad_debts import vat_corrections
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.under_way import orders_under_way
from waermekonto.domain.supply.collection import Cost, Limitation, Objection, Waiver, WriteOff

T = TypeVar("T")


def _decide(context: Context, named: str, stamp: CommandStamp, decide: Callable[[ContractAccount, str], T]) -> T:
    """Let a function decide on a named claim, and save what it records."""

    def attempt() -> T:
        contract, key = find_claim(context, named)
        result = decide(ContractAccount.of(context, contract, stamp.on), key)
        context.store.commit([contract])
        return result

    return until_saved(attempt)


def _decision(account: ContractAccount, key: str, recorded: Message, *warnings: Message) -> results.ClaimDecision:
    claim = account.claim(key)
    amounts = claim_amounts(account.contract.name, claim, claim.open)
    return results.ClaimDecision(recorded=recorded, open=amounts, warnings=warnings)


def _unfinished_holds(claim: Claim, stamp: CommandStamp) -> list[Objection]:
    return [each for each in claim.objections if each.until is None or each.until >= max(stamp.on, each.day)]


@frozen(kw_only=True)
class HoldClaim:
    """The request to put a disputed claim, or a part of it, on hold."""

    claim: str = field(kw_only=False)
    reason: str
    amount: Number | None = None
    until: Day | None = None
    on: Day | None = None


@use_case(HoldClaim)
def hold(context: Context, request: HoldClaim) -> results.ClaimDecision:
    """Stop reminders and debits for a disputed claim. Interest runs on."""
    reason = arguments.name(request.reason, "reason")
    stamp = context.stamp(request.on, reason)
    amount = None if request.amount is None else positive_euros(request.amount)
    until = None if request.until is None else arguments.day(request.until, "until")
    if until and until < stamp.on:
        raise UsageError(Message("arguments.ends-before-start", first=stamp.on, last=until))

    def decide(account: ContractAccount, key: str) -> results.ClaimDecision:
        claim = account.open_claim(key)
        if holds := _unfinished_holds(claim, stamp):
            raise RefusedError(Message("arrears.held-already", claim=claim, day=holds[0].day))
        if amount and amount > claim.principal:
            raise RefusedError(Message("arrears.hold-too-big", claim=claim, amount=amount, open=claim.principal))
        objection = Objection(
            known_on=stamp.on, source=Place("hold"), claim=key, day=stamp.on, reason=reason, amount=amount, until=until
        )
        debits = [order for order in orders_under_way(account.ledger(expecting=True)) if key in order.pays]
        account.contract.note(objection, stamp)
        warnings = [debit.warning(account.contract.name) for debit in debits]
        return _decision(account, key, Message("arrears.held", claim=claim), *warnings)

    return _decide(context, request.claim, stamp, decide)


@frozen(kw_only=True)
class EndHold:
    """The request to end a claim's hold."""

    claim: str = field(kw_only=False)
    reason: str | None = None
    on: Day | None = None


@use_case(EndHold)
def end_hold(context: Context, request: EndHold) -> results.ClaimDecision:
    """End a hold, so that the claim is reminded of and debited from this day on."""
    stamp = context.stamp(request.on, arguments.optional_name(request.reason, "reason"))

    def decide(account: ContractAccount, key: str) -> results.ClaimDecision:
        claim = account.claim(key)
        holds = [each for each in _unfinished_holds(claim, stamp) if each.day <= stamp.on]
        if not holds:
            raise RefusedError(Message("arrears.not-held", claim=claim, day=stamp.on))
        for objection in holds:
            account.contract.note(evolve(objection, known_on=stamp.on, until=stamp.on.subtract(days=1)), stamp)
        return _decision(account, key, Message("arrears.hold-ended", claim=claim))

    return _decide(context, request.claim, stamp, decide)


@frozen(kw_only=True)
class WaiveCharges:
    """The request to waive a claim's costs and interest."""

    claim: str = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WaiveCharges)
def waive(context: Context, request: WaiveCharges) -> results.ClaimDecision:
    """Do without a claim's unpaid costs and interest, and without all that would follow. The principal stays."""
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))

    def decide(account: ContractAccount, key: str) -> results.ClaimDecision:
        claim = account.open_claim(key)
        if claim.is_waived:
            raise RefusedError(Message("arrears.waived-already", claim=claim))
        account.contract.note(Waiver(known_on=stamp.on, source=Place("waive"), claim=key, day=stamp.on), stamp)
        done = Message("arrears.waived", claim=claim, costs=claim.costs, interest=claim.interest)
        return _decision(account, key, done)

    return _decide(context, request.claim, stamp, decide)


@frozen(kw_only=True)
class PassOnFee:
    """The request to charge a customer the bank's fee for a returned debit."""

    claim: str = field(kw_only=False)
    amount: Number
    on: Day | None = None


@use_case(PassOnFee)
def pass_on_fee(context: Context, request: PassOnFee) -> results.ClaimDecision:
    """Add the bank's fee for a returned debit to the claim that the debit was drawn for."""
    stamp = context.stamp(request.on)
    amount = positive_euros(request.amount)

    def decide(account: ContractAccount, key: str) -> results.ClaimDecision:
        claim = account.claim(key)
        if not claim.was_returned:
            raise RefusedError(Message("arrears.nothing-came-back", claim=claim, day=stamp.on))
        if claim.is_waived:
            raise RefusedError(Message("arrears.waived-already", claim=claim))
        if claim.written_off:
            raise RefusedError(Message("arrears.written-off", claim=claim))
        earlier = [cost for cost in account.contract.costs.known_by() if cost.claim == key]
        returns = {each.id or each.serial for each in account.ledger().payments if each.origin == "returned"}
        if earlier and (len(earlier) >= len(returns) or earlier[-1].day == stamp.on):
            raise RefusedError(Message("arrears.fee-passed-on-already", claim=claim, day=earlier[-1].day))
        text = "Bankgebühr für Rücklastschrift"
        cost = Cost(known_on=stamp.on, source=Place("pass-on-fee"), claim=key, day=stamp.on, amount=amount, text=text)
        account.contract.note(cost, stamp)
        return _decision(account, key, Message("arrears.fee-passed-on", claim=claim, amount=amount))

    return _decide(context, request.claim, stamp, decide)


@frozen(kw_only=True)
class PostponeLimitation:
    """The request to give a claim a later last day before it is time-barred."""

    claim: str = field(kw_only=False)
    until: Day
    reason: str
    on: Day | None = None


@use_case(PostponeLimitation)
def postpone_limitation(context: Context, request: PostponeLimitation) -> results.ClaimDecision:
    """Record that a claim is barred later, after a suit, a court's order or negotiations (§§ 197, 203, 204 BGB)."""
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))
    until = arguments.day(request.until, "until")

    def decide(account: ContractAccount, key: str) -> results.ClaimDecision:
        claim = account.claim(key)
        if not (claim.is_open or claim.written_off):
            raise RefusedError(Message("arrears.nothing-open", claim=claim))
        if until <= claim.barred_after:
            raise RefusedError(Message("arrears.not-barred-before", claim=claim, day=claim.barred_after))
        source = Place("postpone-limitation")
        limitation = Limitation(known_on=stamp.on, source=source, claim=key, day=stamp.on, barred_after=until)
        account.contract.note(limitation, stamp)
        return _decision(account, key, Message("arrears.limitation-postponed", claim=claim, day=until))

    return _decide(context, request.claim, stamp, decide)


@frozen(kw_only=True)
class WriteOffClaim:
    """The request to write an uncollectible claim off."""

    claim: str = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WriteOffClaim)
def write_off(context: Context, request: WriteOffClaim) -> results.WriteOff:
    """Write off all that is open of a claim, and return the VAT in it. The customer still owes it."""
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))

    def decide(account: ContractAccount, key: str) -> results.WriteOff:
        contract = account.contract
        claim = account.open_claim(key)
        if claim.kind == "advance" and claim.principal:
            raise RefusedError(Message("arrears.advance-not-written-off", claim=claim))
        if claim.old_item and claim.old_item.amount > 0 and claim.principal and not claim.old_item.taxed:
            raise RefusedError(Message("takeover.vat-unknown", number=key))
        if any(each.claim == key and each.day > stamp.on for each in contract.write_offs.known_by()):
            raise RefusedError(Message("arrears.written-off", claim=claim))
        account.require_no_debit_of(key)
        source = Place("write-off")
        contract.note(
            WriteOff(known_on=stamp.on, source=source, claim=key, day=stamp.on, principal=claim.principal), stamp
        )
        ledger = account.ledger()
        *_, vat = (totals for each, totals in vat_corrections(ledger) if (each.claim, each.kind) == (key, "write_off"))
        others = [claim_name(contract.name, each.key) for each in ledger.open_claims if each.number or each.lapsed_on]
        return results.WriteOff(
            day=stamp.on,
            lost=claim_amounts(contract.name, claim, claim.open),
            total=claim.open.total,
            vat=tuple(
                results.VatTotal(rate=each.rate, net=ZERO_EUROS - each.net, vat=ZERO_EUROS - each.vat) for each in vat
            ),
            warnings=[Message("arrears.others-stay-open", about=contract.name, claims=others)] if others else [],
        )

    return _decide(context, request.claim, stamp, decide)
