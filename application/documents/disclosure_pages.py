"""What must accompany a bill under § 5 FFVAV and § 3 CO2KostAufG."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from attrs import frozen

from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Block
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by, facts_named_by
from waermekonto.domain.disclosures import figures
from waermekonto.domain.disclosures.figures import CertificatePrice, Co2Costs
from waermekonto.domain.disclosures.network import NetworkYear
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import say
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.settle import weights_of
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import Terms
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.vat import TaxedDays


@frozen
class _Billed:
    """A bill with the facts that it names."""

    invoice: Invoice
    facts: ContractFacts
    book: PriceBook
    terms: Terms
    clause: Clause


def disclosure_pages(
    contract: Contract, invoice: Invoice, book: PriceBook, document_context: DocumentContext, missing: MissingFacts
) -> list[Block]:
    """Return a bill's comparisons, network facts, CO₂ costs and advice, as far as their facts are known."""
    facts = facts_named_by(contract, invoice.bill)
    last = invoice.bill.period.last
    terms = facts.terms_on(last)
    billed = _Billed(invoice, facts, book, terms, book.clause_on(terms.tariff_id, last))
    pages: list[Block] = []
    with missing.noted():
        network = figures.last_years_mix(document_context.network_years, terms.tariff_id, invoice.issued_on, last)
        with missing.noted():
            pages += _against_last_year(contract, billed, network, document_context)
        with missing.noted():
            pages += _against_peers(billed, network)
        pages += _network(network, invoice)
        with missing.noted():
            pages += _co2(billed, document_context, missing)
    advice = [blocks.paragraph(document_context.text(name)) for name in ("advice", "complaints")]
    return [*pages, blocks.heading("Beratung und Beschwerden"), *advice]


def _days(period: Period) -> str:
    return german.days(period.start, period.last)


def _against_last_year(
    contract: Contract, billed: _Billed, network: NetworkYear, document_context: DocumentContext
) -> list[Block]:
    bill = billed.invoice.bill
    title = blocks.heading("Ihr Verbrauch im Vergleich")
    earlier = figures.year_before(bill.period)
    before = figures.heat_in(facts_known_by(contract, billed.invoice.issued_on), earlier, weights_of(billed.clause))
    if before is None:
        return [
            title,
            blocks.paragraph(
                f"Für den Vorjahreszeitraum ({_days(earlier)}) liegt zu diesem Vertrag kein vollständiger "
                "Verbrauch vor."
            ),
        ]
    heats = {earlier: before, bill.period: bill.kwh}
    old, new = figures.weather_adjusted(heats, document_context.series(network.weather), billed.clause.base_load)
    return [
        title,
        blocks.heading("Mit dem Vorjahr, witterungsbereinigt", level=2),
        blocks.bars((_days(earlier), old.adjusted_kwh, False), (_days(bill.period), new.adjusted_kwh, True)),
        blocks.paragraph(
            f"Verbraucht wurden {german.measured(old.kwh)} bei {german.number(old.degree_days)} Gradtagen und nun "
            f"{german.measured(new.kwh)} bei {german.number(new.degree_days)} Gradtagen (Reihe {network.weather}). "
            "Beide Werte sind auf das mittlere Wetter der zwei Zeiträume umgerechnet.",
            small=True,
        ),
    ]


def _against_peers(billed: _Billed, network: NetworkYear) -> list[Block]:
    bill = billed.invoice.bill
    group, kwh = figures.peer_heat(network, billed.terms.capacity_kw, bill.period, weights_of(billed.clause))
    return [
        blocks.heading("Mit ähnlichen Kunden, im selben Zeitraum", level=2),
        blocks.bars((f"Durchschnitt: {group.name}", kwh, False), ("Ihr Verbrauch", bill.kwh, True)),
    ]


def _shares(shares: Mapping[str, Decimal]) -> str:
    return ", ".join(f"{name} {german.percent(share)}" for name, share in shares.items())


def _network(network: NetworkYear, invoice: Invoice) -> list[Block]:
    vat = german.euros(euros(total.vat for total in invoice.bill.vat))
    return [
        blocks.heading(f"Ihre Wärme: {network.name}, Werte für {network.year}"),
        blocks.facts(
            [
                ("Energieträger", _shares(network.sources)),
                ("Erzeugung", _shares(network.technologies)),
                ("Erneuerbare Energien", german.percent(network.renewable_percent)),
                ("Primärenergiefaktor", german.number(network.primary_energy_factor)),
                ("Treibhausgasemissionen", f"{german.number(network.emissions_t)} t CO₂-Äquivalent im Jahr"),
                ("Steuern und Abgaben", f"Umsatzsteuer für diesen Zeitraum: {vat}. {network.levies}"),
            ]
        ),
        *map(blocks.paragraph, network.notes),
    ]


