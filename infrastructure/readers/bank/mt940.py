"""Reading MT940 statements as German banks write them."""

import re
from calendar import monthrange
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.application.spellings import tidy
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.bank import references
from waermekonto.infrastructure.readers.bank.bookings import Booking, Bookings
from waermekonto.infrastructure.readers.bank.swift import Field, is_swift, statements_in
from waermekonto.infrastructure.readers.bank.values import Balances, Statement
from waermekonto.infrastructure.readers.files import File, UnreadableError

_SUBFIELD = re.compile(r"\?(00|10|2[0-9]|3[0-48]|6[0-5])")
_SUBFIELD_LENGTH = 27
_REASONS = {
    **{"901": "AC01", "902": "AC04", "903": "AC06", "904": "AG01", "906": "AM04", "907": "AM05", "908": "BE04"},
    **{"909": "MD01", "910": "MD02", "912": "MD06", "913": "MD07", "914": "MS03", "915": "RC01"},
}
"""The reason for a return that each number in subfield 34 means."""


def read_mt940(file: File) -> Statement | None:
    """Read the bookings of an MT940 file. Return None for any other file."""
    if not is_swift(file):
        return None
    reader = _Reader(file.name)
    try:
        for fields in statements_in(file):
            reader.read(fields)
        return reader.result()
    except UnreadableError as error:
        return Statement(faults=(error.fault_in(file.name),))


@define
class _Reader:
    """Collects the statements of one file."""

    file: str
    bookings: Bookings = Factory(lambda: Bookings("mt940"))
    balances: list[Balances] = Factory(list)
    _left_out: dict[str, tuple[int, Message]] = Factory(dict)
    """The first statement of each kind that is not read."""
    _latest: dict[str, tuple[Decimal, list[str]]] = Factory(dict)
    """The closing balance and the fields of each account's latest statement."""

    def result(self) -> Statement:
        for line, message in self._left_out.values():
            if not self.balances:
                raise UnreadableError(message, line)
            self.bookings.warn(Place(self.file, line), message)
        transactions = tuple(self.bookings.transactions.values())
        return Statement(transactions, tuple(self.balances), (), tuple(self.bookings.warnings))

    def read(self, fields: list[Field]) -> None:
        line = fields[0].line
        if any(field.tag in ("34F", "90C", "90D") for field in fields):
            self._left_out.setdefault("MT942", (line, Message("bank_files.interim-report")))
            return
        currency, opening = _balance(_required(fields, "60"))
        if currency != "EUR":
            self._left_out.setdefault(currency, (line, Message("camt.account-not-in-euros", currency=currency)))
            return
        closing = _balance(_required(fields, "62"))[1]
        account = _account(_required(fields, "25"))
        # Equal payments are counted on through statements that follow each other, and afresh in one that overlaps.
        texts = [field.text for field in fields]
        balance_before, texts_before = self._latest.get(account, (None, []))
        if balance_before != opening or texts_before == texts:
            self.bookings.count_afresh(account)
        self._latest[account] = closing, texts
        total = opening
        for entry, details in _entries(fields):
            booking = _booking(Place(self.file, entry.line), account, entry, details)
            self.bookings.add(booking)
            total += booking.amount
        self.balances.append(Balances(account=account, opening=opening, closing=closing))
        if total != closing:
            differ = Message("camt.balances-differ", opening=opening, total=total, closing=closing)
            self.bookings.warn(Place(self.file, line), differ)


def _required(fields: list[Field], tag: str) -> Field:
    found = [field for field in fields if field.tag.startswith(tag) and field.text.strip()]
    if not found:
        raise UnreadableError(Message("bank_files.missing-field", tag=tag), fields[0].line)
    return found[0] if tag == "60" else found[-1]


def _entries(fields: list[Field]) -> list[tuple[Field, str]]:
    """Return each booking's field with its details. Details after the closing balance are about the statement."""
    entries: list[tuple[Field, list[str]]] = []
    details: list[str] = []
    for field in fields:
        if field.tag == "86":
            details.append(field.text)
        elif field.tag != "NS":
            details = []
            if field.tag == "61":
                entries.append((field, details))
    return [(field, "\n".join(texts)) for field, texts in entries]


def _damaged(field: Field) -> UnreadableError:
    return UnreadableError(Message("bank_files.damaged-field", tag=field.tag, text=field.text[:50]), field.line)


def _amount(field: Field, match: re.Match[str]) -> Decimal:
    """Return a signed amount. RC takes back a credit, and RD a debit."""
    written = re.fullmatch("(?=,?[0-9])([0-9]*)(?:,([0-9]{0,2})0*)?", match["amount"])
    if not written:
        raise _damaged(field)
    amount = Decimal(f"{written[1] or 0}.{written[2] or '':0<2}")
    return amount if match["status"].upper() in ("C", "RD") else -amount


