"""A tariff's prices over time, and a series with every publication."""

from collections.abc import Sequence
from itertools import product

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.results import PriceChange
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.tariffs.changes import change_view
from waermekonto.application.tariffs.prices import contract_facts, price_for
from waermekonto.application.use_case import use_case
from waermekonto.domain.indices.publications import Publication, by_key, counting
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message, Worded, worded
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
    gaps: list[tuple[Period, Worded]] = Factory(list)
    """The days that have no price, with the reason."""


@frozen
class PriceHistory:
    """A tariff's versions, and its prices over time."""

    clauses: Sequence[Clause]
    prices: Sequence[PriceSeries]
    needs_contract: Sequence[str]
    """The prices that depend on the day on which a supply began."""


@frozen
class SeriesValue:
    """The publication that counts for one period of a series, and the earlier ones."""

    counts: Publication
    earlier: Sequence[Publication]
    """Revised, replaced or withdrawn, the latest first."""
    withdrawn: bool


@frozen
class TariffDirectory:
    """The latest clause of each tariff, and the names of all series."""

    clauses: Sequence[Clause]
    series: Sequence[str]


@frozen
class ShowTariffDirectory:
    """A request for all tariffs and series."""


@use_case(ShowTariffDirectory)
def tariff_directory(context: Context, request: ShowTariffDirectory) -> TariffDirectory:
    """Return the tariffs and series that are known today."""
    store = context.store
    versions = (
        clauses_in_order(tariff, context.today()) for tariff in store.load_all(Tariff, store.names(Tariff)).values()
    )
    return TariffDirectory([clauses[-1] for clauses in versions if clauses], store.names(IndexSeries))


def clauses_in_order(tariff: Tariff, on: Date) -> list[Clause]:
    """Return the versions of a tariff's clause that count on a day, the earliest first."""
    return sorted(tariff.clauses.current(on).values(), key=lambda clause: clause.valid_from)


@frozen
class ShowPriceHistory:
    """A request for a tariff's prices over time, in general or for one contract."""

    tariff: str
    contract: str | None = None


@use_case(ShowPriceHistory)
def price_history(context: Context, request: ShowPriceHistory) -> PriceHistory:
    """Return each price from the tariff's first day until today, as known today."""
    store = context.store
    tariff = arguments.name(request.tariff, "tariff")
    on = context.today()
    clauses = clauses_in_order(store.require(Tariff, tariff), on)
    if not clauses:
        raise NotFoundError(Message("queries.no-clause", tariff=tariff, day=on))
    book = ReferenceData(store, [tariff]).on(on)
    facts = contract_facts(store, arguments.optional_name(request.contract, "contract"), tariff, on)
    began = facts.supply.began if facts else None
    own_days = [condition.valid_from for condition in facts.conditions if condition.valid_from] if facts else []
    resized = [terms.valid_from for terms in facts.terms if terms.valid_from] if facts else []
    prices: dict[tuple[str, int | None, str], PriceSeries] = {}
    needs_contract = []
    for clause, days in _spans(clauses, began, on):
        for rule in clause.prices.values():
            by_size = any(size != rule.tier_by for size in clause.needs[rule.id].value_sizes)
            if not facts and (by_size or clause.needs_supply_start(rule)):
                needs_contract.append(rule.name)
                continue
            adjusted = [day for day in rule.adjustment_dates(days) if rule.adjusted_on(day) == day]
            for piece, tier in product(days.split([*adjusted, *own_days, *(resized if by_size else [])]), rule.tiers):
                series = prices.setdefault((rule.id, tier.number, tier.unit), PriceSeries(rule, tier.number, tier.unit))
                try:
                    price = price_for(book, clause, rule, tier, piece.start, facts)
                    series.steps.append((piece, change_view(last_change(book, price, began))))
                except RefusedError as error:
                    series.gaps.append((piece, worded(error.message)))
    return PriceHistory(clauses, list(prices.values()), list(dict.fromkeys(needs_contract)))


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


@frozen
class ShowSeries:
    """A request for a series with all its publications."""

    series: str


@use_case(ShowSeries)
def series_values(context: Context, request: ShowSeries) -> list[SeriesValue]:
    """Return the values of a series, oldest period first."""
    on = context.today()
    log = context.store.require(IndexSeries, arguments.name(request.series, "series")).publications
    standing = by_key(log.known_by(on))
    values = []
    for key, ever in by_key(value for value in log if value.known_on <= on).items():
        counts = counting(standing[key] or ever)
        earlier = sorted((v for v in ever if v is not counts), key=lambda v: (v.known_on, v.serial), reverse=True)
        values.append(SeriesValue(counts, earlier, withdrawn=not standing[key]))
    return sorted(values, key=lambda value: (value.counts.covers.first, value.counts.base_year or 0))
