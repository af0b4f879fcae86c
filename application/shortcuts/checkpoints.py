"""Settling a contract's next days from the recent end of its stream, however long its history is.

A bookmark says that the readings, payments and invoices up to some version lie before all that the next bill can
rest on. It holds no amounts, and whatever the recent events leave in doubt is settled from the whole stream.
"""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.streams import Event

BULKY = (
    own.ReadingsRecorded,
    own.PaymentsReceived,
    own.DebitsCollected,
    own.PublicationsApplied,
    own.BillIssued,
    own.CorrectionIssued,
    own.BillCancelled,
    own.BillRechecked,
)
"""The kinds of event that are passed over. An index value whose copy is passed over is copied again if need be."""


@frozen
class ReplayCheckpoint:
    version: int
    billed: Period
    """The days that are billed without a gap, from the first bill on."""
    anchor: Date
    """Every reading and every bill that is passed over lies before this day."""
    made_on: Date

    def passes(self, event: Event) -> bool:
        """Whether the days after the billed ones can do without an event."""
        match event:
            case own.ReadingsRecorded():
                return all(reading.day < self.anchor for reading in event.readings)
            case own.PaymentsReceived():
                return all(payment.for_date < self.billed.stop for payment in event.payments)
            case own.BillIssued():
                # A new bill is held against the year before it.
                return event.invoice.period.stop <= min(self.anchor, self.billed.stop.subtract(years=1))
        return True


def bookmark_for(contract: Contract, events: Sequence[Event], on: Date) -> ReplayCheckpoint | None:
    """Return how far a contract that has just been billed can do without the events that it was loaded from."""
    periods = sorted([*contract.billed_before, *(billed.invoice.period for billed in contract.bills)])
    start = min(period.start for period in (*periods, *(billed.invoice.period for billed in contract.billed.values())))
    billed = Period(start, max(period.stop for period in periods))
    if billed.days <= 366 or billed.without(periods) or on < contract.last_change:
        return None
    anchor = _anchor(contract, billed, on)
    passed = list(takewhile(ReplayCheckpoint(0, billed, anchor, on).passes, events))
    return ReplayCheckpoint(passed[-1].originator_version, billed, anchor, on) if passed else None


def _anchor(contract: Contract, billed: Period, on: Date) -> Date:
    """Return the earliest of the running meters' last readings within the billed days."""
    facts = contract.metering_known_by(on)
    running = (meter for meter in facts.meters if billed.stop in meter.period(facts.supply.start))
    lasts = (max(r.day for r in facts.readings_of(meter) if r.day < billed.stop) for meter in running)
    return min(lasts, default=billed.last)


def resumed(name: str, events: Sequence[Event], bookmark: ReplayCheckpoint, on: Date) -> Contract | None:
    """Return the contract without what the bookmark passes over, or None if that is not enough on this day."""
    recent = [event for event in events if event.originator_version > bookmark.version]
    versions = [bookmark.version, *(event.originator_version for event in recent)]
    if on < bookmark.made_on or any(later != earlier + 1 for earlier, later in pairwise(versions)):
        return None
    contract = Contract.replayed(name)
    contract.billed_before, contract.version = [bookmark.billed], versions[-1]
    for event in events:
        if event.originator_version <= bookmark.version and isinstance(event, BULKY):
            continue
        if isinstance(event, own.BillCancelled):
            return None
        if (bill := _follows(event)) and bill not in contract.billed:
            contract.last_billed_on = event.on
        else:
            event.apply(contract)
    return contract if _suffices(contract, bookmark, on) else None


def _follows(event: Event) -> str | None:
    if isinstance(event, own.CorrectionIssued):
        return event.invoice.corrects
    return event.number if isinstance(event, own.BillRechecked) else None


def _suffices(contract: Contract, bookmark: ReplayCheckpoint, on: Date) -> bool:
    ends = [end for billed in contract.bills for _, bill in billed.settlements for end in bill.ends]
    return (
        bool(contract.bills)
        and contract.last_change <= on
        and contract.supply_known_by(on).start < bookmark.billed.stop
        and _anchor(contract, bookmark.billed, on) >= bookmark.anchor
        and not any(end.origin == "estimated" for end in ends)
        and not any(basis.day < bookmark.anchor <= end.day for end in ends for basis in end.basis)
    )
