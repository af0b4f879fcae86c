"""Finding a person's transactions among those of everybody."""

from collections.abc import Iterator

from pendulum import Date

from waermekonto.application.banking.waiting import waiting_money
from waermekonto.application.personal_data.person import Person
from waermekonto.application.storage.lookups import By, words_of
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.bank import BankInbox, Transaction
from waermekonto.domain.receivables.bank_days import BankDay

_DAYS_AT_ONCE = 5


class BankTexts:
    """The transactions up to a day that paid a contract or, if they paid none, come from its customer."""

    def __init__(self, store: Store, person: Person, until: Date) -> None:
        self._store = store
        self._person = person
        self._ibans = person.said("iban")
        self._payments = {payment.id for payment in person.contract.payments}
        self.inbox = store.load(BankInbox, BankInbox.NAME)
        self.streams: set[str] = set()
        """The ids of the streams that hold any of them."""
        self.first_ids: dict[str, str] = {}
        """For each of them, the id under which it was first reported, and is paid."""
        self.transactions: dict[str, Transaction] = {}
        for stream, transaction, first in self._candidates(until):
            self.streams.add(stream)
            self.first_ids[transaction.id] = first
            self.transactions[transaction.id] = transaction

    def is_own_payment(self, transaction: str) -> bool:
        """Return whether a transaction stands on the contract's account."""
        return any(payment.id == self.first_ids[transaction] for payment in self._person.contract.payments.known_by())

    def of_others(self) -> set[str]:
        """Return those that stand on the account of another contract, which is not erased."""
        holders = self._store.find(By.PAYMENT, self.first_ids.values())
        names = set().union(*holders.values()) - {self._person.contract.name}
        others = [each for each in self._store.load_all(Contract, names).values() if not each.erased_on]
        held = {payment.id for other in others for payment in other.payments.known_by()}
        return {id for id, first in self.first_ids.items() if first in held}

    def waiting(self) -> set[str]:
        """Return those of which money still waits for a clerk."""
        waiting = {each.id for each in waiting_money(self._store, self.inbox)}
        return {id for id, first in self.first_ids.items() if first in waiting}

    def _candidates(self, until: Date) -> Iterator[tuple[str, Transaction, str]]:
        for transaction in self.inbox.transactions:
            if self._is_theirs(transaction):
                yield self.inbox.id, transaction, transaction.id
        # Money may come before the supply begins.
        days = [*(supply.start for supply in self._person.contract.supply), *self._payment_days()]
        since = min(days).subtract(years=1)
        names = [name for name in self._store.names(BankDay) if str(since) <= name <= str(until)]
        for part in batches(names, _DAYS_AT_ONCE):
            for day in self._store.load_all(BankDay, part).values():
                first_of = {id: day.repeats.get(id, id) for id in day.transactions}
                theirs = {first_of[id] for id, each in day.transactions.items() if self._is_theirs(each)}
                yield from ((day.id, day.transactions[id], first) for id, first in first_of.items() if first in theirs)

    def _payment_days(self) -> Iterator[Date]:
        return (payment.day for payment in self._person.contract.payments)

    def _is_theirs(self, transaction: Transaction) -> bool:
        if transaction.id in self._payments or transaction.iban in self._ibans:
            return True
        return (
            bool(transaction.counterparty) and frozenset(words_of(transaction.counterparty or "")) in self._person.names
        )
