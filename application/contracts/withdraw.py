"""Withdrawing a wrong entry of one contract."""

from collections.abc import Callable

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.contracts.withdrawing import Withdrawn, save_withdrawal
from waermekonto.application.results import Withdrawal
from waermekonto.application.storage.lookups import By
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply.meters import Meter


@frozen
class WithdrawReading:
    """The request to withdraw a reading."""

    contract: str
    day: Day
    reason: str = field(kw_only=True)
    meter: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawReading)
def withdraw_reading(context: Context, request: WithdrawReading) -> Withdrawal:
    """Withdraw the reading of a day. `meter` is needed if the contract has several on that day."""
    name = arguments.name(request.contract, "contract")
    day = context.day(request.day)
    meter = arguments.optional_name(request.meter, "meter")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, name)
        successor = next(iter(context.store.find(By.FOLLOWS, [name])[name]), None)
        reading = contract.withdraw_reading(day, stamp, meter=meter, successor=successor)
        return Withdrawn(contract, reading, Message("withdrawals.reading", contract=name, day=day), [name])

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawPayment:
    """The request to withdraw a payment."""

    contract: str
    id_or_day: Day
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawPayment)
def withdraw_payment(context: Context, request: WithdrawPayment) -> Withdrawal:
    """Withdraw a payment that no bill has deducted."""
    name = arguments.name(request.contract, "contract")
    id_or_day = arguments.name(str(request.id_or_day), "payment")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, name)
        payment = contract.withdraw_payment(id_or_day, stamp)
        return Withdrawn(contract, payment, Message("withdrawals.payment", amount=payment.amount, day=payment.day))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawMeter:
    """The request to withdraw a meter, or its removal."""

    contract: str
    meter: str
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawMeter)
def withdraw_meter(context: Context, request: WithdrawMeter) -> Withdrawal:
    """Undo an installation or an exchange that never took place."""

    def withdraw(contract: Contract, number: str, stamp: CommandStamp) -> tuple[Meter, Message]:
        return contract.withdraw_meter(number, stamp), Message("withdrawals.meter", meter=number)

    return _save_for_meter(context, request, withdraw)


@use_case(WithdrawMeter)
def withdraw_meter_removal(context: Context, request: WithdrawMeter) -> Withdrawal:
    """Undo the removal of a meter that no other replaced. Its final reading is withdrawn too."""

    def withdraw(contract: Contract, number: str, stamp: CommandStamp) -> tuple[Meter, Message]:
        meter = contract.withdraw_meter_removal(number, stamp)
        return meter, Message("withdrawals.meter-removal", meter=number, day=meter.last_day)

    return _save_for_meter(context, request, withdraw)


def _save_for_meter(
    context: Context, request: WithdrawMeter, command: Callable[[Contract, str, CommandStamp], tuple[Meter, Message]]
) -> Withdrawal:
    """Save what a command withdraws of a meter. It returns the withdrawn entry with its description."""
    name = arguments.name(request.contract, "contract")
    number = arguments.name(request.meter, "meter")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, name)
        meter, description = command(contract, number, stamp)
        return Withdrawn(contract, meter, description, [name])

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawCharge:
    """The request to withdraw a one-off charge."""

    contract: str
    which: Day
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawCharge)
def withdraw_charge(context: Context, request: WithdrawCharge) -> Withdrawal:
    """Withdraw a one-off charge. `which` is its id, day, text or price."""
    name = arguments.name(request.contract, "contract")
    which = arguments.name(str(request.which), "charge")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, name)
        charge = contract.withdraw_charge(which, stamp)
        description = Message("withdrawals.charge", charge=charge.text or charge.price, day=charge.day)
        return Withdrawn(contract, charge, description, [name])

    return save_withdrawal(context, withdraw, request.reason, request.on)
