"""Taking back an open item or a consumption that was taken over by mistake."""

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.arrears.named_claims import ContractAccount, find_claim
from waermekonto.application.context import Context
from waermekonto.application.contracts.withdrawing import Withdrawn, save_withdrawal
from waermekonto.application.results import Withdrawal
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.claims import claim_label


@frozen(kw_only=True)
class WithdrawOpenItem:
    """The request to withdraw the item that was taken over under a number."""

    number: str = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawOpenItem)
def withdraw_open_item(context: Context, request: WithdrawOpenItem) -> Withdrawal:
    """Withdraw an item that was taken over. Money that has paid it goes to other claims, or becomes a credit."""

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract, key = find_claim(context, request.number)
        item = contract.old_items.current(stamp.on).get(key)
        if item is None:
            raise NotFoundError(Message("takeover.no-item", number=request.number))
        ContractAccount.of(context, contract, stamp.on).require_no_debit_of(key)
        contract.withdraw_taken_over(item, stamp)
        return Withdrawn(contract, item, claim_label(key))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen(kw_only=True)
class WithdrawConsumption:
    """The request to withdraw the earlier consumption that covers a day."""

    contract: str = field(kw_only=False)
    day: Day = field(kw_only=False)
    reason: str
    on: Day | None = None


@use_case(WithdrawConsumption)
def withdraw_consumption(context: Context, request: WithdrawConsumption) -> Withdrawal:
    """Withdraw an entry of a contract's earlier consumption."""
    day = arguments.day(request.day, "day")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
        use = next((use for use in contract.earlier_use.known_by() if day in use.period), None)
        if use is None:
            raise NotFoundError(Message("takeover.no-use", contract=contract.name, day=day))
        contract.withdraw_taken_over(use, stamp)
        return Withdrawn(contract, use, Message("takeover.use", kwh=use.kwh, period=use.period), [contract.name])

    return save_withdrawal(context, withdraw, request.reason, request.on)
