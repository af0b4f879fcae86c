"""What must hold of the keys that give a price its shape: sizes, terms, seasons, minima and limits."""

from collections.abc import Iterator

from waermekonto.domain.kernel.messages import Message, suggestion
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.findings import Finding, KeyPath
from waermekonto.domain.tariffs.price_rule import BY_CONSUMPTION
from waermekonto.domain.tariffs.sizes import BUILT_IN


def path_of(clause: Clause, rule: PriceRule) -> KeyPath:
    """Return the entry of a price or term."""
    return ("term" if clause.terms.get(rule.id) is rule else "price", rule.id)


def shape_faults(clause: Clause) -> Iterator[Finding]:
    """Yield the keys that make no sense where they stand."""
    for rule in clause.rules.values():
        yield from _size_faults(clause, rule)
        yield from _misplaced_keys(clause, rule)
    yield from _average_faults(clause)
    if clause.year_starts != (1, 1) and clause.day_count != "price_year":
        yield ("year_starts",), Message("shapes.year-starts-alone")


def naming_faults(clause: Clause, rule: PriceRule) -> Iterator[Finding]:
    """Yield what is wrong with the terms and prices that a formula names. All formulas must be readable."""
    path = (*path_of(clause, rule), "formula")
    if rule.id in clause.needs[rule.id].named:
        yield path, Message("shapes.circle", name=rule.id)
    for name in rule.names:
        if name in clause.rules and not _has_one_value(clause.rules[name]):
            yield path, Message("shapes.no-single-value", name=name)


def shape_warnings(clause: Clause) -> Iterator[Finding]:
    """Yield the doubts about the shapes of a clause that has no faults."""
    recurring = {size for rule in clause.prices.values() if not rule.is_one_off for size in rule.own_sizes}
    for rule in clause.prices.values():
        tier = next((tier for tier in rule.tiers if tier.measure.size), None)
        if rule.is_one_off and tier and tier.measure.size not in recurring:
            yield ("price", rule.id, "unit"), Message("shapes.one-off-or-yearly", unit=tier.unit)


def _has_one_value(rule: PriceRule) -> bool:
    return rule.tier_by != BY_CONSUMPTION and (rule.tier_mode != "zone" or rule.zones == "sum")


def _size_faults(clause: Clause, rule: PriceRule) -> Iterator[Finding]:
    for key, size in (("per", rule.per), ("only_if", rule.only_if), ("tier_by", rule.tier_by)):
        known = [name for name in {**BUILT_IN, **clause.sizes} if name != BY_CONSUMPTION or key == "tier_by"]
        if size and size not in known:
            yield (*path_of(clause, rule), key), Message("shapes.unknown-size", size=size, known=known)


def _misplaced_keys(clause: Clause, rule: PriceRule) -> Iterator[Finding]:
    path = path_of(clause, rule)
    is_billed = rule.id in clause.prices
    units = [tier.measure for tier in rule.tiers]
    by_consumption = rule.tier_by == BY_CONSUMPTION
    if rule.per and any(unit.counts for unit in units):
        yield (*path, "per"), Message("shapes.per-needs-flat-unit")
    if rule.zones == "sum" and (rule.tier_mode != "zone" or by_consumption):
        yield (*path, "zones"), Message("shapes.sum-needs-zones")
    if rule.season and (rule.is_one_off or not is_billed):
        yield (*path, "season"), Message("shapes.season-needs-days")
    if rule.media and not (is_billed and any(unit.medium == "water" for unit in units)):
        yield (*path, "media"), Message("shapes.media-need-water")
    if rule.has_minimum and not (is_billed and all(unit.medium == "heat" for unit in units)):
        yield (*path, "minimum_kwh" if rule.minimum_kwh else "minimum_hours"), Message("shapes.minimum-needs-heat")
    if rule.tier_period == "year" and not by_consumption:
        yield (*path, "tier_period"), Message("shapes.period-needs-consumption")
    if by_consumption and not is_billed:
        yield (*path, "tier_by"), Message("shapes.term-by-consumption")
    if rule.threshold_percent is not None and not (rule.formula and rule.first_adjustment):
        yield (*path, "threshold_percent"), Message("shapes.threshold-needs-start")


def _average_faults(clause: Clause) -> Iterator[Finding]:
    average = clause.average_price
    if average is None:
        return
    recurring = [name for name, rule in clause.prices.items() if not rule.is_one_off]
    for name in average.of:
        if name not in recurring:
            hint = suggestion(name, recurring)
            yield ("average_price", "of"), Message("shapes.no-recurring-price", name=name, suggestion=hint)
    least, most = average.at_least, average.at_most
    if not least and not most:
        yield ("average_price",), Message("shapes.limit-missing")
    if least and most and least.number is not None and most.number is not None and least.number > most.number:
        yield ("average_price", "at_most"), Message("shapes.limits-reversed")
    for key, limit in (("at_least", least), ("at_most", most)):
        if limit and limit.term and not _can_be_a_limit(clause.terms.get(limit.term)):
            yield ("average_price", key), Message("shapes.no-limit-term", name=limit.term)


def _can_be_a_limit(term: PriceRule | None) -> bool:
    if term is None or term.only_if or not _has_one_value(term):
        return False
    return all(not tier.unit or tier.measure.medium == "heat" for tier in term.tiers)
