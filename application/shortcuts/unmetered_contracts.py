"""Loading contracts for the books, which need neither their readings nor their copies of shared facts."""

from collections.abc import Iterable, Sequence

from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.streams import Event, FactWithdrawn
from waermekonto.domain.supply.facts import READINGS_LOG

BEYOND_ANY_VERSION = 2**31 - 1
_FOR_BILLING = (own.ReadingsRecorded, own.ClauseApplied, own.PublicationsApplied, own.VatChangesApplied)
_TOPICS_FOR_BILLING = tuple(kind.TOPIC + shape for kind in _FOR_BILLING for shape in ("", "@2"))


def unmetered_events(store: Store, names: Sequence[str]) -> dict[str, list[Event]]:
    """Return the other events of a batch of contracts, by name."""
    found: dict[str, list[Event]] = {name: [] for name in names}
    after = dict.fromkeys(map(Contract.id_for, names), BEYOND_ANY_VERSION)
    for row in store.recorder.select_recent(after, _TOPICS_FOR_BILLING):
        found[str(row.originator_id).partition(":")[2]].append(store.decode(row))
    return found


def unmetered(name: str, events: Iterable[Event]) -> Contract:
    """Return a contract at the version of the last of those events. It cannot settle a bill, or record anything."""
    contract = Contract.replayed(name)
    for event in events:
        if not (isinstance(event, FactWithdrawn) and event.log == READINGS_LOG):
            event.apply(contract)
        contract.version = event.originator_version
    return contract
