"""What becomes of the entries that hung on a tariff, a first day or a meter's number when that is put right."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from attrs import evolve

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.conditions import Clauses, fault_of, with_tariff_and_unit
from waermekonto.domain.contracts.moved_handover import dated_in, replaced_supply
from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import meter_key

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def keep_or_name(contract: "Contract", clauses: Clauses, recording: Recording) -> None:
    """Carry over what hung on the facts that a contract's unsaved events replace, and warn of what cannot be."""
    if former := replaced_supply(contract):
        for warning in _after_new_start(contract, former.period):
            recording.warn(contract.supply_known_by().source, warning)
    for event in list(contract.pending_events):
        if isinstance(event, events.TermsAgreed) and event.terms.replaces:
            wrong = contract.terms[event.terms.replaces[0]].tariff
            if wrong and wrong != event.terms.tariff:
                _follow_tariff(contract, wrong, clauses, event.terms.source, recording)
        elif isinstance(event, events.MeterRecorded) and event.meter.replaces:
            meter = event.meter
            number = contract.meters[meter.replaces[0]].number
            count = sum(reading.meter == meter.slot for reading in contract.readings.known_by())
            if count and meter_key(number) != meter_key(meter.number):
                warning = Message(
                    "mistakes.readings-stay", contract=contract.name, count=count, former=number, meter=meter.number
                )
                recording.warn(meter.source, warning)


def _after_new_start(contract: "Contract", former: Period) -> Iterator[Message]:
    start = contract.supply_known_by().start
    if start == former.start:
        return
    if not any(isinstance(event, events.MeterRecorded) for event in contract.pending_events):
        yield Message("mistakes.start-reading-stays", contract=contract.name, day=day_before(start))
    if start > former.start:
        lost = Period(former.start, start)
        if count := sum(reading.day in lost for reading in contract.readings.known_by()):
            yield Message("mistakes.readings-before-start", contract=contract.name, count=count, day=start)
        yield from dated_in(contract, lost)


def _follow_tariff(contract: "Contract", wrong: str, clauses: Clauses, place: Place, recording: Recording) -> None:
    """An own price was agreed with the customer, so it moves to the right tariff if that has such a price."""
    facts = contract.metering_known_by(EVER)
    for condition in contract.conditions.known_by():
        tariff = facts.terms_on(max(condition.valid_from or ALWAYS, facts.supply.start)).tariff_id
        if condition.tariff != wrong or tariff == wrong:
            continue
        rules = [rule for clause in clauses[tariff] for rule in clause.prices.values()]
        moved = None if fault_of(condition, rules) else with_tariff_and_unit(condition, facts, clauses)
        about = {"contract": contract.name, "price": condition.price, "tariff": tariff}
        if moved and (condition.base is None or moved.unit == condition.unit):
            contract.grant_conditions([evolve(moved, known_on=recording.stamp.on)], clauses, recording)
            recording.warn(place, Message("mistakes.condition-kept", **about))
        else:
            recording.warn(place, Message("mistakes.condition-lost", **about))
    for charge in contract.charges.known_by():
        tariff = facts.terms_on(facts.supply.nearest_day(charge.day)).tariff_id
        if charge.price and all(charge.price not in clause.prices for clause in clauses[tariff]):
            warning = Message(
                "mistakes.charge-unpriced", contract=contract.name, price=charge.price, day=charge.day, tariff=tariff
            )
            recording.warn(place, warning)
