"""The columns of each kind of table."""

import re
from datetime import date
from decimal import Decimal

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell
from waermekonto.application.spellings.countries import country
from waermekonto.application.spellings.dates import days_meant, month_or_quarter
from waermekonto.domain.indices.periods import parse_period
from waermekonto.domain.kernel.amounts import trimmed
from waermekonto.domain.kernel.days import YEARS
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers import bank_details
from waermekonto.infrastructure.readers.column_parts import (
    CONTRACT_HEADERS,
    EURO_SIGNS,
    VAT_RATE_HEADERS,
    money,
    not_negative,
    one_of,
    vat_percent,
    yes_or_no,
)
from waermekonto.infrastructure.readers.tables import Column

_COMMON_YEAR = 2001
"""It has no 29 February, on which no billing year can begin."""
_WIDEST_READ_WINDOW = 45


def _whole_number(number: Decimal) -> int:
    if number != int(number) or number < 1:
        raise ValueError(Message("tables.not-a-whole-number", number=number))
    return int(number)


def _digits(number: Decimal) -> int:
    if number not in range(1, 16):
        raise ValueError(Message("tables.not-a-digit-count", number=number))
    return int(number)


def _discount(number: Decimal) -> Decimal:
    if not 0 <= number <= 100:
        raise ValueError(Message("tables.not-a-discount", number=number))
    return trimmed(number)


def _postcode(cell: Cell) -> str:
    # A spreadsheet drops the zero that postcodes in Saxony and its neighbours begin with.
    return re.sub("^(?=[0-9]{4}$)", "0", spellings.text(cell))


def _billing_year(cell: Cell) -> str:
    """Read a day of the year: 07-01, 1.7., or the whole date that a spreadsheet makes of either."""
    written = "" if isinstance(cell, date) else spellings.text(cell)
    iso = re.fullmatch(r"(?P<month>[0-9]{2})-(?P<day>[0-9]{2})", written)
    german = re.fullmatch(r"(?P<day>[0-9]{1,2})\. ?(?P<month>[0-9]{1,2})\.", written)
    try:
        if match := iso or german:
            first = date(_COMMON_YEAR, int(match["month"]), int(match["day"]))
        else:
            whole = spellings.day(cell)
            first = date(_COMMON_YEAR, whole.month, whole.day)
    except ValueError:
        raise ValueError(Message("billing_years.not-a-first-day", text=written or str(cell))) from None
    return f"{first:%m-%d}"


def _read_window(number: Decimal) -> int:
    if number not in range(_WIDEST_READ_WINDOW + 1):
        raise ValueError(Message("billing_years.not-a-window", number=number, most=_WIDEST_READ_WINDOW))
    return int(number)


def _base_year(cell: Cell) -> int:
    match = re.fullmatch(r"([0-9]{4})(?: ?= ?100|[.,]0+)?", spellings.text(cell))
    if not match or int(match[1]) not in YEARS:
        raise ValueError(Message("tables.not-a-base-year", text=spellings.text(cell)))
    return int(match[1])


def _index_period(cell: Cell) -> str:
    if isinstance(cell, date):
        return str(spellings.day(cell))
    period = "..".join(_period_end(end.strip()) for end in spellings.text(cell).split(".."))
    parse_period(period)
    return period


def _period_end(written: str) -> str:
    if period := month_or_quarter(written):
        return period
    if days_meant(written.removesuffix(" 00:00:00").removesuffix(" 00:00")):
        return str(spellings.day(written))
    return written.upper()


_UNIT = one_of(kWh="", MWh="", GJ="", m3="m³")
_UNITS = ("kWh", "MWh", "GJ", "m3")
_METER = "Zähler, Zählernummer, Zählernr, meter id, meter number"


def size_column(name: str, label: str) -> Column:
    """Return the column of a contracts table for a size that a tariff declares. Its label serves as a header too."""
    return Column(name, not_negative, label.replace(",", " "), numeric=True)


