"""What the bank reports, and the list on which a transaction waits for a clerk, so that none is lost."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import ALWAYS, Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream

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
    """Why it waits, as store format 1 worded it."""
    why_waiting: Message | None = field(default=None, eq=False)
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

    @property
    def undoes(self) -> bool:
        """Whether it takes back an earlier booking."""
        return self.returned or self.reversal

    @property
    def is_sum(self) -> bool:
        """Whether it stands for the payments of a batch."""
        return self.count is not None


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
    """Transactions began to wait for a clerk."""

    TOPIC = "bank.transactions-left-over"
    transactions: tuple[Transaction, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.transactions

    def apply(self, inbox: "BankInbox") -> None:
        inbox.transactions.extend(self.transactions)


@frozen(kw_only=True)
class StatementImported(Event):
    """The bank's statements reach up to a day."""

    TOPIC = "bank.statement-imported"
    day: Date
    finished_files: tuple[str, ...] = ()
    """Our files for the bank of which no debit or refund is under way any more."""

    def apply(self, inbox: "BankInbox") -> None:
        inbox.last_statement_on = max(self.day, inbox.last_statement_on or ALWAYS)
        inbox.finished_files.update(self.finished_files)


@frozen(kw_only=True)
class TransactionAssigned(Event):
    """A clerk gave money to a contract. The contract's payments say how much."""

    TOPIC = "bank.transaction-assigned"
    transaction: str
    contract: str


class BankInbox(Stream):
    """The transactions that have had to wait. What still waits of one is its amount less the payments with its id."""

    KIND = "bank"
    NAME = "unmatched"

    def __init__(self) -> None:
        self.transactions = FactLog[Transaction]("transactions")
        self.last_statement_on: Date | None = None
        """The day of the latest booking that was imported."""
        self.finished_files: set[str] = set()

    def keep(self, transactions: Iterable[Transaction], recording: Recording) -> None:
        """Let those of the transactions wait that have not done so before."""
        known = {transaction.id for transaction in self.transactions}
        offered = list(transactions)
        unknown = [transaction for transaction in offered if transaction.id not in known]
        new = tuple(recording.admit(self.transactions, each, after=position) for position, each in enumerate(unknown))
        recording.unchanged += len(offered) - len(new)
        if new:
            self._record(TransactionsLeftOver, recording.stamp, transactions=new)

    def put_back(self, transaction: Transaction, stamp: CommandStamp) -> None:
        """Let a transaction wait again, whether it was recorded as a payment or dismissed."""
        recording = Recording(stamp, replace=True)
        standing = self.transactions.current().get(transaction.id)
        again = evolve(transaction, known_on=stamp.on)
        fact = recording.admit(self.transactions, again, after=0, replaces=[standing] if standing else [])
        self._record(TransactionsLeftOver, stamp, transactions=(fact,))

    def note_assignment(self, transaction: str, contract: str, stamp: CommandStamp) -> None:
        """Record that a clerk has given a transaction, or a part of it, to a contract."""
        self._record(TransactionAssigned, stamp, transaction=transaction, contract=contract)

    def note_statement(self, day: Date, finished_files: Iterable[str], stamp: CommandStamp) -> None:
        """Record how far the statements reach, and which of our files they have finished, if either is news."""
        finished = tuple(sorted(set(finished_files) - self.finished_files))
        if finished or day > (self.last_statement_on or ALWAYS):
            self._record(StatementImported, stamp, day=day, finished_files=finished)
