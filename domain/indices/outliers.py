"""Index values that are so far from their neighbours that a decimal mark has probably slipped."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.kernel.messages import Message

ESTABLISHED = 13
"""So many values on one level are the series' own, however far that level is from another."""
_BASE_VALUE = 100


@frozen
class Outlier:
    """A doubtful value, and the nearest one that is not in doubt."""

    value: Publication
    neighbour: Publication

    def reason(self, series: str) -> Message:
        """Return what is doubtful about it."""
        return Message(
            "guards.index-far-off",
            series=series,
            period=self.value.period,
            value=self.value.value,
            other_period=self.neighbour.period,
            other=self.neighbour.value,
        )


def outliers_among(values: Sequence[Publication], factor: int) -> Iterator[Outlier]:
    """Yield the values that are more than `factor` times above or below the level of the others.

    `values` are those that count on one base year, oldest period first. A factor of 0 doubts nothing.
    """
    positive = [each for each in values if each.value > 0]
    if not factor or not positive:
        return
    if values[0].base_year is not None:
        # Unlike a levy or a rate, an index never falls to zero.
        yield from (_beside(each, positive) for each in values if each.value <= 0)
        yield from _off_level(positive, factor)
    elif all(each.value >= 0 for each in values):
        # A series with negative values is a rate, whose ratios mean nothing.
        for stretch in _between_zeros(values):
            yield from _off_level(stretch, factor)


def _between_zeros(values: Sequence[Publication]) -> list[list[Publication]]:
    """Cut a series wherever it is zero, because a levy may start again at any height."""
    stretches: list[list[Publication]] = [[]]
    for each in values:
        if each.value:
            stretches[-1].append(each)
        else:
            stretches.append([])
    return [stretch for stretch in stretches if stretch]


def _off_level(values: Sequence[Publication], factor: int) -> Iterator[Outlier]:
    """Sort positive values into levels, on each of which no step is beyond the factor, and doubt the lesser levels."""
    levels: list[list[Publication]] = []
    for each in values:
        near = [level for level in levels if _ratio(level[-1].value, each.value) <= factor]
        if near:
            max(near, key=len).append(each)
        else:
            levels.append([each])
    usual = max(levels, key=_credibility)
    figures = [each.value for each in usual]
    if max(figures) > factor**3 * min(figures):
        # A series that wanders over several powers of ten has no level from which a value could be far.
        return
    for level in levels:
        if level is not usual and len(level) < ESTABLISHED:
            yield from (_beside(each, usual) for each in level)


def _credibility(level: Sequence[Publication]) -> tuple[int, Decimal]:
    """Rank a level by its number of values, and then by its nearness to 100 or by having been recorded first."""
    first = level[0]
    doubt = Decimal(first.serial) if first.base_year is None else _ratio(first.value, Decimal(_BASE_VALUE))
    return len(level), -doubt


def _ratio(one: Decimal, other: Decimal) -> Decimal:
    return max(one, other) / min(one, other)


def _beside(value: Publication, others: Sequence[Publication]) -> Outlier:
    day = value.covers.first.toordinal()
    return Outlier(value, min(others, key=lambda other: abs(other.covers.first.toordinal() - day)))
