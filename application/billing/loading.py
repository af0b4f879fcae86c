"""Loading the contracts of a part: from their bookmarks on, where that is enough."""

from collections.abc import Sequence

from attrs import frozen

from waermekonto.application.billing.orders import Order
from waermekonto.application.shortcuts.checkpoints import BULKY, ReplayCheckpoint, resumed
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.streams import Event


@frozen
class Loaded:
    contract: Contract
    events: Sequence[Event]
    bookmark: ReplayCheckpoint | None = None
    """The one that it was loaded from."""


def load_part(store: Store, names: Sequence[str], order: Order) -> dict[str, Loaded]:
    """Corrections and estimates look further back than a bookmark allows."""
    loaded = _recent(store, names, order) if order.command == "settle" and not order.estimate else {}
    whole = store.events_of(Contract, (name for name in names if name not in loaded))
    return {name: loaded.get(name) or Loaded(Contract.replayed(name, whole[name]), whole[name]) for name in names}


def _recent(store: Store, names: Sequence[str], order: Order) -> dict[str, Loaded]:
    stored = store.recorder.select_bookmarks([Contract.id_for(name) for name in names])
    found = {stream: store.mapper.decode(text.encode(), ReplayCheckpoint) for stream, text in stored.items()}
    usable = {
        stream: mark for stream, mark in found.items() if not order.period or mark.billed.stop <= order.period.start
    }
    events: dict[str, list[Event]] = {stream: [] for stream in usable}
    after = {stream: mark.version for stream, mark in usable.items()}
    for row in store.recorder.select_recent(after, [kind.TOPIC for kind in BULKY]):
        events[str(row.originator_id)].append(store.decode(row))
    loaded = {}
    for stream, mark in usable.items():
        name = stream.partition(":")[2]
        if contract := resumed(name, events[stream], mark, order.act.on):
            loaded[name] = Loaded(contract, events[stream], mark)
    return loaded
