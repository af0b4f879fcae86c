"""What must hold of a clause before it is recorded, and what deserves a warning."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from waermekonto.domain.kernel.amounts import rounded, shown
from waermekonto.domain.kernel.messages import Message, suggestion
from waermekonto.domain.tariffs.base_years import rebasing_doubts, rebasing_faults
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause, IndexRule, PriceRule, Tier
from waermekonto.domain.tariffs.findings import Finding, KeyPath
from waermekonto.domain.tariffs.formula import FUNCTIONS, NAME, FormulaError, parse_formula
from waermekonto.domain.tariffs.index_rule import PLACEHOLDER
from waermekonto.domain.tariffs.shape_checks import naming_faults, path_of, shape_faults, shape_warnings

__all__ = ["Finding", "KeyPath", "clause_faults", "clause_warnings"]


def clause_faults(clause: Clause) -> Iterator[Finding]:
    """Yield everything that keeps a clause from being recorded."""
    faults = list(_faults_of_entries(clause))
    # Base years can be followed only through formulas that are sound.
    yield from faults or rebasing_faults(clause)


def _faults_of_entries(clause: Clause) -> Iterator[Finding]:
    if clause.valid_to and clause.valid_to < clause.valid_from:
        yield ("valid_to",), Message("tariffs.ends-before-start", valid_from=clause.valid_from)
    if not clause.prices:
        yield ("price",), Message("tariffs.no-price")
    yield from _name_faults(clause)
    for index in clause.indices.values():
        yield from _index_faults(index, clause)
    yield from shape_faults(clause)
    readable = all(map(_is_readable, clause.rules.values()))
    for price in clause.rules.values():
        yield from _adjustment_faults(price, clause, is_fixed=readable and _is_fixed(price, clause))
        if price.id not in clause.indices:  # Otherwise its base has no meaning to check.
            yield from _formula_faults(price, clause)
        yield from _tier_faults(price, clause, readable=readable)
        if readable:
            yield from naming_faults(clause, price)


def clause_warnings(clause: Clause) -> Iterator[Finding]:
    """Yield the doubts about a clause that has no faults."""
    yield from shape_warnings(clause)
    yield from rebasing_doubts(clause)
    used: set[str] = set()
    for price in clause.rules.values():
        if price.formula:
            used.update(index.name for index in clause.indices_of(price))
            doubts = [doubt for tier in price.tiers if (doubt := _base_doubt(clause, price, tier))]
            if doubts:
                yield (*path_of(clause, price), "formula"), doubts[0]
    for name, index in clause.indices.items():
        if name not in used:
            yield ("index", name), Message("tariffs.index-unused")
        for series in sorted(index.series_as_written):
            if "{" in PLACEHOLDER.sub("", series):
                doubt = Message("tariffs.unknown-placeholder", series=series, known=["{year}", "{quarter}"])
                yield ("index", name, "series"), doubt


def _is_readable(price: PriceRule) -> bool:
    try:
        return not price.formula or bool(parse_formula(price.formula))
    except FormulaError:
        return False


def _is_fixed(price: PriceRule, clause: Clause) -> bool:
    """Return whether nothing that a formula rests on is ever adjusted."""
    needs = clause.needs[price.id]
    moves = price.first_adjustment or needs.indices or any(clause.rules[name].adjusts for name in needs.named)
    return not moves


def _meanings(clause: Clause) -> Iterator[tuple[str, KeyPath, Message]]:
    """Yield each name that the clause defines, with its entry and what it stands for."""
    for name in clause.constants:
        yield name, ("constants", name), Message("tariffs.meaning-constant")
    for name, index in clause.indices.items():
        yield name, ("index", name), Message("tariffs.meaning-index")
        yield name + PREVIOUS, ("index", name), Message("tariffs.meaning-previous-index", name=name)
        if index.base is not None:
            yield f"{name}0", ("index", name), Message("tariffs.meaning-index-base", name=name)
    for name in clause.sizes:
        yield name, ("size", name), Message("shapes.meaning-size")
    for name, price in (*clause.prices.items(), *clause.terms.items()):
        path = path_of(clause, price)
        yield name, path, Message("tariffs.meaning-price" if path[0] == "price" else "shapes.meaning-term")
        yield name + PREVIOUS, path, Message("tariffs.meaning-previous-price", name=name)
        if any(tier.base is not None for tier in price.tiers):
            yield f"{name}0", path, Message("tariffs.meaning-price-base", name=name)


def _name_faults(clause: Clause) -> Iterator[Finding]:
    taken = dict.fromkeys(FUNCTIONS, Message("tariffs.meaning-function"))
    taken["charge"] = Message("tariffs.meaning-charge")
    reported: set[KeyPath] = set()
    for name, path, meaning in _meanings(clause):
        if path in reported:
            continue
        if not NAME.fullmatch(name):
            reported.add(path)
            yield path, Message("tariffs.bad-name", name=name)
        elif taken.setdefault(name, meaning) != meaning:
            reported.add(path)
            yield path, Message("tariffs.name-taken", name=name, first=taken[name], second=meaning)


def _index_faults(index: IndexRule, clause: Clause) -> Iterator[Finding]:
    path = ("index", index.name)
    if sum(window is not None for window in (index.months, index.years, index.period)) != 1:
        yield path, Message("tariffs.months-or-period")
    if index.months and index.months[0] > index.months[1]:
        yield (*path, "months"), Message("tariffs.window-reversed", months=index.months[::-1])
    if index.years and index.years[0] > index.years[1]:
        yield (*path, "years"), Message("tariffs.years-reversed", years=index.years[::-1])
    if index.period and index.anchor == "supply_start":
        yield (*path, "anchor"), Message("tariffs.anchor-of-fixed-period")
    if not index.converts_always and f"{index.name}0" in clause.constants:
        yield path, Message("tariffs.constant-not-rebased", index=index.name)
    for position, entry in enumerate(index.rebased):
        where = (*path, "rebased", position)
        given = sum(way is not None for way in (entry.base, entry.link, entry.old or entry.new))
        if given > 1 or (index.base is not None and not given):
            yield where, Message("tariffs.base-or-link")
        if (entry.old is None) != (entry.new is None):
            yield where, Message("rebasing.old-and-new")
        if index.base is None and entry.base is not None:
            yield where, Message("tariffs.no-base-to-rebase")
        if entry.base_year is None and (index.base_year is not None or entry.series is None):
            yield where, Message("tariffs.new-base-year-missing")
        if position and entry.valid_from <= index.rebased[position - 1].valid_from:
            yield where, Message("tariffs.rebasings-out-of-order")


def _adjustment_faults(price: PriceRule, clause: Clause, *, is_fixed: bool) -> Iterator[Finding]:
    path = path_of(clause, price)
    first = price.first_adjustment
    if price.formula and not price.adjusts and not is_fixed:
        yield (*path, "adjusts"), Message("tariffs.adjusts-missing")
    if first and price.adjusts and (first.month, first.day) not in price.adjusts:
        yield (*path, "first_adjustment"), Message("tariffs.not-an-adjustment-date", day=first)
    if first and not price.formula:
        yield (*path, "first_adjustment"), Message("tariffs.adjustment-without-formula")
    for position, tier in enumerate(price.tiers):
        if tier.base is None and (first or not price.formula or tier.number):
            where = (*path, "tiers", position) if tier.number else path
            yield (*where, "base"), Message("tariffs.base-price-missing")


def _formula_faults(price: PriceRule, clause: Clause) -> Iterator[Finding]:
    if price.formula is None:
        return
    path = (*path_of(clause, price), "formula")
    try:
        formula = parse_formula(price.formula)
    except FormulaError as error:
        yield path, error.message
        return
    if formula.result_name not in (None, price.id):
        yield (path, Message("tariffs.formula-of-other-price", price=price.id, named=formula.result_name))
    if price.id + PREVIOUS in formula.names and price.first_adjustment is None:
        yield path, Message("tariffs.chain-without-start")
    usable = [
        name
        for name, _, _ in _meanings(clause)
        if name in clause.indices
        or name in clause.sizes
        or (name in clause.rules and name != price.id)
        or any(clause.fixed_value(name, price, tier, clause.valid_from) is not None for tier in price.tiers)
    ]
    for name in formula.names:
        owner = name.removesuffix("0")
        if name in usable or name.removesuffix(PREVIOUS) in clause.indices or name == price.id + PREVIOUS:
            continue
        if name in clause.rules or clause.is_size(name):
            continue
        if owner in clause.indices or owner in clause.rules:
            yield path, Message("tariffs.no-single-base", name=name, owner=owner)
        else:
            yield (path, Message("tariffs.unknown-name", name=name, suggestion=suggestion(name, usable), known=usable))


def _tier_faults(price: PriceRule, clause: Clause, *, readable: bool) -> Iterator[Finding]:
    path = (*path_of(clause, price), "tiers")
    by_consumption = price.tier_by == "consumption_kwh"
    for position, tier in enumerate(price.tiers):
        where = (*path, position)
        if tier.lower is not None and tier.up_to is not None and tier.lower > tier.up_to:
            yield where, Message("tariffs.tier-reversed", lower=tier.lower, up_to=tier.up_to)
        if price.tier_mode == "zone" and not _can_price_a_zone(price, tier):
            yield where, Message("tariffs.unit-unfit-for-zone", tier_by=price.tier_by, unit=tier.unit)
        if (tier.measure.per == "once") != price.is_one_off or (by_consumption and price.is_one_off):
            yield where, Message("tariffs.units-mixed", unit=tier.unit)
    per_kw = not readable or price.minimum_hours or "capacity_kw" in clause.needs[price.id].line_sizes
    if (price.minimum_kw or price.started_kw) and not per_kw:
        yield path_of(clause, price), Message("tariffs.kw-rule-without-kw")
    for position, (below, tier) in enumerate(pairwise(price.tiers), start=1):
        if (
            below.up_to is None
            or (tier.up_to is not None and tier.up_to <= below.up_to)
            or (tier.lower is not None and tier.lower < below.up_to)
        ):
            yield (*path, position), Message("tariffs.tiers-overlap", tier=position + 1, below=position)


def _can_price_a_zone(price: PriceRule, tier: Tier) -> bool:
    """Return whether a tier's unit counts what the zones slice, or is a flat price."""
    unit = tier.measure
    if price.tier_by == "consumption_kwh":
        return unit.medium == "heat"
    return unit.size == price.tier_by or not unit.counts


