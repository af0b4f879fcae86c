"""The periods in which a contract is billed: its billing years, or their quarters."""

from collections.abc import Iterator
from itertools import pairwise

from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.supply.billing_years import Turn
from waermekonto.domain.supply.facts import ContractFacts


def cycle_periods(facts: ContractFacts, start: Date, on: Date) -> list[Period]:
    """Return the years or quarters from a day on that are over, and the last days of a contract that has ended."""
    life = facts.supply.period
    turns = list(facts.years.turns(start.year - 1, on.year + 2))
    stops = [*(_stop_at(turn, facts, on) for turn in turns), *_quarter_stops(turns, facts)]
    periods = Period(start, life.stop).split(stop for stop in stops if stop)
    return [period for period in periods if period.stop <= on or period.last == life.last == on]


def awaited_reading(facts: ContractFacts, on: Date) -> Turn | None:
    """Return the turn of the year that has passed, but whose bill still waits for a reading in its window."""
    passed = (turn for turn in facts.years.turns(on.year - 1, on.year) if turn.anniversary <= on)
    return next((turn for turn in passed if turn.is_open and _awaits_reading(turn, facts, on)), None)


def years_ending_in(year: int, facts: ContractFacts) -> Period:
    """Return the days of the billing year whose regular end lies in a calendar year; of both, if two end there."""
    turns = list(facts.years.turns(year - 2, year + 1))
    first = [turn for turn in turns if turn.anniversary <= Date(year, 1, 1)][-1]
    last = [turn for turn in turns if turn.anniversary <= Date(year + 1, 1, 1)][-1]
    return Period(_first_day(first, facts), _first_day(last, facts))


def _stop_at(turn: Turn, facts: ContractFacts, on: Date) -> Date | None:
    """Return the day after the bill that a turn of the year ends, or None if that is not settled yet."""
    if turn.is_open and (on < turn.anniversary or _awaits_reading(turn, facts, on)):
        return None
    return _first_day(turn, facts)


def _first_day(turn: Turn, facts: ContractFacts) -> Date:
    return (turn.is_open and _after_reading(turn, facts)) or turn.first_day


def _awaits_reading(turn: Turn, facts: ContractFacts, on: Date) -> bool:
    is_supplied = turn.anniversary in facts.supply.period
    return is_supplied and on < turn.window.last and not facts.estimate and not _after_reading(turn, facts)


def _after_reading(turn: Turn, facts: ContractFacts) -> Date | None:
    """Return the day after the reading that is nearest to the year's end. One of all meters comes first.

    A contract that ends in the window gets no bill of its own for the few days.
    """
    life = facts.supply.period
    if life.stop in turn.window:
        return life.stop
    read: dict[Date, set[int]] = {}
    for reading in facts.readings:
        if day_after(reading.day) in turn.window and reading.day in life:
            read.setdefault(reading.day, set()).add(reading.meter)

    def distance(day: Date) -> tuple[bool, int, Date]:
        is_partial = any(meter.slot not in read[day] for meter in facts.meters_on(day))
        return is_partial, abs(day_after(day).toordinal() - turn.anniversary.toordinal()), day

    return day_after(min(read, key=distance)) if read else None


def _quarter_stops(turns: list[Turn], facts: ContractFacts) -> Iterator[Date]:
    if all(terms.cycle != "quarterly" for terms in facts.terms):
        return
    for turn, following in pairwise(turns):
        for months in (3, 6, 9):
            stop = turn.anniversary.add(months=months)
            if stop < following.anniversary and facts.terms_on(day_before(stop)).cycle == "quarterly":
                yield stop
