"""The rules for a move-out that is put right after the next customer has moved in."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.handover import complete_handover, meters_in_common
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.terms import Supply

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def replaced_supply(contract: "Contract") -> Supply | None:
    """Return a contract's days as they were before its unsaved events, if those change them."""
    changed = (event.supply for event in contract.pending_events if isinstance(event, events.SupplyAgreed))
    first = next(changed, None)
    return contract.supply[first.replaces[0]] if first and first.replaces else None


def take_along(
    before: "Contract", after: "Contract", former_end: Date, recording: Recording, *, needs_reading: bool
) -> None:
    """Let a successor begin on the day after a move-out that has moved, at the meters' values of that day.

    One that began after a vacancy stays, unless the move-out now reaches into its days. Where the new last day has no
    reading, the former handover value counts as agreed until one comes, unless the caller `needs_reading`.
    """
    ending = before.supply_known_by()
    supply = after.supply_known_by()
    place = ending.source
    if ending.end is None:
        recording.refuse(place, Message("mistakes.end-needed", before=before.name, after=after.name))
        return
    start = day_after(ending.end)
    is_earlier = start < supply.start
    followed_at_once = supply.start == day_after(former_end) and meters_in_common(before, after)
    if start == supply.start or (is_earlier and not followed_at_once):
        return
    shifted = Period(min(start, supply.start), max(start, supply.start))
    faults = list(_obstacles(before, after, start))
    unread = _unread_meters(before, after, ending.end)
    if unread and needs_reading:
        faults.append(Message("mistakes.reading-needed", after=after.name, meters=unread, day=ending.end))
    # If the successor cannot follow an earlier day, a vacancy is left. That may be the truth, unlike an overlap.
    report = recording.warn if is_earlier else recording.refuse
    for fault in faults:
        report(place, Message("mistakes.not-taken-along", after=after.name, cause=fault) if is_earlier else fault)
    if faults:
        return
    # The caller has asked for the move-out only, and may not have allowed any other replacement.
    moving = evolve(recording, replace=True)
    _drop_former_handover(before, former_end, place, moving)
    pass_back_readings(after, before, ending.end, moving)
    began = {"supply_start": start} if supply.supply_start == supply.start else {}
    after.agree(Agreement(place, after.name, None, {"start": start, **began}), moving)
    after.follow_readings(before, moving)
    complete_handover(before, after, place, moving)
    recording.warn(place, Message("mistakes.taken-along", after=after.name, day=start, former=supply.start))
    if unread:
        recording.warn(place, Message("mistakes.value-kept", after=after.name, meters=unread, day=ending.end))
    for warning in dated_in(before if is_earlier else after, shifted):
        recording.warn(place, warning)


def pass_back_readings(after: "Contract", before: "Contract", last_day: Date, recording: Recording) -> None:
    """Give a contract the readings of its meters, up to a day, that only its successor has."""
    standing = before.readings.current()
    for old, new in meters_in_common(before, after):
        missing = [
            evolve(reading, meter=old.slot, unit=reading.unit or new.unit, known_on=recording.stamp.on)
            for reading in after.readings.known_by()
            if reading.meter == new.slot and reading.day <= last_day and (old.slot, reading.day) not in standing
        ]
        before.record_readings(missing, recording)


def withdraw_agreed_values(contract: "Contract", day: Date, recording: Recording) -> None:
    """Withdraw the values that were only agreed, and not read, for a handover at the end of a day."""
    meters = contract.meters.current()
    for reading in contract.readings.known_by():
        if reading.agreed and reading.day == day:
            contract.withdraw_reading(day, recording.stamp, meter=meters[reading.meter].number)


def dated_in(contract: "Contract", days: Period) -> Iterator[Message]:
    """Yield a warning for the charges and the plans that are dated on days which a contract has lost."""
    for charge in contract.charges.known_by():
        if charge.day in days:
            name = charge.text or charge.price
            yield Message("mistakes.charge-outside", contract=contract.name, charge=name, day=charge.day)
    for plan in contract.plans.known_by():
        if plan.first_due in days:
            yield Message("mistakes.plan-outside", contract=contract.name, day=plan.first_due)


def _obstacles(before: "Contract", after: "Contract", start: Date) -> Iterator[Message]:
    supply = after.supply_known_by()
    if supply.end and supply.end < start:
        yield Message("mistakes.no-day-left", after=after.name, end=supply.end)
    # A meter that came or went on the shifted days is recorded with the contract that loses them.
    loser = after if start > supply.start else before
    changed_on = Period(min(start, supply.start), max(start, supply.start))
    for meter in loser.meters.current().values():
        days = (meter.first_day and meter.first_reading(start).day, meter.last_day)
        if any(day and day in changed_on for day in days):
            yield Message("mistakes.meter-changed", contract=loser.name, meter=meter.number, days=changed_on)


def _unread_meters(before: "Contract", after: "Contract", day: Date) -> list[str]:
    return [
        old.number
        for old, new in meters_in_common(before, after)
        if old.first_day != day_after(day)
        and (old.slot, day) not in before.readings.current()
        and (new.slot, day) not in after.readings.current()
    ]


def _drop_former_handover(before: "Contract", former_end: Date, place: Place, recording: Recording) -> None:
    withdraw_agreed_values(before, former_end, recording)
    if any(reading.day == former_end for reading in before.readings.known_by()):
        recording.warn(place, Message("mistakes.former-reading-stays", day=former_end))
