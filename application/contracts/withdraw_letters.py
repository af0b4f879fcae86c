"""Taking back a plan of advances, an offset, or the day on which a letter was sent."""

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.contracts.withdrawing import Withdrawn, save_withdrawal
from waermekonto.application.documents.sending import owners
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.results import Withdrawal
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables import offsets, plans


@frozen(kw_only=True)
class WithdrawPlan:
    """The request to withdraw the plan that begins on a day, by default the latest."""

    contract: str = field(kw_only=False)
    first_due: Day | None = field(default=None, kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawPlan)
def withdraw_plan(context: Context, request: WithdrawPlan) -> Withdrawal:
    """Withdraw a plan. A credit that was set against it is free again, and what was paid stays an advance."""
    first_due = None if request.first_due is None else arguments.day(request.first_due, "first_due")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
        plan = plans.find_plan(contract, first_due, EVER)
        plans.withdraw_plan(contract, plan, Ledgers(context.store, [contract], stamp.on).terms(contract), stamp)
        return Withdrawn(contract, plan, plans.described(plan))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen(kw_only=True)
class WithdrawOffset:
    """The request to withdraw the offset against the advance of a day, by default the latest offset."""

    contract: str = field(kw_only=False)
    day: Day | None = field(default=None, kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawOffset)
def withdraw_offset(context: Context, request: WithdrawOffset) -> Withdrawal:
    """Withdraw an offset, so that the credit is free and the advance is open again."""
    day = None if request.day is None else arguments.day(request.day, "day")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
        paid = offsets.withdraw_offset(contract, day, stamp)
        return Withdrawn(contract, paid, Message("advances.offset", amount=paid.amount, day=paid.for_date))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen(kw_only=True)
class WithdrawSending:
    """The request to withdraw the day on which an invoice or another letter was sent."""

    number: str = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawSending)
def withdraw_sent(context: Context, request: WithdrawSending) -> Withdrawal:
    """Withdraw a day of sending, so that the letter counts as sent when it was written."""
    subject = arguments.name(request.number, "number")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, owners(context.store, [subject])[subject])
        dispatch = contract.dispatches.current().get(subject)
        if dispatch is None:
            raise NotFoundError(Message("sending.not-recorded", subject=subject))
        contract.withdraw(contract.dispatches, dispatch, stamp)
        return Withdrawn(contract, dispatch, Message("sending.entry", subject=subject, day=dispatch.day))

    return save_withdrawal(context, withdraw, request.reason, request.on)
