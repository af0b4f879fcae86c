"""From the bookings of MT940 and CSV files, which have no ids, to transactions."""

import json
import re
from collections import Counter
from decimal import Decimal
from hashlib import sha256

from attrs import Factory, define, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.receivables.bank import FileKind
from waermekonto.infrastructure.readers.bank.limits import MOST_CHARACTERS
from waermekonto.infrastructure.readers.bank.references import keyed_parts, leading_amount, reference
from waermekonto.infrastructure.readers.bank.values import Return, Transaction
from waermekonto.infrastructure.readers.files import UnreadableError

_COUNT = re.compile(r"\bANZAHL:? ?([0-9]{1,9})\b", re.IGNORECASE)
_REASON = re.compile(r"\b(?:AC|AG|AM|BE|FF|MD|MS|RC|RR|SL)[01][0-9]\b")


@frozen(kw_only=True)
class Booking:
    """One booking as its file states it. References that it lacks may still stand in its text."""

    place: Place
    account: str | None
    day: Date
    amount: Decimal
    text: str
    kind_of_booking: str = ""
    """The bank's word, such as GUTSCHRIFT."""
    name: str = ""
    iban: str | None = None
    end_to_end_id: str = ""
    mandate: str = ""
    batch_id: str = ""
    bank_reference: str = ""
    is_batch: bool = False
    count: int = 0
    reversal: bool = False
    returned: bool = False
    original: Decimal | None = None
    reason: str | None = None


@define
class Bookings:
    """Collects a file's transactions, and numbers those that look alike."""

    kind: FileKind
    transactions: dict[str, Transaction] = Factory(dict)
    warnings: list[str] = Factory(list)
    _seen: dict[str | None, Counter[str]] = Factory(dict)

    def count_afresh(self, account: str) -> None:
        """Take an account's next bookings for those of another statement, which may repeat earlier ones."""
        self._seen.pop(account, None)

    def add(self, booking: Booking) -> None:
        """Add a booking, unless it moves no money."""
        if len(booking.text) + len(booking.name) > MOST_CHARACTERS:
            raise UnreadableError(Message("bank_files.text-too-long", most=MOST_CHARACTERS), booking.place.line)
        if booking.amount:
            transaction = self._transaction(booking)
            self.transactions.setdefault(transaction.id, transaction)

    def warn(self, place: Place, message: Message) -> None:
        """Add a warning about a place."""
        self.warnings.append(worded(place.about(message)))

    def _transaction(self, booking: Booking) -> Transaction:
        parts = keyed_parts(booking.text)
        end_to_end_id = reference(booking.end_to_end_id) or reference(parts.get("EREF", ""))
        mandate = reference(booking.mandate) or reference(parts.get("MREF", ""))
        batch_id = reference(parts.get("KREF", "")) or reference(booking.batch_id)
        stated = _COUNT.search(booking.text)
        count = booking.count or (int(stated[1]) if stated else 0)
        names_only_a_batch = batch_id and not booking.iban and not booking.name and self.kind == "mt940"
        is_sum = (booking.is_batch or booking.count > 1 or names_only_a_batch) and not (end_to_end_id or mandate)
        return Transaction(
            place=booking.place,
            id=self._id(booking, [end_to_end_id, mandate, batch_id], parts["SVWZ"]),
            booked_on=booking.day,
            amount=booking.amount,
            counterparty=booking.name or None,
            counterparty_iban=booking.iban,
            remittance=parts["SVWZ"] or booking.kind_of_booking,
            end_to_end_id=end_to_end_id,
            mandate_id=mandate,
            returned=self._return(booking, parts) if booking.returned else None,
            account=booking.account,
            bank_reference=reference(booking.bank_reference),
            batch_ids=(batch_id,) if batch_id else (),
            count=count if is_sum else None,
            reversal=booking.reversal,
            file_kind=self.kind,
        )

    def _id(self, booking: Booking, references: list[str | None], text: str) -> str:
        # Umlauts and spaces are what another encoding or line length changes.
        words = re.sub("[^0-9A-Za-z]", "", f"{booking.iban or booking.name}{text}").lower()
        # Ids are recorded with payments: whatever changes this list makes known payments look new.
        named = [reference(booking.bank_reference), *references]
        traits = json.dumps([booking.account, str(booking.day), f"{booking.amount:.2f}", *named, words])
        seen = self._seen.setdefault(booking.account, Counter())
        seen[traits] += 1
        return f"{self.kind}-" + sha256(f"{traits}{seen[traits]}".encode()).hexdigest()[:24]

    def _return(self, booking: Booking, parts: dict[str, str]) -> Return:
        in_text = _REASON.search(parts["SVWZ"])
        reason = booking.reason or (in_text[0] if in_text else None)
        booked = abs(booking.amount)
        if booking.amount > 0:
            return Return(original=booked, fee=ZERO_EUROS, reason=reason)
        original = booking.original or leading_amount(parts.get("OAMT", ""))
        if original and ZERO_EUROS < original <= booked:
            return Return(original=original, fee=booked - original, reason=reason)
        # A stated fee is that of the customer's bank. Ours may have added its own, so it does not tell the original.
        return Return(original=booked, fee=ZERO_EUROS, reason=reason, fee_known=False)
