"""Loading some invoices without their contracts' other events, and without the invoices of earlier years."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from eventsourcing.persistence import StoredEvent

from waermekonto.application.shortcuts.checkpoints import BULKY_TOPICS
from waermekonto.application.shortcuts.unmetered_contracts import BEYOND_ANY_VERSION
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.streams import Event

_ABOUT_INVOICES = {
    kind.TOPIC
    for kind in (own.BillIssued, own.CorrectionIssued, own.BillCancelled, own.BillRechecked, own.InvoicesRedated)
}
_NEVER_READ = [topic for topic in BULKY_TOPICS if topic not in _ABOUT_INVOICES]


def with_invoices(store: Store, numbers: Mapping[str, Collection[str]]) -> list[Contract]:
    """Return a batch of contracts that hold only invoices: at least the named ones, with all that became of them."""
    rows: defaultdict[str, list[StoredEvent]] = defaultdict(list)
    after = dict.fromkeys(map(Contract.id_for, numbers), BEYOND_ANY_VERSION)
    for row in store.recorder.select_recent(after, _NEVER_READ):
        if row.topic.partition("@")[0] in _ABOUT_INVOICES:
            rows[str(row.originator_id)].append(row)
    contracts = [Contract.replayed(name) for name in numbers]
    for contract in contracts:
        for event in _back_to_their_bills(store, rows[contract.id], numbers[contract.name]):
            if not _revises_earlier_bill(event, contract):
                event.apply(contract)
    return contracts


def _revises_earlier_bill(event: Event, contract: Contract) -> bool:
    if isinstance(event, own.CorrectionIssued | own.BillCancelled):
        return event.invoice.corrects not in contract.billed
    return isinstance(event, own.BillRechecked) and event.number not in contract.billed


def _back_to_their_bills(store: Store, rows: Sequence[StoredEvent], numbers: Collection[str]) -> list[Event]:
    """Return the events since the earliest bill that some invoices are, correct or cancel."""
    missing = set(numbers)
    events = []
    for row in reversed(rows):
        if not missing:
            break
        event = store.decode(row)
        events.append(event)
        if isinstance(event, own.InvoiceIssued) and event.invoice.number in missing:
            missing.remove(event.invoice.number)
            missing.update(filter(None, [event.invoice.corrects]))
    return events[::-1]
