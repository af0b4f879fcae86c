"""Numbering the invoices of a prepared part, and saving it. Only this happens under the store's write lock."""

import re
from collections.abc import Callable, Sequence

from attrs import evolve
from eventsourcing.persistence import StoredEvent

from waermekonto.application.billing.deciding import PreparedBatch, decide_part
from waermekonto.application.billing.orders import Order
from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.application.storage.writes import EventRow, RunRow, Writes
from waermekonto.domain.billing.numbers import NumberRange

RowsOf = Callable[[PreparedBatch], Sequence[RunRow]]
"""Returns what is to be recorded of the run in the transaction of a part."""


def save_part(
    store: Store,
    order: Order,
    names: Sequence[str],
    prepared: PreparedBatch | None = None,
    rows_of: RowsOf = lambda _: (),
    most_listed: int | None = None,
) -> PreparedBatch:
    """Save a part, and return it as it was saved. If another writer has changed a contract, it is decided anew."""
    ready = [prepared] if prepared else []

    def attempt() -> PreparedBatch:
        part = ready.pop() if ready else decide_part(store, names, order=order, most_listed=most_listed)
        return part if order.dry_run else _save(store, order, part, rows_of(part))

    return until_saved(attempt)


def _save(store: Store, order: Order, part: PreparedBatch, rows: Sequence[RunRow]) -> PreparedBatch:
    numbers: list[bytes] = []
    placeholder = part.placeholder.encode()
    pattern = re.compile(placeholder + rb"(\d+)")

    def numbered(encoded: bytes) -> bytes:
        return pattern.sub(lambda match: numbers[int(match[1])], encoded) if placeholder in encoded else encoded

    def named(text: str) -> str:
        return numbered(text.encode()).decode() if text.startswith(part.placeholder) else text

    def complete(last: StoredEvent | None) -> Writes:
        number_range = NumberRange.after(store.decode(last) if last else None)
        numbers[:] = (number.encode() for number in number_range.take(part.tally.invoices, order.act))
        taken = store.writes_of([number_range])
        own = part.writes
        return evolve(
            own,
            events=[*taken.events, *(EventRow(*event[:3], numbered(event.state)) for event in own.events)],
            lookups=[*taken.lookups, *(Lookup(by, named(key), named(name)) for by, key, name in own.lookups)],
            runs=rows,
        )

    if part.writes.events or part.writes.clearances or rows:
        store.recorder.write_after(NumberRange.id_for(NumberRange.NAME), complete)
    return evolve(part, writes=Writes(), invoices=numbered(part.invoices))
