"""The explanation of a price, down to each index value."""

from decimal import Decimal
from fractions import Fraction

from attrs import evolve

from waermekonto.application.results import Step
from waermekonto.application.tariffs.steps import given, step
from waermekonto.application.wording import german
from waermekonto.domain.indices.periods import window_label
from waermekonto.domain.indices.windows import MeanTerm, WindowMean
from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.tariffs.clause import PREVIOUS, PriceRule, Tier
from waermekonto.domain.tariffs.formula import NAME, parse_formula
from waermekonto.domain.tariffs.prices import IndexValue, Price
from waermekonto.domain.tariffs.tier_choice import SummedTier

_MOST_ADJUSTMENTS_SHOWN = 40
"""A chained price is followed back through so many adjustments."""
_MEANS = {"stated": "angegebener Mittelwert", "quotes": "Mittel der Tageswerte", "months": "Mittel der Monate"}


def price_step(price: Price, links: int = _MOST_ADJUSTMENTS_SHOWN) -> Step:
    """Explain a price. A chained one is followed back through at most `links` adjustments."""
    rule = price.rule
    unit = german.unit(price.tier.unit)
    title = f"{rule.name} {rule.id}" + (f", Stufe {price.tier.number}" if price.tier.number else "")
    if price.adjusted_on is None and isinstance(price.tier, SummedTier):
        return step(title, "round", price.net, _zones_step(price, price.tier), places=rule.decimals, unit=unit)
    if price.adjusted_on is None:
        return given(
            f"{title}, {_base_label(price.tier)}", price.net, None if price.tier.own_base else price.clause, unit=unit
        )
    if not links:
        return given(f"{title}, angepasst zum {german.day(price.adjusted_on)}", price.net, unit=unit)
    formula = parse_formula(str(rule.formula))
    operands = _operands(price, links)
    worked = step(
        f"{printed_formula(price)} = {_filled(price, operands)}",
        "formula",
        price.exact,
        *operands.values(),
        expression=formula.expression,
        source=str(price.clause.source),
        known_on=price.clause.known_on,
        notes=tuple(
            given(f"darin {done.function}({german.figure(done.before)}; {done.places})", done.after)
            for done in price.roundings
        ),
    )
    adjusted = step(
        f"{title}, angepasst zum {german.day(price.adjusted_on)}" if rule.adjusts else title,
        "round",
        price.net if price.held_back is None else price.held_back,
        worked,
        places=rule.decimals,
        unit=unit,
        provisional=price.provisional,
    )
    if price.held_back is None:
        return adjusted
    kept = price_step(price.last_moved, links - 1)
    label = f"{title}, zum {german.day(price.adjusted_on)} unverändert: {within_threshold(price)}"
    return step(label, "sum", price.net, kept, unit=unit, provisional=price.provisional, notes=(adjusted,))


def within_threshold(price: Price) -> str:
    """Return why an adjustment did not take effect."""
    return f"Änderung nicht über {german.percent(price.rule.threshold_percent or Decimal(0))}"


def _zones_step(price: Price, tier: SummedTier) -> Step:
    zones = []
    for zone in tier.zones:
        source = None if zone.tier.own_base else price.clause
        base = given(_base_label(zone.tier), zone.tier.base or 0, source, unit=german.unit(zone.tier.unit))
        converted = [] if zone.factor == 1 else [given("Umrechnung", zone.factor)]
        factors = [given("Menge", zone.quantity), base, *converted]
        zones.append(step(f"Stufe {zone.tier.number}", "product", zone.amount, *factors))
    return step("Summe der Zonen", "sum", tier.base or 0, *zones, unit=german.unit(tier.unit))


def printed_formula(price: Price) -> str:
    """Return a price's formula as a German price sheet prints it."""
    return as_printed(price.rule)


def as_printed(rule: PriceRule) -> str:
    """Return a formula with decimal commas and times signs."""
    return parse_formula(str(rule.formula)).expression.replace(".", ",").replace("*", "×")


def filled_formula(price: Price) -> str:
    """Return a price's printed formula with the figures in place of the names."""
    return _filled(price, _operands(price, 1))


def _filled(price: Price, operands: dict[str, Step]) -> str:
    return NAME.sub(lambda name: _figure(operands[name[0]]) if name[0] in operands else name[0], printed_formula(price))


