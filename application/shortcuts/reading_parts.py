"""Cutting a big import of readings into parts that can be decided apart."""

from collections.abc import Mapping, Sequence

from waermekonto.application.shortcuts.reading_rows import PackedRows, ReadingRow
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.supply.meters import meter_key


def holders_of(store: Store, rows: Sequence[ReadingRow]) -> Mapping[str, list[str]]:
    """Return the contracts that have held each meter which a row names without its contract."""
    return store.find(By.METER, map(meter_key, {row.meter for row in rows if row.meter and not row.contract}))


def parts_of(store: Store, rows: Sequence[ReadingRow]) -> Sequence[Sequence[ReadingRow]]:
    """Return the rows in parts, no two of which change one contract.

    Contracts that hand a meter on to each other share the last part.
    """
    if any(row.logged for row in rows):
        # A log is judged as a whole: by whether any of its meters is ours.
        return [rows]
    holders = holders_of(store, rows)

    def owner(row: ReadingRow) -> str:
        names = holders.get(meter_key(row.meter or ""), [])
        return names[0] if names else ""

    owner_of_each = [row.contract or owner(row) for row in rows]
    owners = dict.fromkeys(owner_of_each)
    successors = store.find(By.FOLLOWS, owners)
    linked = {"", *successors}.union(*successors.values(), *(names for names in holders.values() if len(names) > 1))
    groups = list(batches(sorted(owners.keys() - linked)))
    if len(groups) <= 1:
        return [rows]
    places = {name: place for place, names in enumerate(groups) for name in names}
    parts = [PackedRows() for _ in range(len(groups) + 1)]
    for row, name in zip(rows, owner_of_each, strict=True):
        parts[places.get(name, -1)].append(row)
    return [part for part in parts if part]
