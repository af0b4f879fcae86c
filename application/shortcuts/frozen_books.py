"""The prices of one day, held for a year, once for all the plans that rest on them."""

from weakref import WeakKeyDictionary

from pendulum import Date

from waermekonto.application.shortcuts.shared_lines import SharingPriceBook
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.settlement.scenario import FrozenBook
from waermekonto.domain.settlement.supposed_year import frozen_book
from waermekonto.domain.tariffs.prices import PriceBook

_MOST_BOOKS = 128
_KEPT: "WeakKeyDictionary[PriceBook, dict[tuple[str, Period, Date], PriceBook]]" = WeakKeyDictionary()


class _SharingFrozenBook(FrozenBook, SharingPriceBook):
    """A frozen book that works out once the lines that many contracts have in common."""


def shared_frozen_book(book: PriceBook, tariff: str, year: Period, day: Date) -> PriceBook:
    """Return what `frozen_book` does. It is kept for as long as the book that it is made from."""
    kept = _KEPT.setdefault(book, {})
    found = kept.get((tariff, year, day))
    if found is None:
        if len(kept) >= _MOST_BOOKS:
            kept.clear()
        found = kept[tariff, year, day] = frozen_book(book, tariff, year, day, _SharingFrozenBook)
    return found
