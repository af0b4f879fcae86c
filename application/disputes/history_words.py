"""Facts and invoices in plain German."""

from collections.abc import Mapping

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.disputes.account_words import account_words
from waermekonto.application.disputes.short_iban import short_iban
from waermekonto.application.results.disputes import HistoryKind
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.receivables.arising import due_days
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.vat import VatChange


@frozen
class Words:
    """An entry of the timeline: its kind, its German text and the days that it applies to."""

    kind: HistoryKind
    text: str
    first_day: Date | None
    last_day: Date | None = None

    def prefixed(self, prefix: str, *, kind: HistoryKind | None = None) -> "Words":
        """Return the entry with a word before its text, and perhaps as another kind."""
        return evolve(self, text=prefix + self.text, kind=kind or self.kind)


def fact_words(fact: Fact, subject: str, contract: Contract) -> Words:
    """Return the entry for a fact. `subject` is the name of its stream, such as a series."""
    if isinstance(fact, Clause | Publication | VatChange):
        return _shared_words(fact, subject)
    start = contract.supply_known_by().start
    meters = {meter.slot: meter for meter in contract.meters}
    match fact:
        case Supply():
            what = "Einzug nach Vertrag " + fact.follows if fact.follows else "Wärmelieferung"
            return Words(
                "contract", what + (f", Auszug am {german.day(fact.end)}" if fact.end else ""), fact.start, fact.end
            )
        case Terms():
            return Words("terms", _terms(fact), fact.valid_from or start)
        case Addressee():
            return Words("addressee", _addressee(fact), fact.valid_from or start)
        case Meter():
            return Words("meter", _meter(fact, meters), fact.first_day or start, fact.last_day)
        case Reading():
            value = f"{german.number(fact.value)} {german.unit(fact.unit or meters[fact.meter].unit)}"
            which = f", Zähler {meters[fact.meter].number}" if len(meters) > 1 else ""
            agreed = ", bei Übergabe angesetzt" if fact.agreed else ""
            return Words("reading", f"Zählerstand {value}{which}{agreed}", fact.day, fact.day)
    return _money_words(fact, start)


def _money_words(fact: Fact, start: Date) -> Words:
    match fact:
        case Payment():
            text = f"{german.payment(fact)} {german.euros(fact.amount)} am {german.day(fact.day)}"
            if fact.id and fact.origin != "offset":
                text += f", Kennung {fact.id}"
            return Words("payment", text, fact.for_date, fact.for_date)
        case Debit():
            batch = f", Sammler {fact.batch}" if fact.batch else ""
            return Words(
                "debit",
                f"Lastschrift {german.euros(fact.amount)} für {fact.number or 'den Abschlag'}{batch}",
                fact.due_on,
                fact.due_on,
            )
        case Charge():
            each = fact.price if fact.amount is None else f"{german.euros(fact.amount)} netto"
            return Words(
                "charge",
                f"{fact.text or 'Einmaliger Posten'}: {german.number(fact.quantity)} × {each}",
                fact.day,
                fact.day,
            )
        case Condition():
            base = [] if fact.base is None else [f"eigener Basispreis {german.number(fact.base)}"]
            parts = [*base, *([f"Nachlass {german.percent(fact.discount)}"] if fact.discount else [])]
            price = fact.price + (f", Stufe {fact.tier}" if fact.tier else "")
            return Words("condition", f"Preis {price}: {', '.join(parts) or 'nach Tarif'}", fact.valid_from or start)
    if entry := account_words(fact):
        kind, text, day = entry
        return Words(kind, text, day, day)
    assert isinstance(fact, AdvancePlan)
    return Words(
        "plan", f"Abschlagsplan {fact.instalments} × {german.euros(fact.amount)}", fact.first_due, due_days(fact)[-1]
    )


