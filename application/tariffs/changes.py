"""Why a price changed."""

from decimal import Decimal
from fractions import Fraction

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.prices import prices_on_day
from waermekonto.domain.kernel.amounts import euros, rounded, trimmed
from waermekonto.domain.tariffs.changes import PriceChange, last_change


def price_changes(store: Store, tariff: str, day: Date, contract: str | None, on: Date) -> results.PriceChanges:
    found = prices_on_day(store, tariff, day, contract, on)
    changes = tuple(change_view(last_change(found.book, price, found.supply_start)) for price in found.prices)
    return results.PriceChanges(tariff=tariff, changes=changes, needs_contract=found.needs_contract)


def change_view(change: PriceChange) -> results.PriceChange:
    price = change.price
    return results.PriceChange(
        id=price.rule.id,
        name=price.rule.name,
        tier=price.tier.number,
        unit=price.tier.unit,
        since=change.since,
        before=change.before,
        from_base=change.from_base,
        after=price.net,
        provisional=price.provisional,
        shares=_shares(change),
        fuel_percent=_percent(change.fuel_share),
        fuel_weight_percent=_percent(change.fuel_weight),
    )


def _shares(change: PriceChange) -> tuple[results.Share, ...]:
    """Return parts that add up to the change of the rounded price."""
    if change.before is None:
        return ()
    places = change.price.rule.decimals + 2

    def percent(amount: Fraction) -> Decimal | None:
        return _percent(amount / change.exact) if change.exact else None

    shares = [
        results.Share(
            cause="index",
            amount=rounded(share.amount, places),
            percent=percent(share.amount),
            index=share.index.rule.name,
            series=share.index.mean.series,
            kind=share.index.rule.kind,
            before=trimmed(rounded(share.before, 6)),
            after=trimmed(rounded(share.index.value, 6)),
            rebased=share.rebased,
        )
        for share in change.shares
    ]
    if by_clause := change.by_clause:
        shares.append(results.Share(cause="clause", amount=rounded(by_clause, places), percent=percent(by_clause)))
    if rest := change.price.net - change.before - euros(share.amount for share in shares):
        shares.append(results.Share(cause="rounding", amount=rest))
    return tuple(shares)


def _percent(share: Fraction | None) -> Decimal | None:
    return None if share is None else rounded(100 * share, 2)
