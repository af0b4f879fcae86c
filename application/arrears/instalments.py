"""Making, listing and ending instalment agreements."""

from collections.abc import Sequence
from functools import partial

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.arrears.named_claims import ContractAccount, claim_name, find_claim
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import NotFoundError, Place, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim, claim_label
from waermekonto.domain.receivables.deferral import MOST_MONTHS, OVER, Deferral
from waermekonto.domain.supply.collection import InstalmentAgreement


@frozen(kw_only=True)
class AgreeInstalments:
    """The request to let a customer pay some claims by the month."""

    contract: str = field(kw_only=False)
    claims: Sequence[str] | None = field(default=None, kw_only=False)
    months: int
    first_due: Day
    on: Day | None = None


@use_case(AgreeInstalments)
def agree_instalments(context: Context, request: AgreeInstalments) -> results.InstalmentAgreement:
    """Defer some claims, by default the open invoices and overdue advances that are neither held nor being debited."""
    name = arguments.name(request.contract, "contract")
    named = arguments.names(request.claims)
    first_due = arguments.day(request.first_due, "first_due")
    stamp = context.stamp(request.on)
    if type(request.months) is not int or not 1 <= request.months <= MOST_MONTHS:
        raise UsageError(Message("arrears.not-a-term", most=MOST_MONTHS))
    if first_due < stamp.on:
        raise UsageError(Message("arrears.first-instalment-too-early", first=first_due, day=stamp.on))

    def attempt() -> results.InstalmentAgreement:
        # The day of the agreement earns no interest, so its total is known only once a copy has recorded it.
        trial = ContractAccount.of(context, context.store.require(Contract, name), stamp.on)
        account = ContractAccount.of(context, context.store.require(Contract, name), stamp.on)
        if running := _unfinished(account):
            raise RefusedError(Message("arrears.agreement-runs", contract=name, day=running[-1].day))
        claims = _deferrable(account) if named is None else _named(context, account, named)
        if not claims:
            raise RefusedError(Message("arrears.nothing-to-defer", contract=name))
        agreement = InstalmentAgreement(
            known_on=stamp.on,
            source=Place("instalments"),
            day=stamp.on,
            claims=tuple(claim.key for claim in claims),
            total=ZERO_EUROS,
            first_due=first_due,
            months=request.months,
        )
        trial.contract.note(agreement, stamp)
        agreement = evolve(agreement, total=Deferral(agreement, trial.ledger()).open)
        if not agreement.instalments[0][1]:
            raise RefusedError(Message("arrears.instalments-too-small", total=agreement.total, months=request.months))
        account.contract.note(agreement, stamp)
        context.store.commit([account.contract])
        lapsing = [claim for claim in claims if claim.kind == "advance" and claim.principal]
        warnings = [Message("arrears.deferred-until-billed")] if lapsing else []
        return _view(name, Deferral(agreement, account.ledger()), warnings)

    return until_saved(attempt)


def _unfinished(account: ContractAccount) -> list[InstalmentAgreement]:
    ledger = account.ledger()
    agreements = account.contract.agreements.known_by()
    return [each for each in agreements if Deferral(each, ledger).state not in OVER]


def _deferrable(account: ContractAccount) -> list[Claim]:
    ledger = account.ledger(expecting=True)
    arisen = (claim for claim in ledger.open_claims if claim.kind != "advance" or claim.due_on <= ledger.on)
    return [
        claim
        for claim in arisen
        if not (claim.under_way or claim.held_on(ledger.on) or claim.is_wholly_held_on(ledger.on))
    ]


def _named(context: Context, account: ContractAccount, named: Sequence[str]) -> list[Claim]:
    name = account.contract.name
    claims: dict[str, Claim] = {}
    for text in named:
        # Here the contract is known, so an advance's day is enough.
        is_day = text[0].isdigit() and ":" not in text and text not in account.contract.invoices
        owner, key = find_claim(context, f"{name}:{text}" if is_day else text)
        if owner.name != name:
            raise NotFoundError(Message("arrears.unknown-claim", contract=name, claim=claim_label(key)))
        claims[key] = account.open_claim(key)
        account.require_no_debit_of(key)
    return sorted(claims.values(), key=lambda claim: claim.due_on)


@frozen(kw_only=True)
class EndInstalments:
    """The request to end a contract's instalment agreement."""

    contract: str = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(EndInstalments)
def end_instalments(context: Context, request: EndInstalments) -> results.InstalmentAgreement:
    """End an agreement. From the next day on, the rest is due and earns interest."""
    name = arguments.name(request.contract, "contract")
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))

    def attempt() -> results.InstalmentAgreement:
        account = ContractAccount.of(context, context.store.require(Contract, name), stamp.on)
        running = [agreement for agreement in _unfinished(account) if agreement.day <= stamp.on]
        if not running:
            raise RefusedError(Message("arrears.no-agreement-runs", contract=name, day=stamp.on))
        ended = account.contract.note(evolve(running[-1], known_on=stamp.on, ended_on=stamp.on), stamp)
        context.store.commit([account.contract])
        return _view(name, Deferral(ended, account.ledger()))

    return until_saved(attempt)


@frozen(kw_only=True)
class ListAgreements:
    """The request for instalment agreements."""

    contract: str | None = field(default=None, kw_only=False)
    on: Day | None = None


@use_case(ListAgreements)
def instalment_agreements(context: Context, request: ListAgreements) -> list[results.InstalmentAgreement]:
    """Return all agreements of one contract, or every contract's that are not over."""
    store = context.store
    on = context.day(request.on)
    name = arguments.optional_name(request.contract, "contract")
    if name is not None:
        return _agreements(store, [store.require(Contract, name).name], on=on)
    parts = context.executor()(store, partial(_agreements, on=on), list(batches(store.names(Contract))))
    return [view for part in parts for view in part if view.state not in OVER]


def _agreements(store: Store, names: Sequence[str], *, on: Date) -> list[results.InstalmentAgreement]:
    contracts = [contract for contract in store.load_all(Contract, names).values() if contract.agreements.known_by(on)]
    ledgers = Ledgers(store, contracts, on)
    views = []
    for contract in contracts:
        ledger = ledgers.of(contract)
        views += [_view(contract.name, Deferral(agreement, ledger)) for agreement in contract.agreements.known_by(on)]
    return views


def _view(contract: str, deferral: Deferral, warnings: Sequence[Message] = ()) -> results.InstalmentAgreement:
    agreement = deferral.agreement
    proposal = deferral.proposal(contract)
    return results.InstalmentAgreement(
        contract=contract,
        day=agreement.day,
        claims=tuple(claim_name(contract, key) for key in agreement.claims),
        total=agreement.total,
        open=deferral.open,
        instalments=tuple(
            results.AgreedInstalment(due_on=day, amount=amount, open=unpaid, written_off=lost)
            for day, amount, unpaid, lost in deferral.instalments
        ),
        state=deferral.state,
        ended_on=agreement.ended_on,
        warnings=[*warnings, proposal] if proposal else warnings,
    )
