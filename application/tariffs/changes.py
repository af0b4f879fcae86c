"""Showing why a price changed."""

from decimal import Decimal
from fractions import Fraction
from typing import cast

from attrs import field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.tariffs.prices import prices_on_day
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros, rounded, trimmed
from waermekonto.domain.kernel.units import PriceUnit
from waermekonto.domain.tariffs.changes import PriceChange, last_change


@frozen
class ShowPriceChanges:
    """A request for the causes of the last change of a tariff's prices."""

    tariff: str
    day: Day = field(kw_only=True)
    contract: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ShowPriceChanges)
def price_changes(context: Context, request: ShowPriceChanges) -> results.PriceChanges:
    """Split the last change of each price that is valid on a day into the shares of its indices."""
    tariff = arguments.name(request.tariff, "tariff")
    contract = arguments.optional_name(request.contract, "contract")
    day = arguments.day(request.day, "day")
    found = prices_on_day(context.store, tariff, day, contract, context.day(request.on))
    changes = tuple(change_view(last_change(found.book, price, found.supply_start)) for price in found.prices)
    return results.PriceChanges(tariff=tariff, changes=changes, needs_contract=found.needs_contract)


def change_view(change: PriceChange) -> results.PriceChange:
    """Return a price's change as a result, with its shares rounded."""
    price = change.price
    return results.PriceChange(
        id=price.rule.id,
        name=price.rule.name,
        tier=price.tier.number,
        unit=cast(PriceUnit, price.tier.unit),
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
    by_clause = change.by_clause
    if by_clause:
        shares.append(results.Share(cause="clause", amount=rounded(by_clause, places), percent=percent(by_clause)))
    rest = change.price.net - change.before - euros(share.amount for share in shares)
    if rest:
        shares.append(results.Share(cause="rounding", amount=rest))
    return tuple(shares)


def _percent(share: Fraction | None) -> Decimal | None:
    return None if share is None else rounded(100 * share, 2)
