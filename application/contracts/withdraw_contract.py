"""Withdrawing a contract, a move-in or a move-out that should not exist."""

from collections.abc import Iterator

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.contracts.withdrawing import Withdrawn, save_withdrawal
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ledgers.under_way import with_the_bank
from waermekonto.application.results import Withdrawal
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.moved_handover import pass_back_readings, withdraw_agreed_values
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.errors import InputError, NotFoundError, Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message, several
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables import plans

_PLACE = Place("withdraw")


@frozen(kw_only=True)
class WithdrawContract:
    """The request to withdraw a contract, or its move-out."""

    contract: str = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawContract)
def withdraw_contract(context: Context, request: WithdrawContract) -> Withdrawal:
    """Withdraw a contract or a move-in that should not exist. It may have no standing bill, and hold no money.

    Importing its row with `replace` reinstates it.
    """
    name = arguments.name(request.contract, "contract")
    store = context.store

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = _standing(store, name)
        supply = contract.supply_known_by()
        before = store.load(Contract, supply.follows) if supply.follows else None
        if before and (before.is_withdrawn or not before.version):
            before = None
        recording = Recording(stamp)
        notes = list(_take_back(context, contract, before, recording))
        if before:
            notes.append(Message("mistakes.predecessor-alone", contract=before.name))
        others = [before] if before else []
        description = Message("mistakes.contract", contract=name)
        return Withdrawn(contract, supply, description, [each.name for each in others], others, recording, notes)

    return save_withdrawal(context, withdraw, request.reason, request.on)


@use_case(WithdrawContract)
def withdraw_move_out(context: Context, request: WithdrawContract) -> Withdrawal:
    """Let a contract go on that has not ended after all. The move-in that followed it is withdrawn too."""
    name = arguments.name(request.contract, "contract")
    store = context.store

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = _standing(store, name)
        supply = contract.supply_known_by()
        if supply.end is None:
            raise NotFoundError(Message("mistakes.no-move-out", contract=name))
        recording = Recording(stamp, replace=True)
        successors = _successors(store, name)
        notes: list[Message] = []
        for successor in successors:
            notes += _take_back(context, successor, contract, recording)
            notes.append(Message("mistakes.successor-withdrawn", contract=successor.name))
        contract.agree(Agreement(_PLACE, name, None, {"end": None}), recording)
        notes += (order.warning(name) for _, order in with_the_bank(store, [contract], stamp.on))
        for addressee in store.load(Customer, name).addressees.known_by():
            if addressee.source.file == "move-out":
                notes.append(Message("mistakes.forwarding-stays", contract=name, day=addressee.valid_from))
        description = Message("mistakes.move-out", contract=name, day=supply.end)
        return Withdrawn(contract, supply, description, [name], successors, recording, notes)

    return save_withdrawal(context, withdraw, request.reason, request.on)


def _standing(store: Store, name: str) -> Contract:
    contract = store.require(Contract, name)
    if contract.is_withdrawn:
        raise RefusedError(withdrawn(name))
    return contract


def _successors(store: Store, name: str) -> list[Contract]:
    candidates = store.load_all(Contract, store.find(By.FOLLOWS, [name])[name]).values()
    return [contract for contract in candidates if contract.supply_known_by().follows == name]


def _take_back(
    context: Context, contract: Contract, before: Contract | None, recording: Recording
) -> Iterator[Message]:
    """Withdraw a contract with its plans, give its readings to the one before it, and yield what a clerk must know."""
    store = context.store
    stamp = recording.stamp
    # A contract is gone at once, while its plans and readings would go only on that day.
    if stamp.on > context.today():
        raise RefusedError(Message("mistakes.not-withdrawn-ahead", contract=contract.name, day=stamp.on))
    ledgers = Ledgers(store, [contract], stamp.on)
    if obstacles := list(_obstacles(store, contract, ledgers)):
        raise RefusedError(several(obstacles))
    # Withdrawing an adjusted plan lets the former one run on, which must go too.
    while standing := contract.plans.known_by():
        plans.withdraw_plan(contract, standing[-1], ledgers.terms(contract), stamp)
        yield Message("mistakes.plan-withdrawn", contract=contract.name, plan=plans.described(standing[-1]))
    if before:
        if end := before.supply_known_by().end:
            withdraw_agreed_values(before, end, recording)
        pass_back_readings(contract, before, EVER, recording)
    if recording.faults:
        raise InputError(recording.faults)
    yield from _left_behind(contract, before)
    contract.withdraw_whole(stamp)


def _obstacles(store: Store, contract: Contract, ledgers: Ledgers) -> Iterator[Message]:
    name = contract.name
    for successor in _successors(store, name):
        yield Message("mistakes.has-successor", contract=name, successor=successor.name)
    if numbers := [billed.number for billed in contract.all_bills]:
        yield Message("mistakes.bills-stand", contract=name, numbers=numbers)
    days = [ledgers.on, contract.last_change, *(payment.day for payment in contract.payments.known_by())]
    ledger = ledgers.of(contract, on=max(days), known_by=EVER)
    if any(order.state == "sent" for order in ledger.orders):
        yield Message("mistakes.orders-under-way", contract=name)
    if paid := sum(payment.amount for payment in ledger.payments):
        yield Message("mistakes.holds-money", contract=name, amount=paid)


def _left_behind(contract: Contract, before: Contract | None) -> Iterator[Message]:
    passed_back = {meter.number for meter in before.meters.known_by()} if before else set()
    for meter in contract.meters.known_by():
        days = sorted(reading.day for reading in contract.readings.known_by() if reading.meter == meter.slot)
        if meter.first_day:
            yield Message("mistakes.meter-left-behind", contract=contract.name, meter=meter.number)
        if days and meter.number not in passed_back:
            yield Message(
                "mistakes.readings-left-behind",
                contract=contract.name,
                meter=meter.number,
                count=len(days),
                day=days[-1],
            )
    for charge in contract.charges.known_by():
        name = charge.text or charge.price
        yield Message("mistakes.charge-left-behind", contract=contract.name, charge=name, day=charge.day)
