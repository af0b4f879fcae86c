"""Cutting a big import of readings into parts that can be decided apart."""

from collections.abc import Mapping, Sequence
from datetime import time
from decimal import Decimal
from typing import Any, NamedTuple

from pendulum import Date

from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.supply.meters import MeterUnit, Reading, meter_key


class ReadingRow(NamedTuple):
    """A flat tuple, because an import holds a million of them."""

    contract: str | None
    meter: str | None
    known_on: Date
    file: str
    line: int | None
    day: Date
    at: time | None
    value: Decimal
    unit: MeterUnit | None
    logged: bool = False
    """From a receiver's log, which also holds the neighbours' meters and far more values than are needed."""

    @property
    def source(self) -> Place:
        return Place(self.file, self.line)

    def reading(self, slot: int) -> Reading:
        _, _, known_on, file, line, day, at, value, unit, _ = self
        return Reading(known_on=known_on, source=Place(file, line), day=day, at=at, value=value, unit=unit, meter=slot)


_VALUE = ReadingRow._fields.index("value")


class Part(list[ReadingRow]):
    """Goes to another process as columns, which is several times faster than as rows."""

    def __reduce__(self) -> tuple[Any, ...]:
        columns = list(zip(*self, strict=True))
        columns[_VALUE] = tuple(map(str, columns[_VALUE]))
        return _rows_from, (columns,)


def _rows_from(columns: list[tuple[Any, ...]]) -> list[ReadingRow]:
    columns[_VALUE] = tuple(map(Decimal, columns[_VALUE]))
    return list(map(ReadingRow._make, zip(*columns, strict=True)))


def holders_of(store: Store, rows: Sequence[ReadingRow]) -> Mapping[str, list[str]]:
    return store.find(By.METER, map(meter_key, {row.meter for row in rows if row.meter and not row.contract}))


def parts_of(store: Store, rows: Sequence[ReadingRow]) -> Sequence[Sequence[ReadingRow]]:
    """No two parts change one contract. Contracts that hand a meter on to each other share the last part."""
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
    parts = [Part() for _ in range(len(groups) + 1)]
    for row, name in zip(rows, owner_of_each, strict=True):
        parts[places.get(name, -1)].append(row)
    return [part for part in parts if part]
