"""Published index values, and which of several counts."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.domain.indices.periods import IndexPeriod, PeriodKind, parse_period
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Message

Revisions = Literal["apply", "ignore"]


@frozen(kw_only=True)
class Publication(Fact):
    """One value of a series, as published on `known_on`."""

    period: str
    value: Decimal
    base_year: int | None = None
    provisional: bool = False
    citation: str | None = field(default=None, eq=False)
    """Where its file says that it comes from."""

    @property
    def covers(self) -> IndexPeriod:
        """The days that the value is for."""
        return parse_period(self.period)

    @property
    def key(self) -> Hashable:
        covers = self.covers
        # Giving a value in force a last day revises it; it does not make a second value.
        return (self.base_year, covers.kind, covers.first, None if covers.kind is PeriodKind.IN_FORCE else covers.last)


def by_key(publications: Iterable[Publication]) -> defaultdict[Hashable, list[Publication]]:
    """Group publications by the value that they are about: its period and base year."""
    groups: defaultdict[Hashable, list[Publication]] = defaultdict(list)
    for publication in publications:
        groups[publication.key].append(publication)
    return groups


def counting(publications: Iterable[Publication], revisions: Revisions = "apply") -> Publication:
    """Return the one that counts among the publications of one value.

    That is the latest or, where revisions are ignored, the first that is final.
    """
    ordered = sorted(publications, key=lambda publication: (publication.known_on, publication.serial))
    if revisions == "ignore":
        return next((publication for publication in ordered if not publication.provisional), ordered[-1])
    return ordered[-1]


def values_that_count(publications: Iterable[Publication], revisions: Revisions = "apply") -> list[Publication]:
    """Return one publication per value, oldest period first."""
    values = (counting(group, revisions) for group in by_key(publications).values())
    return sorted(values, key=lambda value: (value.covers.first, value.covers.kind, value.base_year or 0))


def base_label(base_year: int | None) -> Message:
    """Return a base year, or the lack of one, as a part of a message."""
    return Message("indices.no-base-year") if base_year is None else Message("indices.base-year", year=base_year)
