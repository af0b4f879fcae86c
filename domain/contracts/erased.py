"""A contract whose person was erased. Its amounts, days and numbers stay, and nothing more is recorded for it."""

from typing import TYPE_CHECKING

from attrs import frozen

from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import Event

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


@frozen(kw_only=True)
class ContractErased(Event):
    """The contract's personal data were erased. It is the stream's last event."""

    TOPIC = "contract.erased"

    def apply(self, contract: "Contract") -> None:
        contract.erased_on = self.on


def erased(contract: "Contract") -> Message:
    """Return the refusal of whatever is asked of an erased contract."""
    return Message("erasure.contract-erased", contract=contract.name, day=contract.erased_on)
