"""Bank transactions that no contract could be found for. They wait here, so that none is lost."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from attrs import field, frozen
from pendulum import Date

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream

FileKind = Literal["camt.052", "camt.053", "camt.054", "mt940", "csv"]


@frozen(kw_only=True)
class Transaction(Fact):
    """One booking on the supplier's bank account."""

    id: str
    day: Date
    amount: Decimal
    """Positive for money that came in. For a returned debit, without the bank's fee."""
    counterparty: str | None = field(default=None, eq=False)
    reference: str = field(default="", eq=False)
    returned: bool = False
    """A debit came back or, with a positive amount, a transfer."""
    fee: Decimal = Decimal(0)
    return_reason: str | None = None
    why_unmatched: str = field(default="", eq=False)
    account: str | None = field(default=None, eq=False)
    """The supplier's own IBAN, or the account's other number where the file gives no IBAN."""
    iban: str | None = field(default=None, eq=False)
    """The other party's."""
    end_to_end_id: str | None = field(default=None, eq=False)
    mandate: str | None = field(default=None, eq=False)
    bank_reference: str | None = field(default=None, eq=False)
    """The bank's own name for the booking. The payments of one batch may share it."""
    batch_ids: tuple[str, ...] = field(default=(), eq=False)
    """The ids of the payment blocks and of the files that the booking names."""
    count: int | None = field(default=None, eq=False)
    """For a batch that is booked as one sum, the number of its payments; 0 if the bank does not say."""
    reversal: bool = field(default=False, eq=False)
    """The bank takes back an earlier booking. The amount has the sign of this booking, not of that one."""
    fee_known: bool = field(default=True, eq=False)
    """False if a return states neither its original amount nor a fee, so that `amount` may contain one."""
    file_kind: FileKind | None = field(default=None, eq=False)

    @property
    def key(self) -> str:
        return self.id


@frozen(kw_only=True)
class Rejection:
    """The bank's word that it will not carry out an order, a payment block or a whole file."""

    place: Place
    batch_ids: tuple[str, ...]
    """What is rejected, or holds the rejected order: a payment block's id alone, or else the file's."""
    end_to_end_id: str | None = None
    """None if the whole block or file is rejected."""
    reason: str | None = None
    """A code such as AC01."""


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
