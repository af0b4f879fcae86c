"""Recording new readings in the recent end of a contract's stream, however long its history is.

A new reading is held against the one of its day and against its neighbours. If it lies after the billed days, the
replay checkpoint passes over none of those. Nor does a reading depend on money or letters, so these are not read.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from eventsourcing.persistence import StoredEvent
from pendulum import Date

from waermekonto.application.shortcuts.checkpoints import BULKY_TOPICS, ReplayCheckpoint
from waermekonto.application.shortcuts.resumed_contract import ResumedContract
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts import money_events as money
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.streams import FactWithdrawn

_NEVER_READ = {
    *(kind.TOPIC for kind in (own.ClauseApplied, own.VatChangesApplied, own.InvoicesRedated, own.AdvancesPlanned)),
    *(kind.TOPIC for kind in (money.RefundOrdered, money.LetterSent, money.TermsPrinted, money.ReminderWritten)),
    *(set(BULKY_TOPICS) - {own.ReadingsRecorded.TOPIC, own.BillIssued.TOPIC, own.BillCancelled.TOPIC}),
}
_PASSED_OVER = sorted({*BULKY_TOPICS, *_NEVER_READ})
"""The topics that are not even fetched up to the checkpoint."""


def load_for_readings(store: Store, first_days: Mapping[str, Date]) -> dict[str, Contract]:
    """Load contracts for readings from a day on: from the checkpoint where that is enough, and else whole."""
    names = {Contract.id_for(name): name for name in first_days}
    usable = {}
    for stream, text in store.recorder.select_bookmarks(list(names)).items():
        checkpoint = store.mapper.decode(text.encode(), ReplayCheckpoint)
        if checkpoint.billed.stop <= first_days[names[stream]]:
            usable[stream] = checkpoint
    rows: defaultdict[str, list[StoredEvent]] = defaultdict(list)
    for row in store.recorder.select_recent({stream: each.version for stream, each in usable.items()}, _PASSED_OVER):
        rows[str(row.originator_id)].append(row)
    loaded = {}
    for stream, checkpoint in usable.items():
        if contract := _resumed(store, names[stream], rows[stream], checkpoint):
            loaded[contract.name] = contract
    loaded |= store.load_all(Contract, [name for name in first_days if name not in loaded])
    return {name: loaded[name] for name in first_days}


def _resumed(store: Store, name: str, rows: Sequence[StoredEvent], checkpoint: ReplayCheckpoint) -> Contract | None:
    """Return the contract with its meters, its recent readings and its recent bills, or None if that is in doubt."""
    recent = [row.originator_version for row in rows if row.originator_version > checkpoint.version]
    if not recent or recent[-1] != checkpoint.version + len(recent):
        return None
    contract = ResumedContract.after(name, checkpoint.billed, recent[-1])
    for row in rows:
        if row.topic in _NEVER_READ or (row.originator_version <= checkpoint.version and row.topic in BULKY_TOPICS):
            continue
        event = store.decode(row)
        if isinstance(event, own.BillCancelled):
            return None
        if not isinstance(event, FactWithdrawn) or event.serial <= len(contract.log(event.log)):
            event.apply(contract)
    return contract if _suffices(contract, checkpoint) else None


def _suffices(contract: Contract, checkpoint: ReplayCheckpoint) -> bool:
    # Only a reading that is loaded tells which serial the next one gets.
    if not (contract.bills and len(contract.readings)):
        return False
    stop = checkpoint.billed.stop
    start = contract.supply_known_by().start
    anchored = {each.meter for each in contract.readings.known_by() if checkpoint.anchor <= each.day < stop}
    lives = {meter.slot: meter.period(start) for meter in contract.meters.current().values()}
    return all(slot in anchored or life.start >= checkpoint.anchor or life.stop <= stop for slot, life in lives.items())
