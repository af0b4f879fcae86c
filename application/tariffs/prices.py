"""Looking up prices and index values."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.price_steps import price_step
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.indices.publications import Publication, values_that_count
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.pricing import Pricer, sizes_on
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.tariffs.tier_choice import NO_SIZES, SizeError


@frozen
class ListIndexValues:
    """A request for the values of a series."""

    series: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(ListIndexValues)
def index(context: Context, request: ListIndexValues) -> list[results.IndexValue]:
    """Return the known values of a series, each in its latest publication."""
    name = arguments.name(request.series, "series")
    on = context.day(request.on)
    publications = context.store.require(IndexSeries, name).publications.known_by(on)
    return [
        results.IndexValue(
            period=value.period,
            value=value.value,
            base_year=value.base_year,
            status=status_of(value),
            published_on=value.known_on,
            source=str(value.source),
            citation=value.citation,
        )
        for value in values_that_count(publications)
    ]


def status_of(value: Publication) -> Literal["final", "provisional"]:
    """Return `provisional` or `final`, as results name the standing of an index value."""
    return "provisional" if value.provisional else "final"


def series_in_use(store: Store, on: Date) -> dict[str, int]:
    """Return the series that the tariffs read today or will read, each with the first year that they may need."""
    years: dict[str, int] = {}
    for tariff in store.load_all(Tariff, store.names(Tariff)).values():
        clauses = sorted(tariff.clauses.known_by(on), key=lambda clause: clause.valid_from)
        begun = [clause for clause in clauses if clause.valid_from <= on]
        for clause in clauses[max(len(begun) - 1, 0) :]:
            for rule in clause.indices.values():
                year = rule.window(clauses[0].valid_from.subtract(years=1)).start // 12
                for day in (on, *(entry.valid_from for entry in rule.rebased if entry.valid_from > on)):
                    series = rule.series_on(day)
                    years[series] = min(year, years.get(series, year))
    return dict(sorted(years.items()))


@frozen
class PricesOnDay:
    """The prices of a tariff on a day, and the ids of those that cannot be given without a contract."""

    book: PriceBook
    clause: Clause
    supply_start: Date | None
    prices: list[Price]
    needs_contract: tuple[str, ...]
    terms: list[Price]
    by_formula: tuple[str, ...]
    """What a sheet states by its bases and formula alone: prices that lack a size, and terms that lack a value."""


def prices_on_day(store: Store, tariff: str, day: Date, contract: str | None, on: Date) -> PricesOnDay:
    """Work out every tier of every price that is valid on `day`, from what is known by `on`."""
    store.require(Tariff, tariff)
    facts = contract_facts(store, contract, tariff, on)
    supply_start = facts.supply.began if facts else None
    book = ReferenceData(store, [tariff]).on(on)
    clause = book.clause_on(tariff, day)
    found: list[Price] = []
    needs_contract = []
    by_formula = []
    for rule in clause.rules.values():
        if not supply_start and rule.adjusted_on(day) and clause.needs_supply_start(rule):
            needs_contract.append(rule.id)
            continue
        try:
            found += list(_prices_of(book, clause, rule, day, facts))
        except SizeError:
            needs_contract.append(rule.id)
            by_formula.append(rule.id)
        except RefusedError:
            if rule.id in clause.prices:
                raise
            # A price that needs this term on this day is refused for itself.
            by_formula.append(rule.id)
    billed = [price for price in found if price.rule.id in clause.prices]
    terms = [price for price in found if price.rule.id in clause.terms]
    return PricesOnDay(book, clause, supply_start, billed, tuple(needs_contract), terms, tuple(by_formula))


def _prices_of(
    book: PriceBook, clause: Clause, rule: PriceRule, day: Date, facts: ContractFacts | None
) -> Iterator[Price]:
    """Yield the price of each tier or, where zones are added up, a contract's sum of them."""
    summed = list(summed_price(book, clause, rule, day, facts))
    yield from summed or (price_for(book, clause, rule, tier, day, facts) for tier in rule.tiers)


def summed_price(
    book: PriceBook, clause: Clause, rule: PriceRule, day: Date, facts: ContractFacts | None
) -> Iterator[Price]:
    """Yield a contract's price for the sum of its zones, if the price adds them up."""
    if facts and rule.zones == "sum":
        pricer = Pricer(facts, book)
        sizes = sizes_on(facts, facts.supply.nearest_day(day))
        for charged in pricer.charged(clause, rule, sizes, day, None):
            yield pricer.pricing(clause, rule, charged, sizes, day).price


@frozen
class ListPrices:
    """A request for the prices of a tariff on a day, or for those of one of its contracts."""

    tariff: str
    day: Day = field(kw_only=True)
    contract: str | None = field(default=None, kw_only=True)
    explain: bool = field(default=False, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ListPrices)
def prices(context: Context, request: ListPrices) -> results.PriceList:
    """Return the prices that are valid on a day."""
    tariff = arguments.name(request.tariff, "tariff")
    contract = arguments.optional_name(request.contract, "contract")
    day = arguments.day(request.day, "day")
    found = prices_on_day(context.store, tariff, day, contract, context.day(request.on))
    rate = found.book.vat.on(day).rate
    return results.PriceList(
        tariff=tariff,
        name=found.clause.name,
        day=day,
        vat_rate=rate,
        prices=tuple(_price_view(price, rate, explain=request.explain) for price in found.prices),
        needs_contract=found.needs_contract,
        terms=tuple(_price_view(term, rate, explain=request.explain) for term in found.terms),
    )


def _price_view(price: Price, rate: Decimal, *, explain: bool) -> results.Price:
    return results.Price(
        id=price.rule.id,
        name=price.rule.name,
        tier=price.tier.number,
        up_to=price.tier.up_to,
        unit=price.tier.unit,
        net=price.without_vat(rate),
        gross=price.gross(rate),
        vat_rate=price.vat_rate(rate),
        provisional=price.provisional,
        adjusted_on=price.adjusted_on,
        awaited=_awaited(price),
        explanation=price_step(price) if explain else None,
    )


def price_for(
    book: PriceBook, clause: Clause, rule: PriceRule, tier: Tier, day: Date, facts: ContractFacts | None
) -> Price:
    """Return a price of the tariff or, with a contract's facts, that contract's."""
    condition = facts.condition_on(day, rule.id, tier.number) if facts else None
    return book.price(
        clause,
        rule,
        tier.with_own_base(condition.base_for(clause.tariff, tier.unit) if condition else None),
        day,
        facts.supply.began if facts else None,
        sizes_on(facts, facts.supply.nearest_day(day)) if facts else NO_SIZES,
    )


def contract_facts(store: Store, name: str | None, tariff: str, on: Date) -> ContractFacts | None:
    """Return the facts of a contract, if one is named. Raises RefusedError if it was never on the tariff."""
    if name is None:
        return None
    contract = store.require(Contract, name)
    if tariff not in contract.tariffs:
        raise RefusedError(
            Message("tariffs.contract-on-other-tariff", contract=name, own=sorted(contract.tariffs), tariff=tariff)
        )
    return facts_known_by(contract, on)


def _awaited(price: Price) -> tuple[results.Awaited, ...]:
    late = {(mean.series, period) for mean in price.means for period in mean.awaited}
    return tuple(results.Awaited(series=series, period=period) for series, period in sorted(late))
