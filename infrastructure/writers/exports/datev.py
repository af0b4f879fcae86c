"""Invoices as a DATEV booking batch (EXTF Buchungsstapel)."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from attrs import frozen

from waermekonto.application.results import Invoice
from waermekonto.application.wording import german
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.amounts import cents, trimmed
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.writers.exports.datev_columns import COLUMNS, TEXT_COLUMNS
from waermekonto.infrastructure.writers.exports.spelling import in_windows_1252

MOST_BOOKINGS = 99_999


@frozen(kw_only=True)
class _Booking:
    invoice: Invoice
    gross: Decimal
    """Positive where the customer's debt grows."""
    account: int
    text: str


def datev_batch(
    invoices: Sequence[Invoice],
    settings: Bookkeeping,
    *,
    first_day: date,
    last_day: date,
    created: datetime,
    part: int | None = None,
) -> bytes:
    """Book invoices, all issued within the range, on their dates. The debtor's balance grows by what is due."""
    year_start = _fiscal_year_start(settings, first_day, last_day)
    _require_issued(invoices, first_day, last_day)
    _require_accounts(invoices, settings)
    parts = _in_parts(invoices, settings)
    if part is None and len(parts) > 1:
        raise RefusedError(Message("exports.batch-needs-parts", most=MOST_BOOKINGS, parts=len(parts)))
    if part is not None and not 1 <= part <= len(parts):
        raise UsageError(Message("exports.no-such-part", part=part, parts=len(parts)))
    bookings = parts[(part or 1) - 1]
    header = (
        f'"EXTF";700;21;"Buchungsstapel";13;{created:%Y%m%d%H%M%S}{created.microsecond // 1000:03};;"RE";"";"";'
        f"{settings.adviser};{settings.client};{_ymd(year_start)};{settings.account_length};"
        f'{_ymd(first_day)};{_ymd(last_day)};"Wärmeabrechnung";"";1;0;0;"EUR";;"";;;"";;;"";""'
    )
    rows = (_row(booking, settings.debtor) for booking in bookings)
    return "\r\n".join([header, ";".join(COLUMNS), *rows, ""]).encode("cp1252")


def _in_parts(invoices: Sequence[Invoice], settings: Bookkeeping) -> list[list[_Booking]]:
    """Return the bookings of each file. An invoice's bookings stay together."""
    parts: list[list[_Booking]] = [[]]
    for invoice in invoices:
        bookings = list(_bookings(invoice, settings))
        if len(parts[-1]) + len(bookings) > MOST_BOOKINGS:
            parts.append([])
        parts[-1] += bookings
    return parts


def _bookings(invoice: Invoice, settings: Bookkeeping) -> Iterator[_Booking]:
    name = invoice.addressee.name if invoice.addressee else None
    whose = f"{invoice.contract} {name or ''}"
    for total in invoice.vat:
        for index, gross in enumerate(_split_for_vat(invoice, total.net + total.vat, total.rate, total.vat)):
            what = "USt-Rundung" if index else german.KINDS[invoice.kind]
            account = settings.revenue[total.rate]
            yield _Booking(invoice=invoice, gross=gross, account=account, text=f"{what} {whose}")
    # One by one, as they were booked on arrival: the VAT in their sum may differ from the sum of their VAT.
    for paid in invoice.advances:
        for gross in _split_for_vat(invoice, -paid.gross, paid.vat_rate, -paid.vat):
            text = f"Abschlag {german.day(paid.paid_on)} {whose}"
            yield _Booking(invoice=invoice, gross=gross, account=settings.advances[paid.vat_rate], text=text)


def _split_for_vat(invoice: Invoice, gross: Decimal, rate: Decimal, vat: Decimal) -> list[Decimal]:
    """Split a gross amount, if need be, so that the VAT which DATEV takes out of the parts is exactly `vat`.

    A bill's amount never needs it. A correction's is the difference of two that do not, and the rounding
    repeats after the denominator of the VAT's share in cents, so a second part within that range exists.
    """
    share = Fraction(rate) / (100 + Fraction(rate))
    for size in range(share.denominator + 1):
        for small in (Decimal(size).scaleb(-2), Decimal(-size).scaleb(-2)):
            parts = [part for part in (gross - small, small) if part]
            if sum(cents(Fraction(part) * share) for part in parts) == vat:
                return parts
    raise RefusedError(Message("exports.vat-does-not-fit", number=invoice.number, vat=vat, gross=gross, rate=rate))


def _row(booking: _Booking, debtor: int) -> str:
    values = {
        "Umsatz (ohne Soll/Haben-Kz)": f"{abs(booking.gross):.2f}".replace(".", ","),
        "Soll/Haben-Kennzeichen": "S" if booking.gross > 0 else "H",
        "WKZ Umsatz": "EUR",
        "Konto": str(debtor),
        "Gegenkonto (ohne BU-Schlüssel)": str(booking.account),
        "Belegdatum": booking.invoice.issued_on.strftime("%d%m"),
        "Belegfeld 1": str(booking.invoice.number),
        "Buchungstext": in_windows_1252(booking.text, 60).replace('"', '""'),
        "Festschreibung": "0",
    }
    return ";".join(f'"{values.get(name, "")}"' if name in TEXT_COLUMNS else values.get(name, "") for name in COLUMNS)


def _fiscal_year_start(settings: Bookkeeping, first_day: date, last_day: date) -> date:
    if last_day < first_day:
        raise UsageError(Message("exports.range-reversed", first=first_day, last=last_day))
    month = settings.first_month
    year = first_day.year - 1 if first_day.month < month else first_day.year
    following = date(year + 1, month, 1)
    if last_day >= following:
        raise RefusedError(Message("exports.two-fiscal-years", day=following))
    return date(year, month, 1)


def _require_issued(invoices: Sequence[Invoice], first_day: date, last_day: date) -> None:
    seen = set()
    for invoice in invoices:
        if invoice.number is None:
            raise RefusedError(Message("exports.draft", contract=invoice.contract))
        if not first_day <= invoice.issued_on <= last_day:
            raise RefusedError(
                Message(
                    "exports.outside-range",
                    number=invoice.number,
                    day=invoice.issued_on,
                    first=first_day,
                    last=last_day,
                )
            )
        if invoice.number in seen:
            raise RefusedError(Message("exports.booked-twice", number=invoice.number))
        seen.add(invoice.number)


def _require_accounts(invoices: Sequence[Invoice], settings: Bookkeeping) -> None:
    revenue = {total.rate for invoice in invoices for total in invoice.vat if total.net or total.vat}
    advances = {paid.vat_rate for invoice in invoices for paid in invoice.advances}
    missing = [
        Message("exports.revenue-account", rate=trimmed(rate)) for rate in sorted(revenue - set(settings.revenue))
    ]
    missing += [
        Message("exports.advance-account", rate=trimmed(rate)) for rate in sorted(advances - set(settings.advances))
    ]
    if missing:
        further = [Message("exports.further-account", account=account) for account in missing[1:]]
        raise RefusedError(Message("exports.accounts-missing", accounts=[missing[0], *further]))


def _ymd(day: date) -> str:
    return day.strftime("%Y%m%d")
