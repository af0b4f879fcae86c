"""Bank transactions that no contract could be found for. They wait here, so that none is lost."""

from collections.abc import Iterable
from decimal import Decimal

from attrs import field, frozen
from pendulum import Date

from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream


@frozen(kw_only=True)
class Transaction(Fact):
    id: str
    day: Date
    amount: Decimal
    """Positive for money that came in. For a returned debit, without the bank's fee."""
    counterparty: str | None = field(default=None, eq=False)
    reference: str = field(default="", eq=False)
    returned: bool = False
    fee: Decimal = Decimal(0)
    return_reason: str | None = None
    why_unmatched: str = field(default="", eq=False)

    @property
    def key(self) -> str:
        return self.id


@frozen(kw_only=True)
class TransactionsLeftOver(Event):
    TOPIC = "bank.transactions-left-over"
    transactions: tuple[Transaction, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.transactions

    def apply(self, inbox: "BankInbox") -> None:
        inbox.transactions.extend(self.transactions)


class BankInbox(Stream):
    KIND = "bank"
    NAME = "unmatched"

    def __init__(self) -> None:
        self.transactions = FactLog[Transaction]("transactions")

    def keep(self, transactions: Iterable[Transaction], recording: Recording) -> None:
        new = recording.new_facts(
            self.transactions, transactions, describe_conflict=lambda row, _: f"transaction {row.id} reads otherwise"
        )
        if new:
            self._record(TransactionsLeftOver, recording.stamp, transactions=new)
