"""A customer moves out."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import TypeVar

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.application import arguments, spellings
from waermekonto.application.arguments import Day, Number
from waermekonto.application.billing.affected import affected_bills
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.running import run_one
from waermekonto.application.context import Context
from waermekonto.application.imports.contracts import record_agreements
from waermekonto.application.imports.handovers import hand_over_last_readings, take_successors_along, warn_of_handovers
from waermekonto.application.imports.importing import billed_and_changed
from waermekonto.application.ledgers.under_way import overtaken_orders
from waermekonto.application.results import RunResult
from waermekonto.application.spellings.countries import country
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.contracts.meters import meter_on
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.kernel.days import day_after
from waermekonto.domain.kernel.errors import Fault, InputError, Place, RefusedError, fault_at
from waermekonto.domain.kernel.messages import Message, Worded, all_worded, column, say
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import Reading

T = TypeVar("T")

_SOURCE = "move-out"
_END = Place(_SOURCE, 1)
_ADDRESS = Place(_SOURCE, 2)


@frozen
class MoveOut:
    """The request to end a contract and to bill what is left."""

    contract: str
    last_day: Day
    reading: Number | Mapping[str, Number] | None = field(default=None, kw_only=True)
    address: Mapping[str, str] | None = field(default=None, kw_only=True)
    estimate: bool = field(default=False, kw_only=True)
    release: bool = field(default=False, kw_only=True)
    replace: bool = field(default=False, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@frozen
class _LastReading:
    source: Place
    meter: str | None
    value: Decimal


@use_case(MoveOut)
def move_out(context: Context, request: MoveOut) -> RunResult:
    """End a contract and issue its final bill.

    `reading` is the meter at the end of the last day, or each meter's by its number. `address` holds the
    `street`, `postcode` and `city` that the bill is forwarded to, and any `care_of` line and `country`.
    """
    store = context.store
    stamp = context.invoice_stamp(request.on)
    name = arguments.name(request.contract, "contract")
    last_day = arguments.day(request.last_day, Message("arguments.last-day"))
    faults: list[Fault] = []
    forwarding = _forwarding(name, request.address, min(day_after(last_day), stamp.on), faults)
    readings = _last_readings(request.reading, last_day, context.today(), faults)

    def attempt() -> tuple[Recording, list[str]]:
        recording = Recording(stamp, request.replace)
        recording.faults += faults
        contract = store.require(Contract, name)
        if contract.erased_on:
            raise RefusedError(erased(contract))
        customer = store.load(Customer, name)
        contract.move_out(last_day, _END, recording)
        record_agreements(contract, customer, forwarding, recording)
        contract.record_readings(_of_meters(contract, readings, last_day, recording), recording)
        contracts = {name: contract}
        take_successors_along(store, contracts, recording, needs_reading=True)
        hand_over_last_readings(store, contracts, recording)
        warn_of_handovers(store, contracts, recording)
        if recording.faults:
            raise InputError(recording.faults)
        recording.warnings += all_worded(overtaken_orders(store, contracts.values(), stamp.on))
        billed = billed_and_changed(contracts)
        store.commit([*contracts.values(), customer])
        return recording, billed

    recording, billed = until_saved(attempt)
    warnings = _warnings(context, recording, billed)
    order = Order(command="settle", act=stamp, estimate=request.estimate, release=request.release)
    result = run_one(store, order, name)
    return evolve(result, warnings=(*warnings, *result.warnings))


def _of_meters(contract: Contract, readings: Iterable[_LastReading], day: Date, recording: Recording) -> list[Reading]:
    found = []
    for last in readings:
        try:
            slot = meter_on(contract, day, last.meter, "heat").slot
        except RefusedError as error:
            recording.refuse(last.source, error.message)
            continue
        found.append(Reading(known_on=recording.stamp.on, source=last.source, meter=slot, day=day, value=last.value))
    return found


def _warnings(context: Context, recording: Recording, billed: Iterable[str]) -> list[Worded]:
    """Return the warnings of a recorded move-out, and one for each issued bill that it affects."""
    warnings = list(recording.warnings)
    affected = affected_bills(
        context.store, billed, recording.recorded, recording.stamp.on, warnings, context.executor()
    )
    owners = context.store.find(By.INVOICE, affected)
    owed = [say("contracts.bill-affected", about=owners[number][0], number=number) for number in affected]
    return [*dict.fromkeys(warnings), *owed]


def _forwarding(name: str, address: Mapping[str, str] | None, since: Date, faults: list[Fault]) -> list[Agreement]:
    """Return the agreement on a forwarding address, if there is one."""
    if not address:
        return []
    readers = {"street": _text, "postcode": _postcode, "city": _text, "care_of": _text, "country": _country}
    particulars = {}
    for key, value in address.items():
        arguments.one_of(key, tuple(readers), "address")
        particulars[key] = _read(value, readers[key], key, _ADDRESS, faults)
    return [] if faults else [Agreement(_ADDRESS, name, since, particulars)]


def _last_readings(
    given: Number | Mapping[str, Number] | None, day: Date, today: Date, faults: list[Fault]
) -> list[_LastReading]:
    if given is None:
        return []
    by_meter = given if isinstance(given, Mapping) else {"": given}
    readings = []
    for line, (number, figure) in enumerate(by_meter.items(), start=1):
        source = Place(_SOURCE, line)
        faults_before = len(faults)
        meter = _read(number, _text, "meter", source, faults)
        value = _read(figure, _meter_value, "reading", source, faults)
        if value is None or len(faults) > faults_before:
            continue
        if day > today:
            faults.append(fault_at(source, Message("tables.day-in-future", column=column("date"), day=day)))
        else:
            readings.append(_LastReading(source, meter, value))
    return readings


def _read(value: object, read: Callable[[object], T], name: str, place: Place, faults: list[Fault]) -> T | None:
    """Return a value of the request as it is read, or note the fault that a table's cell would have."""
    if isinstance(value, float):
        faults.append(fault_at(place, Message("tables.float", header=name)))
        return None
    try:
        return read(value)
    except ValueError as error:
        faults.append(fault_at(place, Message("tables.bad-cell", column=column(name), cause=error)))
        return None


def _text(value: object) -> str | None:
    if value is None:
        return None
    return spellings.text(value if isinstance(value, Decimal) else spellings.tidy(str(value))) or None


def _postcode(value: object) -> str | None:
    # A postcode that was kept as a number has lost the zero that those in Saxony and its neighbours begin with.
    text = _text(value)
    return f"0{text}" if text and re.fullmatch("[0-9]{4}", text) else text


def _country(value: object) -> str | None:
    text = _text(value)
    return text and country(text)


def _meter_value(value: object) -> Decimal:
    if isinstance(value, Decimal):
        number = spellings.number(value, None)
    else:
        digits = "" if value is None else spellings.tidy(str(value))
        if not digits:
            raise ValueError(say("tables.empty-cell"))
        number = spellings.program_number(spellings.bare_number(digits))
    if number < 0:
        raise ValueError(say("tables.negative", number=number))
    return number