def _operands(price: Price, links: int) -> dict[str, Step]:
    known = {index.name: _index_step(index) for index in (*price.indices, *price.earlier_indices)}
    known |= {named.rule.id: evolve(price_step(named, links), name=named.rule.id) for named in price.named}
    name = price.rule.id + PREVIOUS
    if price.previous and name in price.rule.names:
        known[name] = evolve(price_step(price.previous, links - 1), name=name)
    return {name: known.get(name) or _fixed_step(name, price) for name in price.rule.names}


def _figure(operand: Step) -> str:
    text = german.figure(Fraction(operand.exact)) if operand.exact else german.number(operand.value)
    return f"({text})" if operand.value < 0 else text


def _base_label(tier: Tier) -> str:
    return "Basispreis des Vertrags" if tier.own_base else "Basispreis"


def _fixed_step(name: str, price: Price) -> Step:
    clause = price.clause
    owner = name.removesuffix(PREVIOUS if name.endswith(PREVIOUS) else "0")
    if name in clause.constants:
        return given(f"{name}, Konstante", clause.constants[name], name=name)
    if name in clause.rules:
        return given(f"{clause.rules[name].name} {name}, entfällt", 0, name=name)
    if clause.is_size(name):
        return given(f"{name}, {clause.size(name).name}", price.figures[name], name=name, unit=clause.size(name).unit)
    if owner not in clause.indices:
        tier = price.tier if owner == price.rule.id else clause.rules[owner].tiers[0]
        if isinstance(tier, SummedTier):
            return evolve(_zones_step(price, tier), label=f"{name}, Summe der Zonen", name=name)
        return given(f"{name}, {_base_label(tier)}", tier.base or 0, name=name, unit=german.unit(tier.unit))
    read = [index.basis for index in price.indices if index.name == owner]
    basis = read[0] if read else clause.indices[owner].basis(price.adjusted_on or clause.valid_from)
    base_year = None if basis.conversions else basis.base_year
    if not basis.links:
        return given(f"{name}, Basiswert", basis.base or 0, name=name, base_year=base_year)
    parts = [given("früherer Basiswert", basis.base or 0), *(given("Verkettungsfaktor", f) for f in basis.links)]
    return step(f"{name}, Basiswert", "product", price.figures[name], *parts, name=name, base_year=base_year)


def _index_step(index: IndexValue) -> Step:
    published = _published_step(index)
    if not index.basis.conversions:
        return published
    factors = [
        step(
            "Umrechnungsfaktor",
            "quotient",
            Fraction(old) / Fraction(new),
            given("Vergleichswert zum alten Basisjahr", old),
            given("Vergleichswert zum neuen Basisjahr", new),
        )
        for old, new in index.basis.conversions
    ]
    label = f"{index.name}, auf das Basisjahr der Klausel umgerechnet"
    return step(label, "product", index.value, evolve(published, name=None), *factors, name=index.name)


def _published_step(index: IndexValue) -> Step:
    mean = index.mean
    rule = index.rule
    terms = [_term_step(term) for term in mean.terms]
    one_month = mean.method == "months" and len(terms) == 1
    label = f"{'Monat' if one_month else _MEANS[mean.method]} {german.period(window_label(mean.months))}"
    # A single value keeps the digits that it was published with.
    value = terms[0].value if len({term.value for term in terms}) == 1 else mean.value
    result = step(label, "mean", value, *terms, provisional=bool(mean.awaited))
    if mean.terms[0].weight is not None:
        result = _weighted(f"gewichtetes {label}", mean, terms)
    title = f"{index.name}, Reihe {mean.series}"
    if rule.decimals is None:
        return evolve(result, label=f"{title}, {result.label}", name=index.name)
    return step(
        title, "round", rounded(index.unconverted, rule.decimals), result, places=rule.decimals, name=index.name
    )


def _weighted(label: str, mean: WindowMean, terms: list[Step]) -> Step:
    weights = [term.weight or Fraction() for term in mean.terms]
    products = [
        step(f"{term.label} × Gewicht", "product", Fraction(term.value) * weight, term, given("Gewicht", weight))
        for term, weight in zip(terms, weights, strict=True)
    ]
    whole = sum(weights, Fraction())
    total = step("Summe", "sum", mean.value * whole, *products)
    return step(
        label, "quotient", mean.value, total, given("Summe der Gewichte", whole), provisional=bool(mean.awaited)
    )


def _term_step(term: MeanTerm) -> Step:
    published = term.publication
    label = german.period(term.period)
    if published.period != term.period:
        label += f" (Wert für {german.period(published.period)})".replace("für ab", "ab")
    return given(
        label,
        published.value,
        published,
        base_year=published.base_year,
        stand_in=term.stand_in,
        provisional=published.provisional,
    )
