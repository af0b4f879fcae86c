"""The calculation of prices with their index values, as bills and price sheets print it."""

from collections.abc import Callable, Iterator, Sequence
from textwrap import wrap

from waermekonto.application.documents import blocks
from waermekonto.application.documents.blocks import marked_provisional
from waermekonto.application.documents.missing_facts import MissingFacts, gap
from waermekonto.application.documents.price_notes import size_notes
from waermekonto.application.ports.letters import Block
from waermekonto.application.tariffs.changes import change_view
from waermekonto.application.tariffs.price_steps import filled_formula, printed_formula, within_threshold
from waermekonto.application.wording import german
from waermekonto.domain.indices.periods import window_label
from waermekonto.domain.indices.windows import MeanTerm, WindowMean
from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.changes import PriceChange
from waermekonto.domain.tariffs.formula import NAME
from waermekonto.domain.tariffs.prices import IndexValue, Price

_MOST_TERMS_LISTED = 24
_TERMS_WIDTH = 41


def price_pages(
    prices: Sequence[Price], change_of: Callable[[Price], PriceChange], missing: MissingFacts
) -> list[Block]:
    """Return the formula, fuel share and index values of each adjusted price."""
    shown = list(dict.fromkeys(each for price in prices for each in price.with_named))
    adjusted = [price for price in shown if price.adjusted_on]
    by_size = [blocks.paragraph(note) for note in size_notes(shown)]
    if not adjusted:
        return [blocks.heading("Berechnung der Preise"), *by_size] if by_size else []
    by_formula: dict[tuple[str, str, str], list[Price]] = {}
    for price in adjusted:
        by_formula.setdefault((price.rule.id, price.rule.name, printed_formula(price)), []).append(price)
    pages = [blocks.heading("Berechnung der Preise"), *by_size]
    for (price_id, name, formula), group in by_formula.items():
        pages += [
            blocks.heading(f"{name}: {price_id} = {_with_subscripts(formula, group[0])}", level=2),
            _term_table(group) if price_id in group[0].clause.terms else _price_table(group, change_of, missing),
        ]
    note = (
        "Der Brennstoffanteil ist der Anteil des Brennstoffkostenfaktors an der jeweiligen Preisänderung (§ 24 Abs. 4 "
        "AVBFernwärmeV). Er kann negativ sein oder über 100 % liegen, wenn sich die Faktoren gegenläufig ändern. "
        "Eine tiefgestellte 0 am Ende eines Kürzels steht für den Basiswert."
    )
    return [*pages, blocks.paragraph(note, small=True), *_index_table(adjusted)]


def _price_table(group: Sequence[Price], change_of: Callable[[Price], PriceChange], missing: MissingFacts) -> Block:
    stated = ">Preis brutto" if group[0].clause.prices_are == "gross" else ">Preis netto"
    rows = ([_since(price), _filled(price), _net(price), _fuel_share(price, change_of, missing)] for price in group)
    return blocks.table(["ab", "mit den Werten", stated, ">Brennstoffanteil"], rows, wide=1)


def _term_table(group: Sequence[Price]) -> Block:
    """Return a term's values. Its fuel indices count in the share of each price that names it."""
    rows = ([_since(term), _filled(term), _net(term)] for term in group)
    return blocks.table(["ab", "mit den Werten", ">Wert"], rows, wide=1)


def _with_subscripts(formula: str, price: Price) -> str:
    bases = {f"{name}0": f"{name}₀" for name in (*price.clause.indices, *price.clause.rules)}
    return NAME.sub(lambda name: bases.get(name[0], name[0]), formula)


def _since(price: Price) -> str:
    day = german.day(max(price.adjusted_on or price.clause.valid_from, price.clause.valid_from))
    return day + (f", Stufe {price.tier.number}" if price.tier.number else "")


