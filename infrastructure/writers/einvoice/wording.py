"""What an e-invoice says in German, because EN 16931 has no field for it."""

from collections.abc import Iterator
from decimal import Decimal

from waermekonto.application.results import Invoice
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros

WITHOUT_VAT = "Ohne Umsatzsteuer: nicht steuerbarer oder steuerfreier Betrag"


def notes(invoice: Invoice) -> Iterator[str]:
    """Yield the notes of an invoice whose amounts are as the XML states them."""
    yield f"{german.title(invoice)} für {german.days(invoice.first_day, invoice.last_day)}"
    if invoice.reason:
        yield f"Grund der Stornierung: {invoice.reason}"
    yield from (f"Grund der Korrektur: {german.cause(cause, lines=invoice.lines)}" for cause in invoice.causes)
    if invoice.provisional:
        awaited = ", ".join(f"{value.series} für {german.period(value.period)}" for value in invoice.awaited)
        yield f"Vorläufige Abrechnung. Ausstehende Indexwerte: {awaited}"
    what = "Nicht mehr angerechnete" if invoice.kind == "cancellation" else "Angerechnete"
    for rate in sorted({paid.vat_rate for paid in invoice.advances}):
        gross = euros(paid.gross for paid in invoice.advances if paid.vat_rate == rate)
        vat = euros(paid.vat for paid in invoice.advances if paid.vat_rate == rate)
        yield (
            f"{what} Abschläge zu {german.percent(rate)}: netto {german.euros(gross - vat)}, "
            f"Umsatzsteuer {german.euros(vat)}, brutto {german.euros(gross)}"
        )


def advances_csv(invoice: Invoice) -> bytes:
    """List each advance with its VAT, which a final invoice has to deduct (§ 14 Abs. 5 UStG)."""

    def row(day: str, *numbers: Decimal) -> str:
        return ";".join([day, *(f"{number:f}".replace(".", ",") for number in numbers)])

    rows = [row(german.day(a.paid_on), a.gross - a.vat, a.vat_rate, a.vat, a.gross) for a in invoice.advances]
    return "\r\n".join(["Gezahlt am;Netto EUR;USt-Satz %;USt EUR;Brutto EUR", *rows, ""]).encode("ascii")
