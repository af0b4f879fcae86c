"""Recognising readings that cannot change a bill. Otherwise each month's would have every bill reviewed."""

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ReadingsRecorded
from waermekonto.domain.kernel.facts import EVER


def leaves_bills_alone(contract: Contract) -> bool:
    """Tell whether all that is pending are latest readings of meters that had been read past the billed days already.

    A bill rests on nothing beyond a meter's first reading on or after its last day.
    """
    if not contract.billed or len(contract.pending_events) != 1:
        return False
    event = contract.pending_events[0]
    if not isinstance(event, ReadingsRecorded):
        return False
    first_new = event.readings[0].serial
    last_billed = max(billed.invoice.period.last for billed in contract.billed.values())
    latest = max((reading.day for reading in contract.readings if reading.serial < first_new), default=EVER)
    read_past = {
        reading.meter
        for reading in contract.readings.known_by()
        if reading.serial < first_new and reading.day >= last_billed
    }
    return all(reading.meter in read_past and reading.day > latest for reading in event.readings)
