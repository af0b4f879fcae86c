"""The last month of each series that a bill can depend on. A later value cannot change the bill."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from waermekonto.domain.indices.windows import WindowMean
from waermekonto.domain.kernel.days import Month, month_of
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.tariffs.prices import Price

IndexHorizon = Mapping[str, Month]
"""For each series, the last month whose values can matter."""


@lru_cache(maxsize=256)
def horizon_of(prices: tuple[Price, ...]) -> IndexHorizon:
    """Return the horizon of the bills that were billed at these prices."""
    return widest({mean.series: _last_month(mean)} for price in prices for mean in price.means)


def widest(horizons: Iterable[IndexHorizon]) -> IndexHorizon:
    """Return the horizon that takes in all of these."""
    merged: dict[str, Month] = {}
    for horizon in horizons:
        for series, month in horizon.items():
            merged[series] = max(month, merged.get(series, month))
    return merged


def _last_month(mean: WindowMean) -> Month:
    if mean.awaited:
        # Any later value may become the stand-in, or prove the window complete.
        return month_of(EVER)
    return max(mean.months[-1], month_of(mean.witness.covers.first)) if mean.witness else mean.months[-1]
