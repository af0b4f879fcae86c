"""The last month of each series that a bill can depend on."""

from collections.abc import Iterable

from waermekonto.domain.indices.windows import WindowMean
from waermekonto.domain.kernel.days import Month, month_of
from waermekonto.domain.kernel.facts import EVER

IndexHorizon = dict[str, Month]
"""For each series, the last month whose values can matter."""


def reach_of(means: Iterable[WindowMean]) -> IndexHorizon:
    return widest({mean.series: _last_month(mean)} for mean in means)


def _last_month(mean: WindowMean) -> Month:
    if mean.awaited:
        # Any later value may become the stand-in, or prove the window complete.
        return month_of(EVER)
    return max(mean.months[-1], month_of(mean.witness.covers.first)) if mean.witness else mean.months[-1]


def widest(reaches: Iterable[IndexHorizon]) -> IndexHorizon:
    merged: IndexHorizon = {}
    for reach in reaches:
        for series, month in reach.items():
            merged[series] = max(month, merged.get(series, month))
    return merged
