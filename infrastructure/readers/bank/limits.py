"""How much of a bank's file is read at once."""

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import File, UnreadableError

MOST_FAULTS = 20
"""Reading stops there: a bank's file is fetched again, and not mended line by line."""
MOST_BOOKINGS = 200_000
MOST_LINES = 10 * MOST_BOOKINGS
MOST_FIELDS = 3 * MOST_BOOKINGS
MOST_CELLS = 25 * MOST_BOOKINGS
MOST_TEXT_BYTES = 64 * 1024**2
MOST_CHARACTERS = 5_000
"""Of one booking's text. SEPA allows a payer 140, and a bank's own notices have some hundred."""


def check_size(file: File) -> None:
    """Refuse an MT940 or CSV file that is too large."""
    if len(file.content) > MOST_TEXT_BYTES:
        raise UnreadableError(Message("camt.too-large", mebibytes=MOST_TEXT_BYTES >> 20))


def check_lines(text: str) -> None:
    """Refuse a text with too many lines, whichever way they end."""
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        raise UnreadableError(Message("bank_files.too-many-lines", most=MOST_LINES))


def check_fields(fields: int, most: int) -> None:
    """Refuse a file with too many fields or cells."""
    if fields > most:
        raise UnreadableError(Message("bank_files.too-many-fields", most=most))


def check_bookings(bookings: int) -> None:
    """Refuse a file with too many bookings."""
    if bookings > MOST_BOOKINGS:
        raise UnreadableError(Message("bank_files.too-many-bookings", most=MOST_BOOKINGS))
