"""Loading contracts for their money alone, in a time that does not grow with their age.

An account has no readings and no copies of shared facts, so it cannot settle a bill. With a ledger checkpoint it lacks
most of its settled past too. It fetches that by itself as soon as a ledger, a payment or a new event reaches into it.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from copy import copy
from typing import Any, cast

from attrs import frozen
from pendulum import Date

from waermekonto.application.shortcuts.later_events import leaves_alone, payment_leaves_alone
from waermekonto.application.storage.recorder import VersionRange
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.storage.writes import checkpoint_key
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import F, FactLog
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Event, FactWithdrawn
from waermekonto.domain.receivables.settled_past import AbridgedContract, SettledPast
from waermekonto.domain.supply.facts import READINGS_LOG
from waermekonto.domain.supply.payments import Payment

_FOR_BILLING = (own.ReadingsRecorded, own.ClauseApplied, own.PublicationsApplied, own.VatChangesApplied)
TOPICS_FOR_BILLING = tuple(kind.TOPIC + shape for kind in _FOR_BILLING for shape in ("", "@2"))
ABRIDGED_LOGS = ("payments", "debits", "refunds", "plans", "dispatches", "printed_terms")
"""The attributes of the logs that may lack facts of the past."""


@frozen(kw_only=True)
class LedgerCheckpoint:
    """A contract's settled past, and which of its events up to a version are still needed. It holds no amounts."""

    version: int
    past: SettledPast
    kept: tuple[tuple[int, int], ...]
    """The first and the last version of each run of needed events."""
    lengths: tuple[int, ...]
    """Those of the `ABRIDGED_LOGS`."""


def is_for_billing(event: Event) -> bool:
    """Tell whether an account does without an event, however new it is."""
    return isinstance(event, _FOR_BILLING) or (isinstance(event, FactWithdrawn) and event.log == READINGS_LOG)


class GappedFactLog(FactLog[F]):
    """A log of which some facts were not loaded. The others keep their serials."""

    def __init__(self, name: str, length: int) -> None:
        super().__init__(name)
        self._length = length

    def __len__(self) -> int:
        return max(self._length, self._facts[-1].serial) if self._facts else self._length

    def __getitem__(self, serial: int) -> F:
        for fact in reversed(self._facts):
            if fact.serial == serial:
                return fact
        raise IndexError(f"fact {serial} of {self.name} is not loaded")

    def without(self, is_left_out: Callable[[F], bool]) -> "GappedFactLog[F]":
        """Return a view that lacks some more facts."""
        view = copy(self)
        view._facts = [fact for fact in self._facts if not is_left_out(fact)]
        return view


class Account(AbridgedContract):
    """A contract that serves for its ledger, and for recording plans, orders, payments and reminders."""

    def __init__(self) -> None:
        super().__init__()
        self.events: list[Event] = []
        """Those that it was loaded from, and those that it has recorded since."""
        self._store: Store
        self._stored_version = 0

    @classmethod
    def of(
        cls, store: Store, name: str, version: int, events: Iterable[Event], checkpoint: LedgerCheckpoint | None = None
    ) -> "Account":
        """Return a contract at a version, from the events that its checkpoint keeps and all later ones."""
        account = cls.replayed(name)
        account._store = store
        account._stored_version = account.version = version
        account.events = [event for event in events if not is_for_billing(event)]
        if checkpoint:
            account.past = checkpoint.past
            for log, length in zip(ABRIDGED_LOGS, checkpoint.lengths, strict=True):
                setattr(account, log, GappedFactLog(getattr(account, log).name, length))
        for event in account.events:
            if checkpoint and event.originator_version > checkpoint.version and not leaves_alone(account, event):
                account.complete()
                break
            event.apply(account)
        return account

    def complete(self) -> None:
        """Load the past too. The facts that were at hand stay the same objects."""
        if self.past is None:
            return
        at_hand = {event.originator_version: event for event in self.events}
        rows = self._store.recorder.select_ranges([(self.id, 1, self._stored_version)], TOPICS_FOR_BILLING)
        missing = (self._store.decode(row) for row in rows if row.originator_version not in at_hand)
        events = [*self.events, *(event for event in missing if not is_for_billing(event))]
        self.events = sorted(events, key=lambda event: event.originator_version)
        self.past = None
        Contract.__init__(self)
        for event in self.events:
            event.apply(self)

    def after_past(self) -> Contract:
        """Return a view without those invoices and payments of the past that are loaded."""
        past = self.past
        if past is None:
            return self
        view = copy(self)
        view.invoices = {number: each for number, each in self.invoices.items() if not past.has_claim(number)}
        view.billed = {number: each for number, each in self.billed.items() if not past.has_claim(number)}
        view.payments = cast(GappedFactLog[Payment], self.payments).without(past.has_payment)
        return view

    def receive_payments(self, offered: Sequence[Payment], recording: Recording) -> None:
        """Record the payments that are new. Call `complete` first if one has an id that is on record."""
        if self.past and (recording.replace or not all(payment_leaves_alone(self, each, offered) for each in offered)):
            self.complete()
        super().receive_payments(offered, recording)

    def _record(self, event_class: type[Event], stamp: CommandStamp, **fields: Any) -> None:
        super()._record(event_class, stamp, **fields)
        event = cast(Event, self.pending_events[-1])
        self.events.append(event)
        if self.past and not leaves_alone(self, event):
            self.complete()


def load_accounts(store: Store, names: Iterable[str], on: Date) -> dict[str, Account]:
    """Load contracts for a command of a day. One that has no events yet comes back at version 0."""
    return {
        account.name: account for batch in batches(list(dict.fromkeys(names))) for account in _load(store, batch, on)
    }


def stored_checkpoints(store: Store, names: Collection[str]) -> dict[str, LedgerCheckpoint]:
    """Return the ledger checkpoint of each of a batch's contracts that has one."""
    found = store.recorder.select_bookmarks([checkpoint_key(name) for name in names])
    return {key.partition(":")[2]: store.mapper.decode(text.encode(), LedgerCheckpoint) for key, text in found.items()}


def _load(store: Store, names: Sequence[str], on: Date) -> Iterator[Account]:
    streams = {name: Contract.id_for(name) for name in names}
    versions = store.recorder.select_versions(list(streams.values()))
    checkpoints = {
        name: checkpoint
        for name, checkpoint in stored_checkpoints(store, names).items()
        if checkpoint.past.known_on <= on and checkpoint.version <= versions.get(streams[name], 0)
    }
    ranges: list[VersionRange] = []
    for name, stream in streams.items():
        checkpoint = checkpoints.get(name)
        if checkpoint:
            ranges += ((stream, first, last) for first, last in checkpoint.kept)
        ranges.append((stream, checkpoint.version + 1 if checkpoint else 1, versions.get(stream, 0)))
    events: dict[str, list[Event]] = {stream: [] for stream in streams.values()}
    for row in store.recorder.select_ranges(ranges, TOPICS_FOR_BILLING):
        events[str(row.originator_id)].append(store.decode(row))
    for name, stream in streams.items():
        yield Account.of(store, name, versions.get(stream, 0), events[stream], checkpoints.get(name))
