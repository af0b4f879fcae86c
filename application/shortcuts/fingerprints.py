"""The shared facts that a contract's bills can depend on, in a form that thousands of contracts have in common.

While its fingerprint holds and its own facts stay as they are, a contract that was owed no correction is owed none.
A fingerprint errs on the wide side: it may fail for a fact that changes nothing.
"""

from collections.abc import Iterable
from functools import lru_cache
from hashlib import sha256

from attrs import frozen
from pendulum import Date

from waermekonto.application.shortcuts.horizons import IndexHorizon
from waermekonto.domain.kernel.days import Month, month_of
from waermekonto.domain.settlement.rules import newest_version
from waermekonto.domain.tariffs.prices import PriceBook


@frozen
class InputFingerprint:
    """A digest of the shared facts that a contract was reviewed with. It is stored under these field names."""

    tariffs: tuple[str, ...]
    reach: tuple[tuple[str, Month], ...]
    """The index horizon, sorted by series."""
    digest: str
    since: Date
    """The day by which all of the contract's own facts were known."""

    @classmethod
    def of(cls, book: PriceBook, tariffs: Iterable[str], horizon: IndexHorizon, since: Date) -> "InputFingerprint":
        """Return the fingerprint of what a book knows of some tariffs, and of their series up to a horizon."""
        names = tuple(sorted(tariffs))
        months = tuple(sorted(horizon.items()))
        return cls(names, months, _digest(book, names, months, newest_version()), since)

    def holds(self, book: PriceBook, day: Date) -> bool:
        """Tell whether it still holds on a day. `book` has what is known on that day."""
        return self.since <= day and self.digest == _digest(book, self.tariffs, self.reach, newest_version())


@lru_cache(maxsize=256)
def _digest(book: PriceBook, tariffs: tuple[str, ...], horizon: tuple[tuple[str, Month], ...], rules: int) -> str:
    facts = book.facts
    serials = [
        [rules],
        [change.serial for change in facts.vat_changes],
        *([clause.serial for clause in facts.clauses[tariff]] for tariff in tariffs),
        *([p.serial for p in facts.publications[name] if month_of(p.covers.first) <= last] for name, last in horizon),
    ]
    return sha256(repr(serials).encode()).hexdigest()[:32]