def _filled(price: Price) -> str:
    if price.held_back is None:
        return filled_formula(price)
    return f"{filled_formula(price)} = {german.number(price.held_back)}; {within_threshold(price)}"


def _net(price: Price) -> str:
    text = f"{german.number(price.net)} {german.unit(price.tier.unit)}".strip()
    return marked_provisional(text, provisional=price.provisional)


def _fuel_share(price: Price, change_of: Callable[[Price], PriceChange], missing: MissingFacts) -> str:
    with missing.noted():
        if price.all_indices and not any(rule.kind for rule in price.clause.indices.values()):
            raise RefusedError(Message("documents.fuel-indices-unmarked", tariff=price.clause.tariff))
        if not any(index.rule.kind == "fuel" for index in price.all_indices):
            return "0 %"
        try:
            change = change_view(change_of(price))
        except RefusedError as error:
            raise RefusedError(Message("documents.no-price-before-adjustment", cause=error)) from None
        if change.fuel_percent is None:
            return "Preis unverändert" if change.before is not None else "erster Preis"
        share = german.percent(change.fuel_percent)
        return f"{share} (zur Basis)" if change.from_base else share
    return gap("Anteil")


def _index_table(prices: Sequence[Price]) -> Iterator[Block]:
    used = [index for price in prices for index in (*price.indices, *price.earlier_indices)]
    rows = {(index.name, index.mean.months.start, index.mean.series, index.value): index for index in used}
    names = list(dict.fromkeys(index.name for index in used))
    if rows:
        yield blocks.heading("Indexwerte", level=2)
        ordered = sorted(rows.items(), key=lambda row: (names.index(row[0][0]), row[0][1]))
        yield blocks.table(
            ["Kürzel", "Reihe (Basisjahr)", "Zeitraum", "Einzelwerte", "bekannt seit", ">Wert"],
            (row for _, index in ordered for row in _index_rows(index)),
            wide=3,
        )
    described = dict.fromkeys((index.rule.name, index.rule.description) for index in used if index.rule.description)
    yield from (blocks.paragraph(f"{name}: {description}", small=True) for name, description in described)


def _index_rows(index: IndexValue) -> Iterator[list[str]]:
    mean = index.mean
    places = index.rule.decimals
    single = {term.publication.value for term in mean.terms}
    if places is None and len(single) > 1:
        value = german.figure(index.unconverted)
    else:
        value = german.number(single.pop() if places is None else rounded(index.unconverted, places))
    first, *more = wrap(_terms(mean), _TERMS_WIDTH)
    yield [
        index.name,
        mean.series + (f" ({mean.base_year})" if mean.base_year else ""),
        german.period(window_label(mean.months)),
        first,
        german.day(max(term.publication.known_on for term in mean.terms)),
        value,
    ]
    yield from (["", "", "", line, "", ""] for line in more)
    if index.basis.conversions:
        factors = " ".join(f"× {german.number(old)} / {german.number(new)}" for old, new in index.basis.conversions)
        yield ["", "umbasiert", "", f"{value} {factors}", "", german.figure(index.value)]


def _terms(mean: WindowMean) -> str:
    if mean.method == "stated":
        return marked_provisional("veröffentlichter Mittelwert", provisional=bool(mean.awaited))
    if len(mean.terms) > _MOST_TERMS_LISTED:
        return marked_provisional(f"Mittel aus {len(mean.terms)} Werten", provisional=bool(mean.awaited))
    # A value that covers the whole window is named once.
    if mean.terms[0].weight is None and len({(term.publication, term.stand_in) for term in mean.terms}) == 1:
        return _term(mean.terms[0])
    return "; ".join(map(_term, mean.terms))


def _term(term: MeanTerm) -> str:
    text = german.number(term.publication.value)
    if term.stand_in:
        text += " (Ersatzwert)"
    text = marked_provisional(text, provisional=term.publication.provisional)
    return text if term.weight is None else f"{text} × {german.figure(term.weight)}"
