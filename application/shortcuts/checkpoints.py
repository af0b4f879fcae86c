"""Settling a contract's next days from the recent end of its stream, however long its history is.

A checkpoint says that the readings, payments and invoices up to some version lie before all that the next bill can
rest on. It holds no amounts, and whatever the recent events leave in doubt is settled from the whole stream.
A run calls `load_contracts` before it bills and `new_checkpoints` after. The table `bookmarks` holds them.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile

from attrs import frozen
from pendulum import Date

from waermekonto.application.shortcuts.resumed_contract import ResumedContract
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.streams import Event

BULKY = (
    own.ReadingsRecorded,
    own.PaymentsReceived,
    own.DebitsCollected,
    own.PublicationsApplied,
    own.BillIssued,
    own.CorrectionIssued,
    own.BillCancelled,
    own.BillRechecked,
)
"""The kinds of event that are passed over. An index value whose copy is passed over is copied again if need be."""
BULKY_TOPICS = (*(kind.TOPIC for kind in BULKY), f"{own.PublicationsApplied.TOPIC}@2")
"""Their stored topics, in every shape."""


@frozen
class ReplayCheckpoint:
    """The version up to which a contract's bulky events need not be loaded."""

    version: int
    billed: Period
    """The days that are billed without a gap, from the first bill on."""
    anchor: Date
    """Every reading and every bill that is passed over lies before this day."""
    made_on: Date

    def passes(self, event: Event) -> bool:
        """Tell whether the days after the billed ones can do without an event."""
        match event:
            case own.ReadingsRecorded():
                return all(reading.day < self.anchor for reading in event.readings)
            case own.PaymentsReceived():
                return all(payment.for_date < self.billed.stop for payment in event.payments)
            case own.BillIssued() if event.invoice.bill.one_off:
                # Nothing else says that its charges are invoiced.
                return False
            case own.BillIssued():
                # A new bill is held against the year before it.
                return event.invoice.period.stop <= min(self.anchor, self.billed.stop.subtract(years=1))
        return True


@frozen
class LoadedContract:
    """A contract with the events, and perhaps the checkpoint, that it was loaded from."""

    contract: Contract
    events: Sequence[Event]
    checkpoint: ReplayCheckpoint | None = None


def load_contracts(
    store: Store, names: Sequence[str], on: Date, period: Period | None, *, resume: bool
) -> dict[str, LoadedContract]:
    """Load contracts whole or, with `resume`, from their checkpoints where that is enough to settle the period.

    Without a period, it must be enough to settle what is due.
    """
    loaded = _load_recent(store, names, on, period) if resume else {}
    for name, events in store.events_of(Contract, [name for name in names if name not in loaded]).items():
        loaded[name] = LoadedContract(Contract.replayed(name, events), events)
    return {name: loaded[name] for name in names}


def new_checkpoints(store: Store, billed: Iterable[LoadedContract], on: Date) -> dict[str, str]:
    """Return the checkpoints to store for contracts that have just been billed, by stream."""
    encoded = {}
    for loaded in billed:
        new = _checkpoint_for(loaded.contract, loaded.events, on)
        old = loaded.checkpoint
        # What the old checkpoint passed over is not at hand, so the new one must pass over at least as much.
        if new and (not old or (new.anchor >= old.anchor and new.version >= old.version)):
            encoded[loaded.contract.id] = store.mapper.encode(new).decode()
    return encoded


def _load_recent(store: Store, names: Sequence[str], on: Date, period: Period | None) -> dict[str, LoadedContract]:
    usable = {}
    for stream, text in store.recorder.select_bookmarks([Contract.id_for(name) for name in names]).items():
        checkpoint = store.mapper.decode(text.encode(), ReplayCheckpoint)
        if not period or checkpoint.billed.stop <= period.start:
            usable[stream] = checkpoint
    events: dict[str, list[Event]] = {stream: [] for stream in usable}
    after = {stream: checkpoint.version for stream, checkpoint in usable.items()}
    for row in store.recorder.select_recent(after, BULKY_TOPICS):
        events[str(row.originator_id)].append(store.decode(row))
    loaded = {}
    for stream, checkpoint in usable.items():
        name = stream.partition(":")[2]
        if contract := _resumed(name, events[stream], checkpoint, on):
            loaded[name] = LoadedContract(contract, events[stream], checkpoint)
    return loaded


def _checkpoint_for(contract: Contract, events: Sequence[Event], on: Date) -> ReplayCheckpoint | None:
    """Return how far a contract that has just been billed can do without the events that it was loaded from."""
    periods = sorted(contract.billed_periods)
    if not periods:
        return None
    billed = Period(contract.first_billed_day or periods[0].start, max(period.stop for period in periods))
    if billed.days <= 366 or billed.without(periods) or on < contract.last_change:
        return None
    anchor = anchor_of(contract, billed, on)
    passed = list(takewhile(ReplayCheckpoint(0, billed, anchor, on).passes, events))
    return ReplayCheckpoint(passed[-1].originator_version, billed, anchor, on) if passed else None


def anchor_of(contract: Contract, billed: Period, on: Date) -> Date:
    """Return the earliest of the running meters' last readings within the billed days."""
    facts = contract.metering_known_by(on)
    running = (meter for meter in facts.meters if billed.stop in meter.period(facts.supply.start))
    lasts = (max(r.day for r in facts.readings_of(meter) if r.day < billed.stop) for meter in running)
    return min(lasts, default=billed.last)


def _resumed(name: str, events: Sequence[Event], checkpoint: ReplayCheckpoint, on: Date) -> Contract | None:
    """Return the contract without what the checkpoint passes over, or None if that is not enough on this day."""
    recent = [event for event in events if event.originator_version > checkpoint.version]
    versions = [checkpoint.version, *(event.originator_version for event in recent)]
    if on < checkpoint.made_on or any(later != earlier + 1 for earlier, later in pairwise(versions)):
        return None
    contract = ResumedContract.after(name, checkpoint.billed, versions[-1])
    for event in events:
        if event.originator_version <= checkpoint.version and isinstance(event, BULKY):
            continue
        if isinstance(event, own.BillCancelled):
            return None
        bill = _bill_revised_by(event)
        if bill and bill not in contract.billed:
            contract.last_billed_on = event.on
        else:
            event.apply(contract)
    return contract if _suffices(contract, checkpoint, on) else None


def _bill_revised_by(event: Event) -> str | None:
    if isinstance(event, own.CorrectionIssued):
        return event.invoice.corrects
    return event.number if isinstance(event, own.BillRechecked) else None


def _suffices(contract: Contract, checkpoint: ReplayCheckpoint, on: Date) -> bool:
    ends = [end for billed in contract.bills for _, bill in billed.settlements for end in bill.ends]
    supply = contract.supply_known_by()
    return (
        bool(contract.bills)
        and not (supply.follows and supply.start < checkpoint.billed.start)
        and contract.last_change <= on
        and contract.supply_known_by(on).start < checkpoint.billed.stop
        and anchor_of(contract, checkpoint.billed, on) >= checkpoint.anchor
        and not any(end.origin == "estimated" for end in ends)
        and not any(basis.day < checkpoint.anchor <= end.day for end in ends for basis in end.basis)
    )
