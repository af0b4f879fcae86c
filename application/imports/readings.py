"""Importing meter readings."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.imports.entries import no_contract
from waermekonto.application.imports.handovers import hand_over_last_readings
from waermekonto.application.imports.importing import PreparedImport, billed_and_changed
from waermekonto.application.imports.offered import OfferedRows, Part
from waermekonto.application.imports.parts import Link, holders_by_key, linked_parts, successions
from waermekonto.application.shortcuts.later_readings import leaves_bills_alone
from waermekonto.application.shortcuts.reading_rows import ReadingRow as ReadingRow
from waermekonto.application.shortcuts.recent_readings import load_for_readings
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.spool import Spooled
from waermekonto.application.storage.store import Executor, Store, in_turn
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts import downsampling
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.contracts.meters import meter_named, meter_on
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply.meters import Meter, Reading, meter_key

_MOST_METERS_LISTED = 10


@frozen
class _PreparedPart:
    recording: Recording
    writes: Writes
    billed: list[str]
    """The changed contracts that have a bill."""
    unknown: dict[str, ReadingRow]
    """The first row of each meter in a log that is not ours."""
    unknown_rows: int


def import_readings(
    store: Store, rows: OfferedRows[ReadingRow], recording: Recording, executor: Executor = in_turn
) -> PreparedImport:
    """Record meter readings. A big import is decided in parts, which other processes may work on."""
    task = partial(_prepare_part, stamp=recording.stamp, replace=recording.replace)
    written = Spooled[Writes](store.recorder.open_spool)
    decided = Recording(recording.stamp)
    billed: list[str] = []
    unknown: dict[str, ReadingRow] = {}
    unknown_rows = 0
    for part in executor(store, task, linked_parts(rows, _links(store, rows))):
        decided.add(part.recording)
        written.append(part.writes)
        billed += part.billed
        unknown |= part.unknown
        unknown_rows += part.unknown_rows
    if unknown:
        # A log is judged as a whole: by whether any of its meters is ours.
        report = recording.refuse if unknown_rows == len(rows) else recording.warn
        listed = list(unknown)[:_MOST_METERS_LISTED]
        if len(unknown) > _MOST_METERS_LISTED:
            listed.append("…")
        report(unknown[listed[0]].source, Message("readings.unknown-meters", meters=listed))
    recording.add(decided)
    return PreparedImport((), billed, written=written)


def _links(store: Store, rows: OfferedRows[ReadingRow]) -> Iterator[Link]:
    """Yield the contracts that hand readings on to each other, and each meter with its holders."""
    yield from successions(store)
    yield from ((key, name) for key, names in holders_by_key(store, rows).items() for name in names)


def _prepare_part(store: Store, part: Part[ReadingRow], *, stamp: CommandStamp, replace: bool) -> _PreparedPart:
    recording = Recording(stamp, replace)
    rows = list(part)
    holders = store.find(By.METER, map(meter_key, {row.meter for row in rows if row.meter and not row.contract}))
    contracts = load_for_readings(store, _first_days(rows, holders))
    reference_data = ReferenceData.for_contracts(store, contracts.values())
    assigned, unknown = _assigned(rows, holders, contracts, recording)
    unknown_rows = recording.passed_over
    for name, by_slot in assigned.items():
        readings = []
        for slot, own in by_slot.items():
            readings += _downsampled(contracts[name], slot, own, reference_data, recording)
        contracts[name].record_readings(readings, recording)
    hand_over_last_readings(store, contracts, recording)
    billed = billed_and_changed(contracts)
    untouched = {contract.id for contract in contracts.values() if leaves_bills_alone(contract)}
    writes = store.writes_of(contracts.values())
    writes = evolve(writes, unsettled=[stream for stream in writes.unsettled if stream not in untouched])
    return _PreparedPart(evolve(recording, recorded=[]), writes, billed, unknown, unknown_rows)


def _first_days(rows: Sequence[ReadingRow], holders: Mapping[str, list[str]]) -> dict[str, Date]:
    """Return each contract that the rows may be for, in the order of the names, with the earliest of their days."""
    days: dict[str, Date] = {}
    for row in rows:
        for name in [row.contract] if row.contract else holders.get(meter_key(row.meter or ""), ()):
            days[name] = min(row.day, days.get(name, EVER))
    return dict(sorted(days.items()))


def _assigned(
    rows: Sequence[ReadingRow],
    holders: Mapping[str, list[str]],
    contracts: Mapping[str, Contract],
    recording: Recording,
) -> tuple[dict[str, dict[int, list[ReadingRow]]], dict[str, ReadingRow]]:
    """Return the rows by contract and meter slot, and the first of each logged meter that is not ours."""
    assigned: dict[str, dict[int, list[ReadingRow]]] = {}
    unknown: dict[str, ReadingRow] = {}
    # Where a contract has only ever had one meter, the day does not matter.
    single: dict[tuple[str | None, str | None], list[ReadingRow]] = {}
    for row in rows:
        if own := single.get((row.contract, row.meter)):
            own.append(row)
            continue
        try:
            candidates = [contracts[name] for name in holders.get(meter_key(row.meter or ""), ())]
            found = _named(row, contracts[row.contract]) if row.contract else _by_meter(row, candidates)
            if found:
                contract, meter = found
                own = assigned.setdefault(contract.name, {}).setdefault(meter.slot, [])
                own.append(row)
                if len(contract.meters) == 1 and len(candidates) <= 1:
                    single[row.contract, row.meter] = own
            elif row.logged:
                unknown.setdefault(str(row.meter), row)
                recording.passed_over += 1
            else:
                raise RefusedError(Message("readings.unknown-meter", meter=row.meter))
        except RefusedError as error:
            recording.refuse(row.source, error.message)
    return assigned, unknown


def _named(row: ReadingRow, contract: Contract) -> tuple[Contract, Meter]:
    if not contract.version:
        raise RefusedError(no_contract(contract.name))
    if contract.erased_on:
        raise RefusedError(erased(contract))
    if contract.is_withdrawn:
        raise RefusedError(withdrawn(contract.name))
    return contract, meter_on(contract, row.day, row.meter, "water" if row.unit == "m3" else "heat")


def _by_meter(row: ReadingRow, candidates: list[Contract]) -> tuple[Contract, Meter] | None:
    """Return the contract that holds a row's meter on its day, or else the nearest that does."""
    found = [(contract, meter) for contract in candidates if (meter := meter_named(contract, str(row.meter)))]
    found = [pair for pair in found if pair[1].number == row.meter] or found
    if len(found) <= 1:
        return found[0] if found else None
    day = row.day
    supplies = {contract.name: contract.supply_known_by() for contract, _ in found}
    lives = {contract.name: meter.period(supplies[contract.name].start) for contract, meter in found}
    running = [pair for pair in found if day in lives[pair[0].name] and day in supplies[pair[0].name].period]
    if len(running) > 1:
        names = [contract.name for contract, _ in running]
        raise RefusedError(Message("readings.meter-of-several", meter=row.meter, contracts=names, day=day))
    found.sort(key=lambda pair: lives[pair[0].name].start)
    begun = [pair for pair in found if lives[pair[0].name].start <= day_after(day)]
    return (running or begun or found[:1])[-1]


def _downsampled(
    contract: Contract, slot: int, rows: list[ReadingRow], reference_data: ReferenceData, recording: Recording
) -> list[Reading]:
    """Return a meter's rows as readings. Of a logger's values, only those that billing needs are kept."""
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
