"""Cutting a big import of readings into parts that can be decided apart."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from attrs import frozen

from waermekonto.application.lookups import By
from waermekonto.application.store import Store, batches
from waermekonto.domain.contracts.meters import Reading, meter_key
from waermekonto.domain.errors import Place


@frozen
class ReadingRow:
    contract: str | None
    meter: str | None
    reading: Reading
    logged: bool = False
    """From a receiver's log, which also holds the neighbours' meters and far more values than are needed."""


class Part(list[ReadingRow]):
    """Goes to another process as plain tuples, which is several times faster than as objects."""

    def __reduce__(self) -> tuple[Any, ...]:
        pairs = ((row, row.reading) for row in self)
        plain = [
            (row.contract, row.meter, r.known_on, r.source.file, r.source.line, r.day, str(r.value), r.unit, r.at)
            for row, r in pairs
        ]
        return _rows_from, (plain,)


def _rows_from(plain: list[tuple[Any, ...]]) -> list[ReadingRow]:
    return [
        ReadingRow(
            contract,
            meter,
            Reading(known_on=known_on, source=Place(file, line), day=day, value=Decimal(value), unit=unit, at=at),
        )
        for contract, meter, known_on, file, line, day, value, unit, at in plain
    ]


def holders_of(store: Store, rows: Sequence[ReadingRow]) -> Mapping[str, list[str]]:
    return store.find(By.METER, map(meter_key, {row.meter for row in rows if row.meter and not row.contract}))


def parts_of(store: Store, rows: Sequence[ReadingRow]) -> Sequence[Sequence[ReadingRow]]:
    """No two parts change one contract. Contracts that hand a meter on to each other share the last part."""
    if any(row.logged for row in rows):
        # A log is judged as a whole: by whether any of its meters is ours.
        return [rows]
    holders = holders_of(store, rows)

    def owner(row: ReadingRow) -> str:
        names = [row.contract] if row.contract else holders.get(meter_key(row.meter or ""), [])
        return names[0] if names else ""

    owners = dict.fromkeys(map(owner, rows))
    successors = store.find(By.FOLLOWS, owners)
    linked = {"", *successors}.union(*successors.values(), *(names for names in holders.values() if len(names) > 1))
    groups = list(batches(sorted(owners.keys() - linked)))
    if len(groups) <= 1:
        return [rows]
    places = {name: place for place, names in enumerate(groups) for name in names}
    parts = [Part() for _ in range(len(groups) + 1)]
    for row in rows:
        parts[places.get(owner(row), -1)].append(row)
    return [part for part in parts if part]
