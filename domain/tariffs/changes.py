"""Why a price changed: each index's share (§ 24 Abs. 4 Satz 3 AVBFernwärmeV)."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import comb

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.clause import PREVIOUS
from waermekonto.domain.tariffs.formula import FormulaError, parse_formula
from waermekonto.domain.tariffs.prices import IndexValue, Price, PriceBook

_MOST_INDICES_IN_EVERY_ORDER = 12


@frozen
class IndexShare:
    """The part of a price's change that one index caused."""

    index: IndexValue
    before: Fraction
    amount: Fraction
    rebased: bool
    """Whether `before` is on another base year than the present value."""


@frozen(kw_only=True)
class PriceChange:
    """The last change of a price, split by its causes."""

    price: Price
    since: Date
    before: Decimal | None
    """The price of the day before or, where the tariff has none, the base price."""
    from_base: bool
    exact: Fraction
    """The change before the two prices were rounded."""
    shares: tuple[IndexShare, ...]
    fuel_weight: Fraction | None

    @property
    def by_clause(self) -> Fraction:
        """The part that the indices do not explain, which comes from a new clause version."""
        return self.exact - sum(share.amount for share in self.shares)

    @property
    def fuel_share(self) -> Fraction | None:
        """The fuel indices' share of the change. None if there is no change, or the tariff marks no index."""
        if not self.exact or not any(rule.kind for rule in self.price.clause.indices.values()):
            return None
        return sum(share.amount for share in self.shares if share.index.rule.kind == "fuel") / self.exact


def last_change(book: PriceBook, price: Price, supply_start: Date | None) -> PriceChange:
    """Compare a price with the one that it followed."""
    since = max(price.adjusted_on or price.clause.valid_from, price.clause.valid_from)
    old = _price_before(book, price, day_before(since), supply_start)
    before = old.net if old else price.tier.base
    old = old.last_moved if old else None
    shares: tuple[IndexShare, ...] = ()
    has_moved = before is not None and price.held_back is None
    if has_moved and price.all_indices:
        try:
            shares = _shares(price, old)
        except FormulaError as error:
            raise RefusedError(Message("tariffs.change-undefined", price=price.rule.id, cause=error.message)) from None
    return PriceChange(
        price=price,
        since=since,
        before=before,
        from_base=old is None,
        exact=price.exact - (old.exact if old else Fraction(before or 0)) if has_moved else Fraction(),
        shares=shares,
        fuel_weight=_fuel_weight(price),
    )


def _price_before(book: PriceBook, price: Price, day: Date, supply_start: Date | None) -> Price | None:
    try:
        clause = book.clause_on(price.clause.tariff, day)
    except RefusedError:
        return None
    return book.same_price_on(clause, price.rule, price.tier, day, supply_start, price.sizes)


def _old_figures(price: Price, index: IndexValue, old: Price | None) -> dict[str, Fraction]:
    """Return what an index stood at before. Its base moves with it where the series was rebased in between."""
    name = index.rule.name
    base_name = f"{name}0"
    if name + PREVIOUS in price.figures:
        return {name: price.figures[name + PREVIOUS]}
    if old is None or old.adjusted_on is None:
        base = price.clause.fixed_value(base_name, price.rule, price.tier, price.adjusted_on or price.clause.valid_from)
        return {name: index.value if base is None else base}
    earlier = next((other for other in old.indices if other.rule.name == name), None)
    if earlier is None:
        return {name: index.value}
    same_scale = (earlier.mean.series, earlier.mean.base_year) == (index.mean.series, index.mean.base_year)
    if index.basis.conversions and earlier.basis.base_value == index.basis.base_value:
        same_scale = True
    return {key: old.figures[key] for key in ([name] if same_scale else [name, base_name]) if key in old.figures}


def _figures_before(price: Price, old: Price | None) -> Iterator[tuple[Price, IndexValue, dict[str, Fraction]]]:
    """Yield each index of a price and of those that it names, with the price that reads it and its old figures."""
    yield from ((price, index, _old_figures(price, index, old)) for index in price.indices)
    earlier = {named.rule.id: named.last_moved for named in old.named} if old else {}
    for named in price.named:
        was = earlier.get(named.rule.id)
        now = named.last_moved
        if was and now.rule.is_chained and was.adjusted_on == now.adjusted_on:
            yield from ((now, index, {index.name: index.value}) for index in now.indices)
        else:
            yield from _figures_before(now, was)


def _supposing(price: Price, figures_of: Callable[[Price], dict[str, Fraction]]) -> Fraction:
    """Return a price's exact value with some other figures, in its own formula and in those that it names."""
    named = {
        each.rule.id: Fraction(rounded(_supposing(each.last_moved, figures_of), each.rule.decimals))
        for each in price.named
        if each.last_moved.adjusted_on
    }
    return parse_formula(str(price.rule.formula)).evaluate({**price.figures, **figures_of(price), **named})[0]


def _shares(price: Price, old: Price | None) -> tuple[IndexShare, ...]:
    found = list(_figures_before(price, old))
    first: dict[str, tuple[IndexValue, dict[str, Fraction]]] = {}
    for _, index, figures in found:
        first.setdefault(index.rule.name, (index, figures))

    @cache
    def result(moved: frozenset[str]) -> Fraction:
        def unmoved(reader: Price) -> dict[str, Fraction]:
            own = (figures for each, index, figures in found if each is reader and index.rule.name not in moved)
            return {key: value for figures in own for key, value in figures.items()}

        return _supposing(price, unmoved)

    return tuple(
        IndexShare(index, before[name], _contribution(name, list(first), result), len(before) > 1)
        for name, (index, before) in first.items()
    )


def _contribution(name: str, names: Sequence[str], result: Callable[[frozenset[str]], Fraction]) -> Fraction:
    """Average what moving one index adds, over every order in which the indices could move (Shapley).

    In a weighted sum the order makes no difference. With products, caps or floors it does.
    """

    def step(moved: Sequence[str]) -> Fraction:
        return result(frozenset([*moved, name])) - result(frozenset(moved))

    if len(names) > _MOST_INDICES_IN_EVERY_ORDER:
        return step(names[: names.index(name)])
    others = [other for other in names if other != name]
    steps = (step(moved) / comb(len(others), n) for n in range(len(names)) for moved in combinations(others, n))
    return sum(steps, Fraction()) / len(names)


def _fuel_weight(price: Price) -> Fraction | None:
    """Return by what share the base price rises when the fuel indices double from their base."""
    fuels = [(each, index.name) for each in price.with_named for index in each.indices if index.rule.kind == "fuel"]
    if not fuels or price.tier.base is None or any(f"{name}0" not in each.figures for each, name in fuels):
        return None

    def at_base(reader: Price) -> dict[str, Fraction]:
        return {name: reader.figures.get(f"{name}0", value) for name, value in reader.figures.items()}

    def doubled(reader: Price) -> dict[str, Fraction]:
        return at_base(reader) | {name: 2 * reader.figures[f"{name}0"] for each, name in fuels if each is reader}

    try:
        return (_supposing(price, doubled) - _supposing(price, at_base)) / Fraction(price.tier.base)
    except (FormulaError, ZeroDivisionError):
        return None
