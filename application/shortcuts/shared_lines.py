"""A price book that works out once what many contracts have in common, such as a year of a fixed price for 8 kW."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts

T = TypeVar("T")
_MOST_KEPT = 10_000


class SharingPriceBook(PriceBook):
    """The book of runs. `verify` and `explain` use a plain one, so they would find any line that was shared wrongly."""

    def __init__(self, facts: SharedFacts) -> None:
        super().__init__(facts)
        self._kept: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Return what an earlier contract has had worked out, if there was one."""
        found: T | None = self._kept.get(key)
        if found is None:
            if len(self._kept) >= _MOST_KEPT:
                self._kept.clear()
            found = self._kept[key] = work_out()
        return found
