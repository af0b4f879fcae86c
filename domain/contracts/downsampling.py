"""Keeping, of a meter's daily or hourly values, only what billing needs."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import time

from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.supply.meters import Reading
from waermekonto.domain.tariffs.shared import SharedFacts

MOST_IN_A_MONTH = 6
"""A table with more values of one meter in a month is a logger's, not a clerk's."""


def is_dense(readings: Sequence[Reading]) -> bool:
    """Tell whether a meter's readings are so many that they come from a logger."""
    by_month = Counter((day.year, day.month) for day, _ in {(reading.day, reading.at) for reading in readings})
    return max(by_month.values(), default=0) > MOST_IN_A_MONTH


def last_of_each_day(readings: Sequence[Reading]) -> list[Reading]:
    """Return each day's last reading. All values for that moment are kept, so that a conflict is reported."""
    latest: dict[Date, time] = {}
    for reading in readings:
        latest[reading.day] = max(latest.get(reading.day, time.min), reading.at or time.max)
    return [reading for reading in readings if (reading.at or time.max) == latest[reading.day]]


def line_ends(contract: Contract, shared: SharedFacts, period: Period) -> set[Date]:
    """Return the month ends, and every other day of the period on which a line or a bill can end."""
    supply = contract.supply_known_by()
    clauses = [clause for tariff in contract.tariffs for clause in shared.clauses[tariff]]
    beyond = Period(period.start, day_after(period.stop))
    first_days = [
        *(month.start for month in beyond.by_months(1)[1:]),
        *(day for clause in clauses for rule in clause.rules.values() for day in rule.adjustment_dates(beyond)),
        *(
            day
            for clause in clauses
            for rule in clause.prices.values()
            for season in rule.in_season(beyond)
            for day in (season.start, season.stop)
            if rule.season and beyond.start < day < beyond.stop
        ),
        *(clause.valid_from for clause in clauses),
        *(change.valid_from for change in shared.vat_changes),
        *(terms.valid_from for terms in contract.terms),
        *(condition.valid_from for condition in contract.conditions),
        *(meter.first_day for meter in contract.meters),
        *(day for billed in contract.bills for day in (billed.invoice.period.start, billed.invoice.period.stop)),
    ]
    last_days = [supply.end, *(meter.last_day for meter in contract.meters)]
    return {day for day in (*(day_before(day) for day in first_days if day), *last_days) if day and day in period}


def needed(readings: Sequence[Reading], ends: Iterable[Date], recorded: Iterable[Date]) -> list[Reading]:
    """Return the readings of the days on which lines end and, where one has none, the nearest on either side."""
    offered = {reading.day for reading in readings}
    known = sorted(offered.union(recorded))
    keep = set(recorded)
    for end in ends:
        before = bisect_right(known, end) - 1
        after = bisect_left(known, end)
        if after < len(known):
            keep.update(known[max(before, 0) : after + 1])
    return [reading for reading in readings if reading.day in keep]
