"""Importing meter readings."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import frozen

from waermekonto.application.imports.importing import Decided, billed_and_changed, grouped
from waermekonto.application.lookups import By
from waermekonto.application.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.entries import record_readings
from waermekonto.domain.contracts.facts import Reading
from waermekonto.domain.days import day_after
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.intake import Intake


@frozen
class ReadingRow:
    contract: str | None
    meter: str | None
    reading: Reading


def import_readings(store: Store, rows: Sequence[ReadingRow], intake: Intake) -> Decided:
    holders = store.find(By.METER, (row.meter for row in rows if row.meter and not row.contract))
    named = {row.contract for row in rows if row.contract}
    contracts = store.load_all(Contract, sorted(named.union(*holders.values())))

    def assigned() -> Iterator[tuple[str, Reading]]:
        for row in rows:
            try:
                name = _named(row, contracts) if row.contract else _by_meter(row, holders, contracts)
                yield name, row.reading
            except RefusedError as error:
                intake.refuse(row.reading.source, str(error))

    for name, readings in grouped(assigned()).items():
        record_readings(contracts[name], readings, intake)
    return Decided(list(contracts.values()), billed_and_changed(contracts))


def _named(row: ReadingRow, contracts: Mapping[str, Contract]) -> str:
    contract = contracts[str(row.contract)]
    if not contract.version:
        raise RefusedError(f"there is no contract {row.contract!r}. Check the number, or import the contract first.")
    meter = contract.supply_known_by().meter
    if row.meter not in (None, meter):
        raise RefusedError(f"contract {contract.name} has meter {meter}, not {row.meter}. Correct one of the two.")
    return contract.name


def _by_meter(row: ReadingRow, holders: Mapping[str, list[str]], contracts: Mapping[str, Contract]) -> str:
    supplies = {name: contracts[name].supply_known_by() for name in holders.get(str(row.meter), ())}
    supplies = {name: supply for name, supply in supplies.items() if supply.meter == row.meter}
    if not supplies:
        raise RefusedError(f"no contract has meter {row.meter!r}. Check the number, or import the contract first.")
    day = row.reading.day
    running = [name for name, supply in supplies.items() if day in supply.period]
    if len(running) > 1:
        raise RefusedError(f"meter {row.meter} belongs to {' and '.join(running)} on {day}. Name the contract.")
    by_start = sorted(supplies, key=lambda name: supplies[name].start)
    begun = [name for name in by_start if supplies[name].start <= day_after(day)]
    return running[0] if running else (begun[-1] if begun else by_start[0])
