"""Invoices as `Rechnung` objects of BO4E (Business Objects for Energy)."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

import msgspec

from waermekonto.application.ports.parties import Seller
from waermekonto.application.results import Addressee, Advance, Invoice, Line
from waermekonto.application.wording import german
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.domain.kernel.units import UNITS
from waermekonto.infrastructure.writers.xml_writing import printable

VERSION = "202607.1.0"

_Object = dict[str, object]

# BO4E has no unit for m², l/h and m.
_QUANTITIES = {"kWh": "KWH", "kW": "KW", "m³": "KUBIKMETER", None: "STUECK"}
# Nor has it one for GJ.
_PRICED_PER = {"EUR/MWh": "MWH", "EUR/MW/a": "MW", "EUR/GJ": None}
_TIMES = {"year": "JAHR", "month": "MONAT"}


def bo4e_json(invoices: Iterable[Invoice], seller: Seller | None = None) -> Iterator[bytes]:
    """Yield a JSON array in UTF-8. Decimals are strings, so that no reader loses a cent to a float."""
    is_empty = True
    for invoice in invoices:
        text = msgspec.json.format(msgspec.json.encode(_invoice(invoice, seller)), indent=2).decode()
        yield b"[\n  " if is_empty else b",\n  "
        yield printable(text).replace("\n", "\n  ").encode()
        is_empty = False
    yield b"[]\n" if is_empty else b"\n]\n"


def _invoice(invoice: Invoice, seller: Seller | None) -> _Object:
    period = _period(invoice.first_day, invoice.last_day)
    return _object(
        "RECHNUNG",
        rechnungsnummer=invoice.number,
        rechnungstitel=german.title(invoice),
        rechnungstyp="ENDKUNDENRECHNUNG",
        sparte="FERNWAERME",
        rechnungsdatum=_midnight(invoice.issued_on),
        rechnungsperiode=period,
        istSimuliert=invoice.number is None,
        istStorno=invoice.kind == "cancellation",
        originalRechnungsnummer=invoice.corrects,
        vertrag=_object("VERTRAG", vertragsnummer=invoice.contract, sparte="FERNWAERME"),
        rechnungsersteller=seller and _partner(seller, umsatzsteuerId=seller.vat_id, glaeubigerId=seller.creditor_id),
        rechnungsempfaenger=invoice.addressee and _partner(invoice.addressee),
        aktuellerVerbrauch=_object("ENERGIEMENGE", zeitraum=period, menge=_quantity(invoice.kwh, "KWH")),
        rechnungspositionen=[_line(position, line) for position, line in enumerate(invoice.lines, 1)],
        steuerbetraege=[_tax(total.rate, total.net, total.vat) for total in invoice.vat],
        gesamtnetto=_money(invoice.net),
        gesamtsteuer=_money(invoice.gross - invoice.net),
        gesamtbrutto=_money(invoice.gross),
        vorauszahlungen=[_advance(paid) for paid in invoice.advances],
        zuZahlen=_money(invoice.due),
        zusatzAttribute=_extras(art=invoice.kind, vorlaeufig=invoice.provisional),
    )


def _line(position: int, line: Line) -> _Object:
    unit = UNITS[line.unit]
    counted = _QUANTITIES.get(unit.counts)
    time = _TIMES.get(unit.per)
    days = Decimal(line.last_day.toordinal() - line.first_day.toordinal() + 1)
    return _object(
        "RECHNUNGSPOSITION",
        positionsnummer=position,
        positionstext=german.position(line),
        lieferungszeitraum=_period(line.first_day, line.last_day),
        positionsMenge=_quantity(line.quantity, counted),
        einzelpreis=_object(
            "PREIS",
            wert=line.unit_price,
            einheit="CT" if line.unit.startswith("ct/") else "EUR",
            bezugswert=_PRICED_PER.get(line.unit, counted),
        ),
        zeiteinheit=time,
        zeitbezogeneMenge=_quantity(days, "TAG") if time else None,
        gesamtpreis=_money(line.net),
        # VAT is computed once per rate, so a line has a rate and no amount.
        steuerbetrag=_tax(line.vat_rate, line.net, None),
        zusatzAttribute=_extras(
            preiskennung=line.price, preiseinheit=line.unit if line.gross is None else f"{line.unit} brutto"
        ),
    )


def _advance(paid: Advance) -> _Object:
    extras = _extras(steuersatz=f"{paid.vat_rate:f}", steuerwert=f"{paid.vat:f}")
    return _object("VORAUSZAHLUNG", betrag=_money(paid.gross), datum=_midnight(paid.paid_on), zusatzAttribute=extras)


def _partner(party: Seller | Addressee, **more: object) -> _Object:
    care_of, country = (party.care_of, party.country) if isinstance(party, Addressee) else (None, None)
    address = _object(
        "ADRESSE",
        strasse=party.street,
        postleitzahl=party.postcode,
        ort=party.city,
        landescode=country or "DE",
        coErgaenzung=care_of,
    )
    return _object("GESCHAEFTSPARTNER", organisationsname=party.name, adresse=address, **more)


def _tax(rate: Decimal, net: Decimal, vat: Decimal | None) -> _Object:
    return _object("STEUERBETRAG", steuerart="UST", steuersatz=rate, basiswert=net, steuerwert=vat, waehrungscode="EUR")


def _money(amount: Decimal) -> _Object:
    return _object("BETRAG", wert=amount, waehrung="EUR")


def _quantity(value: Decimal, unit: str | None) -> _Object:
    return _object("MENGE", wert=value, einheit=unit)


def _period(first: date, last: date) -> _Object:
    return _object("ZEITRAUM", startdatum=first.isoformat(), enddatum=last.isoformat())


def _midnight(day: date) -> str:
    return datetime(day.year, day.month, day.day, tzinfo=BERLIN).isoformat()


def _extras(**values: object) -> list[_Object]:
    return [{"name": f"waermekonto.{name}", "wert": value} for name, value in values.items()]


def _object(kind: str, **fields: object) -> _Object:
    given = {name: f"{v:f}" if isinstance(v, Decimal) else v for name, v in fields.items() if v is not None}
    return {"_typ": kind, "_version": VERSION, **given}
