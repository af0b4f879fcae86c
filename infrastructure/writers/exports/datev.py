"""Bookings as a DATEV batch (EXTF Buchungsstapel). A recorded batch is written anew each time, so the layout stays."""

import re
from collections.abc import Sequence
from datetime import date

from waermekonto.application.ports.bookkeeping import BatchHead, BookingRow
from waermekonto.infrastructure.writers.exports.datev_columns import COLUMNS, TEXT_COLUMNS
from waermekonto.infrastructure.writers.exports.spelling import in_windows_1252

_NOT_IN_DOCUMENT_FIELD = re.compile(r"[^A-Za-z0-9$&%*+/-]")
_FILLED = {
    "Umsatz (ohne Soll/Haben-Kz)": "{amount}",
    "Soll/Haben-Kennzeichen": "{side}",
    "WKZ Umsatz": "EUR",
    "Konto": "{account}",
    "Gegenkonto (ohne BU-Schlüssel)": "{contra}",
    "Belegdatum": "{day}",
    "Belegfeld 1": "{document}",
    "Buchungstext": "{text}",
    "Festschreibung": "0",
    "Leistungsdatum": "{supplied_on}",
    "Datum Zuord. Steuerperiode": "{taxed_on}",
}
_ROW = ";".join(f'"{_FILLED.get(name, "")}"' if name in TEXT_COLUMNS else _FILLED.get(name, "") for name in COLUMNS)


def datev_batch(rows: Sequence[BookingRow], head: BatchHead) -> bytes:
    """Return the file of some bookings, which lie within the head's days."""
    header = (
        f'"EXTF";700;21;"Buchungsstapel";13;{origin_of(head)};'
        f'{_ymd(head.days.start)};{_ymd(head.days.last)};"{head.title}";"";1;0;0;"EUR";;"";;;"";;;"";""'
    )
    lines = [line.encode("cp1252") for line in (header, ";".join(COLUMNS))]
    lines += (_line(row).encode("cp1252") for row in rows)
    return b"\r\n".join([*lines, b""])


def origin_of(head: BatchHead) -> str:
    """Return the header's fields 6 to 14, which all kinds of file share."""
    created = head.created
    settings = head.settings
    return (
        f'{created:%Y%m%d%H%M%S}{created.microsecond // 1000:03};;"RE";"";"";'
        f"{settings.adviser};{settings.client};{_ymd(head.fiscal_year)};{settings.account_length}"
    )


def escaped(text: str, length: int) -> str:
    """Return a text as it can stand between quotes."""
    return in_windows_1252(text, length).replace('"', '""')


def _line(row: BookingRow) -> str:
    return _ROW.format(
        amount=f"{abs(row.amount):.2f}".replace(".", ","),
        side="S" if row.amount > 0 else "H",
        account=row.account,
        contra=row.contra,
        day=f"{row.day.day:02}{row.day.month:02}",
        document=_NOT_IN_DOCUMENT_FIELD.sub("-", row.document)[-36:],
        text=escaped(row.text, 60),
        supplied_on=_full_date(row.supplied_on),
        taxed_on=_full_date(row.taxed_on),
    )


def _full_date(day: date | None) -> str:
    return f"{day.day:02}{day.month:02}{day.year}" if day else ""


def _ymd(day: date) -> str:
    return day.strftime("%Y%m%d")