def _base_doubt(clause: Clause, price: PriceRule, tier: Tier) -> Message | None:
    """Return a warning if the formula does not give the base price while every index is at its base."""
    if tier.base is None or clause.needs[price.id].named or any(map(clause.is_size, price.names)):
        return None
    try:
        # An index without a base can be checked only if it cancels out, as in Iw / IA.
        result, other = (_at_base(clause, price, tier, stand_in) for stand_in in (101, 103))
    except FormulaError as error:
        return Message("tariffs.undefined-at-base", cause=error.message)
    if result != other or rounded(result, price.decimals) == rounded(Fraction(tier.base), price.decimals):
        return None
    return Message("tariffs.formula-misses-base", result=shown(result), base=tier.base)


def _at_base(clause: Clause, price: PriceRule, tier: Tier, stand_in: int) -> Fraction:
    """Evaluate the formula with every index at its base. An index without one gets a power of `stand_in`."""
    formula = parse_formula(str(price.formula))
    series = sorted(clause.series_as_written)
    values = {}
    for name in formula.names:
        owner = name.removesuffix(PREVIOUS)
        value = clause.fixed_value(
            f"{owner}0" if owner in (*clause.indices, price.id) else name, price, tier, clause.valid_from
        )
        if value is None:
            value = Fraction(stand_in) ** (series.index(clause.indices[owner].series) + 1)
        values[name] = value
    return formula.evaluate(values)[0]