INDEX = (
    Column("series", spellings.text, "Reihe, Zeitreihe, Indexreihe, Serie", required=True),
    Column("period", _index_period, "Zeitraum, Periode, Monat", required=True),
    Column("value", Decimal, "Wert, Indexwert", required=True, numeric=True),
    Column("base_year", _base_year, "Basisjahr, Basis"),
    Column(
        "published_on", spellings.day, "veröffentlicht am, veröffentlicht, Veröffentlichung, Veröffentlichungsdatum"
    ),
    Column("status", one_of(final="endgültig e r", provisional="vorläufig p"), "Status"),
    Column("source", spellings.text, "Quelle"),
    Column(
        "frequency",
        one_of(daily="täglich", monthly="monatlich", quarterly="quartalsweise vierteljährlich", yearly="jährlich"),
        "Frequenz",
    ),
)
CONTRACTS = (
    Column("contract", spellings.text, CONTRACT_HEADERS, required=True),
    Column("tariff", spellings.text, "Tarif"),
    Column("start", spellings.day, "Beginn, Vertragsbeginn, Abrechnungsbeginn"),
    Column("meter", spellings.text, _METER),
    Column(
        "start_reading",
        not_negative,
        "Anfangsstand, Anfangszählerstand, Startzählerstand, Startstand",
        numeric=True,
        units=_UNITS,
        unit_column="meter_unit",
    ),
    Column("end", spellings.last_day, "Ende, Vertragsende"),
    Column(
        "capacity_kw",
        not_negative,
        "Leistung, Leistung kW, Anschlussleistung, Anschlussleistung kW",
        numeric=True,
        signs=("kW",),
    ),
    Column(
        "flow_m3h",
        not_negative,
        "Durchfluss, Durchfluss m³/h, Nenndurchfluss, Nenndurchfluss m³/h",
        numeric=True,
        signs=("m³/h", "m3/h"),
    ),
    Column("flow_lh", not_negative, "Heizwassermenge, Volumenstrom l/h", numeric=True, signs=("l/h",)),
    Column("area_m2", not_negative, "Fläche, Fläche m², Wohnfläche", numeric=True, signs=("m²", "m2", "qm")),
    Column("meter_digits", _digits, "Stellen, Vorkommastellen, digits", numeric=True),
    Column("follows", spellings.text, "Vorgänger, Vorvertrag"),
    Column("meter_unit", _UNIT, "Einheit, Zählereinheit"),
    Column(
        "cycle",
        one_of(annual="jährlich", quarterly="quartalsweise vierteljährlich"),
        "Turnus, Zyklus, Abrechnungsturnus",
    ),
    Column("valid_from", spellings.day, "gültig ab"),
    Column("supply_start", spellings.day, "Lieferbeginn, Versorgungsbeginn"),
    Column("name", spellings.text, "Kunde, Kundenname"),
    Column("street", spellings.text, "Straße"),
    Column("postcode", _postcode, "PLZ, Postleitzahl"),
    Column("city", spellings.text, "Ort, Stadt"),
    Column("email", spellings.text, "E-Mail"),
    Column("buyer_reference", spellings.text, "Leitweg-ID, Käuferreferenz"),
    Column("iban", bank_details.iban, "IBAN"),
    Column("mandate", bank_details.mandate, "Mandat, Mandatsreferenz"),
    Column("mandate_date", spellings.day, "Mandatsdatum"),
    Column("direct_debit", yes_or_no, "Lastschrift"),
    Column("account_holder", spellings.text, "Kontoinhaber"),
    Column("consumer", yes_or_no, "Verbraucher"),
    Column("country", country, "Land, Länderkennzeichen"),
    Column("debtor", _whole_number, "Debitor, Debitorennummer, Debitorenkonto", numeric=True),
    Column("care_of", spellings.text, "c/o, Adresszusatz, Anschriftenzusatz"),
    Column("business", yes_or_no, "Unternehmer"),
    Column("delivery", one_of(post="Brief", email="E-Mail"), "Versand, Versandart"),
    Column("customer", spellings.text, "Kundennummer, Kundennr"),
    Column("old_number", spellings.text, "alte Vertragsnummer, alte Nummer"),
    Column("supply_street", spellings.text, "Verbrauchsstelle Straße, Lieferstelle Straße"),
    Column("supply_postcode", _postcode, "Verbrauchsstelle PLZ, Lieferstelle PLZ"),
    Column("supply_city", spellings.text, "Verbrauchsstelle Ort, Lieferstelle Ort"),
    Column("billing_year", _billing_year, "Abrechnungsjahr ab, Beginn Abrechnungsjahr"),
    Column("read_window", _read_window, "Ablesefenster", numeric=True),
)
READINGS = (
    Column("contract", spellings.text, CONTRACT_HEADERS),
    Column("meter", spellings.text, _METER),
    Column("date", spellings.reading_moment, "Datum, Ablesedatum, Ablesetag, Zeitpunkt, timestamp", required=True),
    Column(
        "reading",
        not_negative,
        "Zählerstand, Stand, meter reading",
        required=True,
        numeric=True,
        units=_UNITS,
        unit_column="unit",
        may_be_unread=True,
    ),
    Column("unit", _UNIT, "Einheit"),
)
PAYMENTS = (
    Column("contract", spellings.text, CONTRACT_HEADERS, required=True),
    Column("date", spellings.day, "Datum, Zahlungsdatum, Buchungstag, Buchungsdatum", required=True),
    Column("amount", money, "Betrag, Betrag EUR, Zahlbetrag", required=True, numeric=True, signs=EURO_SIGNS),
    Column("id", spellings.text, "Belegnummer, Buchungsnummer"),
    Column("kind", one_of(advance="Abschlag", bill="Rechnung"), "Art"),
    Column("for_date", spellings.day, "für Datum, Fälligkeit, fällig am"),
    Column("vat_rate", vat_percent, VAT_RATE_HEADERS, numeric=True, signs=("%",)),
)
VAT = (
    Column("from", spellings.day, "gültig ab, ab, valid_from", required=True),
    Column("rate", vat_percent, f"Satz, {VAT_RATE_HEADERS}", required=True, numeric=True, signs=("%",)),
    Column("vat_change", one_of(split="Zeitscheiben", period_end="Stichtag"), "Methode"),
)
METERS = (
    Column("contract", spellings.text, CONTRACT_HEADERS, required=True),
    Column("date", spellings.day, "Datum, Wechseldatum"),
    Column("old_meter", spellings.text, "alter Zähler, Zähler alt"),
    Column("old_reading", not_negative, "Ausbaustand, Endstand", numeric=True, units=_UNITS, unit_column="old_unit"),
    Column("old_unit", _UNIT, "alte Einheit"),
    Column("new_meter", spellings.text, "neuer Zähler, Zähler neu"),
    Column("new_reading", not_negative, "Einbaustand, Anfangsstand", numeric=True, units=_UNITS, unit_column="unit"),
    Column("unit", _UNIT, "Einheit"),
    Column("digits", _digits, "Stellen, Vorkommastellen", numeric=True),
    Column("medium", one_of(heat="Wärme", hot_water="Warmwasser", cold_water="Kaltwasser"), "Medium, Zählerart"),
)
CHARGES = (
    Column("contract", spellings.text, CONTRACT_HEADERS, required=True),
    Column("date", spellings.day, "Datum", required=True),
    Column("text", spellings.text, "Bezeichnung"),
    Column("amount", money, "Betrag, Netto", numeric=True, signs=EURO_SIGNS),
    Column("vat_rate", vat_percent, VAT_RATE_HEADERS, numeric=True, signs=("%",)),
    Column("price", spellings.text, "Preis"),
    Column("quantity", Decimal, "Menge", numeric=True),
    Column("id", spellings.text, "Belegnummer"),
    Column("own_invoice", yes_or_no, "eigene Rechnung"),
)
CONDITIONS = (
    Column("contract", spellings.text, CONTRACT_HEADERS, required=True),
    Column("price", spellings.text, "Preis", required=True),
    Column("tier", _whole_number, "Stufe", numeric=True),
    Column("valid_from", spellings.day, "gültig ab"),
    Column("base", Decimal, "Basispreis", numeric=True),
    Column("discount", _discount, "Nachlass, Rabatt", numeric=True, signs=("%",)),
)
PLANS = (
    Column("contract", spellings.text, CONTRACT_HEADERS, required=True),
    Column("first_due", spellings.day, "erste Fälligkeit, ab", required=True),
    Column("instalments", _whole_number, "Anzahl, Raten", required=True, numeric=True),
    Column("amount", money, "Betrag, Abschlag", required=True, numeric=True, signs=EURO_SIGNS),
)
PRINTED = (
    Column("date", spellings.day, "Datum, ab, gültig ab", required=True),
    Column("price", spellings.text, "Preis, Kürzel, id", required=True),
    Column("tier", _whole_number, "Stufe", numeric=True),
    Column("net", Decimal, "Netto", numeric=True),
    Column("gross", Decimal, "Brutto", numeric=True),
)
