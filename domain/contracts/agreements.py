"""Deciding what a row of a contracts table means for a contract."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from attrs import NOTHING, evolve, fields, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.contracts.meter_changes import MeterChange, record_meter_change
from waermekonto.domain.contracts.readings import meter_named
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import ALWAYS, F, FactLog
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import FIRST_SLOT, Meter
from waermekonto.domain.supply.terms import D, Supply, Terms, begun_by, merged

_NEEDED = ("tariff", "start", "meter", "start_reading")
_METER_FIELDS = {"meter": "number", "start_reading": "start_reading", "meter_unit": "unit", "meter_digits": "digits"}


@frozen
class ContractRow:
    place: Place
    contract: str
    valid_from: Date | None
    cells: Mapping[str, Any]
    """By column; None where a cell is empty."""


def record_agreements(
    contract: Contract, customer: Customer, rows: Iterable[ContractRow], recording: Recording
) -> None:
    """Open a contract, change it from a day on, or complete it.

    An empty cell says nothing, unless the import replaces: then it clears what was recorded.
    """
    seen: dict[Date | None, ContractRow] = {}
    for row in sorted(rows, key=lambda row: row.valid_from or ALWAYS):
        twin = seen.setdefault(row.valid_from, row)
        with recording.one_row():
            if twin.cells != row.cells:
                recording.refuse(
                    row.place,
                    f"contract {contract.name} stands differently in {twin.place}. Keep one of the two rows, "
                    "or give the change a valid_from.",
                )
            elif contract.version or _can_open(row, recording):
                _record_row(contract, customer, row if contract.version else evolve(row, valid_from=None), recording)


def _can_open(row: ContractRow, recording: Recording) -> bool:
    if missing := [name for name in _NEEDED if row.cells.get(name) is None]:
        recording.refuse(row.place, f"new contract {row.contract} needs {' and '.join(missing)}. Fill that in.")
        return False
    if row.valid_from and row.cells["start"] < row.valid_from:
        recording.refuse(
            row.place,
            f"contract {row.contract} is new, so it cannot change from {row.valid_from}. "
            "Add a row without valid_from for its terms at the start.",
        )
        return False
    return True


def _record_row(contract: Contract, customer: Customer, row: ContractRow, recording: Recording) -> None:
    faults_before = len(recording.faults)
    from_start = row.valid_from is not None and row.valid_from <= contract.supply_known_by().start
    supply = _sift(Supply, contract.supply, None, row.cells, row, recording)
    terms = _sift_dated(Terms, contract.terms, row, from_start, recording)
    addressees = _sift_dated(Addressee, customer.addressees, row, from_start, recording)
    for new in supply:
        if new.end and new.end < new.start:
            recording.refuse(row.place, f"end ({new.end}) lies before start ({new.start}). Correct one of the two.")
        if new.supply_start and new.supply_start > new.start:
            recording.refuse(
                row.place, f"supply_start ({new.supply_start}) lies after start ({new.start}). Correct it."
            )
    if len(recording.faults) > faults_before:
        return
    if row.valid_from and (terms or addressees) and row.valid_from < contract.supply_known_by().start:
        recording.warn(
            row.place,
            f"{row.valid_from} lies before the start of {contract.name}, so the change holds from its first day.",
        )
    contract.agree(supply, terms, recording.stamp)
    _record_meter(contract, row, recording)
    for addressee in addressees:
        customer.record(addressee, recording.stamp)


def _record_meter(contract: Contract, row: ContractRow, recording: Recording) -> None:
    """A row speaks of the meter that it names, or else of the first. A dated row with a new one is an exchange."""
    cells = {field: row.cells[column] for column, field in _METER_FIELDS.items() if column in row.cells}
    named = meter_named(contract, cells["number"]) if cells.get("number") else None
    if row.valid_from and cells.get("number") and not named and row.valid_from > contract.supply_known_by().start:
        exchange = MeterChange(
            place=row.place, contract=row.contract, day=day_before(row.valid_from), removes=True, new=cells
        )
        record_meter_change(contract, exchange, recording)
        return
    slot = named.slot if named else FIRST_SLOT
    cells |= {"slot": slot} | ({"number": named.number} if named and not recording.replace else {})
    for meter in _sift(Meter, contract.meters, slot, cells, row, recording):
        contract.record_meter(meter, recording.stamp)


def _sift_dated(
    kind: type[D], log: FactLog[D], row: ContractRow, from_start: bool, recording: Recording
) -> tuple[D, ...]:
    recorded, day = log.current(), row.valid_from
    if day and day not in recorded:
        in_force = merged(begun_by(recorded.values(), day)).said if recorded else {}
        given = {
            f.name: row.cells[f.name]
            for f in fields(kind)
            if f.name != "valid_from" and row.cells.get(f.name) is not None
        }
        # Later on, even what is in force already is news: an earlier change may yet be recorded.
        if not given or (from_start and given.items() <= in_force.items()):
            return ()
    return _sift(kind, log, day, {**row.cells, "valid_from": day}, row, recording)


def _sift(
    kind: type[F], log: FactLog[F], key: Hashable, cells: Mapping[str, Any], row: ContractRow, recording: Recording
) -> tuple[F, ...]:
    """Return the fact of one kind that the row makes new, if any."""
    defaults = {f.name: f.default for f in fields(kind) if f.eq}
    given = {name: cells[name] for name in defaults if cells.get(name) is not None or name == "valid_from"}
    if recording.replace and (row.valid_from is None or "valid_from" in defaults):
        kept = () if row.valid_from else _NEEDED
        given = {n: d for n, d in defaults.items() if n in cells and d is not NOTHING and n not in kept} | given
    given |= {"known_on": recording.stamp.on, "source": row.place}
    fact = evolve(rival, **given) if (rival := log.current().get(key)) else kind(**given)

    def describe_conflict(new: F, old: F) -> str | None:
        pairs = ((name, getattr(new, name), getattr(old, name)) for name in defaults)
        said = [
            f"{name} = {here} here, but {before} before" for name, here, before in pairs if before not in (None, here)
        ]
        return f"{f'meter {key} of ' * (kind is Meter)}contract {row.contract} has {'; '.join(said)}" if said else None

    dated = ", or give the change its own valid_from" if "valid_from" in defaults else ""
    return recording.new_facts(
        log,
        [fact],
        describe_conflict=describe_conflict,
        remedy=f"Import with --replace if the recorded entry is wrong{dated}.",
    )