def _addressee(addressee: Addressee) -> str:
    """Return what an entry says. Of the IBAN it has only the end, because the timeline may go to a third party."""
    town = [addressee.postcode, addressee.city, addressee.country]
    address = [addressee.name, addressee.care_of, addressee.street, *town, addressee.email]
    building = [addressee.supply_street, addressee.supply_postcode, addressee.supply_city]
    words = [
        f"Rechnungsempfänger {', '.join(filter(None, address))}" if any(address) else None,
        addressee.buyer_reference and f"Käuferreferenz {addressee.buyer_reference}",
        {True: "Verbraucher", False: "kein Verbraucher", None: None}[addressee.consumer],
        {True: "Unternehmer", False: "kein Unternehmer", None: None}[addressee.business],
        {"post": "Versand per Post", "email": "Versand per E-Mail", None: None}[addressee.delivery],
        f"Verbrauchsstelle {', '.join(filter(None, building))}" if any(building) else None,
        addressee.customer and f"Kundennummer {addressee.customer}",
        addressee.old_number and f"alte Vertragsnummer {addressee.old_number}",
        addressee.iban and f"Bankverbindung {short_iban(addressee.iban)}",
        addressee.account_holder and f"Kontoinhaber {addressee.account_holder}",
        f"Debitor {addressee.debtor}" if addressee.debtor else None,
        addressee.mandate and f"Mandat {addressee.mandate}",
        f"Mandat erteilt am {german.day(addressee.mandate_date)}" if addressee.mandate_date else None,
        {True: "mit Lastschrift", False: "keine Lastschrift", None: None}[addressee.direct_debit],
    ]
    nothing = "keine Änderung" if addressee.valid_from else "Rechnungsempfänger ohne Anschrift"
    return ", ".join(filter(None, words)) or nothing


def _meter(meter: Meter, meters: Mapping[int, Meter]) -> str:
    parts = [
        f"Zähler {meter.number}",
        meter.water and german.MEDIA[meter.water],
        meter.follows and f"im Austausch für {meters[meter.follows].number}",
        f"Anfangsstand {german.number(meter.start_reading)} {german.unit(meter.unit)}",
        meter.digits and german.counted(meter.digits, "Stelle", "Stellen"),
        meter.last_day and f"ausgebaut am {german.day(meter.last_day)}",
    ]
    return ", ".join(str(part) for part in parts if part)


def _shared_words(fact: Clause | Publication | VatChange, subject: str) -> Words:
    match fact:
        case Clause():
            return Words("clause", f"Preisregelung {fact.name} ({fact.tariff})", fact.valid_from, fact.valid_to)
        case Publication():
            base = f" ({fact.base_year} = 100)" if fact.base_year else ""
            value = f"{german.number(fact.value)}{base}{', vorläufig' if fact.provisional else ''}"
            return Words("index", f"Indexwert {subject}: {value}", fact.covers.first, fact.covers.last)
    return Words("vat", f"Umsatzsteuer {german.percent(fact.rate)}", fact.valid_from)


def _terms(terms: Terms) -> str:
    sizes = [(terms.capacity_kw, "kW"), (terms.flow_m3h, "m³/h"), (terms.flow_lh, "l/h"), (terms.area_m2, "m²")]
    parts = [
        terms.tariff and f"Tarif {terms.tariff}",
        *(f"{german.number(size)} {unit}" for size, unit in sizes if size is not None),
        *(f"{name} {german.number(size)}" for name, size in (terms.sizes or {}).items()),
        terms.cycle and ("jährliche Abrechnung" if terms.cycle == "annual" else "vierteljährliche Abrechnung"),
        terms.billing_year and f"Abrechnungsjahr ab {german.day_of_year(terms.billing_year)}",
        None if terms.read_window is None else f"Ablesefenster {german.counted(terms.read_window, 'Tag', 'Tage')}",
    ]
    return ", ".join(filter(None, parts)) or "keine Änderung"


def invoice_words(invoice: Invoice) -> Words:
    """Return the entry for an issued invoice."""
    parts = [
        f"{german.KINDS[invoice.kind]} {invoice.number} über {german.euros(invoice.gross)}",
        invoice.corrects and f"zu {invoice.corrects}",
        invoice.provisional and "vorläufig",
        invoice.kind == "bill" and invoice.bill.closes_estimated and "geschätzt",
        invoice.released and "nach Prüfung freigegeben",
    ]
    return Words(
        invoice.kind, ", ".join(str(part) for part in parts if part), invoice.period.start, invoice.period.last
    )


def recheck_words(number: str, bill: Bill) -> Words:
    """Return the entry for a bill that was settled again with no change in its amounts."""
    outcome = "vorläufig, Beträge unverändert" if bill.provisional else "bestätigt"
    return Words("recheck", f"Rechnung {number} nachgerechnet: {outcome}", bill.period.start, bill.period.last)
