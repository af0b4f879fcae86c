"""What must hold of a clause before it is recorded, and what deserves a warning."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from waermekonto.domain.kernel.amounts import rounded, shown
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause, IndexRule, PriceRule, Tier
from waermekonto.domain.tariffs.formula import FUNCTIONS, NAME, FormulaError, parse_formula

KeyPath = tuple[str | int, ...]
"""The way to an entry of a tariff file, such as ("price", "GP", "tiers", 0)."""
Finding = tuple[KeyPath, str]


def clause_faults(clause: Clause) -> Iterator[Finding]:
    if clause.valid_to and clause.valid_to < clause.valid_from:
        yield ("valid_to",), f"it lies before valid_from ({clause.valid_from}). Correct one of the two."
    if not clause.prices:
        yield ("price",), "the tariff has no price. Add a table such as [price.AP]."
    yield from _name_faults(clause)
    for index in clause.indices.values():
        yield from _index_faults(index, clause)
    for price in clause.prices.values():
        yield from _adjustment_faults(price)
        if price.id not in clause.indices:  # Otherwise its base has no meaning to check.
            yield from _formula_faults(price, clause)
        yield from _tier_faults(price)


def clause_warnings(clause: Clause) -> Iterator[Finding]:
    """Return the doubts about a clause that has no faults."""
    used: set[str] = set()
    for price in clause.prices.values():
        if price.formula:
            used.update(index.name for index in clause.indices_of(price))
            if doubt := next(filter(None, (_base_doubt(clause, price, tier) for tier in price.tiers)), None):
                yield ("price", price.id, "formula"), doubt
    for name in clause.indices:
        if name not in used:
            yield ("index", name), "no formula uses this index. Check the formulas, or remove it."


def _meanings(clause: Clause) -> Iterator[tuple[str, KeyPath, str]]:
    for name in clause.constants:
        yield name, ("constants", name), "a constant"
    for name, index in clause.indices.items():
        yield name, ("index", name), "an index"
        yield name + PREVIOUS, ("index", name), f"the previous value of index {name}"
        if index.base is not None:
            yield f"{name}0", ("index", name), f"the base of index {name}"
    for name, price in clause.prices.items():
        yield name, ("price", name), "a price"
        yield name + PREVIOUS, ("price", name), f"the previous value of price {name}"
        if any(tier.base is not None for tier in price.tiers):
            yield f"{name}0", ("price", name), f"the base of price {name}"


def _name_faults(clause: Clause) -> Iterator[Finding]:
    taken: dict[str, str] = dict.fromkeys(FUNCTIONS, "a function") | {"charge": "a one-off amount on a bill"}
    reported: set[KeyPath] = set()
    for name, path, meaning in _meanings(clause):
        if path in reported:
            continue
        if not NAME.fullmatch(name):
            reported.add(path)
            yield path, f"{name!r} cannot stand in a formula. Use letters, digits and _, with a letter first."
        elif taken.setdefault(name, meaning) != meaning:
            reported.add(path)
            yield path, f"the name {name} means two things: {taken[name]} and {meaning}. Rename one of them."


def _index_faults(index: IndexRule, clause: Clause) -> Iterator[Finding]:
    path = ("index", index.name)
    if (index.months is None) == (index.period is None):
        yield path, 'give exactly one of months = [a, b] and period = "2023-11".'
    if index.months and index.months[0] > index.months[1]:
        yield (*path, "months"), f"the window ends before it begins. Write {list(index.months[::-1])}."
    if index.period and index.anchor == "supply_start":
        yield (*path, "anchor"), "a fixed period has no anchor. Remove it, or use months."
    if index.rebased and f"{index.name}0" in clause.constants:
        yield path, f"the constant {index.name}0 would stay on the old base year. Make it this index's base."
    for position, entry in enumerate(index.rebased):
        where = (*path, "rebased", position)
        given = (entry.base is not None) + (entry.link is not None)
        if index.base is not None and given != 1:
            yield where, "give exactly one of base (the new base value) and link (new over old value)."
        if index.base is None and given:
            yield where, "the index has no base to carry over. Give it one, or remove base and link here."
        if entry.base_year is None and (index.base_year is not None or entry.series is None):
            yield where, "base_year is missing. Name the new base year."
        if position and entry.valid_from <= index.rebased[position - 1].valid_from:
            yield where, "the entries are out of order. Sort them by `from`, one for each day."


def _adjustment_faults(price: PriceRule) -> Iterator[Finding]:
    path, first = ("price", price.id), price.first_adjustment
    if price.formula and not price.adjusts:
        yield (*path, "adjusts"), 'a formula needs the days on which it is applied. Add adjusts = ["01-01"].'
    if first and price.adjusts and (first.month, first.day) not in price.adjusts:
        yield (*path, "first_adjustment"), f"{first} is not one of the `adjusts` dates. Choose one of them."
    if first and not price.formula:
        yield (*path, "first_adjustment"), "the price has no formula to adjust it. Add one, or remove this."
    for position, tier in enumerate(price.tiers):
        if tier.base is None and (first or not price.formula or tier.number):
            where = (*path, "tiers", position) if tier.number else path
            yield (*where, "base"), "the base price is missing. Add it."


def _formula_faults(price: PriceRule, clause: Clause) -> Iterator[Finding]:
    if price.formula is None:
        return
    path = ("price", price.id, "formula")
    try:
        formula = parse_formula(price.formula)
    except FormulaError as error:
        yield path, str(error)
        return
    if formula.result_name not in (None, price.id):
        yield (path, f"this is the formula of {price.id}, not of {formula.result_name}. Remove the part up to '='.")
    if price.id + PREVIOUS in formula.names and price.first_adjustment is None:
        yield path, "a price that is chained to its previous one needs a first_adjustment. Add it."
    usable = [
        name
        for name, _, _ in _meanings(clause)
        if name in clause.indices
        or any(clause.fixed_value(name, price, tier, clause.valid_from) is not None for tier in price.tiers)
    ]
    for name in formula.names:
        owner = name.removesuffix("0")
        if name in usable or name.removesuffix(PREVIOUS) in (*clause.indices, *[price.id] * (name != price.id)):
            continue
        if name in clause.prices:
            yield (path, f"{name} is a price, and a formula cannot use one. Use its base {name}0 or its formula.")
        elif owner in clause.indices or owner in clause.prices:
            yield path, f"{name} is unknown, as {owner} has no single base. Give it one, or add a constant."
        else:
            yield (path, f"the name {name} is unknown.{suggestion(name, usable)} Known are: {', '.join(usable)}.")


def _tier_faults(price: PriceRule) -> Iterator[Finding]:
    path = ("price", price.id, "tiers")
    for position, tier in enumerate(price.tiers):
        if tier.lower is not None and tier.up_to is not None and tier.lower > tier.up_to:
            yield (*path, position), f"from ({tier.lower}) is above up_to ({tier.up_to}). Swap them."
        unit = UNITS[tier.unit]
        by_use = price.tier_by == "consumption_kwh"
        sliced = (
            unit.medium == "heat" if by_use else unit.size == price.tier_by or (unit.per != "once" and not unit.counts)
        )
        if price.tier_mode == "zone" and not sliced:
            yield (*path, position), f'a zone of {price.tier_by} cannot be priced in {tier.unit}. Use "band".'
        if (unit.per == "once") != price.is_one_off or (by_use and price.is_one_off):
            yield (
                (*path, position),
                f"{tier.unit} does not go with this price's other units and tiers. Split the price.",
            )
    per_kw = price.tier_by == "capacity_kw" or any(UNITS[tier.unit].counts == "kW" for tier in price.tiers)
    if (price.minimum_kw or price.started_kw) and not per_kw:
        yield path[:2], "minimum_kw and started_kw need a price per kW or tiers by capacity_kw. Remove them."
    for position, (below, tier) in enumerate(pairwise(price.tiers), start=1):
        if (
            below.up_to is None
            or (tier.up_to is not None and tier.up_to <= below.up_to)
            or (tier.lower is not None and tier.lower < below.up_to)
        ):
            yield (
                (*path, position),
                f"tier {position + 1} overlaps tier {position}. List tiers in rising order, each above the "
                "up_to of the one before; only the last may have no up_to.",
            )


def _base_doubt(clause: Clause, price: PriceRule, tier: Tier) -> str | None:
    if tier.base is None:
        return None
    try:
        # An index without a base can be checked only if it cancels out, as in Iw / IA.
        result, other = (_at_base(clause, price, tier, stand_in) for stand_in in (101, 103))
    except FormulaError as error:
        return f"with every index at its base, there is a {error}. Check the base values."
    if result != other or rounded(result, price.decimals) == rounded(Fraction(tier.base), price.decimals):
        return None
    return (
        f"with every index at its base, the formula gives {shown(result)}, not the base price {tier.base}. "
        "Check that the weights add up to 1."
    )


def _at_base(clause: Clause, price: PriceRule, tier: Tier, stand_in: int) -> Fraction:
    formula, series = parse_formula(str(price.formula)), sorted(clause.series)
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