def _balance(field: Field) -> tuple[str, Decimal]:
    from mt940.tags import Tags

    match = Tags.OPENING_BALANCE.value.re.fullmatch(field.text.partition("\n")[0].strip())
    if not match:
        raise _damaged(field)
    return match["currency"].upper(), _amount(field, match)


def _account(field: Field) -> str:
    """Return the account's IBAN, as other kinds of statement name it, even if the field has bank code and number."""
    from stdnum.iban import calc_check_digits

    written = "".join(field.text.split()).upper().removesuffix("EUR").rstrip("/")
    if german := re.fullmatch("([0-9]{8})/0*([0-9]{1,10})", written):
        number = f"{german[1]}{german[2]:0>10}"
        return f"DE{calc_check_digits(f'DE00{number}')}{number}"
    return references.iban_in(written.rpartition("/")[2]) or written


def _booking(place: Place, account: str, entry: Field, details: str) -> Booking:
    from mt940.tags import Tags

    match = Tags.STATEMENT.value.re.match("\n".join(entry.text.strip().split("\n")[:2]))
    # Without the type that follows it, an amount may have been read only in part.
    if not match or not match["id"]:
        raise _damaged(entry)
    amount = _amount(entry, match)
    code, subfields = _subfields(details)
    reversal = match["status"].upper().startswith("R")
    return_codes = references.RETURNED_DEBIT_CODES if amount < 0 else references.RETURNED_TRANSFER_CODES
    kind = tidy(subfields.get("00", ""))
    own_reference = tidy(match["customer_reference"] or "")
    is_batch = code in references.BATCH_CODES or "SAMM" in kind.upper()
    return Booking(
        place=place,
        account=account,
        day=_booking_day(entry, match),
        amount=amount,
        text=_purpose([text for number, text in subfields.items() if number[0] in "26"]),
        kind_of_booking=kind,
        name=tidy(_joined([subfields.get("32", ""), subfields.get("33", "")])),
        iban=references.iban_in(subfields.get("38") or subfields.get("31", "")),
        batch_id=own_reference if is_batch and own_reference != "KREF+" else "",
        bank_reference=tidy(match["bank_reference"] or ""),
        is_batch=is_batch,
        reversal=reversal,
        returned=code in return_codes,
        original=references.leading_amount(entry.text.replace("\n", "").partition("/OCMT/")[2]),
        reason=_REASONS.get(subfields.get("34", "").strip()),
    )


def _booking_day(entry: Field, match: re.Match[str]) -> Date:
    """Return the booking day, which has no year and lies near the value day. Without one, return the value day."""
    year = 2000 + int(match["year"])
    month = int(match["month"])
    day = int(match["day"])
    if (match["entry_month"] or "").strip() and (match["entry_day"] or "").strip():
        year += round((month - int(match["entry_month"])) / 12)
        month = int(match["entry_month"])
        day = int(match["entry_day"])
    try:
        # Interest is reckoned in months of 30 days, so banks write 30 February.
        return Date(year, month, min(day, monthrange(year, month)[1]) if day <= 30 else day)
    except ValueError:
        raise _damaged(entry) from None


def _subfields(details: str) -> tuple[str, dict[str, str]]:
    """Return the business transaction code and the numbered subfields. Free text counts as subfield 20."""
    unbroken = details.replace("\n", "")
    if not re.match(r"\s*[0-9]{3}\?[0-9]{2}", unbroken):
        return "", {"20": _joined(details.split("\n"), 65 - len(":86:"))}
    code, *rest = _SUBFIELD.split(unbroken)
    subfields: dict[str, str] = {}
    for number, text in zip(rest[::2], rest[1::2], strict=True):
        subfields[number] = subfields.get(number, "") + text
    return code.strip()[:3], subfields


def _purpose(pieces: list[str]) -> str:
    """Join the subfields of the purpose. A long reference goes on in the next one, even if its own is not full."""
    parts = []
    in_reference = False
    for piece in pieces:
        if keyword := references.KEYWORD.match(piece):
            in_reference = keyword[1] != "SVWZ"
        if not in_reference:
            parts.append(_joined([piece]))
        elif len(piece) >= _SUBFIELD_LENGTH - len("EREF+"):
            parts.append(piece)
        else:
            parts.append(f"{piece} SVWZ+")
            in_reference = False
    return "".join(parts)


def _joined(pieces: list[str], full: int = _SUBFIELD_LENGTH) -> str:
    """Join the pieces of a text. A full one was cut, perhaps in the middle of a number."""
    return "".join(piece if len(piece) >= full else f"{piece} " for piece in pieces)