def _co2_costs(billed: _Billed, document_context: DocumentContext) -> Iterator[Co2Costs]:
    period = billed.invoice.bill.period
    metering = Metering(billed.facts, period, weights_of(billed.clause))
    prices = document_context.series(figures.CO2_PRICE), document_context.series(figures.ETS_PRICE)
    for taxed in billed.book.vat.over(period, billed.clause.vat_change):
        for days in taxed.period.by_months(12):
            if days.start >= figures.CO2_DISCLOSED_FROM:
                tariff = billed.facts.terms_on(days.last).tariff_id
                year = days.start.year
                network = figures.network_year(document_context.network_years, tariff, year, year - 1)
                heat = used_in(metering.spans("heat", days))
                yield figures.co2_costs(heat, TaxedDays(days, taxed.change), network, *prices, billed.invoice.issued_on)


def _per_tonne(price: CertificatePrice) -> str:
    return blocks.marked_provisional(f"{german.number(price.value)} €/t", provisional=price.provisional)


def _provisional_note(price: CertificatePrice) -> Block:
    market = "im EU-Emissionshandel" if price.series == figures.ETS_PRICE else "im nationalen Emissionshandel"
    instead = "ein vorläufiger Wert" if price.year == price.wanted_year else f"der Preis für {price.year}"
    return blocks.paragraph(
        f"Die CO₂-Kosten sind vorläufig: Der für {price.wanted_year} maßgebliche Zertifikatepreis {market}, den das "
        f"Umweltbundesamt veröffentlicht (www.dehst.de), lag uns noch nicht vor. An seiner Stelle steht {instead}. "
        "Der Rechnungsbetrag hängt davon nicht ab.",
        small=True,
    )


def _factor_notes(parts: list[Co2Costs]) -> list[Block]:
    return [
        blocks.paragraph(
            f"{_days(part.period)}: Angegeben ist der einheitliche Emissionsfaktor des Wärmenetzes je kWh "
            "eingespeister Wärme (§ 3 Abs. 4 Nr. 3 CO2KostAufG). Die Emissionen folgen aus dem Brennstoff, mit "
            f"{german.number(part.emission_factor)} kg/kWh.",
            small=True,
        )
        for part in parts
        if part.network_factor is not None
    ]


def _stated_factor(costs: Co2Costs) -> Decimal:
    return costs.emission_factor if costs.network_factor is None else costs.network_factor


def _certificate_price(costs: Co2Costs) -> str:
    prices = []
    if costs.price is not None:
        prices.append(_per_tonne(costs.price))
    if costs.ets_price is not None:
        prices.append(f"{_per_tonne(costs.ets_price)} für {german.percent(costs.ets_percent)} (EU-ETS)")
    return ", ".join(prices) or "entfällt"


def _co2(billed: _Billed, document_context: DocumentContext, missing: MissingFacts) -> list[Block]:
    parts = list(_co2_costs(billed, document_context))
    if not parts:
        return []
    provisional = list(dict.fromkeys(price for part in parts for price in part.provisional_prices))
    missing.stood_in += (
        say("disclosures.provisional-price", series=price.series, year=price.wanted_year, value=price.value)
        for price in provisional
    )
    return [
        blocks.heading("CO₂-Kosten nach § 3 CO2KostAufG"),
        blocks.table(
            ["Zeitraum", ">Brennstoff", ">Emissionsfaktor", ">Emissionen", ">CO₂-Preis", ">netto", ">USt", ">brutto"],
            (
                [
                    _days(part.period),
                    german.measured(part.fuel_kwh),
                    f"{german.number(_stated_factor(part))} kg/kWh",
                    f"{german.number(part.kg)} kg",
                    _certificate_price(part),
                    german.euros(part.net),
                    german.percent(part.vat_rate),
                    german.euros(part.gross),
                ]
                for part in parts
            ),
            totals=[
                (
                    "Brennstoffemissionen der Lieferung",
                    f"{german.number(sum((part.kg for part in parts), Decimal(0)))} kg",
                ),
                ("!CO₂-Kosten einschließlich Umsatzsteuer", german.euros(euros(part.gross for part in parts))),
            ],
        ),
        *map(_provisional_note, provisional),
        *_factor_notes(parts),
        blocks.paragraph(
            "Energiegehalt und Emissionsfaktor des eingesetzten Brennstoffs beziehen sich auf den Heizwert. "
            "Diese Angaben dienen "
            "der Information und werden nicht zusätzlich berechnet. Mieter, die ihre Wärme selbst beziehen, "
            "können vom Vermieter "
            "die Erstattung seines Anteils an den CO₂-Kosten verlangen (§ 6 Abs. 2 und § 8 Abs. 2 CO2KostAufG).",
            small=True,
        ),
    ]
