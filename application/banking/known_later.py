"""Bookings and rejections that a bank file shows again, and that are on record as known only from a later day."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from attrs import evolve
from pendulum import Date

from waermekonto.application.shortcuts.accounts import Account, load_accounts
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.receivables.bank import BankInbox
from waermekonto.domain.receivables.orders import BankOrder
from waermekonto.domain.supply.payments import Debit, Payment


class KnownLater:
    """Warns of such bookings or, in an import that replaces, makes them known from its day, as with a table's rows."""

    def __init__(self, store: Store, inbox: BankInbox, shown: Mapping[str, Place], recording: Recording) -> None:
        """Decide on the bookings with some ids, which the import has counted as unchanged."""
        self._recording = recording
        self._ids_by_contract: defaultdict[str, set[str]] = defaultdict(set)
        on = recording.stamp.on
        waiting = {each.id: each for each in inbox.transactions.current().values() if each.id in shown}
        days = {key: each.known_on for key, each in waiting.items() if each.known_on > on}
        holders: defaultdict[str, set[str]] = defaultdict(set)
        tied: set[str] = set()
        for names in batches(sorted(set().union(*store.find(By.PAYMENT, shown).values()))):
            for name, account in load_accounts(store, names, on).items():
                for payment in _known_after(account, shown, on):
                    key = str(payment.id)
                    days[key] = payment.known_on
                    holders[key].add(name)
                    if _is_tied(account, payment):
                        tied.add(key)
        for key, day in days.items():
            if key in tied:
                recording.warn(shown[key], Message("matching.known-only-later", recorded=day))
            elif not recording.replace:
                recording.warn(shown[key], Message("recording.known-only-later", recorded=day, given=on))
            else:
                recording.unchanged -= 1
                recording.new += 1
                for name in holders[key]:
                    self._ids_by_contract[name].add(key)
                if key in waiting and waiting[key].known_on > on:
                    inbox.put_back(waiting[key], recording.stamp)

    @property
    def contracts(self) -> Iterable[str]:
        """Those that have payments to bring forward."""
        return self._ids_by_contract.keys()

    def bring_forward(self, account: Account) -> None:
        """Record a contract's payments again as they are, but as known from the import's day."""
        recording = self._recording
        on = recording.stamp.on
        if ids := self._ids_by_contract.get(account.name):
            with recording.uncounted():
                account.receive_payments(
                    [evolve(each, known_on=on) for each in _known_after(account, ids, on)], recording
                )


def withdrawn_only_later(contract: Contract, order: BankOrder, on: Date) -> Date | None:
    """Return the day from which an order is withdrawn, if it still counts as sent on the day of an import."""
    if order.state != "withdrawn":
        return None
    fact = order.fact
    day = contract.debits.retired_on(fact) if isinstance(fact, Debit) else contract.refunds.retired_on(fact)
    return day if day > max(on, fact.known_on) else None


def _known_after(contract: Contract, ids: Collection[str], on: Date) -> list[Payment]:
    return [each for each in contract.payments.known_by() if each.id in ids and each.known_on > on]


def _is_tied(contract: Contract, payment: Payment) -> bool:
    """Return whether a payment is part of a return or of a bill. These name it by its serial, which replacing ends."""
    is_reversed = any(each.reverses == payment.serial for each in contract.payments.known_by())
    return is_reversed or bool(payment.reverses) or payment.serial in contract.deducted
