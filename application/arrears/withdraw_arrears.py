"""Taking back a reminder, or a decision about unpaid claims."""

from collections.abc import Callable
from typing import TypeVar

from attrs import evolve, field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.arrears.named_claims import find_claim
from waermekonto.application.context import Context
from waermekonto.application.contracts.withdrawing import Withdrawn, save_withdrawal
from waermekonto.application.results import Withdrawal
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.facts import FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.claims import claim_label
from waermekonto.domain.supply.collection import ClaimFact

F = TypeVar("F", bound=ClaimFact)


@frozen(kw_only=True)
class WithdrawDecision:
    """The request to withdraw the latest decision of one kind about a claim."""

    claim: str = field(kw_only=False)
    reason: str
    on: Day | None = None


def _withdraw_latest(
    context: Context, request: WithdrawDecision, log_of: Callable[[Contract], FactLog[F]], kind: Message
) -> Withdrawal:
    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract, key = find_claim(context, request.claim)
        facts = [fact for fact in log_of(contract).known_by() if fact.claim == key]
        if not facts:
            raise NotFoundError(Message("arrears.no-such-decision", kind=kind, claim=claim_label(key)))
        contract.withdraw(log_of(contract), facts[-1], stamp)
        entry = Message("arrears.decision", kind=kind, day=facts[-1].day, claim=claim_label(key))
        return Withdrawn(contract, facts[-1], entry)

    return save_withdrawal(context, withdraw, request.reason, request.on)


@use_case(WithdrawDecision)
def withdraw_hold(context: Context, request: WithdrawDecision) -> Withdrawal:
    """Withdraw a claim's latest hold, as if it had never been."""
    return _withdraw_latest(context, request, lambda contract: contract.objections, Message("arrears.kind-hold"))


@use_case(WithdrawDecision)
def withdraw_waiver(context: Context, request: WithdrawDecision) -> Withdrawal:
    """Withdraw a waiver, so that the claim's costs and interest are owed again."""
    return _withdraw_latest(context, request, lambda contract: contract.waivers, Message("arrears.kind-waiver"))


@use_case(WithdrawDecision)
def withdraw_fee(context: Context, request: WithdrawDecision) -> Withdrawal:
    """Withdraw the bank's fee that was last passed on for a claim."""
    return _withdraw_latest(context, request, lambda contract: contract.costs, Message("arrears.kind-fee"))


@use_case(WithdrawDecision)
def withdraw_limitation(context: Context, request: WithdrawDecision) -> Withdrawal:
    """Withdraw the latest postponement of a claim's limitation."""
    return _withdraw_latest(context, request, lambda contract: contract.limitations, Message("arrears.kind-limitation"))


@use_case(WithdrawDecision)
def withdraw_write_off(context: Context, request: WithdrawDecision) -> Withdrawal:
    """Withdraw a write-off, so that the claim is open again."""
    return _withdraw_latest(context, request, lambda contract: contract.write_offs, Message("arrears.kind-write-off"))


@frozen(kw_only=True)
class WithdrawReminder:
    """The request to withdraw a contract's reminder of a day, by default its latest."""

    contract: str = field(kw_only=False)
    day: Day | None = field(default=None, kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawReminder)
def withdraw_reminder(context: Context, request: WithdrawReminder) -> Withdrawal:
    """Withdraw a reminder with its fee and its levels. Its letter stays in the archive."""
    name = arguments.name(request.contract, "contract")
    day = None if request.day is None else arguments.day(request.day, "day")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, name)
        reminders = [reminder for reminder in contract.reminders.known_by() if day in (None, reminder.day)]
        if not reminders:
            raise NotFoundError(Message("arrears.no-such-reminder", contract=name))
        contract.withdraw(contract.reminders, reminders[-1], stamp)
        return Withdrawn(contract, reminders[-1], Message("arrears.reminder", contract=name, day=reminders[-1].day))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen(kw_only=True)
class WithdrawInstalments:
    """The request to withdraw a contract's latest instalment agreement, or only its end."""

    contract: str = field(kw_only=False)
    reason: str
    only_end: bool = False
    on: Day | None = None


@use_case(WithdrawInstalments)
def withdraw_instalments(context: Context, request: WithdrawInstalments) -> Withdrawal:
    """Withdraw an agreement, so that interest has run all along. With `only_end`, an ended one runs on instead."""
    name = arguments.name(request.contract, "contract")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, name)
        agreements = contract.agreements.known_by()
        if not agreements:
            raise NotFoundError(Message("arrears.no-agreement", contract=name))
        latest = agreements[-1]
        if not request.only_end:
            contract.withdraw(contract.agreements, latest, stamp)
            return Withdrawn(contract, latest, Message("arrears.agreement", contract=name, day=latest.day))
        if latest.ended_on is None:
            raise NotFoundError(Message("arrears.agreement-not-ended", contract=name, day=latest.day))
        contract.note(evolve(latest, known_on=stamp.on, ended_on=None), stamp)
        return Withdrawn(contract, latest, Message("arrears.agreement-end", contract=name, day=latest.day))

    return save_withdrawal(context, withdraw, request.reason, request.on)
