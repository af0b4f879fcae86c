"""The note that goes with the tables: counts, sums, digests and the seal."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.cells import STANDING, Rows
from waermekonto.application.ports.audit_archive import Origin, Row, Table
from waermekonto.application.results import ExportedFile
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import ZERO_EUROS

_NO_RATE = Decimal(-1)
NOTE = "Begleitnotiz.txt"
_HOW_TO_READ = """\
Die Datei index.xml beschreibt die Tabellen nach dem Beschreibungsstandard. Die erste Zeile ist die Überschrift.
Die Tabellen zeigen alles, was bis zum Siegel erfasst war. Ersetzte und zurückgezogene Einträge stehen mit ihrem
Status darin; in Summen zählt nur "gültig". Enthalten sind auch die Rechnungen und Zahlungen anderer Tage, auf die
sich der Zeitraum bezieht. Vor einem Text, der mit =, +, - oder @ beginnt, steht ein Apostroph.

Je Vertrag gilt: SaldoAnfang + Rechnungen (Brutto) + Übernahme + Nebenposten - Zahlungen = SaldoEnde.
Dabei zählen alle Nebenposten, und sonst die gültigen Zeilen, deren Datum im Zeitraum liegt."""


class Sums:
    """Control totals over the rows as they are written."""

    def __init__(self) -> None:
        self._sums: defaultdict[tuple[str, int, Decimal, str], Decimal] = defaultdict(partial(Decimal, ZERO_EUROS))

    def add_contracts(self, rows: Rows) -> None:
        """Count in the invoices by the year of their date and by rate, and the payments that stand by year."""
        years = {row["Rechnung"]: row["Datum"].year for row in _named(tables.INVOICES, rows[tables.INVOICES.name])}
        for row in _named(tables.VAT, rows[tables.VAT.name]):
            for column in ("Netto", "USt"):
                self._sums[tables.VAT.name, years[row["Rechnung"]], row["Satz"], column] += row[column]
        for row in _named(tables.PAYMENTS, rows[tables.PAYMENTS.name]):
            if row["Status"] == STANDING:
                self._sums[tables.PAYMENTS.name, row["Datum"].year, _NO_RATE, "Betrag"] += row["Betrag"]

    def add_bookings(self, bookings: Iterable[Row]) -> None:
        """Count in bookings by the year of their tax day and by rate."""
        for row in _named(tables.BOOKINGS, bookings):
            rate = _NO_RATE if row["Satz"] is None else row["Satz"]
            for column in ("Betrag", "USt"):
                self._sums[tables.BOOKINGS.name, row["Steuertag"].year, rate, column] += row[column]

    def add(self, other: "Sums") -> None:
        """Count in the sums of other rows."""
        for key, amount in other._sums.items():
            self._sums[key] += amount

    def lines(self) -> Iterator[str]:
        """Yield each sum with what it is of."""
        for (table, year, rate, column), amount in sorted(self._sums.items()):
            at = "" if rate == _NO_RATE else f", {german.percent(rate)}"
            yield f"{table} {year}{at}, {column}: {german.euros(amount)}"


def _named(table: Table, rows: Iterable[Row]) -> Iterator[dict[str, Any]]:
    names = [*table.key, *table.columns]
    return (dict(zip(names, row, strict=True)) for row in rows)


def note(origin: Origin, seal: str, files: Sequence[ExportedFile], sums: Sums, remarks: Sequence[str]) -> bytes:
    """Return the note. It names no day or user of its own, so the same state gives the same bytes."""
    lines = [
        "Datenüberlassung nach § 147 Abs. 6 AO",
        " ".join(f"{origin.name} {origin.location}".split()),
        f"Zeitraum: {german.days(origin.days.start, origin.days.last)}",
        f"Siegel: {seal}",
        "Das Siegel nennt Position und Kettenwert der letzten Zeile im Protokoll.",
        *remarks,
        "",
        *_HOW_TO_READ.splitlines(),
        "",
        "Summen (Umsatzsteuer nach Rechnungsdatum, Zahlungen nach Datum, Buchungen nach Steuertag)",
        *sums.lines(),
        "",
        "SHA-256, Datei und Zahl der Zeilen ohne Überschrift",
        *(f"{file.sha256}  {file.name}" + ("" if file.rows is None else f"  {file.rows}") for file in files),
    ]
    return "".join(f"{line}\r\n" for line in lines).encode()
