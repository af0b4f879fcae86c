"""Seeing from the store's last event that a batch has only just been saved, without loading its contracts."""

from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.events import DebitsCollected
from waermekonto.domain.contracts.money_events import RefundOrdered
from waermekonto.domain.receivables.batches import Batch


def is_fresh(store: Store, batch: Batch) -> bool:
    """Return whether nothing has been recorded since a batch, which is saved in one transaction. In doubt, False."""
    (last,) = store.recorder.select_links(store.recorder.select_position() - 1, 1)
    event = store.decode(last.event) if last.event else None
    if not isinstance(event, DebitsCollected | RefundOrdered):
        return False
    # An order that replaces another has been reinstated.
    return all(order.source.file == batch.file and not order.replaces for order in event.facts)
