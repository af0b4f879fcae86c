"""Whether a formula still means the same after its indices have moved to a new base year.

A new base year multiplies all values of a series by a factor. A price is right only if that factor cancels out, as it
does in `I / I0` and not in `I - I0` or `I / 78,9`. So the factors are followed through a formula like physical units.
"""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator

from attrs import evolve
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause, IndexRule, PriceRule
from waermekonto.domain.tariffs.findings import Finding
from waermekonto.domain.tariffs.formula import parse_formula
from waermekonto.domain.tariffs.shape_checks import path_of

_Scale = Counter[Hashable]
"""The power to which each unknown factor is in a value."""
_ScaleOf = Callable[[IndexRule, Date], _Scale]


def rebasing_faults(clause: Clause) -> Iterator[Finding]:
    """Yield each price that a new base year would make wrong."""
    for rule in _billed(clause):
        days = _adjustments_to_check(clause, rule)
        if wrong := next(filter(None, (wrongly_rebased(clause, rule, day) for day in days)), None):
            yield (*path_of(clause, rule), "formula"), wrong


def rebasing_doubts(clause: Clause) -> Iterator[Finding]:
    """Yield each price that depends on a new base year in a way that may be meant."""
    for rule in _billed(clause):
        for day in _adjustments_to_check(clause, rule):
            if not _cancels_out(clause, rule, day, _scale):
                yield (*path_of(clause, rule), "formula"), _doubt(clause, rule, day)
                break


def _doubt(clause: Clause, rule: PriceRule, day: Date) -> Message:
    indices = _at_fault(clause, rule, day)
    if _only_shifts_weights(clause, rule, day):
        return Message("rebasing.weights-shift", price=rule.id, day=day, indices=indices)
    return Message("rebasing.check-figures", price=rule.id, day=day, indices=indices)


def wrongly_rebased(clause: Clause, rule: PriceRule, adjusted_on: Date) -> Message | None:
    """Return why a price is wrong on an adjustment date, if it mixes figures of different base years."""
    if not _moved(clause, rule, adjusted_on) or _cancels_out(clause, rule, adjusted_on, _scale):
        return None
    first = clause.adjusted_on(rule, max(clause.valid_from, rule.first_adjustment or clause.valid_from))
    # A version that begins after the move may have its figures on the new base year already.
    begins_moved = all(
        _scale(index, first or adjusted_on) == _scale(index, adjusted_on) for index in clause.indices_of(rule)
    )
    if begins_moved or _only_shifts_weights(clause, rule, adjusted_on):
        return None
    indices = _at_fault(clause, rule, adjusted_on)
    return Message("rebasing.mixes-base-years", price=rule.id, day=adjusted_on, indices=indices)


def with_frozen_indices(clause: Clause) -> Clause:
    """Return a faultless clause in which each index whose window never moves keeps its base year, where it can."""
    standing = [index for index in clause.indices.values() if index.rebased and index.stands_still]
    indices = dict(clause.indices)
    for index in standing:
        if index.converts_always:
            indices[index.name] = evolve(index, frozen_with=(index.name,))
            continue
        group = [other for other in standing if other.series == index.series and not other.converts_always]
        names = tuple(other.name for other in group)
        if any(other.anchor == "supply_start" for other in group) and _is_ratio_of_its_own(clause, names):
            indices[index.name] = evolve(index, frozen_with=names)
    return evolve(clause, indices=indices)


def _is_ratio_of_its_own(clause: Clause, names: Collection[str]) -> bool:
    def scale_of(index: IndexRule, _: Date) -> _Scale:
        return Counter({"group": 1} if index.name in names else {})

    days = ((rule, day) for rule in _billed(clause) for day in _adjustments_to_check(clause, rule))
    return all(_cancels_out(clause, rule, day, scale_of) for rule, day in days)


