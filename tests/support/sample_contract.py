"""A sample contract without a store, and short ways to give it commands and to see what they did."""

from datetime import UTC, datetime
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.meters import Reading
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.tariffs.shared import SharedFacts

day = Date.fromisoformat
TODAY = day("2026-02-01")
STAMP = CommandStamp(TODAY, "tester", datetime(2026, 2, 1, 12, tzinfo=UTC))
PLACE = Place("sample.csv", 2)
ORIGIN = {"known_on": TODAY, "source": PLACE}
OPENING = {"tariff": "T", "start": day("2025-01-01"), "meter": "M1", "start_reading": Decimal(100)}
NOTHING_SHARED = SharedFacts({}, {}, ())


@frozen
class Outcome:
    """The topics of the events that a command recorded, and the codes of its faults and warnings."""

    events: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def recorded(*events, warnings=()):
    return Outcome(events=events, warnings=tuple(warnings))


def refused(*faults):
    return Outcome(faults=faults)


def topics(stream):
    """Return the topics of a stream's new events without their prefix, and forget the events."""
    return tuple(event.TOPIC.partition(".")[2] for event in stream.collect_events())


def outcome(command, *arguments, replace=False):
    """Give a command that takes a recording."""
    recording = Recording(STAMP, replace)
    command(*arguments, recording)
    faults = tuple(fault.code for fault in recording.faults)
    return Outcome(topics(command.__self__), faults, tuple(warning.code for warning in recording.warnings))


def agreement(valid_from=None, contract="C", **particulars):
    return Agreement(PLACE, contract, valid_from and day(valid_from), particulars)


def opened(name="C", **particulars):
    """Return a contract that starts on 2025-01-01 with meter M1 at 100 kWh."""
    contract = Contract.replayed(name)
    assert not outcome(contract.agree, agreement(contract=name, **OPENING | particulars)).faults
    return contract


def reading(on, value, **more):
    return Reading(**ORIGIN, day=day(on), value=Decimal(value), **more)


def payment(on, amount, **more):
    return Payment(**ORIGIN, day=day(on), for_date=day(on), amount=Decimal(amount), **more)


def exchange(on="2025-06-30", old_reading=Decimal(500), **new):
    new = {"number": "M2", "start_reading": Decimal(0)} | new
    return MeterChange(place=PLACE, contract="C", day=on and day(on), removes=True, old_reading=old_reading, new=new)


def invoice(number, first="2025-01-01", last="2025-12-31", *, kind="bill", issued_on=TODAY, inputs=(), **more):
    period = Period.inclusive(day(first), day(last))
    bill = Bill(period=period, inputs=dict(inputs))
    return Invoice(kind=kind, number=number, period=period, issued_on=issued_on, bill=bill, **more)


def issued(contract, *invoices):
    for each in invoices:
        contract.issue(each, NOTHING_SHARED, STAMP)
    return topics(contract)
