"""A tariff's prices over time, and a series with every publication."""

from collections.abc import Sequence

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.application.results import PriceChange
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.changes import change_view
from waermekonto.application.tariffs.prices import contract_facts, price_for
from waermekonto.domain.indices.publications import Publication, by_key, counting
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.tariffs.changes import last_change
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class PriceSeries:
    """One price, or one of its tiers, over time."""

    rule: PriceRule
    tier: int | None
    unit: str
    steps: list[tuple[Period, PriceChange]] = Factory(list)
    gaps: list[tuple[Period, str]] = Factory(list)
    """The days that have no price, with the reason."""


@frozen
class PriceHistory:
    clauses: Sequence[Clause]
    courses: Sequence[PriceSeries]
    needs_contract: Sequence[str]


@frozen
class SeriesValue:
    counts: Publication
    earlier: Sequence[Publication]
    """Revised, replaced or withdrawn, the latest first."""
    withdrawn: bool


def latest_clauses(store: Store, on: Date) -> list[Clause]:
    tariffs = store.load_all(Tariff, store.names(Tariff)).values()
    return [clauses[-1] for tariff in tariffs if (clauses := _clauses(tariff, on))]


def _clauses(tariff: Tariff, on: Date) -> list[Clause]:
    return sorted(tariff.clauses.current(on).values(), key=lambda clause: clause.valid_from)


def price_history(store: Store, tariff: str, contract: str | None, on: Date) -> PriceHistory:
    """Return each price from the tariff's first day until today, as known today."""
    if not (clauses := _clauses(store.require(Tariff, tariff), on)):
        raise NotFoundError(f"Tariff {tariff} has no clause that counts on {on}.")
    book, facts = ReferenceData(store, [tariff]).on(on), contract_facts(store, contract, tariff, on)
    began = facts.supply.began if facts else None
    own_days = [condition.valid_from for condition in facts.conditions if condition.valid_from] if facts else []
    courses: dict[tuple[str, int | None, str], PriceSeries] = {}
    needs_contract = []
    for clause, days in _spans(clauses, began, on):
        for rule in clause.prices.values():
            if not facts and clause.needs_supply_start(rule):
                needs_contract.append(rule.name)
                continue
            adjusted = [day for day in rule.adjustment_dates(days) if rule.adjusted_on(day) == day]
            for piece, tier in ((piece, tier) for piece in days.split([*adjusted, *own_days]) for tier in rule.tiers):
                course = courses.setdefault(
                    (rule.id, tier.number, tier.unit), PriceSeries(rule, tier.number, tier.unit)
                )
                try:
                    price = price_for(book, clause, rule, tier, piece.start, facts)
                    course.steps.append((piece, change_view(last_change(book, price, began))))
                except RefusedError as error:
                    course.gaps.append((piece, str(error)))
    return PriceHistory(clauses, list(courses.values()), list(dict.fromkeys(needs_contract)))


def _spans(clauses: Sequence[Clause], began: Date | None, on: Date) -> list[tuple[Clause, Period]]:
    """Return the days of each version. One that has not begun shows its first day."""
    spans = []
    for clause, successor in zip(clauses, [*clauses[1:], None], strict=True):
        start = max(clause.valid_from, began or clause.valid_from)
        stop = successor.valid_from if successor else day_after(max(on, start))
        stop = min(stop, day_after(clause.valid_to)) if clause.valid_to else stop
        if start < stop:
            spans.append((clause, Period(start, stop)))
    return spans


def series_values(store: Store, name: str, on: Date) -> list[SeriesValue]:
    """Return the values of a series, oldest period first."""
    log = store.require(IndexSeries, name).publications
    standing, values = by_key(log.known_by(on)), []
    for key, ever in by_key(value for value in log if value.known_on <= on).items():
        counts = counting(standing[key] or ever)
        earlier = sorted((v for v in ever if v is not counts), key=lambda v: (v.known_on, v.serial), reverse=True)
        values.append(SeriesValue(counts, earlier, withdrawn=not standing[key]))
    return sorted(values, key=lambda value: (value.counts.covers.first, value.counts.base_year or 0))
