"""Importing meter readings."""

from collections.abc import Mapping, Sequence
from functools import partial

from attrs import evolve, frozen

from waermekonto.application.imports.entries import no_contract
from waermekonto.application.imports.importing import PreparedImport, billed_and_changed
from waermekonto.application.imports.reading_parts import ReadingRow as ReadingRow
from waermekonto.application.imports.reading_parts import holders_of, parts_of
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts import downsampling
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ReadingsRecorded
from waermekonto.domain.contracts.handover import follow_readings
from waermekonto.domain.contracts.readings import leaves_bills_alone, meter_named, meter_on, record_readings
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply.meters import Meter, Reading, meter_key


@frozen
class _Part:
    recording: Recording
    writes: Writes
    billed: list[str]


def import_readings(store: Store, rows: Sequence[ReadingRow], recording: Recording) -> PreparedImport:
    task = partial(_decide_part, stamp=recording.stamp, replace=recording.replace)
    parts = list(store.spread(store, task, parts_of(store, rows)))
    for part in parts:
        recording.add(part.recording)
    return PreparedImport((), [name for part in parts for name in part.billed], written=[part.writes for part in parts])


def _decide_part(store: Store, rows: Sequence[ReadingRow], *, stamp: CommandStamp, replace: bool) -> _Part:
    recording, holders = Recording(stamp, replace), holders_of(store, rows)
    named = {row.contract for row in rows if row.contract}
    contracts = store.load_all(Contract, sorted(named.union(*holders.values())))
    record_reading_rows(store, contracts, holders, rows, recording)
    billed = billed_and_changed(contracts)
    # Otherwise each month's readings would have every bill of every year reviewed.
    untouched = {contract.id for contract in contracts.values() if leaves_bills_alone(contract)}
    writes = store.writes_of(contracts.values())
    writes = evolve(writes, unsettled=[stream for stream in writes.unsettled if stream not in untouched])
    return _Part(evolve(recording, recorded=[]), writes, billed)


def record_reading_rows(
    store: Store,
    contracts: dict[str, Contract],
    holders: Mapping[str, list[str]],
    rows: Sequence[ReadingRow],
    recording: Recording,
) -> None:
    """Contracts that take over a meter from one of these are added to them."""
    reference_data = ReferenceData.for_contracts(store, contracts.values())
    for name, by_slot in _assigned(rows, holders, contracts, recording).items():
        contract = contracts[name]
        kept = [r for slot, own in by_slot.items() for r in _thinned(contract, slot, own, reference_data, recording)]
        record_readings(contract, kept, recording)
    _hand_over(store, contracts, recording)


def _hand_over(store: Store, contracts: dict[str, Contract], recording: Recording) -> None:
    ended = [
        contract
        for contract in contracts.values()
        if contract.pending_events
        and (end := contract.supply_known_by().end)
        and any(
            isinstance(e, ReadingsRecorded) and any(r.day == end for r in e.readings) for e in contract.pending_events
        )
    ]
    holders = store.find(By.METER, (meter_key(meter.number) for contract in ended for meter in contract.meters))
    contracts |= store.load_all(Contract, set().union(*holders.values()) - contracts.keys())
    for contract in ended:
        for name in sorted({name for meter in contract.meters for name in holders[meter_key(meter.number)]}):
            follow_readings(contract, contracts[name], recording)


def _assigned(
    rows: Sequence[ReadingRow],
    holders: Mapping[str, list[str]],
    contracts: Mapping[str, Contract],
    recording: Recording,
) -> dict[str, dict[int, list[ReadingRow]]]:
    """Return the rows by contract and meter slot."""
    assigned: dict[str, dict[int, list[ReadingRow]]] = {}
    strangers: dict[str, ReadingRow] = {}
    # Where a contract has only ever had one meter, the day does not matter.
    settled: dict[tuple[str | None, str | None], list[ReadingRow]] = {}
    for row in rows:
        if own := settled.get((row.contract, row.meter)):
            own.append(row)
            continue
        try:
            candidates = [contracts[name] for name in holders.get(meter_key(row.meter or ""), ())]
            if found := _named(row, contracts[row.contract]) if row.contract else _by_meter(row, candidates):
                contract, meter = found
                own = assigned.setdefault(contract.name, {}).setdefault(meter.slot, [])
                own.append(row)
                if len(contract.meters) == 1 and len(candidates) <= 1:
                    settled[row.contract, row.meter] = own
            elif row.logged:
                strangers.setdefault(str(row.meter), row)
                recording.passed_over += 1
            else:
                raise RefusedError(f"no contract has meter {row.meter!r}. Check the number, or record the meter first.")
        except RefusedError as error:
            recording.refuse(row.source, str(error))
    if strangers:
        report = recording.refuse if recording.passed_over == len(rows) else recording.warn
        listed = ", ".join(list(strangers)[:10]) + (", …" if len(strangers) > 10 else "")
        report(
            next(iter(strangers.values())).source,
            f"no contract has these meters: {listed}. Record those that are yours.",
        )
    return assigned


def _named(row: ReadingRow, contract: Contract) -> tuple[Contract, Meter]:
    if not contract.version:
        raise RefusedError(no_contract(contract.name))
    return contract, meter_on(contract, row.day, row.meter, "water" if row.unit == "m3" else "heat")


def _by_meter(row: ReadingRow, candidates: list[Contract]) -> tuple[Contract, Meter] | None:
    found = [(contract, meter) for contract in candidates if (meter := meter_named(contract, str(row.meter)))]
    found = [pair for pair in found if pair[1].number == row.meter] or found
    if len(found) <= 1:
        return found[0] if found else None
    day = row.day
    supplies = {contract.name: contract.supply_known_by() for contract, _ in found}
    lives = {contract.name: meter.period(supplies[contract.name].start) for contract, meter in found}
    running = [pair for pair in found if day in lives[pair[0].name] and day in supplies[pair[0].name].period]
    if len(running) > 1:
        names = " and ".join(contract.name for contract, _ in running)
        raise RefusedError(f"meter {row.meter} belongs to {names} on {day}. Name the contract.")
    found.sort(key=lambda pair: lives[pair[0].name].start)
    return (running or [pair for pair in found if lives[pair[0].name].start <= day_after(day)] or found[:1])[-1]


def _thinned(
    contract: Contract, slot: int, rows: list[ReadingRow], reference_data: ReferenceData, recording: Recording
) -> list[Reading]:
    offered = [row.reading(slot) for row in rows]
    if not any(row.logged or row.at is not None for row in rows) and not downsampling.is_dense(offered):
        return offered
    kept = downsampling.last_of_each_day(offered)
    if any(row.logged for row in rows) or downsampling.is_dense(offered):
        facts = contract.metering_known_by(EVER)
        meter = facts.meter(slot)
        life = meter.period(facts.supply.start)
        kept = [reading for reading in kept if reading.day in life]
        if kept:
            days = Period(life.start, day_after(max(reading.day for reading in kept)))
            ends = downsampling.line_ends(contract, reference_data.on(EVER).facts, days)
            kept = downsampling.needed(kept, ends, [reading.day for reading in facts.readings_of(meter)])
    recording.passed_over += len(offered) - len(kept)
    return kept
