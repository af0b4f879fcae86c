"""Looking up prices and index values."""

from attrs import frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.disputes.price_steps import price_step
from waermekonto.application.knowledge import Knowledge
from waermekonto.application.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.indices.publications import values_that_count
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


def index_values(store: Store, name: str, on: Date) -> list[results.IndexValue]:
    """Return the latest publication of each value of a series."""
    return [
        results.IndexValue(
            period=value.period,
            value=value.value,
            base_year=value.base_year,
            status="provisional" if value.provisional else "final",
            published_on=value.known_on,
            source=str(value.source),
        )
        for value in values_that_count(store.require(IndexSeries, name).publications.known_by(on))
    ]


@frozen
class PricesOnDay:
    book: PriceBook
    clause: Clause
    supply_start: Date | None
    prices: list[Price]
    needs_contract: tuple[str, ...]


def prices_on_day(store: Store, tariff: str, day: Date, contract: str | None, on: Date) -> PricesOnDay:
    store.require(Tariff, tariff)
    supply_start = supply_start_of(store, contract, tariff, on)
    book = Knowledge(store, [tariff]).on(on)
    clause = book.clause_on(tariff, day)
    rules = list(clause.prices.values())
    left_out = [r for r in rules if not supply_start and r.adjusted_on(day) and clause.needs_supply_start(r)]
    prices = [book.price(clause, r, tier, day, supply_start) for r in rules if r not in left_out for tier in r.tiers]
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
                provisional=price.provisional,
                adjusted_on=price.adjusted_on,
                awaited=_awaited(price),
                explanation=price_step(price) if explain else None,
            )
            for price in found.prices
        ),
        needs_contract=found.needs_contract,
    )


def supply_start_of(store: Store, name: str | None, tariff: str, on: Date) -> Date | None:
    if name is None:
        return None
    contract = store.require(Contract, name)
    if tariff not in contract.tariffs:
        raise RefusedError(
            f"Contract {name} is on tariff {', '.join(sorted(contract.tariffs))}, not {tariff}. Ask for that one."
        )
    return contract.supply_known_by(on).began


def _awaited(price: Price) -> tuple[results.Awaited, ...]:
    late = {(index.mean.series, period) for index in price.indices for period in index.mean.awaited}
    return tuple(results.Awaited(series=series, period=period) for series, period in sorted(late))
