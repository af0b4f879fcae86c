"""The sentences in which a price sheet says how a price is billed."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from waermekonto.application.tariffs.price_steps import as_printed
from waermekonto.application.wording import german
from waermekonto.domain.kernel.units import MonthDay
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.prices import Price
from waermekonto.domain.tariffs.tier_choice import Sizes, SummedTier, Zone, stated_size


def price_note(clause: Clause, rule: PriceRule, *, with_formula: bool) -> str:
    """Return all that there is to say about a price, or nothing."""
    sentences = [rule.description] if rule.description else []
    sentences += (*_tiers(clause, rule), *_quantity(clause, rule))
    if with_formula and rule.formula:
        sentences.append(f"Der Preis eines Vertrags ist {rule.id} = {as_printed(rule)}.")
    if rule.threshold_percent:
        sentences.append(
            f"Eine Anpassung gilt nur, wenn sie mehr als {german.percent(rule.threshold_percent)} ausmacht."
        )
    if rule.formula and rule.adjusts:
        sentences.append(f"Anpassung jeweils zum {', '.join(map(_day, rule.adjusts))}")
    return f"{rule.name}: {' '.join(sentences)}" if sentences else ""


def average_price_note(clause: Clause) -> Iterator[str]:
    """Yield the sentence about the limits of the average price, if the tariff has any."""
    average = clause.average_price
    if average is None:
        return
    limits = [
        f"{word} {limit.term if limit.number is None else f'{german.number(limit.number)} ct/kWh'}"
        for word, limit in (("mindestens", average.at_least), ("höchstens", average.at_most))
        if limit
    ]
    names = ", ".join(clause.prices[price].name for price in average.of)
    basis = "brutto" if clause.prices_are == "gross" else "netto"
    yield f"Der Durchschnittspreis aus {names} beträgt {' und '.join(limits)} ({basis})."


def size_notes(prices: Sequence[Price]) -> list[str]:
    """Return where the figures come from that rest on a contract's sizes: sums of zones, and terms with tiers."""
    notes = []
    for price in prices:
        tier = price.tier
        if isinstance(tier, SummedTier):
            total = f"{german.number(tier.base or Decimal(0))} {german.unit(tier.unit)}".strip()
            notes.append(f"{price.rule.name}, Summe der Zonen: {' + '.join(map(_zone, tier.zones))} = {total}")
        notes += (_chosen(named, price.sizes) for named in price.named if named.tier.number)
    return list(dict.fromkeys(notes))


def _zone(zone: Zone) -> str:
    base = f"{german.number(zone.tier.base or Decimal(0))} {german.unit(zone.tier.unit)}".strip()
    return f"{german.number(zone.quantity)} × {base}" + ("" if zone.factor == 1 else f" × {german.figure(zone.factor)}")


def _chosen(price: Price, sizes: Sizes) -> str:
    rule = price.rule
    size = price.clause.size(str(rule.tier_by))
    stated = german.number(stated_size(price.clause, rule, sizes, str(rule.tier_by)))
    value = f"{rule.id} = {german.number(price.net)} (Stufe {price.tier.number})"
    return f"{rule.name}: {value} bei {size.name} {stated} {size.unit or ''}".strip()


def _tiers(clause: Clause, rule: PriceRule) -> Iterator[str]:
    if rule.tier_by is None:
        return
    size = clause.size(rule.tier_by).name + (" im Abrechnungsjahr" if rule.tier_period == "year" else "")
    if rule.tier_mode == "band":
        yield f"Die Stufe richtet sich nach: {size}."
    else:
        yield f"Jede Stufe gilt für ihren Teil von: {size}."
    if rule.zones == "sum":
        yield "Die Basisbeträge der Stufen werden zuerst addiert; die Summe wird einmal gerundet."


def _quantity(clause: Clause, rule: PriceRule) -> Iterator[str]:
    if rule.per:
        yield f"Die Menge ist: {clause.size(rule.per).name}."
    if rule.only_if:
        yield f"Entfällt ohne: {clause.size(rule.only_if).name}."
    if rule.season:
        yield f"Gilt jedes Jahr vom {_day(rule.season[0])} bis zum {_day(rule.season[1])}"
    if rule.media:
        yield f"Gilt für {' und '.join(german.MEDIA[medium] for medium in rule.media)}."
    if rule.minimum_kw:
        yield f"Berechnet werden mindestens {german.number(rule.minimum_kw)} kW."
    if rule.started_kw:
        yield "Jedes angefangene kW zählt voll."
    if rule.minimum_kwh:
        yield f"Berechnet werden mindestens {german.measured(rule.minimum_kwh)} im Jahr."
    if rule.minimum_hours:
        yield f"Berechnet werden mindestens {german.number(rule.minimum_hours)} Vollbenutzungsstunden im Jahr."


def _day(day: MonthDay) -> str:
    return f"{day[1]:02}.{day[0]:02}."
