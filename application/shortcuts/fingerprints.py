"""The shared facts that a contract's bills can depend on, in a form that thousands of contracts have in common.

While its basis holds and its own facts stay as they are, a contract that was owed no correction is owed none.
A basis errs on the wide side: it may fail for a fact that changes nothing.
"""

from collections.abc import Iterable
from functools import lru_cache
from hashlib import sha256

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Month, month_of
from waermekonto.domain.settlement.bill import RULES_VERSION
from waermekonto.domain.settlement.horizon import IndexHorizon
from waermekonto.domain.tariffs.prices import PriceBook


@frozen
class InputFingerprint:
    tariffs: tuple[str, ...]
    reach: tuple[tuple[str, Month], ...]
    digest: str
    since: Date
    """The day by which all of the contract's own facts were known."""

    @classmethod
    def of(cls, book: PriceBook, tariffs: Iterable[str], reach: IndexHorizon, since: Date) -> "InputFingerprint":
        names, months = tuple(sorted(tariffs)), tuple(sorted(reach.items()))
        return cls(names, months, _digest(book, names, months), since)

    def holds(self, book: PriceBook, day: Date) -> bool:
        """`book` has what is known on the day."""
        return self.since <= day and self.digest == _digest(book, self.tariffs, self.reach)


@lru_cache(maxsize=256)
def _digest(book: PriceBook, tariffs: tuple[str, ...], reach: tuple[tuple[str, Month], ...]) -> str:
    facts = book.facts
    serials = [
        [RULES_VERSION],
        [change.serial for change in facts.vat_changes],
        *([clause.serial for clause in facts.clauses[tariff]] for tariff in tariffs),
        *([p.serial for p in facts.publications[name] if month_of(p.covers.first) <= last] for name, last in reach),
    ]
    return sha256(repr(serials).encode()).hexdigest()[:32]
