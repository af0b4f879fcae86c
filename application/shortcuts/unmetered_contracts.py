"""Loading contracts for the books, which need neither their readings nor their copies of shared facts."""

from collections.abc import Iterable, Sequence

from waermekonto.application.shortcuts.accounts import TOPICS_FOR_BILLING, is_for_billing
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.streams import Event

BEYOND_ANY_VERSION = 2**31 - 1


def unmetered_events(store: Store, names: Sequence[str]) -> dict[str, list[Event]]:
    """Return the other events of a batch of contracts, by name."""
    found: dict[str, list[Event]] = {name: [] for name in names}
    ranges = [(Contract.id_for(name), 1, BEYOND_ANY_VERSION) for name in names]
    for row in store.recorder.select_ranges(ranges, TOPICS_FOR_BILLING):
        found[str(row.originator_id).partition(":")[2]].append(store.decode(row))
    return found


def unmetered(name: str, events: Iterable[Event]) -> Contract:
    """Return a contract at the version of the last of those events. It cannot settle a bill, or record anything."""
    contract = Contract.replayed(name)
    for event in events:
        if not is_for_billing(event):
            event.apply(contract)
        contract.version = event.originator_version
    return contract
