"""The tables that come from another system, each with its columns."""

import re
from decimal import Decimal
from typing import Any

from waermekonto.application import spellings
from waermekonto.application.imports.entries import Entry
from waermekonto.application.imports.taken_over import LastUse, OfferedItem
from waermekonto.application.spellings import Cell
from waermekonto.application.takeover.names import TOTAL_NAMES
from waermekonto.application.takeover.totals import StatedTotal
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.supply.taken_over import EarlierUse, GrossAtRate, OldItem
from waermekonto.domain.takeover.record import BY_RATE
from waermekonto.domain.takeover.verdicts import OldBill, OldLine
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
from waermekonto.infrastructure.readers.reader import TableContext, TableReader
from waermekonto.infrastructure.readers.records import Record
from waermekonto.infrastructure.readers.tables import Column

_NUMBER = re.compile(r"(?!advance )(?=.*[0-9])[A-Za-z0-9][A-Za-z0-9 ./_-]{0,35}")
"""What a bank text and a DATEV document field can hold, and what no other claim is called."""
_RATES = (19, 16, 7, 5, 0)
"""Those at which heat and its side services have been taxed since 2007."""


def _old_number(cell: Cell) -> str:
    number = spellings.text(cell)
    if not _NUMBER.fullmatch(number):
        raise ValueError(Message("takeover.bad-number", number=number))
    return number


def _charge(number: Decimal) -> Decimal:
    return money(not_negative(number))


def _level(number: Decimal) -> int:
    if number not in range(10):
        raise ValueError(Message("takeover.bad-level", number=number))
    return int(number)


def _euros(name: str, german: str, *, required: bool = False) -> Column:
    return Column(name, money, german, required=required, numeric=True, signs=EURO_SIGNS)


_OF_CONTRACT = Column("contract", spellings.text, CONTRACT_HEADERS, required=True)
_DAYS = (
    Column("from", spellings.day, "von, Beginn, ab", required=True),
    Column("to", spellings.day, "bis, Ende", required=True),
)
_KWH = Column("kwh", not_negative, "Verbrauch kWh, Verbrauch", required=True, numeric=True, signs=("kWh",))
_RATE = Column("vat_rate", vat_percent, VAT_RATE_HEADERS, numeric=True, signs=("%",))


def _period(values: dict[str, Any]) -> Period:
    if values["to"] < values["from"]:
        raise ValueError(Message("takeover.day-before-other", column=column("to"), other=column("from")))
    return Period.inclusive(values["from"], values["to"])


def _require_past(values: dict[str, Any], context: TableContext, *names: str) -> None:
    for name in names:
        if values.get(name) and values[name] > context.options.on:
            raise ValueError(Message("tables.day-in-future", column=column(name), day=values[name]))


def _item_row(record: Record, context: TableContext) -> Entry[OfferedItem]:
    values = record.values
    _require_past(values, context, "date", "interest_until", "reminded_on")
    for name in ("due_on", "interest_until", "reminded_on", "barred_after"):
        if values.get(name) and values[name] < values["date"]:
            raise ValueError(Message("takeover.day-before-other", column=column(name), other=column("date")))
    for name, needed in (
        ("interest", "interest_until"),
        ("reminder_level", "reminded_on"),
        ("reminded_on", "reminder_level"),
    ):
        if values.get(name) and not values.get(needed):
            raise ValueError(Message("takeover.needs-column", column=column(name), other=column(needed)))
    if values["amount"] < 0 and (values.get("costs") or values.get("interest")):
        raise ValueError(Message("takeover.credit-with-charges"))
    item = OldItem(
        known_on=context.options.on,
        source=record.place,
        number=values["number"],
        day=values["date"],
        due_on=values["due_on"],
        amount=values["amount"],
        taxed=_taxed(values),
        costs=values.get("costs") or ZERO_EUROS,
        interest=values.get("interest") or ZERO_EUROS,
        interest_until=values.get("interest_until"),
        reminder_level=values.get("reminder_level") or 0,
        reminded_on=values.get("reminded_on"),
        being_debited=bool(values.get("being_debited")),
        barred_after=values.get("barred_after"),
    )
    return Entry(record.place, values["contract"], OfferedItem(item, values.get("hold")))


def _taxed(values: dict[str, Any]) -> tuple[GrossAtRate, ...]:
    taxed = tuple(GrossAtRate(Decimal(rate), gross) for rate in _RATES if (gross := values.get(f"gross_{rate}")))
    if values.get("vat_rate") is None:
        return taxed
    if taxed:
        raise ValueError(Message("takeover.rate-and-gross", column=column("vat_rate")))
    return (GrossAtRate(values["vat_rate"], values["amount"]),)


def _use_row(record: Record, context: TableContext) -> Entry[EarlierUse]:
    values = record.values
    period = _period(values)
    use = EarlierUse(
        known_on=context.options.on,
        source=record.place,
        first_day=period.start,
        last_day=period.last,
        kwh=values["kwh"],
        estimated=bool(values.get("estimated")),
    )
    return Entry(record.place, values["contract"], use)


