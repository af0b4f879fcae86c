"""Late index values that correct a bill only if a party asks."""

from functools import lru_cache

from pendulum import Date

from waermekonto.domain.indices.periods import IndexPeriod, parse_period
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.settlement.bill import Awaited, Bill
from waermekonto.domain.settlement.settle import Settlement
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts


def without_late_values(book: PriceBook, billed: Bill, fresh: Settlement) -> PriceBook | None:
    """Return the prices as if the values that a bill awaited had not come, or None if they correct it unasked."""
    if not billed.awaited:
        return None
    prices = (price for price in fresh.prices if price.clause.late_values == "on_request")
    on_request = {mean.series for price in prices for mean in price.means}
    awaited = tuple(late for late in billed.awaited if late.series in on_request)
    if not awaited:
        return None
    used = tuple(billed.inputs.get(IndexSeries.id_for(late.series), ()) for late in awaited)
    return _book_without(book, awaited, used)


@lru_cache(maxsize=32)
def _book_without(book: PriceBook, awaited: tuple[Awaited, ...], used: tuple[tuple[int, ...], ...]) -> PriceBook:
    """Keep what the bill used and what is older. A later value would stand in, or make the awaited one a gap."""
    publications = dict(book.facts.publications)
    for late, serials in zip(awaited, used, strict=True):
        first = parse_period(late.period).first
        publications[late.series] = [
            each for each in publications[late.series] if each.serial in serials or _last_day(each.covers) < first
        ]
    return PriceBook(SharedFacts(book.facts.clauses, publications, book.facts.vat_changes))


def _last_day(period: IndexPeriod) -> Date:
    """Return a period's last day. A value without one counts at least for the first month that begins in it."""
    return period.last or day_before(period.first.add(months=1))
