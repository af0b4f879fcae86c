"""Facts and invoices in plain German."""

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application import german
from waermekonto.domain.billing.bill import Bill
from waermekonto.domain.billing.invoice import Invoice
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.contracts.facts import Payment, Reading, Supply, Terms
from waermekonto.domain.facts import Fact
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.vat import VatChange


@frozen
class Words:
    kind: str
    text: str
    first_day: Date | None
    last_day: Date | None = None

    def prefixed(self, prefix: str, *, kind: str | None = None) -> "Words":
        return evolve(self, text=prefix + self.text, kind=kind or self.kind)


def fact_words(fact: Fact, subject: str, contract: Contract) -> Words:
    supply = contract.supply_known_by()
    match fact:
        case Supply():
            start = f"{german.number(fact.start_reading)} {fact.meter_unit}"
            return Words("contract", f"Lieferung über Zähler {fact.meter}, Anfangsstand {start}", fact.start, fact.end)
        case Terms():
            return Words("terms", _terms(fact), fact.valid_from or supply.start)
        case Addressee():
            address = ", ".join(filter(None, [fact.name, fact.street, fact.postcode, fact.city])) or "ohne Angaben"
            return Words("addressee", f"Rechnungsempfänger {address}", fact.valid_from or supply.start)
        case Reading():
            value = f"{german.number(fact.value)} {fact.unit or supply.meter_unit}"
            return Words("reading", f"Zählerstand {value}", fact.day, fact.day)
        case Payment():
            what = "Abschlag" if fact.kind == "advance" else "Zahlung auf eine Rechnung"
            return Words(
                "payment",
                f"{what} {german.euros(fact.amount)}, gezahlt am {german.day(fact.day)}",
                fact.for_date,
                fact.for_date,
            )
        case Clause():
            return Words("clause", f"Preisregelung {fact.name} ({fact.tariff})", fact.valid_from, fact.valid_to)
        case Publication():
            base = f" ({fact.base_year} = 100)" if fact.base_year else ""
            value = f"{german.number(fact.value)}{base}{', vorläufig' if fact.provisional else ''}"
            return Words("index", f"Indexwert {subject}: {value}", fact.covers.first, fact.covers.last)
    assert isinstance(fact, VatChange)
    return Words("vat", f"Umsatzsteuer {german.percent(fact.rate)}", fact.valid_from)


def _terms(terms: Terms) -> str:
    sizes = [(terms.capacity_kw, "kW"), (terms.flow_m3h, "m³/h")]
    parts = [f"Tarif {terms.tariff}", *(f"{german.number(size)} {unit}" for size, unit in sizes if size is not None)]
    return ", ".join([*parts, "jährliche Abrechnung" if terms.cycle == "annual" else "vierteljährliche Abrechnung"])


def invoice_words(invoice: Invoice) -> Words:
    parts = [
        f"{german.KINDS[invoice.kind]} {invoice.number} über {german.euros(invoice.gross)}",
        invoice.corrects and f"zu {invoice.corrects}",
        invoice.provisional and "vorläufig",
        invoice.released and "nach Prüfung freigegeben",
    ]
    return Words(
        invoice.kind, ", ".join(str(part) for part in parts if part), invoice.period.start, invoice.period.last
    )


def recheck_words(number: str, bill: Bill) -> Words:
    outcome = "vorläufig, Beträge unverändert" if bill.provisional else "bestätigt"
    return Words("recheck", f"Rechnung {number} nachgerechnet: {outcome}", bill.period.start, bill.period.last)
