"""Invoices as a DATEV booking batch (EXTF Buchungsstapel)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from attrs import field, frozen

from waermekonto.application.results import Invoice
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import cents, trimmed
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.infrastructure.writers.exports.datev_columns import COLUMNS, TEXT_COLUMNS
from waermekonto.infrastructure.writers.exports.spelling import in_windows_1252

MOST_BOOKINGS = 99_999


@frozen(kw_only=True)
class DatevSettings:
    """What the tax adviser names. An account for a rate above 0 % is an automatic one, which takes out the VAT."""

    adviser: int
    client: int
    account_length: int
    """The digits of a general ledger account. A debtor's account has one more."""
    fiscal_year_start_month: int
    debtor_account: int
    revenue_accounts: Mapping[Decimal, int] = field(hash=False)
    """By VAT rate."""
    advance_accounts: Mapping[Decimal, int] = field(hash=False)
    """By VAT rate: where the advances were booked when they arrived."""

    def __attrs_post_init__(self) -> None:
        _require("adviser number", self.adviser, 1001, 9_999_999)
        _require("client number", self.client, 1, 99_999)
        _require("account length", self.account_length, 4, 8)
        _require("first month of the fiscal year", self.fiscal_year_start_month, 1, 12)
        _require("debtor account", self.debtor_account, 1, 10 ** (self.account_length + 1) - 1)
        accounts = [*self.revenue_accounts.values(), *self.advance_accounts.values()]
        for account in accounts:
            _require("revenue or advance account", account, 1, 10**self.account_length - 1)
        for account, uses in Counter([self.debtor_account, *accounts]).items():
            if uses > 1:
                raise UsageError(f"DATEV account {account} is named twice. Give each purpose and VAT rate its own.")


@frozen(kw_only=True)
class _Booking:
    invoice: Invoice
    gross: Decimal
    """Positive where the customer's debt grows."""
    account: int
    text: str


def datev_batch(
    invoices: Sequence[Invoice],
    settings: DatevSettings,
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
        raise RefusedError(
            f"A DATEV batch holds {MOST_BOOKINGS:,} bookings, so these invoices need {len(parts)} files. "
            f"Export each with --part 1 to --part {len(parts)}."
        )
    if part is not None and not 1 <= part <= len(parts):
        raise UsageError(f"There is no part {part}. Name one from 1 to {len(parts)}.")
    bookings = parts[(part or 1) - 1]
    header = (
        f'"EXTF";700;21;"Buchungsstapel";13;{created:%Y%m%d%H%M%S}{created.microsecond // 1000:03};;"RE";"";"";'
        f"{settings.adviser};{settings.client};{_ymd(year_start)};{settings.account_length};"
        f'{_ymd(first_day)};{_ymd(last_day)};"Wärmeabrechnung";"";1;0;0;"EUR";;"";;;"";;;"";""'
    )
    rows = (_row(booking, settings.debtor_account) for booking in bookings)
    return "\r\n".join([header, ";".join(COLUMNS), *rows, ""]).encode("cp1252")


def _in_parts(invoices: Sequence[Invoice], settings: DatevSettings) -> list[list[_Booking]]:
    """An invoice's bookings stay together."""
    parts: list[list[_Booking]] = [[]]
    for invoice in invoices:
        bookings = list(_bookings(invoice, settings))
        if len(parts[-1]) + len(bookings) > MOST_BOOKINGS:
            parts.append([])
        parts[-1] += bookings
    return parts


def _bookings(invoice: Invoice, settings: DatevSettings) -> Iterator[_Booking]:
    name = invoice.addressee.name if invoice.addressee else None
    whose = f"{invoice.contract} {name or ''}"
    for total in invoice.vat:
        for index, gross in enumerate(_parts(invoice, total.net + total.vat, total.rate, total.vat)):
            what = "USt-Rundung" if index else german.KINDS[invoice.kind]
            account = settings.revenue_accounts[total.rate]
            yield _Booking(invoice=invoice, gross=gross, account=account, text=f"{what} {whose}")
    # One by one, as they were booked on arrival: the VAT in their sum may differ from the sum of their VAT.
    for paid in invoice.advances:
        for gross in _parts(invoice, -paid.gross, paid.vat_rate, -paid.vat):
            text = f"Abschlag {german.day(paid.paid_on)} {whose}"
            yield _Booking(invoice=invoice, gross=gross, account=settings.advance_accounts[paid.vat_rate], text=text)


def _parts(invoice: Invoice, gross: Decimal, rate: Decimal, vat: Decimal) -> list[Decimal]:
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
    raise RefusedError(f"{invoice.number} has {vat} VAT in {gross}, which is not {rate} %. Run `verify`.")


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


def _fiscal_year_start(settings: DatevSettings, first_day: date, last_day: date) -> date:
    if last_day < first_day:
        raise UsageError(f"The range ends on {last_day}, before it begins on {first_day}. Swap the two.")
    month = settings.fiscal_year_start_month
    start = date(first_day.year - (first_day.month < month), month, 1)
    if last_day >= (following := start.replace(year=start.year + 1)):
        raise RefusedError(
            f"A DATEV batch lies within one fiscal year, and a new one begins on {following}. "
            "Export the days before it and the days from it separately."
        )
    return start


def _require_issued(invoices: Sequence[Invoice], first_day: date, last_day: date) -> None:
    seen = set()
    for invoice in invoices:
        if invoice.number is None:
            raise RefusedError(f"A draft for contract {invoice.contract} cannot be booked. Issue it first.")
        if not first_day <= invoice.issued_on <= last_day:
            raise RefusedError(
                f"{invoice.number} was issued on {invoice.issued_on}, outside {first_day} to {last_day}. "
                "Leave it out or widen the range."
            )
        if invoice.number in seen:
            raise RefusedError(f"{invoice.number} would be booked twice. Name it once.")
        seen.add(invoice.number)


def _require_accounts(invoices: Sequence[Invoice], settings: DatevSettings) -> None:
    revenue = {total.rate for invoice in invoices for total in invoice.vat if total.net or total.vat}
    advances = {paid.vat_rate for invoice in invoices for paid in invoice.advances}
    missing = [
        f"{kind} account for {trimmed(rate)} % VAT"
        for kind, rates, accounts in (
            ("revenue", revenue, settings.revenue_accounts),
            ("advance", advances, settings.advance_accounts),
        )
        for rate in sorted(rates - set(accounts))
    ]
    if missing:
        raise RefusedError(f"There is no DATEV {' and no '.join(missing)}. Ask your tax adviser, and set the number.")


def _require(what: str, value: int, least: int, most: int) -> None:
    if not least <= value <= most:
        raise UsageError(f"The DATEV {what} cannot be {value}. Give a number from {least} to {most}.")


def _ymd(day: date) -> str:
    return day.strftime("%Y%m%d")
