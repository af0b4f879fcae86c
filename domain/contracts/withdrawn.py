"""A contract that should never have been entered. Its stream stays, with the invoices that were cancelled."""

from typing import TYPE_CHECKING

from attrs import frozen

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import Event, FactsRedated, FactWithdrawn

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


@frozen(kw_only=True)
class ContractWithdrawn(Event):
    """The contract was entered by mistake."""

    TOPIC = "contract.withdrawn"

    def apply(self, contract: "Contract") -> None:
        contract.is_withdrawn = True


@frozen(kw_only=True)
class ContractReinstated(Event):
    """The contract was withdrawn by mistake."""

    TOPIC = "contract.reinstated"

    def apply(self, contract: "Contract") -> None:
        contract.is_withdrawn = False


def withdrawn(contract: str) -> Message:
    """Return the refusal of whatever is asked of a withdrawn contract."""
    return Message("mistakes.contract-withdrawn", contract=contract)


def withdraw(contract: "Contract") -> Decision:
    """Decide on withdrawing a contract, of which no bill may stand."""
    if numbers := [billed.number for billed in contract.all_bills]:
        raise RefusedError(Message("mistakes.bills-stand", contract=contract.name, numbers=numbers))
    if numbers := [item.number for item in contract.old_items.known_by()]:
        raise RefusedError(Message("takeover.items-stand", contract=contract.name, numbers=numbers))
    yield NewEvent(ContractWithdrawn)


def require_allowed(contract: "Contract", kind: type[Event]) -> None:
    """Refuse an event for a withdrawn contract, unless it only tidies up.

    What the bank reports on an old order is never refused, nor is the letter of a cancellation.
    """
    asks_for_money = kind in (events.AdvancesPlanned, events.DebitsCollected)
    tidies_up = issubclass(kind, events.AccountEvent | events.InvoicesRedated | FactWithdrawn | FactsRedated)
    if kind is not ContractReinstated and (asks_for_money or not tidies_up):
        raise RefusedError(withdrawn(contract.name))
