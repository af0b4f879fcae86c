"""Why a bill looks wrong, and should be seen by a clerk before it is issued."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from waermekonto.domain.indices.outliers import Outlier
from waermekonto.domain.indices.publications import Revisions
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.amounts import product, rounded
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.earlier_heat import heat_within
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.taken_over import EarlierUse
from waermekonto.domain.tariffs.base_years import wrongly_rebased
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.usual_prices import Amount, unusual


def reasons_to_hold(
    bill: Bill, facts: ContractFacts, others: Sequence[Bill], weights: DayWeights, settings: Settings
) -> tuple[Message, ...]:
    """Return all that looks wrong in a bill. `others` are the contract's other bills as they stand."""
    return (
        *overload(bill, facts, settings),
        *_jump(bill, others, facts.use_before_start, weights, settings),
        *_estimates(bill, others, facts.use_before_start, settings),
    )


def doubtful_inputs(
    prices: tuple[Price, ...], book: PriceBook, settings: Settings, billed: Bill | None = None
) -> Iterator[Message]:
    """Yield a reason for each index value and price that looks mistyped, unless it is in the bill `billed` already."""
    outliers, unusual_amounts, rebased = book.shared(
        (doubtful_inputs, prices, settings),
        lambda: (
            _outliers_in(prices, book, settings.index_factor),
            _unusual_among(prices, settings),
            _wrongly_rebased_among(prices),
        ),
    )
    for series, outlier in outliers:
        if billed is None or outlier.value.serial not in billed.inputs.get(IndexSeries.id_for(series), ()):
            yield outlier.reason(series)
    lines = billed.lines if billed else ()
    accepted = {(line.price, line.unit, line.unit_price) for line in lines}
    for amount, reason in unusual_amounts:
        if (amount.price, amount.tier.unit, amount.value) not in accepted:
            yield reason
    for price, reason in rebased:
        if (price.rule.id, price.tier.unit, price.net) not in accepted:
            yield reason


def _wrongly_rebased_among(prices: tuple[Price, ...]) -> list[tuple[Price, Message]]:
    """Return the prices that mix base years. The import refuses such a clause, but an older store may hold one."""
    found: dict[str, tuple[Price, Message]] = {}
    for price in prices:
        is_billed = price.rule.id in price.clause.prices
        if is_billed and price.adjusted_on and (reason := wrongly_rebased(price.clause, price.rule, price.adjusted_on)):
            found.setdefault(price.rule.id, (price, reason))
    return list(found.values())


def _outliers_in(prices: tuple[Price, ...], book: PriceBook, factor: int) -> list[tuple[str, Outlier]]:
    used: dict[tuple[str, Revisions], set[int]] = {}
    for price in prices:
        for mean in price.means:
            serials = used.setdefault((mean.series, price.clause.revised_index), set())
            serials.update(term.publication.serial for term in mean.terms if term.weight != 0)
    return [
        (series, outlier)
        for (series, revisions), serials in used.items()
        for serial, outlier in book.series(series, revisions).outliers(factor).items()
        if serial in serials
    ]


def _unusual_among(prices: tuple[Price, ...], settings: Settings) -> list[tuple[Amount, Message]]:
    amounts = dict.fromkeys(Amount(price.rule.id, price.tier, price.net) for price in prices)
    return list(unusual(list(amounts), settings))


def heat_over(
    period: Period, bills: Sequence[Bill], uses: Sequence[EarlierUse], weights: DayWeights
) -> tuple[Fraction, Fraction]:
    """Return the heat that bills and earlier consumption show for a period, and the weight of the days they cover."""
    heat = heat_within(period, uses, weights)
    covered = sum((weights.of(days) for use in uses if (days := use.period.overlap(period))), Fraction())
    for bill in bills:
        days = bill.period.overlap(period)
        if not (bill.meters and days):
            continue
        whole = weights.of(bill.period)
        if whole:
            heat += Fraction(bill.kwh) * weights.of(days) / whole
            covered += weights.of(days)
    return heat, covered


def overload(bill: Bill, facts: ContractFacts, settings: Settings) -> Iterator[Message]:
    """Yield a reason if a bill has more heat than the contract's capacity can deliver."""
    stretches = [(days.days, terms.capacity_kw) for days, terms in facts.terms_over(bill.period)]
    if settings.load_percent and all(capacity for _, capacity in stretches):
        most = product(
            sum((24 * days * (capacity or 0) for days, capacity in stretches), Decimal(0)),
            Fraction(settings.load_percent, 100),
        )
        if Fraction(bill.kwh) > most:
            yield Message("holds.overload", kwh=bill.kwh, most=rounded(most, 0))


def _jump(
    bill: Bill, others: Sequence[Bill], uses: Sequence[EarlierUse], weights: DayWeights, settings: Settings
) -> Iterator[Message]:
    if not (others or uses):
        return
    year_before = Period(bill.period.start.subtract(years=1), bill.period.stop.subtract(years=1))
    heat, covered = heat_over(year_before, others, uses, weights)
    # Less than half of last year's days says too little about the rest.
    if not covered or 2 * covered < weights.of(year_before):
        return
    before = heat / covered * weights.of(year_before)
    now = Fraction(bill.kwh)
    limit = settings.rise_percent if now > before else settings.fall_percent
    if limit and abs(now - before) >= settings.jump_kwh and 100 * abs(now - before) > limit * before:
        yield Message(
            "holds.rise" if now > before else "holds.fall", kwh=bill.kwh, percent=limit, before=rounded(before, 0)
        )


def _estimates(bill: Bill, others: Sequence[Bill], uses: Sequence[EarlierUse], settings: Settings) -> Iterator[Message]:
    earlier = sorted((other for other in others if other.period < bill.period), key=lambda other: other.period)
    allowed = settings.estimates_in_a_row
    # Of the old system's bills, only the last is known to end where an entry does.
    estimated = [max(uses, key=lambda use: use.first_day).estimated] if uses else []
    estimated += (each.closes_estimated for each in earlier)
    if allowed and len(estimated) >= allowed and all(estimated[-allowed:]) and bill.closes_estimated:
        yield Message("holds.estimates", times=allowed + 1)
