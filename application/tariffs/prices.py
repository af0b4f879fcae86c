"""Looking up prices and index values."""

from attrs import frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.price_steps import price_step
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.indices.publications import Publication, values_that_count
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


def index_values(store: Store, name: str, on: Date) -> list[results.IndexValue]:
    """Return the latest publication of each value of a series."""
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
        for value in values_that_count(store.require(IndexSeries, name).publications.known_by(on))
    ]


def status_of(value: Publication) -> str:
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
                    series = rule.basis(day).series
                    years[series] = min(year, years.get(series, year))
    return dict(sorted(years.items()))


@frozen
class PricesOnDay:
    book: PriceBook
    clause: Clause
    supply_start: Date | None
    prices: list[Price]
    needs_contract: tuple[str, ...]


def prices_on_day(store: Store, tariff: str, day: Date, contract: str | None, on: Date) -> PricesOnDay:
    store.require(Tariff, tariff)
    facts = contract_facts(store, contract, tariff, on)
    supply_start = facts.supply.began if facts else None
    book = ReferenceData(store, [tariff]).on(on)
    clause = book.clause_on(tariff, day)
    rules = list(clause.prices.values())
    left_out = [r for r in rules if not supply_start and r.adjusted_on(day) and clause.needs_supply_start(r)]
    prices = [price_for(book, clause, r, tier, day, facts) for r in rules if r not in left_out for tier in r.tiers]
    return PricesOnDay(book, clause, supply_start, prices, tuple(rule.id for rule in left_out))


def price_list(
    store: Store, tariff: str, day: Date, contract: str | None, on: Date, *, explain: bool
) -> results.PriceList:
    found = prices_on_day(store, tariff, day, contract, on)
    rate = found.book.vat.on(day).rate
    return results.PriceList(
        tariff=tariff,
        name=found.clause.name,
        day=day,
        vat_rate=rate,
        prices=tuple(
            results.Price(
                id=price.rule.id,
                name=price.rule.name,
                tier=price.tier.number,
                up_to=price.tier.up_to,
                unit=price.tier.unit,
                net=price.net,
                gross=price.gross(rate),
                vat_rate=price.vat_rate(rate),
                provisional=price.provisional,
                adjusted_on=price.adjusted_on,
                awaited=_awaited(price),
                explanation=price_step(price) if explain else None,
            )
            for price in found.prices
        ),
        needs_contract=found.needs_contract,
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
    )


def contract_facts(store: Store, name: str | None, tariff: str, on: Date) -> ContractFacts | None:
    if name is None:
        return None
    contract = store.require(Contract, name)
    if tariff not in contract.tariffs:
        raise RefusedError(
            f"Contract {name} is on tariff {', '.join(sorted(contract.tariffs))}, not {tariff}. Ask for that one."
        )
    return contract.facts_known_by(on)


def _awaited(price: Price) -> tuple[results.Awaited, ...]:
    late = {(mean.series, period) for mean in price.means for period in mean.awaited}
    return tuple(results.Awaited(series=series, period=period) for series, period in sorted(late))
