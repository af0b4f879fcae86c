"""A year that has not happened, settled at the prices of one day."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import get_args

from attrs import evolve
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.units import Medium
from waermekonto.domain.settlement.scenario import EVERY_PRICE, FrozenBook, Scenario
from waermekonto.domain.settlement.settle import Settlement, settle
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts

_SUPPOSED = Place("supposed year")


Freezing = Callable[[PriceBook, str, Period, Date], PriceBook]


def frozen_book(
    book: PriceBook, tariff: str, year: Period, day: Date, kind: type[FrozenBook] = FrozenBook
) -> PriceBook:
    """Return a book in which a tariff's prices and the VAT rate of one day hold for a whole year."""
    vat = evolve(book.vat.on(day), valid_from=year.start)
    shared = SharedFacts({tariff: [_lasting(book.clause_on(tariff, day), year)]}, book.facts.publications, [vat])
    return Scenario(frozen_on={EVERY_PRICE: day}, frozen_before=True).book(shared, None, kind)


def supposed_year(
    facts: ContractFacts,
    book: PriceBook,
    year: Period,
    day: Date,
    used: Mapping[Medium, Decimal],
    freeze: Freezing = frozen_book,
) -> Settlement:
    """Settle twelve months in which the terms, meters, prices and VAT rate of one day hold throughout.

    `used` has the kWh or m³ of each medium. Of `facts`, only the supply and the terms are needed; a contract without
    meters is taken to have one for heat. Raises RefusedError like `settle`. A run gives a `freeze` that keeps its
    books, so that each price is worked out once.
    """
    terms = evolve(facts.terms_on(day), valid_from=None)
    clause = book.clause_on(terms.tariff_id, day)
    conditions = {
        facts.condition_on(day, rule.id, tier)
        for rule in clause.prices.values()
        for tier in (None, *(each.number for each in rule.tiers))
    }
    meters = [_meter(slot, medium, day) for slot, medium in enumerate(_media(facts, clause, day, used), start=1)]
    unread = dict(used)
    readings = [
        # The first meter of a medium measures all of it.
        Reading(known_on=day, source=_SUPPOSED, meter=m.slot, day=year.last, value=unread.pop(m.medium, Decimal(0)))
        for m in meters
    ]
    supposed = ContractFacts(
        supply=evolve(facts.supply, start=year.start, end=None, supply_start=facts.supply.began),
        terms=[terms],
        meters=meters,
        readings=readings,
        conditions=[evolve(condition, valid_from=None) for condition in conditions if condition],
    )
    return settle(supposed, freeze(book, clause.tariff, year, day), year)


def _media(facts: ContractFacts, clause: Clause, day: Date, used: Mapping[Medium, Decimal]) -> Iterator[Medium]:
    """Yield the medium of each meter: those of the day, and one for a medium that is billed but has none yet."""
    installed = [meter.medium for meter in facts.meters_on(day)]
    needed = {"heat"}
    for rule in clause.prices.values():
        if rule.billed_media and not rule.only_if and not any(medium in installed for medium in rule.billed_media):
            needed.add(rule.billed_media[0])
    yield from installed
    for medium in get_args(Medium):
        if medium not in installed and (medium in needed or (used.get(medium) and not facts.meters)):
            yield medium


def _meter(slot: int, medium: Medium, day: Date) -> Meter:
    meter = Meter(known_on=day, source=_SUPPOSED, slot=slot, number=medium, start_reading=Decimal(0))
    return meter if medium == "heat" else evolve(meter, unit="m3", water=medium)


def _lasting(clause: Clause, year: Period) -> Clause:
    """Return a clause that holds for the whole year, and whose tiers go by that year wherever it begins."""
    prices = {name: evolve(rule, tier_period="bill") for name, rule in clause.prices.items()}
    return evolve(clause, valid_from=min(clause.valid_from, year.start), valid_to=None, prices=prices)
