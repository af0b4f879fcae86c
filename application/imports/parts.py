"""Cutting an import into parts of about 500 contracts that can be decided apart."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from waermekonto.application.imports.offered import OfferedRows, Part
from waermekonto.application.ports.readers import R
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import BATCH, Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.supply.meters import meter_key

Link = tuple[str, str]
"""Two keys of rows, or other names, that belong in one part."""


def linked_parts(rows: OfferedRows[R], links: Iterable[Link]) -> list[Part[R]]:
    """Return the rows in parts. Keys that a chain of links joins share a part. A small import asks for no links."""
    keys = rows.keys
    if len(keys) <= BATCH:
        return rows.parts()
    leaders: dict[str, str] = {}

    def leader_of(key: str) -> str:
        while (above := leaders.get(key, key)) != key:
            leaders[key] = leaders.get(above, above)
            key = leaders[key]
        return key

    for one, other in links:
        leaders[leader_of(one)] = leader_of(other)
    joined: dict[str, list[str]] = {}
    for key in keys:
        joined.setdefault(leader_of(key), []).append(key)
    parts: list[list[str]] = [[]]
    for group in joined.values():
        if len(parts[-1]) >= BATCH:
            parts.append([])
        parts[-1] += group
    return [rows.part(part) for part in parts]


def successions(store: Store) -> Iterator[Link]:
    """Yield each contract with each that follows it, or did so before it was withdrawn."""
    for names in batches(store.names(Contract)):
        yield from ((lookup.key, lookup.name) for lookup in store.recorder.select_lookups(By.FOLLOWS, names))


def holders_by_key(store: Store, rows: OfferedRows[R]) -> Mapping[str, Sequence[str]]:
    """Return the contracts that have held the meter of each key that is a meter's."""
    meters = rows.meters
    holders = store.find(By.METER, map(meter_key, meters.values()))
    return {key: holders.get(meter_key(number), ()) for key, number in meters.items()}
