"""Looking up prices and index values."""

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.knowledge import Knowledge
from waermekonto.application.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.indices.publications import values_that_count
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.tariffs.prices import Price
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


def price_list(store: Store, tariff: str, day: Date, contract: str | None, on: Date) -> results.PriceList:
    store.require(Tariff, tariff)
    supply_start = None if contract is None else _supply_start(store, contract, tariff, on)
    book = Knowledge(store, [tariff]).on(on)
    clause, rate = book.clause_on(tariff, day), book.vat.on(day).rate
    rules = list(clause.prices.values())
    left_out = [r for r in rules if not supply_start and r.adjusted_on(day) and clause.needs_supply_start(r)]
    prices = [book.price(clause, r, tier, day, supply_start) for r in rules if r not in left_out for tier in r.tiers]
    return results.PriceList(
        tariff=tariff,
        name=clause.name,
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
            )
            for price in prices
        ),
        needs_contract=tuple(rule.id for rule in left_out),
    )


def _supply_start(store: Store, name: str, tariff: str, on: Date) -> Date:
    contract = store.require(Contract, name)
    if tariff not in contract.tariffs:
        raise RefusedError(
            f"Contract {name} is on tariff {', '.join(sorted(contract.tariffs))}, not {tariff}. Ask for that one."
        )
    return contract.supply_known_by(on).began


def _awaited(price: Price) -> tuple[results.Awaited, ...]:
    late = {(index.mean.series, period) for index in price.indices for period in index.mean.awaited}
    return tuple(results.Awaited(series=series, period=period) for series, period in sorted(late))