def _mandate_row(record: Record, context: TableContext) -> Entry[LastUse]:
    values = record.values
    _require_past(values, context, "last_used")
    return Entry(record.place, values["contract"], LastUse(values["mandate"], values["last_used"]))


def _total_row(record: Record, _: TableContext) -> StatedTotal:
    values = record.values
    rate = values.get("vat_rate")
    if (rate is not None) != (values["total"] in BY_RATE):
        totals = [TOTAL_NAMES[name] for name in BY_RATE]
        raise ValueError(Message("takeover.rate-of-total", column=column("vat_rate"), totals=totals))
    # Credits are negative among the open items, and a sum of them is written either way.
    value = abs(values["value"]) if values["total"] == "credits" else values["value"]
    return StatedTotal(record.place, (values["total"], rate), value)


def _bill_row(record: Record, _: TableContext) -> Entry[OldBill]:
    values = record.values
    figures = {name: values[name] for name in ("kwh", "net", "vat", "gross", "paid", "due")}
    bill = OldBill(period=_period(values), accepted=values.get("accepted"), **figures)
    return Entry(record.place, values["contract"], bill)


def _line_row(record: Record, _: TableContext) -> Entry[OldLine]:
    values = record.values
    figures: dict[str, Any] = {name: values.get(name) for name in ("quantity", "unit_price", "vat_rate", "net")}
    return Entry(record.place, values["contract"], OldLine(price=values["price"], period=_period(values), **figures))


OPEN_ITEMS = TableReader(
    (
        _OF_CONTRACT,
        Column("number", _old_number, "Rechnungsnummer, Rechnung, Belegnummer, Nummer", required=True),
        Column("date", spellings.day, "Rechnungsdatum, Datum, Belegdatum", required=True),
        Column("due_on", spellings.day, "fällig am, Fälligkeit", required=True),
        _euros("amount", "offener Betrag, Betrag, offen", required=True),
        _RATE,
        *(_euros(f"gross_{rate}", f"Brutto {rate} %") for rate in _RATES),
        Column("costs", _charge, "Kosten, Mahnkosten", numeric=True, signs=EURO_SIGNS),
        Column("interest", _charge, "Zinsen, Verzugszinsen", numeric=True, signs=EURO_SIGNS),
        Column("interest_until", spellings.day, "Zinsen bis"),
        Column("reminder_level", _level, "Mahnstufe", numeric=True),
        Column("reminded_on", spellings.day, "gemahnt am, Mahndatum"),
        Column("hold", spellings.text, "Sperrgrund, Grund der Mahnsperre"),
        Column("being_debited", yes_or_no, "Lastschrift läuft"),
        Column("barred_after", spellings.day, "verjährt nach, Verjährung"),
    ),
    _item_row,
)
CONSUMPTION = TableReader((_OF_CONTRACT, *_DAYS, _KWH, Column("estimated", yes_or_no, "geschätzt")), _use_row)
MANDATE_USE = TableReader(
    (
        _OF_CONTRACT,
        Column("mandate", bank_details.mandate, "Mandat, Mandatsreferenz", required=True),
        Column("last_used", spellings.day, "zuletzt genutzt, letzte Lastschrift, letzte Nutzung", required=True),
    ),
    _mandate_row,
)
_TOTAL = one_of(
    contracts="Verträge",
    meters="Zähler",
    mandates="Mandate",
    debts="Forderungen",
    credits="Guthaben",
    advances="Abschläge",
    advances_vat="Abschlagssteuer",
    kwh="Verbrauch",
)
TOTALS = TableReader(
    (
        Column("total", _TOTAL, "Kontrollsumme", required=True),
        Column("value", Decimal, "Wert", required=True, numeric=True, signs=(*EURO_SIGNS, "kWh")),
        _RATE,
    ),
    _total_row,
)
OLD_BILLS = TableReader(
    (
        _OF_CONTRACT,
        *_DAYS,
        _KWH,
        _euros("net", "Netto", required=True),
        _euros("vat", "USt, MwSt, Umsatzsteuer", required=True),
        _euros("gross", "Brutto", required=True),
        _euros("paid", "gezahlt, Abschläge", required=True),
        _euros("due", "Restbetrag, Zahlbetrag, offen", required=True),
        Column("accepted", spellings.text, "akzeptiert, Begründung"),
    ),
    _bill_row,
)
OLD_LINES = TableReader(
    (
        _OF_CONTRACT,
        Column("price", spellings.text, "Preis", required=True),
        *_DAYS,
        Column("quantity", Decimal, "Menge", numeric=True),
        Column("unit_price", Decimal, "Einzelpreis", numeric=True),
        _RATE,
        _euros("net", "Netto", required=True),
    ),
    _line_row,
)
