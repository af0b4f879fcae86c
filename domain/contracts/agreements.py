"""The rules for opening a contract, changing it from a day on, completing it and ending it."""

from typing import TYPE_CHECKING, Any

from attrs import evolve

from waermekonto.domain.contracts import events, meter_changes
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.meters import meter_named
from waermekonto.domain.contracts.particulars import (
    NEEDED_TO_OPEN,
    Agreement,
    new_dated_facts,
    new_facts,
    warn_if_before_start,
)
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import FIRST_SLOT, Meter
from waermekonto.domain.supply.terms import Supply, Terms

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract

_METER_FIELDS = {"meter": "number", "start_reading": "start_reading", "meter_unit": "unit", "meter_digits": "digits"}


def agree(contract: "Contract", agreement: Agreement, recording: Recording) -> Decision:
    """Decide what an agreement makes new of a contract's supply, terms and meter."""
    start = None
    if not contract.version:
        if fault := _why_not_opened(agreement):
            recording.refuse(agreement.place, fault)
            return
        agreement = evolve(agreement, valid_from=None)
    elif agreement.valid_from:
        start = contract.supply_known_by().start
    faults_before = len(recording.faults)
    supplies = new_facts(Supply, contract.supply, None, agreement.particulars, agreement, recording)
    new_terms = new_dated_facts(Terms, contract.terms, agreement, start, recording)
    for supply in supplies:
        _check_days(supply, recording)
    if len(recording.faults) > faults_before:
        return
    for supply in supplies:
        moves_out = supply.end and supply.replaces and not contract.supply[supply.replaces[0]].end
        yield NewEvent(events.MovedOut if moves_out else events.SupplyAgreed, supply=supply)
    for terms in new_terms:
        warn_if_before_start(agreement, start, recording)
        yield NewEvent(events.TermsAgreed, terms=terms)
    yield from _agree_on_meter(contract, agreement, recording)


def _why_not_opened(agreement: Agreement) -> Message | None:
    particulars = agreement.particulars
    missing = [column(name) for name in NEEDED_TO_OPEN if particulars.get(name) is None]
    if missing:
        return Message("contracts.incomplete", contract=agreement.contract, missing=missing)
    start = particulars["start"]
    if start and agreement.valid_from and start < agreement.valid_from:
        return Message(
            "contracts.change-before-opening",
            contract=agreement.contract,
            day=agreement.valid_from,
            valid_from=column("valid_from"),
        )
    return None


def _check_days(supply: Supply, recording: Recording) -> None:
    start = column("start")
    if supply.end and supply.end < supply.start:
        recording.refuse(
            supply.source,
            Message("contracts.end-before-start", end=column("end"), last=supply.end, start=start, first=supply.start),
        )
    if supply.supply_start and supply.supply_start > supply.start:
        recording.refuse(
            supply.source,
            Message(
                "contracts.supply-after-start",
                supply_start=column("supply_start"),
                began=supply.supply_start,
                start=start,
                first=supply.start,
            ),
        )


def _agree_on_meter(contract: "Contract", agreement: Agreement, recording: Recording) -> Decision:
    """An agreement speaks of the meter that it names, or else of the first. A dated one with a new meter exchanges."""
    stated: dict[str, Any] = {
        _METER_FIELDS[name]: value for name, value in agreement.particulars.items() if name in _METER_FIELDS
    }
    number = stated.get("number")
    named = meter_named(contract, number) if number else None
    day = agreement.valid_from
    if day and number and not named and day > contract.supply_known_by().start:
        exchange = MeterChange(
            place=agreement.place, contract=agreement.contract, day=day_before(day), removes=True, new=stated
        )
        yield from meter_changes.exchange(contract, exchange, recording)
        return
    stated["slot"] = named.slot if named else FIRST_SLOT
    if named and not recording.replace:
        stated["number"] = named.number
    for meter in new_facts(Meter, contract.meters, stated["slot"], stated, agreement, recording):
        yield NewEvent(events.MeterRecorded, meter=meter)