def _billed(clause: Clause) -> list[PriceRule]:
    """Return the prices, and the terms that limit their average. Other terms matter only through these."""
    average = clause.average_price
    limits = [limit.term for limit in (average.at_least, average.at_most) if limit] if average else []
    return [rule for name, rule in clause.rules.items() if name in clause.prices or name in limits]


def _adjustments_to_check(clause: Clause, rule: PriceRule) -> list[Date]:
    """Return the adjustment dates of the two years after each move, by when every term has followed it."""
    starts = {entry.valid_from for index in clause.indices_of(rule) for entry in index.rebased}
    days = set()
    for start in starts:
        first = max(start, clause.valid_from, rule.first_adjustment or start)
        following = (first, *rule.adjustment_dates(Period(first, first.add(years=2))))
        days |= {clause.adjusted_on(rule, day) for day in following if day <= (clause.valid_to or day)}
    return sorted(filter(None, days))


def _cancels_out(clause: Clause, rule: PriceRule, adjusted_on: Date, scale_of: _ScaleOf) -> bool:
    return _scale_of_rule(clause, rule, adjusted_on, scale_of) == Counter()


def _scale_of_rule(clause: Clause, rule: PriceRule, day: Date, scale_of: _ScaleOf) -> _Scale | None:
    adjusted_on = clause.adjusted_on(rule, day)
    if adjusted_on is None:
        return Counter()
    scales: dict[str, _Scale | None] = {}
    for name in rule.names:
        index = clause.indices.get(name.removesuffix(PREVIOUS))
        if name in clause.rules:
            scales[name] = _scale_of_rule(clause, clause.rules[name], adjusted_on, scale_of)
            continue
        if index is None and name not in clause.constants:
            index = clause.indices.get(name.removesuffix("0"))
        scales[name] = scale_of(index, adjusted_on) if index else Counter()
    return parse_formula(str(rule.formula)).dimension(scales)


def _scale(index: IndexRule, day: Date) -> _Scale:
    """Return the factors by which an index's values and base differ from those that the clause was written for."""
    first = before = (index.series, index.base_year)
    scale: _Scale = Counter()
    for entry in index.rebased:
        if entry.valid_from > day or entry.base_year == before[1]:
            continue
        now = (entry.series or before[0], entry.base_year)
        if entry.base is not None:
            scale = Counter()
            before = first
        if not index.conversion_by(entry):
            scale[now] += 1
            scale[before] -= 1
        before = now
    return scale


def _only_shifts_weights(clause: Clause, rule: PriceRule, day: Date) -> bool:
    """Return whether the formula is like `(E + V) / (E0 + V0)`, where each index is set against its own base."""
    names = {name for each in (rule, *clause.named_by(rule)) for name in each.names}
    based = [
        name
        for name, index in clause.indices.items()
        if (index.base is not None and f"{name}0" in names) or name + PREVIOUS in names
    ]

    def alike(index: IndexRule, on: Date) -> _Scale:
        has_base_year = index.base_year or any(_scale(index, on).values())
        return Counter({"all": 1}) if has_base_year and index.name in based else _scale(index, on)

    return _cancels_out(clause, rule, day, alike)


def _moved(clause: Clause, rule: PriceRule, day: Date) -> list[IndexRule]:
    return [index for index in clause.indices_of(rule) if index.rebased and any(_scale(index, day).values())]


def _at_fault(clause: Clause, rule: PriceRule, day: Date) -> list[str]:
    """Return the names of the indices that do not cancel out, be it alone or with the rest of their series."""

    def cancels(names: Collection[str]) -> bool:
        return _cancels_out(
            clause, rule, day, lambda index, on: _scale(index, on) if index.name in names else Counter()
        )

    moved = _moved(clause, rule, day)
    blamed = [
        index.name
        for index in moved
        if not cancels([index.name]) and not cancels([other.name for other in moved if other.series == index.series])
    ]
    return blamed or [index.name for index in moved]
